"""The evidence that no K packings keep an ε below a given one: K + 1 *stops* along the range.

No packing does better than that ε at two neighbouring stops. To find them, go from the left, and
always stop where the last packing fails that does better at the stop before.
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction

from refpk.decisions.rivals import LeastProfit, Rivals
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import checkpoint, progress
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span, height, where_reached
from refpk.model.numbers import End, format_number
from refpk.model.points import Packing, Point, Values, dot, point_at
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.parametric.exact import exact
from verify import checker
from verify.proofs.bounds import Evidence, listing_evidence, subproblem_of

_FINE = 2**16


def stops_evidence(
    instance: Instance, span: Span, most: int, eps: Fraction, kernel: bool
) -> Evidence | None:
    """Return the evidence that no `most` packings keep a lower ε, or None if some do."""
    walk = _Walk(Problem.of(instance), span, 1 - eps, kernel)
    places = [span.lo]
    while len(places) <= most:
        progress("stops found", len(places), most + 1)
        if (place := walk.stop_after(places[-1])) is None:
            return None
        places.append(place)
    stops = [{"lambda": format_number(at), "items": members(walk.best(at).mask)} for at in places]
    fitting = subproblem_of(Problem.whole(instance)).fitting()
    for stop, before, place in zip(stops[1:], places, places[1:]):
        first, second = walk.demand(before), walk.demand(place)
        pair = fitting._replace(columns=[fitting.profits(d.point) for d in (first, second)])
        stop |= listing_evidence(pair, _weighting(pair, (first.enough, second.enough)))
    return {"max_pieces": most, "eps_at_least": format_number(eps), "stops": stops}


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
    """A packing *serves* a place if it earns more than `ratio` times p* there, or 0 where p* is."""

    def __init__(self, problem: Problem, span: Span, ratio: Fraction, kernel: bool) -> None:
        self._optimum = exact(problem, Fraction(0), span, kernel)
        self._ratio, self._rivals = ratio, Rivals(problem, kernel)
        self._ends = [segment.span.hi for segment in self._optimum]
        self._slopes = 1 + sum(map(abs, problem.slopes))
        self._pool = [segment.packing for segment in self._optimum]

    def best(self, place: End) -> Packing:
        return self._optimum[bisect_left(self._ends, place)].packing

    def demand(self, place: End) -> LeastProfit:
        best = height(self._optimum, place)
        return LeastProfit(point_at(place), math.floor(self._ratio * best) + 1 if best else 0)

    def stop_after(self, start: End) -> End | None:
        """Return a place that no packing serves along with `start`, or None if one serves all."""
        first, packing = self.demand(start), self.best(start)
        serving = [rival for rival in self._pool if first.is_met_by(rival)]
        while (end := self._failure(packing, start)) is not None:
            checkpoint()
            second = self.demand(end)
            if not any(map(second.is_met_by, serving)):
                found = self._rivals.meeting(first, second)
                serving += [rival for rival in found if first.is_met_by(rival)]
            packing = max(serving, key=lambda rival: rival.at(second.point))
            if not second.is_met_by(packing):
                return end
        return None

    def _failure(self, packing: Packing, start: End) -> End | None:
        """Return the first place after `start` that the packing does not serve, if there is one."""

        def fails_at_end(segment: Segment) -> bool:
            return not self.demand(segment.span.hi).is_met_by(packing)

        first = bisect_right(self._ends, start)
        place = bisect_left(self._optimum, True, first, key=fails_at_end)
        if place == len(self._optimum):
            return None
        span, best = self._optimum[place]
        end = where_reached(packing.values, best.values, self._ratio, span).hi
        if isinstance(end, float) or height(self._optimum, end):
            return end
        # It serves a place where p* is 0. So little further on, no packing has made up a loss yet.
        return min(span.hi, end + Fraction(1, 2 * end.denominator * self._slopes))
