"""A problem in int64, and the calls from Python into the compiled code."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from refpk.compiled.admission import FOUND, LIMIT, STOP, WORK, Sums
from refpk.compiled.cache import Entries
from refpk.limits import MIB, checkpoint, memory_left, progress, reserve
from refpk.model.lines import Packing, Point
from refpk.model.problem import Problem

STATES_PER_INTERPRETED = 64
"""About this many compiled states take the time of an interpreted one."""
_BRIEF = 2**22  # So many states pass too quickly, and take too little memory, to need watching.
_MOST_MEMORY = 2**36  # This keeps the trail's places below 2³¹.


class Kernel:
    """Profits and lines here leave out the problem's packed items, unless they are a Packing."""

    @staticmethod
    def of(problem: Problem, entries: Entries) -> "Kernel | None":
        """Return the problem in int64, or None if its columns are beyond the limit."""
        sums = Sums.of(problem)
        return Kernel(problem, entries, sums) if max(sums) <= LIMIT // 2 else None

    def __init__(self, problem: Problem, entries: Entries, sums: Sums) -> None:
        import numpy as np

        reserve(96 * len(problem))
        self.sums, self._entries, self._packed = sums, entries, problem.packed
        columns = (problem.weights, problem.intercepts, problem.slopes, problem.index)
        self._items = np.array(columns, np.int64)
        self._scratch = np.empty((2, len(problem)), np.int64)
        self._capacity = min(problem.capacity, sums.weights)
        self._row_size = (problem.index[-1] if problem.index else 0) // 8 + 1

    def set_intercepts(self, intercepts: Any) -> None:
        """Replace the intercepts by an array whose absolute sum is within the limit."""
        self._items[1] = intercepts

    def _packing(self, intercept: int, slope: int, row: Any) -> Packing:
        a, b, mask = self._packed
        return Packing(a + intercept, b + slope, mask | int.from_bytes(row, "little"))

    def _run(self, call: Callable[[Any], Any], quota: int, watch: str | None) -> tuple[Any, int]:
        """Call with a meter, and return the result and the states visited.

        With `watch`, which names the progress, the call runs in a thread, so that limits and
        Ctrl-C are heard meanwhile. `admission` explains the meter.
        """
        import numpy as np

        memory = min(memory_left(), _MOST_MEMORY) if watch else 32 * MIB
        meter = np.array([0, 0, min(quota, LIMIT), memory, 0], np.int64)
        checkpoint()
        if not watch:
            return call(meter), int(meter[WORK])
        with ThreadPoolExecutor(1) as thread:
            try:
                run = thread.submit(call, meter)
                while not wait([run], timeout=0.02).done:
                    progress(watch, int(meter[FOUND] or meter[WORK]))
            finally:
                meter[STOP] = 1
        return run.result(), int(meter[WORK])

    def probe(
        self, point: Point, beat: int, slack: int, first: bool, quota: int, tolled: bool = False
    ) -> tuple[Packing | None, int, int, int]:
        """Search at an admitted point, as `Portfolio.bracket` does; `tolled` starts with tolls."""
        import numpy as np

        # No profit lies outside [0, LIMIT], so these bars are as good as any beyond them.
        bar, slack = max(-1, min(beat, LIMIT)), min(slack, LIMIT)
        asked = np.array([self._capacity, *point, bar, slack, first, tolled], np.int64)
        row = np.zeros(self._row_size, np.uint8)
        call = partial(self._entries.probe, self._items, asked, self._scratch, row)
        (value, upper, a, b), work = self._run(call, quota, "states" if quota > _BRIEF else None)
        if value > bar:
            return self._packing(a, b, row), value, upper, work
        return None, beat, upper, work

    def dichotomy(
        self, ends: Sequence[tuple[Point, Packing]], quota: int
    ) -> tuple[list[tuple[Point, Packing]], list[tuple[int, int]]]:
        """Return the ends, then the optima between them, and the pairs of those left undivided."""
        import numpy as np

        a, b, _ = self._packed
        lines = [(packing.intercept - a, packing.slope - b, 0, 0) for _, packing in ends]
        if max(abs(number) for line in lines for number in line) > LIMIT:
            return list(ends), [(0, 1)]
        items = np.vstack([self._items, np.zeros_like(self._scratch)])
        call = partial(
            self._entries.dichotomy, items, self._capacity, np.array(lines), self._row_size
        )
        (lines, rows, undone), _ = self._run(call, quota, "packings found")
        found = [
            (Point(u, v), self._packing(a, b, row))
            for (a, b, u, v), row in zip(lines[2:], rows[2:])
        ]
        return [*ends, *found], undone

    def sweep(self, corners: Sequence[tuple[Point, Packing, int]], quota: int) -> list[int]:
        """Bound p* at admitted corners of a problem with nothing packed; -1 stands for none."""
        import numpy as np

        rows = [(u, v, a, b, max(-1, min(most, LIMIT))) for (u, v), (a, b, _), most in corners]
        uppers = np.full(len(rows), -1, np.int64)
        call = partial(self._entries.sweep, self._items, self._capacity, np.array(rows), uppers)
        self._run(call, quota, "points certified")
        return list(uppers.tolist())
