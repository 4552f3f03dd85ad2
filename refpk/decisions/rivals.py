"""Find the packings that earn enough at two λ at once.

A packing's profit on an interval is fixed by its profits at the two ends. So the packings that
matter are on the Pareto front of those two objectives, and only a small part of it is needed.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from refpk.model.lines import Span, place_of
from refpk.model.points import Packing, Point, point_at
from refpk.model.problem import Problem
from refpk.pareto.search import Search


class Demand(NamedTuple):
    """A packing meets it if it earns `enough` at the point."""

    point: Point
    enough: int

    def is_met_by(self, packing: Packing) -> bool:
        return packing.at(self.point) >= self.enough


def _turn(one: Point, other: Point) -> int:
    """Return a number that is positive if `other` lies to the right of `one`."""
    return one[0] * other[1] - one[1] * other[0]


def at_two_points(problem: Problem, left: Point, right: Point) -> Problem:
    """Return the problem whose two objectives are the profits at these points."""
    columns = [problem.profits(left), problem.profits(right)]
    return Problem(problem.index, problem.weights, columns, problem.capacity, 1, Packing())


def _as_line(packing: Packing, left: Point, right: Point) -> Packing:
    """Turn a packing's profits at the two points back into its intercept and slope."""
    (y0, y1), (u0, v0), (u1, v1), turn = packing.values, left, right, _turn(left, right)
    return Packing(((v1 * y0 - v0 * y1) // turn, (u0 * y1 - u1 * y0) // turn), packing.mask)


class Rivals:
    """Searches on one problem. What one has listed serves the later ones."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self._problem, self._kernel = problem, kernel
        self._searches: dict[Span, Search] = {}

    def meeting(self, first: Demand, second: Demand) -> list[Packing]:
        """Return packings of which one meets both demands, if any packing does."""
        frame = _frame(first, second)
        left, right = map(point_at, frame)
        if _turn(left, right) == 0:  # No line rises toward both infinities.
            return []
        if frame not in self._searches:
            self._searches[frame] = Search(at_two_points(self._problem, left, right), self._kernel)
        search = self._searches[frame]
        known = search.known
        search.start_shallow()
        while True:
            least = (_least(search, 0, first, left, right), _least(search, 1, second, left, right))
            if any(low > high for low, high in zip(least, known.highest)):
                return []
            floor = known.table(least)
            near = known.packings(np.flatnonzero((known.values >= floor).all(axis=1)))
            rivals = [_as_line(packing, left, right) for packing in near]
            if any(first.is_met_by(rival) and second.is_met_by(rival) for rival in rivals):
                return rivals
            if not (survey := search.survey(np.maximum(known.zones, floor))):
                return rivals
            search.explore(survey)


def _frame(first: Demand, second: Demand) -> Span:
    """Return an interval with round ends, just around the two points.

    On a short interval more packings dominate others, and with round ends it serves again.
    """
    lo, hi = place_of(first.point), place_of(second.point)
    step = Fraction(1)
    if isinstance(lo, Fraction) and isinstance(hi, Fraction) and lo < hi:
        top, bottom = (hi - lo).as_integer_ratio()
        step = Fraction(2) ** (top.bit_length() - bottom.bit_length() - 2)
    if isinstance(lo, Fraction):
        lo = math.floor(lo / step) * step
    if isinstance(hi, Fraction):
        hi = (math.floor(hi / step) + 1) * step
    if lo == hi == -math.inf:
        hi = Fraction(0)
    return Span(lo, hi)


def _least(search: Search, own: int, demand: Demand, left: Point, right: Point) -> int:
    """Return the least value of one objective with which a packing can meet the demand.

    The demand is on a weighted sum. The bound at each weighting limits what the other objective
    can add to that.
    """
    other, least = 1 - own, search.known.lowest[own]
    shares = _turn(demand.point, right), _turn(left, demand.point)
    needed = demand.enough * _turn(left, right)
    for weighting in search.weightings.current:
        factors, most = weighting.point, max(weighting.listed - 1, weighting.best)
        if (excess := shares[own] * factors[other] - shares[other] * factors[own]) > 0:
            least = max(least, -((shares[other] * most - factors[other] * needed) // excess))
    return least
