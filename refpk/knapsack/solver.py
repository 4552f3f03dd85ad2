"""A problem's knapsack at any λ: compiled where that is admitted and loaded, else interpreted."""

import math
from typing import NamedTuple

from refpk.compiled import loading
from refpk.compiled.kernel import STATES_PER_INTERPRETED, Kernel
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Portfolio
from refpk.model.lines import Packing, Point
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack

_WORK_PER_ITEM, _WORK_PER_PROBE = 3, 100


class Found(NamedTuple):
    """A `Bracket` of the whole problem: its numbers take in the items that are already packed."""

    packing: Packing | None
    value: int
    upper: int
    work: int


class Solver:
    def __init__(self, problem: Problem, race: Portfolio) -> None:
        self.problem, self.race = problem, race
        self._kernel: Kernel | None = None
        self._converted = False
        self._relaxed: tuple[Point, Relaxation] | None = None

    def kernel(self, probes: int = 0, expected: int = 0) -> Kernel | None:
        """Return the compiled problem, if there is one.

        The `probes` that are made now, and those still `expected`, decide whether to load it.
        """
        if self.race.kernel and not self._converted:
            each = _WORK_PER_ITEM * len(self.problem) + _WORK_PER_PROBE
            if entries := loading.loaded(probes * each, expected * each):
                self._kernel, self._converted = Kernel.of(self.problem, entries), True
        return self._kernel

    def has_relaxed(self, point: Point) -> bool:
        return self._relaxed is not None and self._relaxed[0] == point

    def _relaxation(self, point: Point) -> Relaxation:
        if self._relaxed is None or self._relaxed[0] != point:
            problem = self.problem
            knapsack = Knapsack(problem.weights, problem.profits(point), problem.capacity)
            self._relaxed = point, Relaxation(knapsack)
        return self._relaxed[1]

    def sides(self, point: Point, value: int) -> list[int]:
        """Mark each item +1 if every packing worth `value` or more holds it, -1 if none does."""
        return self._relaxation(point).sides(value - self.problem.packed.at(point))

    def fixed(self, marks: list[int]) -> "Solver":
        """Pack the items marked +1 and drop those marked -1."""
        packed = [k for k, mark in enumerate(marks) if mark > 0]
        return Solver(self.problem.only([not mark for mark in marks], packed), self.race)

    def bracket(
        self,
        point: Point,
        beat: int | None = None,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Found:
        """Do as `Portfolio.bracket` at the point. With nothing to beat, it finds a packing."""
        packed = self.problem.packed.at(point)
        value = bar = -1 if beat is None else beat - packed
        packing, work = None, 0
        if (kernel := self.kernel(1)) and kernel.sums.admit(point):
            states = int(min(self.race.compiled_quota, quota * STATES_PER_INTERPRETED))
            packing, value, upper, work = kernel.probe(point, bar, slack, first, states)
            work = (work + len(self.problem)) // STATES_PER_INTERPRETED
            settled = upper <= value + slack or (first and value > bar)
            if settled or states < self.race.compiled_quota:
                return Found(packing, packed + value, packed + upper, work)
        found = self.race.bracket(
            self._relaxation(point), value, slack=slack, first=first, quota=quota - work
        )
        if found.items is not None:
            packing = self.problem.packing(found.items)
        work += found.work + len(self.problem)
        return Found(packing, packed + found.value, packed + found.upper, work)
