"""The few packings whose worst ratio over a range is the highest that so many can have.

For a given ratio, go from the left and always take the packing that keeps it farthest. That covers
the range with the fewest. Among the packings in a *pool*, bisection finds the best ratio. Since
it is a fraction with a bounded denominator, one test just above it shows that there is no better.
That last test asks `rivals` for whatever the pool lacks.

Where p* is negative, a ratio of 1 - ε allows 1 + ε times its loss. A packing that keeps the ratio
at two places then keeps it between them only if it also earns 0 wherever p* is 0.
"""

import math
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from refpk.decisions.rivals import LeastProfit, Rivals, TooManyRivals
from refpk.errors import InputError, LimitError
from refpk.limits import announce, checkpoint, limited, share_of_time
from refpk.model.guarantee import least_needed, ratio_to, share_of
from refpk.model.lines import Segment, Span, height, place_of, upper_envelope, where_reached
from refpk.model.numbers import End
from refpk.model.points import Packing, point_at
from refpk.model.problem import Problem
from refpk.model.wording import counted, number
from refpk.parametric.exact import exact
from refpk.parametric.sandwich import sandwich

_MARGINS = (Fraction(1, 100), Fraction(1, 10**4))
"""Tests so far above the best ratio are quick, and leave a good bound if a limit is reached."""
_ROUGH = Fraction(1, 200)
"""How closely p* is known where the exact answer is out of reach."""


class BestFew(NamedTuple):
    segments: list[Segment]
    ratio: Fraction
    """They earn at least this share of p*."""
    at_most: Fraction
    """No so many packings earn a greater share. At a limit this is above `ratio`."""


def best_few(problem: Problem, most: int, span: Span, kernel: bool) -> BestFew:
    """Return at most `most` packings with the highest worst ratio, or the best found in the limits.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 10, -10), (1, 4, 0), (1, 0, 10)])
    >>> answer = refpk.solve(instance, lo=0, hi=1, max_pieces=1)
    >>> answer.pieces[0].items, answer.eps, answer.eps_at_least
    ((1,), Fraction(3, 5), Fraction(3, 5))
    """
    optimum, known = near_optimum(problem, span, kernel)
    search = Covers(problem, optimum, most, kernel)
    try:
        with limited(share_of_time(3 / 4)):  # The rest is for certifying and for the report.
            search.run()
    except LimitError as error:
        if not search.ratio:
            raise
        if isinstance(error, TooManyRivals):
            warnings.warn(f"{error}.", stacklevel=4)
    if not search.ratio:
        raise InputError(
            f"no answer of {counted(most, 'piece')} earns a positive share of the optimum at every "
            f"λ in {span}; allow more pieces, or narrow the range."
        )
    ratio = true_ratio(problem, search.ratio, known)
    return BestFew(upper_envelope(search.best, span), ratio, search.at_most)


def near_optimum(problem: Problem, span: Span, kernel: bool) -> tuple[list[Segment], Fraction]:
    """Return p*, or at a limit something just below, and the share of p* that it surely earns."""
    try:
        with limited(share_of_time(1 / 2)):
            return exact(problem, Fraction(0), span, kernel), Fraction(1)
    except LimitError:
        return sandwich(problem, _ROUGH, span, kernel), 1 - _ROUGH


def true_ratio(problem: Problem, ratio: Fraction, known: Fraction) -> Fraction:
    """Return the ratio to p* that follows from one to something that has the ratio `known`."""
    true = 2 - (2 - ratio) * (2 - known) if problem.may_lose else ratio * known
    if true <= 0 < ratio:
        raise LimitError("a limit was reached before the optimum was known closely enough")
    return true


def cut_at_zeros(optimum: list[Segment]) -> Iterator[Segment]:
    for span, packing in optimum:
        zero = Fraction(-packing.intercept, packing.slope) if packing.slope else span.lo
        ends = [span.lo, zero, span.hi] if span.lo < zero < span.hi else span
        yield from (Segment(Span(*part), packing) for part in pairwise(ends))


