"""The evidence that no K packings keep an ε below a given one: K + 1 *stops* along the range.

No packing does better than that ε at two neighbouring stops. To find them, go from the left, and
always stop where the last packing fails that does better at the stop before.
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import pairwise

from refpk.decisions.best_few import cut_at_zeros
from refpk.decisions.rivals import LeastProfit, Rivals
from refpk.errors import LimitError
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import checkpoint, progress
from refpk.model.bitsets import members
from refpk.model.guarantee import least_needed, share_of
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span, height, where_reached
from refpk.model.numbers import End, format_number
from refpk.model.points import Packing, Point, Values, dot, point_at
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.parametric.exact import exact
from verify import checker
from verify.proofs.bounds import Evidence, listing_evidence, subproblem_of
from verify.proofs.searches import apart_evidence

_FINE = 2**16


def stops_evidence(
    instance: Instance, span: Span, most: int, eps: Fraction, kernel: bool
) -> Evidence | None:
    """Return the evidence that no `most` packings keep a lower ε, or None if some do."""
    walk = _Walk(Problem.of(instance), span, eps, kernel)
    places = [span.lo]
    while len(places) <= most:
        progress("stops found", len(places), most + 1)
        if not (pair := walk.next_pair(places[-1])):
            if walk.zeros:
                zero = format_number(walk.zeros[0])
                raise LimitError(
                    f"the optimum changes sign at λ = {zero}, and the rules of a proof cannot show "
                    "the least eps across that; they can for a range on one side of it"
                )
            return None
        places[-1:] = pair
    stops = [{"lambda": format_number(at), "items": members(walk.best(at).mask)} for at in places]
    whole, demands = Problem.whole(instance), list(map(walk.demand, places))
    for k, stop in enumerate(stops[1:], 1):
        progress("stops kept apart", k, most)
        stop |= _apart(whole, demands[k - 1], demands[k], kernel)
    return {"max_pieces": most, "eps_at_least": format_number(eps), "stops": stops}


def _apart(whole: Problem, first: LeastProfit, second: LeastProfit, kernel: bool) -> Evidence:
    """Return the evidence that no packing meets both demands."""
    if whole.rows:
        return apart_evidence(whole, first, second, kernel)
    fitting = subproblem_of(whole).fitting()
    pair = fitting._replace(columns=[fitting.profits(d.point) for d in (first, second)])
    return listing_evidence(pair, _weighting(pair, (first.enough, second.enough)))


def _weighting(pair: checker.Subproblem, corner: Values) -> Point:
    """Return the weighting at which the corner lies least deep below the LP's bound.

    That depth is convex in the second objective's share, so bisection finds its least.
    """
    sizes = [1 + sum(map(abs, column)) for column in pair.columns]
    units = [_FINE * max(sizes) // size for size in sizes]

    def weighting(share: int) -> Point:
        return (_FINE - share) * units[0], share * units[1]

    def depth(share: int) -> Fraction:
        checkpoint()
        lp = Relaxation(Knapsack(pair.weights, pair.profits(weighting(share)), pair.capacity))
        return Fraction(lp.gap(dot(weighting(share), corner)), lp.mu_den)

    return weighting(bisect_left(range(_FINE), True, key=lambda x: depth(x + 1) >= depth(x)))


class _Walk:
    """A packing *serves* a place if it keeps an ε below `eps` there."""

    def __init__(self, problem: Problem, span: Span, eps: Fraction, kernel: bool) -> None:
        self._optimum = list(cut_at_zeros(exact(problem, Fraction(0), span, kernel)))
        self._eps, self._rivals = eps, Rivals(problem, kernel)
        self._ends = [segment.span.hi for segment in self._optimum]
        self._slopes = 1 + sum(map(abs, problem.slopes))
        self._pool = [segment.packing for segment in self._optimum]
        signs = [packing.at(point_at(part.inner_point)) for part, packing in self._optimum]
        self.zeros = [end for end, (x, y) in zip(self._ends, pairwise(signs)) if x * y < 0]
        """The places at which p* changes sign."""

    def best(self, place: End) -> Packing:
        return self._optimum[bisect_left(self._ends, place)].packing

    def demand(self, place: End) -> LeastProfit:
        best = height(self._optimum, place)
        enough = math.floor(least_needed(best, self._eps)) + 1 if best else 0
        return LeastProfit(point_at(place), enough)

    def next_pair(self, start: End) -> tuple[End, End] | None:
        """Return the last stop and the next. A zero of p* takes the place of `start` if that helps.

        Whatever serves that zero and the stop before `start` would serve `start` too.
        """
        starts = [start, *(zero for zero in self.zeros if zero > start)]
        pairs = [(first, end) for first in starts if (end := self._stop_after(first)) is not None]
        return min(pairs, key=lambda pair: pair[1], default=None)

    def _stop_after(self, start: End) -> End | None:
        """Return a place that no packing serves along with `start`, or None if one serves all."""
        first, packing = self.demand(start), self.best(start)
        serving = [rival for rival in self._pool if first.is_met_by(rival)]
        end = self._failure(packing, start)
        while end is not None:
            checkpoint()
            second = self.demand(end)
            if not any(map(second.is_met_by, serving)):
                found = self._rivals.meeting(first, second)
                serving += [rival for rival in found if first.is_met_by(rival)]
            packing = max(serving, key=lambda rival: rival.at(second.point))
            if not second.is_met_by(packing):
                return end
            end = self._failure(packing, end)
        return None

    def _failure(self, packing: Packing, start: End) -> End | None:
        """Return the first place after `start` that the packing does not serve, if there is one."""

        def fails_at_end(segment: Segment) -> bool:
            return not self.demand(segment.span.hi).is_met_by(packing)

        first = bisect_right(self._ends, start)
        # Up to a zero of p* that it fails, the places that a packing serves form an interval.
        lost = [zero for zero in self.zeros if zero > start and packing.at(point_at(zero)) < 0]
        last = bisect_left(self._ends, lost[0]) if lost else len(self._optimum)
        place = bisect_left(self._optimum, True, first, last, key=fails_at_end)
        if place == len(self._optimum):
            return None
        span, best = self._optimum[place]
        share = share_of(best.at(point_at(span.inner_point)), self._eps)
        end = where_reached(packing.values, best.values, share, span).hi
        if isinstance(end, float) or height(self._optimum, end):
            return end
        # It serves a place where p* is 0. So little further on, no packing has made up a loss yet.
        return min(span.hi, end + Fraction(1, 2 * end.denominator * self._slopes))
