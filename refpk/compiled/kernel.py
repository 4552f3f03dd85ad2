"""A problem in int64, and the calls from Python into the compiled code."""

from collections.abc import Sequence
from functools import partial
from operator import add, sub
from typing import Any
from weakref import WeakKeyDictionary

from refpk.compiled.admission import LIMIT, Sums
from refpk.compiled.cache import Entries
from refpk.compiled.metered import BRIEF, run, to_the_end
from refpk.errors import InternalError
from refpk.limits import reserve
from refpk.model.points import Found, Packing, Point
from refpk.model.problem import Problem

STATES_PER_INTERPRETED = 64
"""About this many compiled states take the time of an interpreted one."""

_ready: "WeakKeyDictionary[Problem, Kernel | None]" = WeakKeyDictionary()


class Kernel:
    """The compiled code sees the open items alone. This class counts the packed ones in."""

    @staticmethod
    def of(problem: Problem, entries: Entries) -> "Kernel | None":
        """Return the problem in int64, or None if its columns are beyond the limit."""
        if problem not in _ready:
            sums = Sums.of(problem)
            is_admitted = sums.greatest <= LIMIT // 2
            _ready[problem] = Kernel(problem, entries, sums) if is_admitted else None
        return _ready[problem]

    def __init__(self, problem: Problem, entries: Entries, sums: Sums) -> None:
        import numpy as np

        reserve(96 * len(problem))
        self.sums, self._entries, self._packed = sums, entries, problem.packed
        self._items = np.array([problem.weights, problem.index, *problem.columns], np.int64)
        self._capacity = min(problem.capacity, sums.weights)
        self._row_size = (problem.index[-1] if problem.index else 0) // 8 + 1

    def _packing(self, values: Sequence[int], row: Any) -> Packing:
        mask = self._packed.mask | int.from_bytes(row, "little")
        return Packing(tuple(map(add, self._packed.values, values)), mask)

    def solve(
        self,
        point: Point,
        cutoff: int,
        slack: int,
        first: bool,
        quota: int,
        penalised: bool = False,
    ) -> Found:
        """Search as `Portfolio.bound` does, at a point with a shift.

        `penalised` starts with the cardinality bound.
        Above a shift of 0 the profits are rounded up to multiples of 2^shift. The bound then still
        holds, and half of the slack is left for the rounding.
        """
        import numpy as np

        shift, packed = self.sums.shift_for(point), self._packed.at(point)
        if shift is None:
            raise InternalError("a point beyond the limit has reached the compiled code")
        # No profit lies outside [0, LIMIT], so these cutoffs are as good as any beyond them.
        shifted = max(-1, min((cutoff - packed) >> shift, LIMIT))
        slack = min(slack >> (shift + 1 if shift else 0), LIMIT)
        factors = [factor >> shift for factor in point]
        asked = np.array(
            [self._capacity, shifted, slack, first, penalised, shift > 0, *factors], np.int64
        )
        values, row = np.zeros(len(point), np.int64), np.zeros(self._row_size, np.uint8)
        call = partial(self._entries.solve, self._items, asked, values, row)
        (value, upper), states = run(call, quota, "states" if quota > BRIEF else None)
        upper = packed + (upper << shift)
        work = (states + self._items.shape[1]) // STATES_PER_INTERPRETED
        if value > shifted:
            packing = self._packing(values.tolist(), row)
            if (earned := packing.at(point)) > cutoff:
                return Found(packing, earned, upper, work)
        return Found(None, cutoff, upper, work)

    def dichotomy(
        self, ends: Sequence[tuple[Point, Packing]], quota: int
    ) -> tuple[list[tuple[Point, Packing]], list[tuple[int, int]]]:
        """Return the ends, then the optima between them, and the pairs of those left undivided."""
        import numpy as np

        lines = [list(map(sub, packing.values, self._packed.values)) for _, packing in ends]
        if max(abs(number) for line in lines for number in line) > LIMIT:
            return list(ends), [(0, 1)]
        items = np.vstack([self._items, np.zeros_like(self._items[:2])])
        call = partial(
            self._entries.dichotomy, items, self._capacity, np.array(lines), self._row_size
        )
        (lines, rows, undone), _ = run(call, quota, "packings found")
        found = [((u, v), self._packing((a, b), row)) for (a, b, u, v), row in zip(lines, rows)]
        return [*ends, *found[2:]], undone

    def sweep(self, corners: Sequence[tuple[Point, Packing, int]], quota: int) -> list[int]:
        """Bound p* at admitted corners of a problem with nothing packed; -1 stands for none."""
        import numpy as np

        rows = [(*point, *line.values, max(-1, min(most, LIMIT))) for point, line, most in corners]
        uppers = np.full(len(rows), -1, np.int64)
        call = partial(self._entries.sweep, self._items, self._capacity, np.array(rows), uppers)
        run(call, quota, "points certified")
        return list(uppers.tolist())

    def listing(
        self, point: Point, threshold: int, known: Any, nodes: Any
    ) -> tuple[Any, list[int]]:
        """Do as `listing.listing`, but leave out what the known points in their tree dominate."""
        import numpy as np

        if not self.sums.admit(point):
            raise InternalError("a point beyond the limit has reached the compiled code")
        threshold = max(-LIMIT, min(threshold, LIMIT + 1))
        asked = np.array([self._capacity, threshold, self._row_size, *point], np.int64)
        call = partial(self._entries.listing, self._items, asked, known, nodes)
        values, rows = to_the_end(call, True)
        return values, [int.from_bytes(row, "little") for row in rows]
