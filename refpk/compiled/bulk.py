"""The LP of many items in numpy, for the sandwich where the compiled code is not at hand."""

from typing import Any

from refpk.compiled.admission import Sums
from refpk.model.numbers import INT64_MAX
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem

_MANY = 3000
_FILLS = 16
_SAMPLE, _MARGIN = 16_384, 192
"""The break item most likely lies within so many places of the one in a sample of this size."""
_ALMOST_WEIGHTLESS = 2.0**-60


class Bulk:
    """Greedy packings and Lagrangian bounds on arrays.

    Floats only suggest the order. The packing fits by integer sums, and the bound
    μW + Σ max(0, pᵢ - μwᵢ) holds for whatever μ ≥ 0 that order leads to.
    """

    @staticmethod
    def of(problem: Problem) -> "Bulk | None":
        """Return the problem in arrays, if it has many items and int64 holds each column's sum."""
        is_admitted = len(problem) >= _MANY and Sums.of(problem).greatest <= INT64_MAX
        return Bulk(problem) if is_admitted else None

    def __init__(self, problem: Problem) -> None:
        import numpy as np

        self._problem = problem
        self._columns = np.array([problem.weights, *problem.columns], np.int64)
        self._largest = np.abs(self._columns).max(axis=1, initial=1).tolist()
        per_weight = self._columns[1:] / np.maximum(self._columns[0], _ALMOST_WEIGHTLESS)
        self._per_weight = per_weight.astype(np.float32)
        self._capacity = min(problem.capacity, sum(problem.weights))
        is_whole = problem.index[-1] == len(problem) - 1
        self._index = slice(None) if is_whole else np.array(problem.index)
        self._last, self._last_sums = np.zeros(len(problem), bool), np.zeros(3, np.int64)

    def _sums(self, marks: Any) -> list[int]:
        """Return the marked items' weight, intercept and slope. Few differ from the last call's."""
        changed = (marks ^ self._last).nonzero()[0]
        self._last_sums += self._columns.take(changed, axis=1) @ (2 * marks[changed] - 1)
        self._last = marks.copy()
        return list(self._last_sums.tolist())

    def greedy_and_bound(self, point: Point) -> tuple[Packing, int]:
        import numpy as np

        (u, v), weights = point, self._columns[0]
        size = max(u, abs(v))
        rates = np.einsum("i,ij->j", np.array([u / size, v / size], np.float32), self._per_weight)
        chosen, near = self._around_the_break(rates)
        near = near[_falling(rates[near])]
        room = self._capacity - self._sums(chosen)[0]
        split = int(np.searchsorted(weights[near].cumsum(), room, side="right"))
        chosen[near[:split]], later = True, near[split:]
        upper = self._bound(point, int(later[0]) if len(later) else None)

        room -= int(weights[near[:split]].sum())
        for _ in range(_FILLS):
            if not len(later := later[weights[later] <= room]):
                break
            chosen[later[0]], room, later = True, room - int(weights[later[0]]), later[1:]
        bits = np.zeros(self._problem.index[-1] + 1, bool)
        bits[self._index] = chosen
        mask = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        _, intercept, slope = self._sums(chosen)
        packed = self._problem.packed
        packing = Packing((packed.intercept + intercept, packed.slope + slope), packed.mask | mask)
        return packing, packed.at(point) + upper

    def _around_the_break(self, rates: Any) -> tuple[Any, Any]:
        """Mark efficient items that fit together, and list those among which the room runs out."""
        import numpy as np

        weights, step = self._columns[0], len(rates) // _SAMPLE
        if step > 1:
            order = _falling(rates[::step])
            ladder = np.maximum(rates[::step][order], 0)
            place = np.searchsorted(weights[::step][order].cumsum(), self._capacity // step)
            high = ladder[place - _MARGIN] if place >= _MARGIN else np.inf
            low = ladder[place + _MARGIN] if place + _MARGIN < len(ladder) else 0
            above = rates > high
            near = np.flatnonzero((rates > np.nextafter(low, 0)) ^ above)
            room = self._capacity - self._sums(above)[0]
            if room >= 0 and (not low or room < int(weights[near].sum())):
                return above, near
        return np.zeros(len(rates), bool), np.flatnonzero(rates > 0)

    def _bound(self, point: Point, break_item: int | None) -> int:
        """Return the Lagrangian bound whose multiplier is that item's efficiency, or else 0."""
        import numpy as np

        (u, v), mu_num, mu_den = point, 0, 1
        if break_item is not None:
            mu_den, a, b = self._columns[:, break_item].tolist()
            mu_num = max(0, u * a + v * b)
        factors = (-mu_num, u * mu_den, v * mu_den)
        fits = sum(abs(x) * most for x, most in zip(factors, self._largest)) <= INT64_MAX
        columns = self._columns if fits else self._columns.astype(object)
        reduced = np.einsum("i,ij->j", np.array(factors, columns.dtype), columns)
        load, intercept, slope = self._sums(reduced > 0)
        return u * intercept + v * slope + (self._capacity - load) * mu_num // mu_den


def _falling(rates: Any) -> Any:
    """Return the positions by falling rate. The bits of positive floats sort as they do."""
    import numpy as np

    ranks = -np.maximum(rates.view(np.int32), 0).astype(np.int64)
    return np.sort(ranks << 32 | np.arange(len(rates))) & 0xFFFFFFFF
