"""The one solver of a problem at one point: compiled where that is admitted, else interpreted."""

import math

from refpk.compiled import loading
from refpk.compiled.kernel import STATES_PER_INTERPRETED, Kernel
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Portfolio
from refpk.model.points import Found, Point
from refpk.model.problem import Problem

_WORK_PER_SOLVE = 100


class Solver:
    """Bounds p* at any point. `kernel=False` does without compiled code."""

    def __init__(self, problem: Problem, kernel: bool = True) -> None:
        self.problem, self.portfolio = problem, Portfolio(kernel)
        self._kernel: Kernel | None = None
        self._converted = False
        self._relaxed: tuple[Point, Relaxation] | None = None

    def kernel(self, solves: int = 0, expected: int = 0) -> Kernel | None:
        """Return the compiled problem, if there is one.

        The `solves` that are made now, and those still `expected`, decide whether to load it.
        """
        if self.portfolio.kernel and not self._converted:
            each = (1 + len(self.problem.columns)) * len(self.problem) + _WORK_PER_SOLVE
            if entries := loading.loaded(solves * each, expected * each):
                self._kernel, self._converted = Kernel.of(self.problem, entries), True
        return self._kernel

    def has_relaxed(self, point: Point) -> bool:
        return self._relaxed is not None and self._relaxed[0] == point

    def relaxation(self, point: Point) -> Relaxation:
        if self._relaxed is None or self._relaxed[0] != point:
            self._relaxed = point, Relaxation(self.problem.knapsack(point))
        return self._relaxed[1]

    def fixings(self, point: Point, value: int) -> list[int]:
        """Mark each item +1 if every packing worth `value` or more holds it, -1 if none does."""
        return self.relaxation(point).fixings(value - self.problem.packed.at(point))

    def on(self, problem: Problem) -> "Solver":
        """Return a solver of a like problem. The two share what they learn of the searches."""
        other = Solver(problem)
        other.portfolio = self.portfolio
        return other

    def fixed(self, marks: list[int]) -> "Solver":
        """Pack the items marked +1 and drop those marked -1."""
        packed = [k for k, mark in enumerate(marks) if mark > 0]
        return self.on(self.problem.only([not mark for mark in marks], packed))

    def bound(
        self,
        point: Point,
        cutoff: int = -1,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Found:
        """Do as `Portfolio.bound` at the point, with the problem's packed items counted in."""
        found = Found(None, cutoff, 0, 0)
        kernel = self.kernel(1)
        shift = kernel.sums.shift_for(point) if kernel else None
        # Rounded profits cannot show that a tie is one, so they need room to spare.
        if kernel and shift is not None and (not shift or slack or first or not quota):
            states = int(min(self.portfolio.compiled_quota, quota * STATES_PER_INTERPRETED))
            found = kernel.solve(point, cutoff, slack, first, states)
            is_settled = found.upper <= found.value + slack or (first and found.value > cutoff)
            is_spent = states < self.portfolio.compiled_quota and not (shift and quota)
            if is_settled or is_spent:
                return found
        packed = self.problem.packed.at(point)
        items, value, upper, work = self.portfolio.bound(
            self.relaxation(point),
            found.value - packed,
            slack=slack,
            first=first,
            quota=quota - found.work,
        )
        packing = found.packing if items is None else self.problem.packing(items)
        return Found(packing, packed + value, packed + upper, found.work + work + len(self.problem))
