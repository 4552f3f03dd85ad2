"""The sandwich's probe on many items at once, where the LP bound alone is accurate enough."""

from fractions import Fraction

from refpk.lines import Packing, Point
from refpk.numbers import INT64_MAX
from refpk.parametric.dichotomy import Border, Probe, Stretch, clearly_better, next_point
from refpk.problem import Problem

_MANY = 3000
_FILLS = 16


class Bulk:
    """Greedy packings and Lagrangian bounds on arrays.

    Floats only suggest the order. The packing fits by integer sums, and the bound
    μW + Σ max(0, pᵢ - μwᵢ) holds for whatever μ ≥ 0 that order leads to.
    """

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Say whether there are many items, and int64 holds the sum of each column."""
        columns = (problem.weights, problem.intercepts, problem.slopes)
        return len(problem) >= _MANY and all(sum(map(abs, c)) <= INT64_MAX for c in columns)

    def __init__(self, problem: Problem, accuracy: Fraction) -> None:
        import numpy as np

        columns = (problem.weights, problem.intercepts, problem.slopes)
        self._problem, self._accuracy = problem, accuracy
        self._columns, self._index = np.array(columns, np.int64), np.array(problem.index)
        self._largest = [max(1, *map(abs, column)) for column in columns]
        self._capacity = min(problem.capacity, sum(problem.weights))
        self._unmarked = [0] * len(problem)

    def divide(self, stretch: Stretch) -> tuple[list[Probe], list[Stretch]] | None:
        """Do as `dichotomy.divide`, without fixing items; None leaves the stretch to it."""
        problem, left, right = stretch
        if len(problem) < _MANY or (point := next_point(stretch)) is None:
            return None
        found, upper = self._greedy_and_bound(point)
        best = max(left.packing, found, key=lambda packing: packing.at(point))
        if best.at(point) < (1 - self._accuracy) * upper:
            return None
        probe = Probe(point, best, upper, self._accuracy)
        if not clearly_better(probe, left.packing):
            return [probe], []
        # The new packing need not respect what was fixed above, so the halves start afresh.
        lo, middle, hi = (Border(b.point, b.packing, self._unmarked) for b in (left, probe, right))
        return [probe], [Stretch(self._problem, lo, middle), Stretch(self._problem, middle, hi)]

    def _greedy_and_bound(self, point: Point) -> tuple[Packing, int]:
        import numpy as np

        (u, v), (heaviest, most_a, most_b) = point, self._largest
        fits = 2 * (u * most_a + abs(v) * most_b) * heaviest <= INT64_MAX
        weights = self._columns[0]
        w, a, b = self._columns if fits else self._columns.astype(object)
        profits = u * a + v * b
        useful = np.flatnonzero(profits > 0)
        order = useful[np.argsort(weights[useful] / profits[useful].astype(float), kind="stable")]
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
        return Packing(intercept, slope, mask), upper
