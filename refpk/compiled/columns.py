"""Items with several slopes in int64, so that the knapsack at a corner is set up in one product."""

from collections.abc import Sequence
from typing import NamedTuple

from refpk.compiled.admission import LIMIT
from refpk.compiled.cache import Entries
from refpk.compiled.kernel import Kernel
from refpk.model.box import Corner, Plane, dot
from refpk.model.lines import Packing, Point
from refpk.model.problem import Problem

_FEWEST_BITS = 20  # A corner that must be rounded more coarsely than this gives no useful bound.


class Probed(NamedTuple):
    """A packing's items as bits, with its plane, if one was found; and a bound on every packing."""

    mask: int | None
    plane: Plane
    upper: int
    work: int


class ColumnKernel:
    @staticmethod
    def of(
        flat: Problem, columns: Sequence[Sequence[int]], entries: Entries
    ) -> "ColumnKernel | None":
        """`flat` has the weights and the capacity. Return None if a sum is beyond the limit."""
        sums = [max(1, sum(map(abs, column))) for column in columns]
        kernel = Kernel.of(flat, entries)
        if kernel is None or sum(sums) << _FEWEST_BITS > LIMIT:
            return None
        return ColumnKernel(kernel, flat.index, columns, sums)

    def __init__(
        self, kernel: Kernel, index: list[int], columns: Sequence[Sequence[int]], sums: list[int]
    ) -> None:
        import numpy as np

        self._kernel, self._sums = kernel, sums
        self._index, self._columns = np.array(index, np.int64), np.array(columns, np.int64)
        self._sizes = np.abs(self._columns).sum(axis=0)
        self._row_size = (index[-1] if index else 0) // 8 + 1

    def shift_for(self, corner: Corner) -> int:
        """Return how many low bits the corner must lose, for its profits to be within the limit."""
        size = dot(tuple(map(abs, corner)), self._sums)
        return 0 if size <= LIMIT // 2 else (8 * size // LIMIT).bit_length()

    def probe(
        self, corner: Corner, shift: int, beat: int, slack: int, first: bool, quota: int
    ) -> Probed:
        """Search as `Kernel.probe` does. With a shift, the profits are rounded up to 2^shift.

        The bound then still holds, but the packing that is found may be no better than `beat`.
        """
        import numpy as np

        profits = np.array([value >> shift for value in corner], np.int64) @ self._columns
        if shift:  # Each of the corner's numbers has lost less than one unit.
            profits += self._sizes
        self._kernel.set_intercepts(profits)
        found, _, upper, work = self._kernel.probe(
            Point(1, 0), beat >> shift, slack >> shift, first, quota
        )
        if found is None:
            return Probed(None, (), upper << shift, work)
        return Probed(found.mask, self._plane(found), upper << shift, work)

    def _plane(self, packing: Packing) -> Plane:
        import numpy as np

        row = np.frombuffer(packing.mask.to_bytes(self._row_size, "little"), np.uint8)
        chosen = np.unpackbits(row, bitorder="little")[self._index]
        return tuple((self._columns @ chosen).tolist())