class Covers:
    """Covers of a range with `most` packings. Ratios are to `optimum`: p*, or just below."""

    def __init__(self, problem: Problem, optimum: list[Segment], most: int, kernel: bool) -> None:
        self._problem, self._most, self._few_enough = problem, most, len(optimum) <= most
        self._optimum = optimum = list(cut_at_zeros(optimum))
        self._span = Span(optimum[0].span.lo, optimum[-1].span.hi)
        self._ends = [segment.span.hi for segment in optimum]
        inner = enumerate(self._ends[:-1]) if problem.may_lose else ()
        self._zeros = {k: point_at(end) for k, end in inner if not height(optimum, end)}
        """The numbers of the segments at whose end p* is 0, with that point."""
        self._pool = {segment.packing.values: segment.packing for segment in optimum}
        self._rivals = Rivals(problem, kernel)
        self.best, self.ratio, self.at_most = list[Packing](), Fraction(0), Fraction(1)

    def run(self) -> None:
        self._best_of_pool()
        for margin in _MARGINS:
            while self.ratio + margin < self.at_most:
                if self._cover(self.ratio + margin, may_search=True):
                    self._best_of_pool()
                else:
                    self.at_most = self.ratio + margin
        while self.better_than(self.ratio):
            self._best_of_pool()
        self.at_most = self.ratio

    def better_than(self, ratio: Fraction, may_search: bool = True) -> list[Packing] | None:
        """Return few enough packings whose worst ratio is higher, or None if there are none."""
        if ratio >= 1:
            return None
        return self._cover(
            ratio + Fraction(1, 2 * ratio.denominator * self._denominator), may_search
        )

    def _best_of_pool(self) -> None:
        too_high = self.at_most
        while packings := self.better_than(self.ratio, may_search=False):
            self.best, self.ratio = packings, self.worst_ratio(packings)
            announce(f"worst ratio: {number(self.ratio)}, of at most {number(self.at_most)}")
            for _ in range(8):
                middle = (self.ratio + too_high) / 2
                if packings := self._cover(middle, may_search=False):
                    self.best, self.ratio = packings, self.worst_ratio(packings)
                else:
                    too_high = middle

    @cached_property
    def _denominator(self) -> int:
        """No worst ratio has a greater one, since each lies at an end or at a crossing."""
        a, b = (max(1, sum(map(abs, column))) for column in self._problem.columns)
        return max(4 * a * b, *(u * a + abs(v) * b for u, v in self._span.corners))

    def worst_ratio(self, packings: list[Packing]) -> Fraction:
        ratios = [Fraction(1)]
        for span, packing in upper_envelope(packings, self._span):
            for point in span.corners:
                if best := height(self._optimum, place_of(point)):
                    ratios.append(ratio_to(best, packing.at(point)))
        return min(ratios)

    def _cover(self, ratio: Fraction, may_search: bool) -> list[Packing] | None:
        """Return few enough packings that keep the ratio, or None if none keep a higher one."""
        if self._few_enough:
            return [segment.packing for segment in self._optimum]
        chosen, end = [], self._span.lo
        for _ in range(self._most):
            packing, end = self._farthest(end, ratio, may_search)
            chosen.append(packing)
            if end == self._span.hi:
                return chosen
        return None

    def _farthest(self, start: End, ratio: Fraction, may_search: bool) -> tuple[Packing, End]:
        """Return a packing that keeps the ratio from `start` on, and how far it does."""
        first = self._demand(start, ratio)
        good = [rival for rival in self._pool.values() if first.is_met_by(rival)]
        packing = self._optimum[bisect_right(self._ends, start)].packing
        while (end := self._reach(packing, start, ratio)) < self._span.hi:
            checkpoint()
            second = self._beyond(end, ratio)
            zeros = [LeastProfit(z, 0) for z in self._zeros.values() if start < place_of(z) <= end]
            better = _best_meeting(good, second, zeros)
            if better is None and may_search:
                found = self._rivals.meeting(first, second, *zeros)
                self._pool |= {rival.values: rival for rival in found}
                good += [rival for rival in found if first.is_met_by(rival)]
                better = _best_meeting(good, second, zeros)
            if better is None:
                break
            packing = better
        return packing, end

    def _demand(self, place: End, ratio: Fraction) -> LeastProfit:
        return LeastProfit(
            point_at(place), math.ceil(least_needed(height(self._optimum, place), 1 - ratio))
        )

    def _beyond(self, end: End, ratio: Fraction) -> LeastProfit:
        """Return what a packing must earn to keep the ratio beyond `end`."""
        if not (best := height(self._optimum, end)):
            # It earns 0 here too, so its margin is linear up to the next breakpoint.
            return self._demand(self._ends[bisect_right(self._ends, end)], ratio)
        return LeastProfit(point_at(end), math.floor(least_needed(best, 1 - ratio)) + 1)

    def _reach(self, packing: Packing, start: End, ratio: Fraction) -> End:
        """Return how far a packing keeps the ratio, which it does at `start`."""

        def fails_at_end(segment: Segment) -> bool:
            point = point_at(segment.span.hi)
            return packing.at(point) < least_needed(segment.packing.at(point), 1 - ratio)

        first = bisect_right(self._ends, start)
        lost = (k for k, zero in self._zeros.items() if k >= first and packing.at(zero) < 0)
        last = next(lost, len(self._optimum))
        place = bisect_left(self._optimum, True, first, last, key=fails_at_end)
        if place == len(self._optimum):
            return self._span.hi
        span, rival = self._optimum[place]
        share = share_of(rival.at(point_at(span.inner_point)), 1 - ratio)
        return where_reached(packing.values, rival.values, share, span).hi


def _best_meeting(
    packings: list[Packing], demand: LeastProfit, others: list[LeastProfit]
) -> Packing | None:
    """Return the packing that exceeds the demand most, of those that meet it and the others."""
    for other in others:
        packings = list(filter(other.is_met_by, packings))
    best = max(packings, key=lambda packing: packing.at(demand.point), default=None)
    return best if best and demand.is_met_by(best) else None
