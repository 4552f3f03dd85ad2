"""The bound that admits machine integers, and the meter through which compiled code is watched."""

from typing import NamedTuple

from refpk.model.lines import Point
from refpk.model.problem import Problem

LIMIT = 2**59
"""In compiled code the weights sum to at most this, and so do the absolute profits at a λ.

The tolls of all items are held to it too. Every other number is a sum or a difference of fewer
than sixteen such sums, and products are compared in 128 bits.
"""

STOP, WORK, QUOTA, MEMORY, FOUND = range(5)
"""The meter's cells: a request to stop, states visited and allowed, bytes allowed, progress."""


class Sums(NamedTuple):
    """The sums of a problem's weights, absolute intercepts and absolute slopes."""

    weights: int
    intercepts: int
    slopes: int

    @staticmethod
    def of(problem: Problem) -> "Sums":
        a, b = (sum(map(abs, column)) for column in (problem.intercepts, problem.slopes))
        return Sums(sum(problem.weights), max(1, a), max(1, b))

    def admit(self, point: Point) -> bool:
        """Say whether the profits at this λ are within the limit; `search.admits` is the twin."""
        return max(point.u * self.intercepts, abs(point.v) * self.slopes) <= LIMIT // 2
