"""The few packings whose worst ratio over a range is the highest that so many can have.

For a given ratio, go from the left and always take the packing that keeps it farthest. That covers
the range with the fewest. The ratio is then found by bisection. Since it is a fraction with a
bounded denominator, one last test just above the best found shows that there is no better.
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from typing import NamedTuple

from refpk.decisions.two_thresholds import Threshold, best_at_right
from refpk.errors import InputError, LimitError
from refpk.limits import announce, checkpoint, limited, seconds_left
from refpk.model.lines import Segment, Span, height, place_of, upper_envelope, where_reached
from refpk.model.numbers import End
from refpk.model.points import Packing, point_at
from refpk.model.problem import Problem
from refpk.model.wording import counted, number
from refpk.parametric.exact import exact
from refpk.parametric.sandwich import sandwich

_CLOSE = Fraction(1, 10**5)
"""Once the bounds are this close, the best found may well be the best."""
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
    try:
        with limited(_share_of_time(1 / 2)):
            optimum, known = exact(problem, Fraction(0), span, kernel), Fraction(1)
    except LimitError:
        optimum, known = sandwich(problem, _ROUGH, span, kernel), 1 - _ROUGH
    search = _Search(problem, optimum, most, span)
    try:
        with limited(_share_of_time(3 / 4)):  # The rest is for certifying and for the report.
            search.run()
    except LimitError:
        if not search.ratio:
            raise
    if not search.ratio:
        raise InputError(
            f"no answer of {counted(most, 'piece')} earns a positive share of the optimum at every "
            f"λ in {span}; allow more pieces, or narrow the range."
        )
    return BestFew(upper_envelope(search.best, span), known * search.ratio, search.at_most)


def _share_of_time(share: float) -> float | None:
    return max(1e-6, share * seconds_left()) if seconds_left() < math.inf else None


class _Search:
    """Ratios here are to `optimum`, which is p* or an envelope of packings just below it."""

    def __init__(self, problem: Problem, optimum: list[Segment], most: int, span: Span) -> None:
        self._problem, self._optimum, self._most, self._span = problem, optimum, most, span
        self._ends = [segment.span.hi for segment in optimum]
        self._pool = [segment.packing for segment in optimum]
        self.best, self.ratio, self.at_most = [Packing()], Fraction(0), Fraction(1)

    def run(self) -> None:
        if len(self._optimum) <= self._most:
            self.best, self.ratio = self._pool, Fraction(1)
        least_step, is_last_test = self._least_step(), False
        while (gap := self.at_most - self.ratio) > 0:
            announce(f"worst ratio: {number(self.ratio)}, of at most {number(self.at_most)}")
            is_last_test = gap < _CLOSE and not is_last_test
            if is_last_test:
                wanted, slack = self.ratio + least_step / 4, least_step / 4
            else:
                slack = Fraction(1, 2 ** math.ceil(8 / gap).bit_length())
                wanted = math.ceil((self.ratio + gap / 2) / slack) * slack
            if packings := self._cover(wanted, slack):
                self.best, self.ratio = packings, self._worst_ratio(packings)
            else:
                self.at_most = self.ratio if is_last_test else wanted + slack

    def _least_step(self) -> Fraction:
        """Two worst ratios differ by at least this, since each lies at an end or at a crossing."""
        a, b = (max(1, sum(map(abs, c))) for c in (self._problem.intercepts, self._problem.slopes))
        denominator = max(4 * a * b, *(u * a + abs(v) * b for u, v in self._span.corners))
        return Fraction(1, denominator**2)

    def _worst_ratio(self, packings: list[Packing]) -> Fraction:
        ratios = [Fraction(1)]
        for span, packing in upper_envelope(packings, self._span):
            for point in span.corners:
                if best := height(self._optimum, place_of(point)):
                    ratios.append(Fraction(packing.at(point), best))
        return min(ratios)

    def _cover(self, ratio: Fraction, slack: Fraction) -> list[Packing] | None:
        """Return few enough packings that keep the ratio, or None if none keep `slack` more."""
        chosen, start = [], self._span.lo
        for _ in range(self._most):
            packing, start = self._farthest(start, ratio, slack)
            chosen.append(packing)
            if start == self._span.hi:
                return chosen
        return None

    def _farthest(self, start: End, ratio: Fraction, slack: Fraction) -> tuple[Packing, End]:
        """Return a packing that keeps the ratio from `start` on, and how far it does."""
        left = self._threshold(start, ratio, slack)
        packing = self._optimum[bisect_right(self._ends, start)].packing
        while (end := self._reach(packing, start, ratio)) < self._span.hi:
            checkpoint()
            right = self._beyond(end, ratio, slack)
            good = (other for other in self._pool if other.at(left.point) >= left.enough)
            better = max(good, key=lambda other: other.at(right.point))
            if better.at(right.point) < right.enough:
                if (found := best_at_right(self._problem, left, right)) is None:
                    break
                self._pool.append(better := found)
            packing = better
        return packing, end

    def _threshold(self, place: End, ratio: Fraction, slack: Fraction) -> Threshold:
        best = height(self._optimum, place)
        return Threshold(
            point_at(place), math.ceil(ratio * best), math.ceil((ratio + slack) * best)
        )

    def _beyond(self, end: End, ratio: Fraction, slack: Fraction) -> Threshold:
        """Return what a packing must earn to keep the ratio beyond `end`."""
        if not (best := height(self._optimum, end)):
            # It earns 0 here too, so its margin is linear up to the next breakpoint.
            return self._threshold(self._ends[bisect_right(self._ends, end)], ratio, slack)
        at_end = self._threshold(end, ratio, slack)
        return at_end._replace(enough=math.floor(ratio * best) + 1)

    def _reach(self, packing: Packing, start: End, ratio: Fraction) -> End:
        """Return how far a packing keeps the ratio, which it does at `start`."""

        def fails_at_end(segment: Segment) -> bool:
            point = point_at(segment.span.hi)
            return packing.at(point) < ratio * segment.packing.at(point)

        first = bisect_right(self._ends, start)
        place = bisect_left(self._optimum, True, first, key=fails_at_end)
        if place == len(self._optimum):
            return self._span.hi
        span, rival = self._optimum[place]
        return where_reached(packing.values, rival.values, ratio, span).hi
