"""Judge a list of objective points: against the extreme supported points, or to within ε."""

import math
from collections.abc import Sequence
from fractions import Fraction

from refpk.errors import LimitError, cause_of
from refpk.formats.fronts.points import FrontPoint
from refpk.limits import MIB, limited, memory_left, paced, seconds_left
from refpk.methods import solve
from refpk.model.answer import Answer, Piece
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import format_number
from verify.fronts.geometry import Geometry
from verify.fronts.one import OnSpan
from verify.fronts.report import FrontReport
from verify.fronts.several import OnBox

_SECONDS_FOR_OPTIMUM, _SECONDS_ONCE_REFUTED = 10, 1


def _fault_of_packing(instance: Instance, point: FrontPoint) -> str | None:
    numbers = point.items or ()
    items = [instance.items[i] for i in set(numbers) if 0 <= i < len(instance.items)]
    if len(items) < len(numbers):
        return "its packing has an unknown or repeated item"
    if (weight := sum(item.weight for item in items)) > instance.capacity:
        return f"its packing weighs {format_number(weight)}, more than the capacity"
    nothing = (0,) * len(point.line)
    line = tuple(map(sum, zip(nothing, *((item.intercept, *item.slopes) for item in items))))
    return None if line == point.line else f"its packing gives {' '.join(map(format_number, line))}"


class Judge:
    """Judges lists of points on one instance, which it solves exactly at most once."""

    def __init__(self, instance: Instance, eps: Fraction, span: Span | Box, kernel: bool) -> None:
        self._instance, self._eps, self._span, self._kernel = instance, eps, span, kernel
        self._geometry: Geometry = (
            OnBox(instance, span, kernel)
            if isinstance(span, Box)
            else OnSpan(instance, span, kernel)
        )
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
            if trusted:
                report.beyond = self._geometry.clearly_beyond(trusted)
            if not self._eps:
                self._solve()
            elif trusted:
                self._try_to_solve(report.has_fault)
            if self._optimum is not None:
                self._sort_out(report, self._optimum, points)
            if self._eps:
                self._compare(report, points)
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

    def _sort_out(self, report: FrontReport, optimum: Answer, points: Sequence[FrontPoint]) -> None:
        sorting = self._geometry.sort_out(optimum, list(dict.fromkeys(p.line for p in points)))
        report.extreme, report.not_extreme = sorting.extreme, sorting.not_extreme
        report.beyond, report.is_bounded = sorting.beyond, True
        if not self._eps:
            report.missing, report.true_count = sorting.missing, len(optimum.pieces)

    def _compare(self, report: FrontReport, points: Sequence[FrontPoint]) -> None:
        """Look for a packing that beats all the possible points by too much."""
        impossible = {*report.beyond, *(line for line, _ in report.wrong_packings)}
        if lines := [point.line for point in points if point.line not in impossible]:
            report.worst_ratio, better, report.missing_at = self._geometry.compare(lines, self._eps)
            report.missing = [] if better is None else [better]
            return
        report.missing_at = at = self._span.inner_point
        if isinstance(at, tuple):
            report.missing = [Piece(None, None, [], 0, [0] * len(at))]
        else:
            report.missing = [Piece(at, at, [], 0, 0)]
