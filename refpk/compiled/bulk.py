"""The LP of many items in numpy, for the sandwich where the compiled code is not at hand."""

from refpk.compiled.admission import Sums
from refpk.model.numbers import INT64_MAX
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem

_MANY = 3000
_FILLS = 16
_FLOAT_BITS = 1000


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

        columns = (problem.weights, problem.intercepts, problem.slopes)
        self._problem = problem
        self._columns, self._index = np.array(columns, np.int64), np.array(problem.index)
        self._largest = [max(1, *map(abs, column)) for column in columns]
        self._capacity = min(problem.capacity, sum(problem.weights))

    def greedy_and_bound(self, point: Point) -> tuple[Packing, int]:
        import numpy as np

        (u, v), (heaviest, most_a, most_b) = point, self._largest
        fits = 2 * (u * most_a + abs(v) * most_b) * heaviest <= INT64_MAX
        weights = self._columns[0]
        w, a, b = self._columns if fits else self._columns.astype(object)
        profits = u * a + v * b
        useful = np.flatnonzero(profits > 0)
        # Profits beyond the range of floats lose their low bits, since only their order counts.
        shift = max(0, (u * most_a + abs(v) * most_b).bit_length() - _FLOAT_BITS)
        rough = np.maximum(profits[useful] >> shift, 1).astype(float)
        order = useful[np.argsort(weights[useful] / rough, kind="stable")]
        split = int(np.searchsorted(weights[order].cumsum(), self._capacity, side="right"))
        chosen, later = np.zeros(len(weights), bool), order[split:]
        chosen[order[:split]] = True

        price, per = (int(profits[later[0]]), int(weights[later[0]])) if len(later) else (0, 1)
        load, intercept, slope = (self._columns @ (profits * per > w * price)).tolist()
        upper = u * intercept + v * slope + (self._capacity - load) * price // per

        room = self._capacity - int(weights @ chosen)
        for _ in range(_FILLS):
            if not len(later := later[weights[later] <= room]):
                break
            chosen[later[0]], room, later = True, room - int(weights[later[0]]), later[1:]
        bits = np.zeros(self._problem.index[-1] + 1, bool)
        bits[self._index] = chosen
        mask = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        _, intercept, slope = (self._columns @ chosen).tolist()
        packed = self._problem.packed
        packing = Packing((packed.intercept + intercept, packed.slope + slope), packed.mask | mask)
        return packing, packed.at(point) + upper
