"""Judge a list of objective points: against the extreme supported points, or to within ε."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from refpk.errors import LimitError, cause_of
from refpk.formats.fronts.points import FrontPoint
from refpk.limits import MIB, limited, memory_left, paced, seconds_left
from refpk.methods import solve
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Point, Segment, Span
from refpk.model.numbers import Line, spell
from refpk.model.problem import Problem
from verify.fronts.report import FrontReport
from verify.verdicts.bounds import Bounds
from verify.verdicts.certifier import Beaten, Open, decide, witness_of
from verify.verdicts.claims import best_claims, stated_spans
from verify.verdicts.worst_ratio import QUOTA, worst_ratio

_SECONDS_FOR_OPTIMUM, _SECONDS_ONCE_REFUTED = 10, 1
_QUOTA_FOR_BOUND = 20_000


def _fault_of_packing(instance: Instance, point: FrontPoint) -> str | None:
    numbers = point.items or ()
    items = [instance.items[i] for i in set(numbers) if 0 <= i < len(instance.items)]
    if len(items) < len(numbers):
        return "its packing has an unknown or repeated item"
    if (weight := sum(item.weight for item in items)) > instance.capacity:
        return f"its packing weighs {spell(weight)}, more than the capacity"
    line = sum(item.intercept for item in items), sum(item.slope for item in items)
    return None if line == point.line else f"its packing gives {spell(line[0])} {spell(line[1])}"


class Judge:
    """Judges lists of points on one instance, which it solves exactly at most once."""

    def __init__(self, instance: Instance, eps: Fraction, span: Span, kernel: bool) -> None:
        self._instance, self._eps, self._span, self._kernel = instance, eps, span, kernel
        self._optimum: Answer | None = None
        self._has_given_up = False

    def report(self, points: Sequence[FrontPoint]) -> FrontReport:
        """Go from cheap checks to costly ones, so that a limit hides no easy fault."""
        trusted = [point.line for point in points if point.items is None]
        report = FrontReport(self._eps, self._span, len(points), len(trusted))
        report.unread = sum(point.unread for point in points)
        try:
            for point in paced(points):
                if point.items is not None and (fault := _fault_of_packing(self._instance, point)):
                    report.wrong_packings.append((point.line, fault))
            report.beyond = self._clearly_beyond(trusted)
            if not self._eps:
                self._solve()
            elif trusted:
                self._try_to_solve(report.has_fault)
            if self._optimum is not None:
                _sort_out(report, self._optimum, [point.line for point in points])
                report.is_bounded = True
            if self._eps:
                impossible = {*report.beyond, *(line for line, _ in report.wrong_packings)}
                self._compare(report, [p.line for p in points if p.line not in impossible])
            report.is_compared = True
        except (LimitError, MemoryError) as error:
            report.limit = cause_of(error)
        return report

    def _solve(self) -> None:
        if self._optimum is None:
            lo, hi = self._span
            self._optimum = solve(self._instance, lo=lo, hi=hi, kernel=self._kernel)

    def _try_to_solve(self, is_refuted: bool) -> None:
        """At ε > 0 the exact answer serves only to expose impossible points, so it may fail."""
        seconds = seconds_left() / 2 if seconds_left() < math.inf else _SECONDS_FOR_OPTIMUM
        if is_refuted:
            seconds = min(seconds, _SECONDS_ONCE_REFUTED)
        room = memory_left() / MIB / 2
        if min(seconds, room) > 0 and not self._has_given_up:
            try:
                with limited(seconds, room):
                    self._solve()
            except LimitError:
                self._has_given_up = True

    def _in_integers(self, lines: list[Line]) -> tuple[Bounds, list[Packing]]:
        """Return the problem and the points, in units in which both are whole."""
        problem = Problem.of(self._instance)
        finer = math.lcm(*((x * problem.scale).denominator for line in lines for x in line))
        a, b = ([finer * x for x in column] for column in (problem.intercepts, problem.slopes))
        problem = replace(problem, intercepts=a, slopes=b, scale=finer * problem.scale)
        packings = [Packing(*(int(x * problem.scale) for x in line)) for line in lines]
        return Bounds(problem, self._kernel), packings

    def _clearly_beyond(self, lines: list[Line]) -> list[Line]:
        """Return the points that a quick bound puts above p*, where they are the best."""
        if not lines:
            return []
        bounds, packings = self._in_integers(lines)
        beyond = []
        for span, packing, number in best_claims(packings, self._span):
            if bounds.work > QUOTA:
                break
            for point in (*span.corners, Point.of(span.inner_point)):
                earned = packing.at(point)
                if bounds.search(point, earned - 1, _QUOTA_FOR_BOUND, first=True).upper < earned:
                    beyond.append(lines[number])
                    break
        return beyond

    def _compare(self, report: FrontReport, lines: list[Line]) -> None:
        """Let the best point count at each λ, and look for a packing that beats it by too much."""
        if not lines:
            at = self._span.inner_point
            report.missing = [Piece(at, at, [], 0, 0)]
            return
        bounds, packings = self._in_integers(lines)
        claims = best_claims(packings, self._span)
        outcome = decide(bounds, claims, self._eps, math.inf)
        if isinstance(outcome, Open):
            raise LimitError(outcome.cause)
        report.worst_ratio = worst_ratio(bounds, claims).ratio
        if isinstance(outcome, Beaten):
            at = witness_of(outcome, self._eps).at
            report.missing = bounds.problem.pieces([Segment(Span(at, at), outcome.better)])


def _sort_out(report: FrontReport, optimum: Answer, points: list[Line]) -> None:
    """Hold each point against the exact answer. At ε = 0, list the pieces that no point has."""
    lines = [(piece.intercept or 0, piece.slope or 0) for piece in optimum.pieces]
    spans, extreme = stated_spans(optimum), set(lines)
    beyond = []
    for a, b in paced(list(dict.fromkeys(points))):
        # A line comes closest to a convex function where the function's slope passes its own.
        k = min(bisect_left(lines, b, key=lambda line: line[1]), len(lines) - 1)
        leads = [u * (a - lines[k][0]) + v * (b - lines[k][1]) for u, v in spans[k].corners]
        if (a, b) in extreme or leads == [0]:  # On a range of one λ, any tie is as good.
            report.extreme.append((a, b))
        elif max(leads) > 0:
            beyond.append((a, b))
        else:
            report.not_extreme.append((a, b))
    report.beyond = beyond
    has_the_one_optimum = spans[0].lo == spans[-1].hi and report.extreme
    if not (report.eps or has_the_one_optimum):
        found = set(report.extreme)
        report.missing = [piece for piece, line in zip(optimum.pieces, lines) if line not in found]
