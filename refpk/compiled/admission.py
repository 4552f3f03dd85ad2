"""The bound that admits machine integers, and the meter through which compiled code is watched."""

from typing import NamedTuple

from refpk.model.lines import Packing, Point
from refpk.model.problem import Problem

LIMIT = 2**59
"""In compiled code the weights sum to at most this, and so do the absolute profits at a λ.

The tolls of all items are held to it too. Every other number is a sum or a difference of fewer
than sixteen such sums, and products are compared in 128 bits.
"""

STOP, WORK, QUOTA, MEMORY, FOUND = range(5)
"""The *meter* is a small array that Python and the running code share, so that limits hold inside.

Its cells are a request to stop, the states visited and allowed, the bytes allowed, and progress.
"""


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

    def admit_line(self, line: Packing) -> bool:
        """Say whether a packing could have this line. A front's points are only claimed to."""
        return abs(line.intercept) <= self.intercepts and abs(line.slope) <= self.slopes
