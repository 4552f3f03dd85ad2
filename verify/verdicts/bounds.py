"""What is known about p* at single points, and the work spent on finding it out."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from refpk.errors import LimitError, cause_of
from refpk.limits import progress
from refpk.model.points import Found, Packing, Point
from refpk.model.problem import Problem
from refpk.model.solver import Obligation
from refpk.solvers import solver_for
from verify.verdicts.cells import Cells

_FIRST_QUOTA = 50_000


class Beaten(NamedTuple):
    corner: Point
    better: Packing


class Open(NamedTuple):
    corner: Point
    cause: str


class Bounds:
    """Searches for packings at points, and remembers the least upper bound proved at each."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self.problem, self.solver = problem, solver_for(problem, kernel)
        self.upper: dict[Point, int] = {}
        self.work = 0

    def _note(self, point: Point, upper: int) -> None:
        self.upper[point] = min(upper, self.upper.get(point, upper))

    def search(
        self, point: Point, cutoff: int, quota: float = math.inf, first: bool = False
    ) -> Found:
        found = self.solver.bound(point, cutoff, first=first, quota=quota)
        self._note(point, found.upper)
        self.work += found.work
        return found

    def growth(self, zero: Point, toward: Point, quota: float) -> Found:
        """Bound how fast p* grows from a point where it is 0, with a solve just beside it."""
        near = 1 + sum(map(abs, self.problem.profits(toward)))
        found = self.solver.bound(tuple(near * z + t for z, t in zip(zero, toward)), quota=quota)
        self.work += found.work
        return found

    def decide(self, cells: Cells, eps: Fraction, most: float = math.inf) -> Beaten | Open | None:
        """Show that the guarantee holds at each corner, with at most `most` states for each.

        The corners are worked on in turn, a little longer each round, so that one hard λ cannot
        delay an easy refutation at another.
        """
        limits = cells.limits(eps)
        if cells.claims:  # Intervals have an order, so whole runs can be bounded.
            owed = [Obligation(c, cells.lines[k], limits[c]) for c, k in cells.corners.items()]
            with suppress(LimitError, MemoryError):  # The rounds say which corner is then open.
                for point, upper in self.solver.sweep(owed, most):
                    self._note(point, upper)
        waiting = [c for c, limit in limits.items() if self.upper.get(c, math.inf) > limit]
        stuck, quota = None, min(most, _FIRST_QUOTA)
        while waiting:
            later: list[Point] = []
            for done, corner in enumerate(waiting, len(limits) - len(waiting)):
                try:
                    progress("points certified", done - len(later), len(limits))
                    found = self.search(corner, limits[corner], quota, first=True)
                except (LimitError, MemoryError) as error:
                    stuck = stuck or Open(corner, cause_of(error))
                    continue
                if found.packing is not None:
                    return Beaten(corner, found.packing)
                if found.upper > limits[corner] and quota < most:
                    later.append(corner)
                elif found.upper > limits[corner]:
                    stuck = stuck or Open(corner, f"the limit of {most:,} states was reached")
            waiting = later
            quota = most if len(later) == 1 else min(most, 8 * quota)
        return stuck
