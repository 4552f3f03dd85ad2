"""The solver for several constraints."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

from refpk.constrained.branching import BranchAndBound, easier_sides
from refpk.constrained.forecast import forecast
from refpk.constrained.running import outcome_of
from refpk.constrained.sides import Relaxed, Side
from refpk.errors import InputError, LimitError
from refpk.limits import limited, share_of_time
from refpk.model.points import Found, Packing, Point, Values
from refpk.model.problem import Problem
from refpk.model.solver import Known, Listed, Solver

LONG_LISTING = math.log(2**16)
"""The effort from which a listing considers branching."""
GAIN = 2
"""Each side will have to list at all weightings, so the two must be clearly easier."""
_MOST_STEPS, _SOME_CHANGES = 2**31, 32
_SECONDS_FOR_A_CLASH, _MOST_NAMED = 10, 8


class ConstrainedSolver(Solver):
    """`Solver` says what each operation must do. This one sees the packings of one side."""

    def __init__(self, problem: Problem, kernel: bool, side: Side) -> None:
        super().__init__(problem, kernel)
        self.side = side
        self._relaxed: dict[Point, Relaxed] = {}
        """The weightings at which it has listed."""

    @staticmethod
    def of(problem: Problem, kernel: bool = True) -> "ConstrainedSolver":
        return ConstrainedSolver(problem, kernel, Side.whole(problem))

    @cached_property
    def _some_packing(self) -> Packing | None:
        if not self.problem.may_lose:
            return self.problem.packed
        return self.bound((0,) * len(self.problem.columns), first=True).packing

    def any_packing(self) -> Packing:
        if self._some_packing is None:
            raise InputError(f"there is no packing: {_clash(self.problem, self.may_compile)}.")
        return self._some_packing

    def bound(
        self,
        point: Point,
        cutoff: int = -1,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Found:
        root = self._relaxed.get(point) or Relaxed(self.side, point)
        return BranchAndBound(root, cutoff, slack, self.may_compile).run(first, quota)

    def _relaxed_at(self, weighting: Point) -> Relaxed:
        if weighting not in self._relaxed:
            self._relaxed[weighting] = Relaxed(self.side, weighting)
        return self._relaxed[weighting]

    def listing(self, weighting: Point, threshold: int, known: Known) -> Listed:
        relaxed, nothing = self._relaxed_at(weighting), known.table([])
        if relaxed.upper < (threshold := max(threshold, relaxed.lowest)):
            return Listed(nothing, [])
        changes = relaxed.changes(threshold, objectives=True)
        plan = forecast(changes)
        if plan.effort > LONG_LISTING and (
            sides := easier_sides(relaxed, changes, threshold, GAIN)
        ):
            return Listed(nothing, [], self._solvers(sides))
        search = changes.search(changes.whole, plan.half)
        is_complete, states, steps = outcome_of(
            search, known, _MOST_STEPS, self.may_compile, plan.is_brief
        )
        values = known.table(states[:, len(search.room) : search.bits])
        masks = list(map(changes.mask, states[:, search.bits :].tolist()))
        sides = [] if is_complete else relaxed.branched(changes)
        return Listed(values, masks, self._solvers(sides), steps)

    def _solvers(self, sides: list[Relaxed]) -> tuple[Solver, ...]:
        return tuple(ConstrainedSolver(self.problem, self.may_compile, x.side) for x in sides)

    def spread(self, weighting: Point) -> int:
        relaxed = self._relaxed_at(weighting)
        if relaxed.upper < relaxed.lowest:
            return 0
        return relaxed.costs().of_change(_SOME_CHANGES) // relaxed.multipliers.scale

    def weighting_toward(self, corner: Values) -> list[float] | None:
        return self.side.program.weighting_toward(corner, self.side.fixings)

    def bound_record(self, point: Point, limit: int) -> list[dict[str, Any]] | None:
        """Return the evidence that no packing earns more than `limit`, or None if one does."""
        search = BranchAndBound(Relaxed(self.side, point), limit, 0, self.may_compile)
        return None if search.run(True, math.inf).packing else list(search.records())

    def listing_record(self, weighting: Point, threshold: int) -> dict[str, Any]:
        """Return a listing as a proof states it."""
        return self._relaxed_at(weighting).record(threshold)


def _clash(problem: Problem, kernel: bool) -> str:
    """Name constraints that cannot hold together, and of which none can be spared if time allows.

    Number 0 is the capacity. Whatever can go without a packing turning up is left out: first long
    runs of constraints, and at last single ones.
    """

    def has_packing(numbers: list[int]) -> bool:
        kept = {number - 1 for number in numbers}
        rows = tuple(row for row in problem.rows if row.constraint in kept)
        capacity = problem.capacity if 0 in numbers else sum(problem.weights)
        rest = replace(problem, rows=rows, capacity=capacity)
        return ConstrainedSolver.of(rest, kernel)._some_packing is not None

    clash = list(range(len(problem.limits_called)))
    run = len(clash)
    try:
        with limited(min(_SECONDS_FOR_A_CLASH, share_of_time(1 / 2) or math.inf)):
            while run > 1:
                run = (run + 1) // 2
                for start in reversed(range(0, len(clash), run)):
                    if not has_packing(rest := clash[:start] + clash[start + run :]):
                        clash = rest
    except LimitError:
        pass  # These clash too, if not all of them are needed for that.
    names = [problem.limits_called[number] for number in clash]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1:,} more constraints"]
    if len(names) == 1:
        return f"{names[0]} cannot hold"
    return f"{', '.join(names[:-1])} and {names[-1]} cannot hold together"
