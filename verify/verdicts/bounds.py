"""What is known about p* at single points, and the work spent on finding it out."""

import math

from refpk.knapsack.runs import Corner, sweep
from refpk.knapsack.search import Portfolio
from refpk.knapsack.solver import Found, Solver
from refpk.model.lines import Point
from refpk.model.problem import Problem


class Bounds:
    """Searches for packings at points, and remembers the least upper bound proved at each."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self.problem, self._solver = problem, Solver(problem, Portfolio(kernel))
        self.upper: dict[Point, int] = {}
        self.work = 0

    def _note(self, point: Point, upper: int) -> None:
        self.upper[point] = min(upper, self.upper.get(point, upper))

    def sweep(self, corners: list[Corner], quota: float) -> None:
        """Bound p* at those of many corners where that is easy."""
        for point, upper in sweep(self._solver, corners, quota):
            self._note(point, upper)

    def search(
        self, point: Point, beat: int, quota: float = math.inf, first: bool = False
    ) -> Found:
        found = self._solver.bracket(point, beat, first=first, quota=quota)
        self._note(point, found.upper)
        self.work += found.work
        return found

    def growth(self, zero: Point, toward: Point, quota: float) -> Found:
        """Bracket how fast p* grows from a point where it is 0: only items at 0 there count."""
        rising = self.problem.only([not profit for profit in self.problem.profits(zero)])
        found = Solver(rising, self._solver.race).bracket(toward, quota=quota)
        self.work += found.work + len(self.problem)
        return found
