"""Judge a list of objective points: against the extreme supported points, or to within ε."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from refpk.errors import LimitError, cause_of
from refpk.formats.fronts.points import FrontPoint
from refpk.limits import MIB, limited, memory_left, paced, share_of_time
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.box import Range
from refpk.model.instance import Instance
from refpk.model.numbers import Line, format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.problem import Problem
from refpk.solvers import solver_for
from verify.fronts.extremes import clearly_beyond, compare, piece_at, ratio_of, sort_out
from verify.fronts.report import FrontReport

_A_WHILE, _SECONDS_ONCE_REFUTED = 10, 1


def within_a_while(work: Callable[[], None], most_seconds: float | None = None) -> bool:
    """Try work that is not needed for the verdict, in half of the limits. Say if it ended."""
    seconds, room = share_of_time(1 / 2) or _A_WHILE, memory_left() / MIB / 2
    if room <= 0:
        return False
    try:
        with limited(min(seconds, most_seconds or seconds), room):
            work()
    except LimitError:
        return False
    return True


def wrong_packings(instance: Instance, points: Sequence[FrontPoint]) -> Iterator[tuple[Line, str]]:
    """Yield each point whose items are no packing or have other values, with the reason."""
    tally = Tally(instance)
    for point in paced(points):
        line, items = point.line, point.stored_items
        try:
            if items is not None:
                true = tally.whole.unscaled(tally.packing(items).values)
                if true != line:
                    yield line, f"its packing gives {' '.join(map(format_number, true))}"
        except NotAPacking as error:
            yield line, f"its packing {error}"


def _possible(report: FrontReport) -> list[Line]:
    impossible = set(report.faulty_points())
    return [line for line in report.values if line not in impossible]


class Judge:
    """Judges lists of points on one instance, which it solves exactly at most once."""

    def __init__(self, instance: Instance, eps: Fraction, span: Range, kernel: bool) -> None:
        self._instance, self._eps, self._span, self._kernel = instance, eps, span, kernel
        self._problem = Problem.of(instance, len(span.spans))
        self._optimum: Answer | None = None
        self._has_given_up = False

    def report(self, points: Sequence[FrontPoint]) -> FrontReport:
        """Go from cheap checks to costly ones, so that a limit hides no easy fault."""
        trusted = [point.line for point in points if point.items is None]
        report = FrontReport(self._eps, self._span, len(points))
        report.take_in(points)
        try:
            report.wrong_packings.extend(wrong_packings(self._instance, points))
            if trusted:
                report.beyond = clearly_beyond(self._problem, trusted, self._span, self._kernel)
            if not self._eps:
                self._solve()
            elif trusted and not self._has_given_up:
                # Here the exact answer serves only to expose impossible points, so it may fail.
                seconds = _SECONDS_ONCE_REFUTED if report.has_fault else None
                self._has_given_up = not within_a_while(self._solve, seconds)
            if self._optimum is not None:
                self._sort_out(report, self._optimum, points)
            if self._eps:
                self._compare(report)
            report.is_compared = True
        except (LimitError, MemoryError) as error:
            report.limit = cause_of(error)
        return report

    def passes(self, points: Sequence[FrontPoint]) -> bool:
        return bool(self.report(points))

    def known_points(self) -> list[Line]:
        """Return the extreme points, if they have been found."""
        return [piece.values for piece in self._optimum.pieces] if self._optimum else []

    def add_worst_ratio(self, report: FrontReport) -> None:
        """At ε = 0 the verdict does not need it, so it is sought for a while only."""

        def seek() -> None:
            worst = ratio_of(self._problem, _possible(report), self._span, self._kernel)
            report.worst_ratio, report.ratio_at_least = worst.ratio, worst.at_least

        if self._eps or not report.is_compared:
            return
        if not report.has_fault:
            report.worst_ratio = report.ratio_at_least = Fraction(1)
        elif _possible(report):
            within_a_while(seek)

    def _solve(self) -> None:
        if self._optimum is None:
            lo, hi = self._span
            self._optimum = solve(self._instance, lo=lo, hi=hi, kernel=self._kernel)

    def _sort_out(self, report: FrontReport, optimum: Answer, points: Sequence[FrontPoint]) -> None:
        distinct = list(dict.fromkeys(point.line for point in points))
        sorting = sort_out(self._problem, distinct, self._span, optimum)
        report.extreme, report.not_extreme = sorting.extreme, sorting.not_extreme
        report.beyond, report.is_bounded = sorting.beyond, True
        if not self._eps:
            report.missing, report.true_count = sorting.missing, len(optimum.pieces)

    def _compare(self, report: FrontReport) -> None:
        """Look for a packing that beats all the possible points by too much."""
        if lines := _possible(report):
            found = compare(self._problem, lines, self._span, self._eps, self._kernel)
            worst, better, report.missing_at = found
            report.worst_ratio, report.ratio_at_least = worst.ratio, worst.at_least
            report.missing = [] if better is None else [better]
        else:
            report.missing_at = at = self._span.inner_point
            packing = solver_for(self._problem, self._kernel).any_packing()
            report.missing = [piece_at(self._problem, packing, at)]
