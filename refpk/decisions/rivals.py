"""Find the packings that earn enough at two λ at once.

A packing's profit on an interval is fixed by its profits at the two ends. So the packings that
matter are on the Pareto front of those two objectives, and only a small part of it is needed.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from refpk.compiled.admission import Sums
from refpk.errors import LimitError
from refpk.keywords import keyword
from refpk.limits import seconds_left
from refpk.model.lines import WHOLE_LINE, Span
from refpk.model.points import Packing, Point, point_at
from refpk.model.problem import Problem
from refpk.model.rows import Row
from refpk.pareto.search import ZoneSearch
from refpk.solvers import solver_for


class LeastProfit(NamedTuple):
    """A packing meets it if it earns `enough` at the point."""

    point: Point
    enough: int

    def is_met_by(self, packing: Packing) -> bool:
        return packing.at(self.point) >= self.enough

    def as_row(self, problem: Problem) -> Row:
        return Row.of({k: -x for k, x in enumerate(problem.profits(self.point))}, -self.enough)


def _turn(one: Point, other: Point) -> int:
    """Return a number that is positive if `other` lies to the right of `one`."""
    return one[0] * other[1] - one[1] * other[0]


def at_two_points(problem: Problem, left: Point, right: Point) -> Problem:
    """Return the problem whose two objectives are the profits at these points."""
    columns = [problem.profits(left), problem.profits(right)]
    return replace(problem, columns=columns, scale=1)


def _as_line(packing: Packing, left: Point, right: Point) -> Packing:
    """Turn a packing's profits at the two points back into its intercept and slope."""
    (y0, y1), (u0, v0), (u1, v1), turn = packing.values, left, right, _turn(left, right)
    return Packing(((v1 * y0 - v0 * y1) // turn, (u0 * y1 - u1 * y0) // turn), packing.mask)


class TooManyRivals(LimitError):
    """The search would take minutes, and the user has not said how long to try."""


def _give_up() -> None:
    if seconds_left() == math.inf:
        raise TooManyRivals(
            "so many packings earn almost the same that the search is very slow without compiled "
            f"code; to try for longer, give a {keyword('time_limit')}"
        )


class Rivals:
    """Searches on one problem. What one has listed serves the later ones."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self._problem, self._kernel = problem, kernel
        self._unit = _power_of_two(Fraction(*Sums.of(problem).columns))
        """About the λ at which the slopes count as much as the intercepts."""
        self._searches: dict[Span, ZoneSearch] = {}

    def _meeting_as_rows(self, *demands: LeastProfit) -> list[Packing]:
        rows = (*self._problem.rows, *(demand.as_row(self._problem) for demand in demands))
        solver = solver_for(replace(self._problem, rows=rows), self._kernel)
        found = solver.bound((0, 0), first=True).packing
        return [] if found is None else [found]

    def meeting(
        self, first: LeastProfit, second: LeastProfit, *between: LeastProfit
    ) -> list[Packing]:
        """Return packings of which one meets all the demands, if any packing does."""
        demands = first, second, *between
        frame = _frame(first.point, second.point, self._unit)
        left, right = map(point_at, frame)
        if _turn(left, right) == 0:  # Toward both infinities, only a line that may fall is enough.
            return self._meeting_as_rows(*demands) if self._problem.may_lose else []
        if frame not in self._searches:
            self._searches[frame] = ZoneSearch(
                at_two_points(self._problem, left, right), self._kernel
            )
        search = self._searches[frame]
        known = search.known
        known.on_long_listing = _give_up
        search.start_shallow()
        while True:
            least = (_least(search, 0, first, left, right), _least(search, 1, second, left, right))
            if any(low > high for low, high in zip(least, known.highest)):
                return []
            floor = known.table(least)
            near = known.packings(np.flatnonzero((known.values >= floor).all(axis=1)))
            rivals = [_as_line(packing, left, right) for packing in near]
            if any(all(demand.is_met_by(rival) for demand in demands) for rival in rivals):
                return rivals
            if not (survey := search.survey(np.maximum(known.zones, floor))):
                return rivals
            search.explore(survey)


def _frame(first: Point, second: Point, unit: Fraction) -> Span:
    """Return an interval with round ends, just around the two points.

    On a short interval more packings dominate others, and with round ends it serves again. The ends
    are rounded on a scale from -1 to 1, on which all λ far beyond `unit` lie close together.

    >>> print(_frame((3, -2), (1, 1000), Fraction(1)), _frame((1, 2), (1, 3), Fraction(1)))
    [-1, inf) [21/11, 25/7]
    """
    start, end = (v / (u * unit + abs(v)) for u, v in (first, second))
    if end - start == 2:
        return WHOLE_LINE
    step = _power_of_two(end - start or Fraction(1)) / 4
    while True:
        lo, hi = start // step * step, min(Fraction(1), (end // step + 1) * step)
        if hi - lo < 2:
            return Span(
                *(unit * t / (1 - abs(t)) if abs(t) < 1 else t * math.inf for t in (lo, hi))
            )
        step /= 2


def _power_of_two(near: Fraction) -> Fraction:
    return Fraction(2) ** (near.numerator.bit_length() - near.denominator.bit_length())


def _least(search: ZoneSearch, own: int, demand: LeastProfit, left: Point, right: Point) -> int:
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
