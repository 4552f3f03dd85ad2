"""What is known about p* at single points, and the work spent on finding it out."""

import math

from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Bracket, bracket
from refpk.lines import Packing, Point
from refpk.problem import Problem
from refpk.scheme import Knapsack


class Bounds:
    """Searches for packings at points, and remembers the least upper bound proved at each."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.upper: dict[Point, int] = {}
        self.work = 0

    def search(
        self, point: Point, beat: int, quota: float = math.inf, first: bool = False
    ) -> Bracket:
        found = self._search(self.problem.profits(point), beat, quota, first)
        self.upper[point] = min(found.upper, self.upper.get(point, found.upper))
        return found

    def growth(self, zero: Point, toward: Point, quota: float) -> Bracket:
        """Bracket how fast p* grows from a point where it is 0: only items at 0 there count."""
        pairs = zip(self.problem.profits(zero), self.problem.profits(toward))
        return self._search([0 if here else there for here, there in pairs], -1, quota, False)

    def _search(self, profits: list[int], beat: int, quota: float, first: bool) -> Bracket:
        lp = Relaxation(Knapsack(self.problem.weights, profits, self.problem.capacity))
        found = bracket(lp, beat, first=first, quota=quota)
        self.work += found.work + len(profits)
        return found

    def packing(self, found: Bracket) -> Packing:
        return self.problem.packing(found.items or [])
