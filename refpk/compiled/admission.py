"""The bound that admits machine integers, and the meter through which compiled code is watched."""

from typing import NamedTuple

from refpk.model.points import Packing, Point, dot
from refpk.model.problem import Problem

LIMIT = 2**59
"""In compiled code the weights sum to at most this, and so do the absolute profits at a λ.

The penalties of all items are held to it too. Every other number is a sum or a difference of fewer
than sixteen such sums, and products are compared in 128 bits.
"""

STOP, WORK, QUOTA, MEMORY, FOUND = range(5)
"""The *meter* is a small array that Python and the running code share, so that limits hold inside.

Its cells are a request to stop, the states visited and allowed, the bytes allowed, and progress.
"""

COST, LOSS, ROWS = range(3)
"""With several constraints, a state's first columns; `constrained.halves` explains them."""
BITS = 60
"""So many of a state's changes are marked in one of its last columns."""

_FEWEST_BITS = 20  # A point that must be rounded more coarsely than this gives no useful bound.


class Sums(NamedTuple):
    """The sum of a problem's weights, and that of each column's absolute values."""

    weights: int
    columns: tuple[int, ...]

    @staticmethod
    def of(problem: Problem) -> "Sums":
        sizes = (max(1, sum(map(abs, column))) for column in problem.columns)
        return Sums(sum(problem.weights), tuple(sizes))

    @property
    def greatest(self) -> int:
        return max(self.weights, *self.columns)

    def admit(self, point: Point) -> bool:
        """Say whether the profits at this λ are within the limit; `search.admits` is stricter."""
        return self.shift_for(point) == 0

    def shift_for(self, point: Point) -> int | None:
        """Return how many low bits a point must lose to be admitted, or None if too many."""
        size = dot(tuple(map(abs, point)), self.columns)
        if size <= LIMIT:
            return 0
        if sum(self.columns) << _FEWEST_BITS > LIMIT:
            return None
        return (8 * size // LIMIT).bit_length()

    def admit_line(self, line: Packing) -> bool:
        """Say whether a packing could have this line. A front's points are only claimed to."""
        return all(abs(value) <= size for value, size in zip(line.values, self.columns))
