"""The solver for one constraint: compiled where that is admitted, and else interpreted."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import compress

from refpk.compiled import loading
from refpk.compiled.bulk import Bulk
from refpk.compiled.kernel import STATES_PER_INTERPRETED, Kernel
from refpk.knapsack import runs
from refpk.knapsack.listing import listing
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Portfolio
from refpk.model.lines import crossing
from refpk.model.points import Found, Packing, Point
from refpk.model.problem import Problem
from refpk.model.solver import Border, Known, Listed, Obligation, Solver

_WORK_PER_SOLVE = 100
_LONG_STEP = 2**19


class KnapsackSolver(Solver):
    """`Solver` says what each operation must do."""

    def __init__(self, problem: Problem, kernel: bool = True) -> None:
        super().__init__(problem, kernel)
        self.portfolio = Portfolio(kernel)
        self._kernel: Kernel | None = None
        self._converted = False
        self._relaxed: tuple[Point, Relaxation] | None = None
        self._fixings_at: dict[Point, list[int]] = {}
        """The fixings at the borders between which this solver was narrowed."""

    def kernel(self, solves: int = 0, expected: int = 0) -> Kernel | None:
        """Return the compiled problem, if there is one.

        The `solves` that are made now, and those still `expected`, decide whether to load it.
        """
        if self.may_compile and not self._converted:
            each = (1 + len(self.problem.columns)) * len(self.problem) + _WORK_PER_SOLVE
            if entries := loading.loaded(solves * each, expected * each):
                self._kernel, self._converted = Kernel.of(self.problem, entries), True
        return self._kernel

    def relaxation(self, point: Point) -> Relaxation:
        if self._relaxed is None or self._relaxed[0] != point:
            self._relaxed = point, Relaxation(self.problem.knapsack(point))
        return self._relaxed[1]

    def fixings(self, point: Point, value: int) -> list[int]:
        """Mark each item +1 if every packing worth `value` or more holds it, -1 if none does."""
        return self.relaxation(point).fixings(value - self.problem.packed.at(point))

    def fixed(self, marks: list[int]) -> "KnapsackSolver":
        """Pack the items marked +1 and drop those marked -1."""
        packed = [k for k, mark in enumerate(marks) if mark > 0]
        rest = self.problem.only([not mark for mark in marks], packed)
        other = KnapsackSolver(rest, self.may_compile)
        other.portfolio = self.portfolio  # The two share what they learn of the searches.
        return other

    def any_packing(self) -> Packing:
        return self.problem.packed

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

    def listing(self, weighting: Point, threshold: int, known: Known) -> Listed:
        def gives_way(work: int) -> bool:
            if known.is_small and self.may_compile and loading.loaded(work) and self.kernel():
                return True
            if work > _LONG_STEP:
                known.on_long_listing()
            return False

        while not (known.is_small and (kernel := self.kernel())):
            if (found := listing(self.problem, weighting, threshold, gives_way)) is not None:
                vectors = known.table([packing.values for packing in found])
                is_new = known.dominators(vectors) < 0
                return Listed(vectors[is_new], [mask for _, mask in compress(found, is_new)])
        return Listed(*kernel.listing(weighting, threshold, known.values, known.nodes))

    def expect(self, solves: int) -> None:
        self.kernel(expected=solves)

    @cached_property
    def _bulk(self) -> Bulk | None:
        return Bulk.of(self.problem)

    def estimate(self, point: Point) -> tuple[Packing, int] | None:
        kernel = self.kernel()
        if (kernel and kernel.sums.admit(point)) or not self._bulk:
            return None
        return self._bulk.greedy_and_bound(point)

    def sweep(self, corners: list[Obligation], quota: float) -> Iterator[tuple[Point, int]]:
        return runs.sweep(self, corners, quota)

    def optima_between(
        self, left: Border, right: Border
    ) -> tuple[list[Border], list[tuple[int, int]]]:
        kernel = self.kernel()
        if kernel and kernel.sums.admit(crossing(left[1], right[1])):
            return kernel.dichotomy([left, right], self.portfolio.compiled_quota)
        return super().optima_between(left, right)

    def narrowed(self, left: Border, middle: Border, right: Border) -> "KnapsackSolver":
        """A line below the known ones at both ends and at the crossing is below them throughout."""
        point = middle[0]
        if self._relaxed is None or self._relaxed[0] != point:
            return self  # After a solve in machine integers, fixing would cost more.
        at_crossing = self.fixings(point, left[1].at(point))
        at_borders = {
            border: self._fixings_at.get(border) or self.fixings(border, packing.at(border))
            for border, packing in (middle, left, right)
        }
        three = zip(at_crossing, at_borders[left[0]], at_borders[right[0]])
        marks = [a if a == b == c else 0 for a, b, c in three]
        narrow, keep = self.fixed(marks), [not mark for mark in marks]
        narrow._fixings_at = {p: list(compress(own, keep)) for p, own in at_borders.items()}
        return narrow
