"""Judge a list of points with two objectives."""

import math
from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction

from refpk.errors import LimitError
from refpk.limits import paced
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Point, Segment, Span
from refpk.model.numbers import Line
from refpk.model.problem import Problem
from verify.fronts.geometry import QUOTA_FOR_BOUND, Comparison, Sorting
from verify.verdicts.bounds import Bounds
from verify.verdicts.certifier import Open, decide, witness_of
from verify.verdicts.claims import best_claims, stated_spans
from verify.verdicts.worst_ratio import QUOTA, worst_ratio


class OnSpan:
    """A `Geometry` for one parameter."""

    def __init__(self, instance: Instance, span: Span, kernel: bool) -> None:
        self._instance, self._span, self._kernel = instance, span, kernel

    def _in_integers(self, lines: list[Line]) -> tuple[Bounds, list[Packing]]:
        """Return the problem and the points, in units in which both are whole."""
        problem = Problem.of(self._instance)
        finer = math.lcm(*((x * problem.scale).denominator for line in lines for x in line))
        a, b = ([finer * x for x in column] for column in (problem.intercepts, problem.slopes))
        problem = replace(problem, intercepts=a, slopes=b, scale=finer * problem.scale)
        packings = [Packing(*(int(x * problem.scale) for x in line)) for line in lines]
        return Bounds(problem, self._kernel), packings

    def clearly_beyond(self, lines: list[Line]) -> list[Line]:
        bounds, packings = self._in_integers(lines)
        beyond = []
        for span, packing, number in best_claims(packings, self._span):
            if bounds.work > QUOTA:
                break
            for point in (*span.corners, Point.of(span.inner_point)):
                earned = packing.at(point)
                if bounds.search(point, earned - 1, QUOTA_FOR_BOUND, first=True).upper < earned:
                    beyond.append(lines[number])
                    break
        return beyond

    def compare(self, lines: list[Line], eps: Fraction) -> Comparison:
        bounds, packings = self._in_integers(lines)
        claims = best_claims(packings, self._span)
        outcome = decide(bounds, claims, eps, math.inf)
        if isinstance(outcome, Open):
            raise LimitError(outcome.cause)
        ratio = worst_ratio(bounds, claims).ratio
        if outcome is None:
            return Comparison(ratio)
        at = witness_of(outcome, eps).at
        (better,) = bounds.problem.pieces([Segment(Span(at, at), outcome.better)])
        return Comparison(ratio, better, at)

    def sort_out(self, optimum: Answer, points: list[Line]) -> Sorting:
        lines = [(piece.intercept or 0, piece.slope or 0) for piece in optimum.pieces]
        spans, is_true, sorting = stated_spans(optimum), set(lines), Sorting([], [], [], [])
        for a, b in paced(points):
            # A line comes closest to a convex function where the function's slope passes its own.
            k = min(bisect_left(lines, b, key=lambda line: line[1]), len(lines) - 1)
            leads = [u * (a - lines[k][0]) + v * (b - lines[k][1]) for u, v in spans[k].corners]
            if (a, b) in is_true or leads == [0]:  # On a range of one λ, any tie is as good.
                sorting.extreme.append((a, b))
            elif max(leads) > 0:
                sorting.beyond.append((a, b))
            else:
                sorting.not_extreme.append((a, b))
        if not (self._span.lo == self._span.hi and sorting.extreme):
            found = set(sorting.extreme)
            sorting.missing.extend(p for p, line in zip(optimum.pieces, lines) if line not in found)
        return sorting
