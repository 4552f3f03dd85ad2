"""Judge a list of objective points against the whole Pareto front."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import compress
from operator import le

import numpy as np

from refpk.errors import LimitError, cause_of
from refpk.formats.fronts.points import FrontPoint
from refpk.limits import checkpoint, limited, paced, share_of_time
from refpk.model.bitsets import Bits, mask_of
from refpk.model.front import ParetoPoint
from refpk.model.instance import Instance
from refpk.model.numbers import End, Line, simplest
from refpk.model.points import Packing, Values
from refpk.model.problem import Problem
from refpk.model.solver import Table
from refpk.pareto.covering import reaches, uncovered
from refpk.pareto.fronts import close_all, search_for, until_uncovered
from verify.fronts.eps_needed import eps_needed
from verify.fronts.indicators import indicators
from verify.fronts.judging import within_a_while, wrong_packings
from verify.fronts.pareto_report import Dominated, ParetoReport, Run

_FIRST_ROUNDS = 4
_SECONDS_FOR_A_WITNESS = 2
_HOPELESS = 30_000_000
"""With n items, the whole front is rarely found in seconds beyond this n², or this n³."""


class ParetoJudge:
    """Judges lists of points on one instance. What it learns of the front serves the next list.

    At ε > 0 the verdict needs no whole front. If one is wanted, it is sought for a while.
    """

    def __init__(
        self, instance: Instance, eps: Fraction, kernel: bool, wants_whole_front: bool = True
    ) -> None:
        self._instance, self._eps = instance, eps
        self._problem = Problem.of(instance)
        self.search = search_for(self._problem, eps, kernel)
        self._known = self.search.known
        self._extreme: set[Values] | None = None
        """The extreme points, once the whole front is known."""
        size = len(self._problem) ** min(3, len(self._problem.columns))
        is_hopeless = size > _HOPELESS and share_of_time(1) is None
        self._seeks_all = wants_whole_front and not is_hopeless
        self._witness: Table = None
        """The values of the missing packing that is shown, if the whole front is not known."""

    def report(self, points: Sequence[FrontPoint]) -> ParetoReport:
        """Go from cheap checks to costly ones, so that a limit hides no easy fault."""
        report = ParetoReport(self._eps)
        report.take_in(points)
        try:
            report.wrong_packings.extend(wrong_packings(self._instance, points))
            wrong = {line for line, _ in report.wrong_packings}
            self._take_in([p for p in points if p.items is not None and p.line not in wrong])
            lines = list(dict.fromkeys(map(self._scaled, report.values)))
            tops = reaches(self._known, lines, self._eps)
            try:
                with limited(share_of_time(3 / 4)):  # The rest is for what has been found by then.
                    self._search(report, lines, tops)
            except (LimitError, MemoryError) as error:
                report.limit = cause_of(error)
            self._known.settle()
            self._fill_in(report, lines, tops)
            self._check_flags(report, points)
        except (LimitError, MemoryError) as error:
            report.limit, report.is_compared = cause_of(error), False
        return report

    def passes(self, points: Sequence[FrontPoint]) -> bool:
        self._known.settle()
        tops = reaches(self._known, (self._scaled(point.line) for point in points), self._eps)
        return not uncovered(self._known, tops).any() and bool(self.report(points))

    def known_points(self) -> list[Line]:
        """Return the values of the best packings that have been found."""
        return list(map(self._problem.unscaled, map(tuple, self._known.values.tolist())))

    def add_figures(
        self,
        report: ParetoReport,
        runs: Sequence[Sequence[int]],
        reference: Line | None,
        negated: bool,
    ) -> None:
        """Add the indicators, and a row for each run, which is given by its points' positions."""
        sets = [[report.values[k] for k in run] for run in runs]
        measured = [report.indicators] * (1 + len(sets))
        coverage: list[tuple[int | None, End | None]] = [(None, None)] * len(sets)
        if report.true_points is not None:
            with suppress(LimitError, MemoryError):
                coverage = list(map(self._coverage, sets))
            measured = indicators([report.values, *sets], report.true_points, reference, negated)
        report.indicators, beyond = measured[0], set(report.beyond)
        for points, (covered, needed), own in zip(sets, coverage, measured[1:]):
            impossible = sum(point in beyond for point in points)
            report.runs.append(Run(len(points), covered, needed, own, impossible))

    def _coverage(self, points: list[Line]) -> tuple[int, End]:
        """Return how many nondominated points these cover, and the ε at which they cover all."""
        lines = list(dict.fromkeys(map(self._scaled, points)))
        is_lacking = uncovered(self._known, reaches(self._known, lines, self._eps))
        return int((~is_lacking).sum()), self._eps_needed(lines)

    def _scaled(self, line: Line) -> Line:
        scale = self._problem.scale
        return line if scale == 1 else tuple(simplest(value * scale) for value in line)

    def _unscaled(self, line: Line) -> Line:
        return tuple(simplest(Fraction(value, self._problem.scale)) for value in line)

    def _point(self, packing: Packing) -> ParetoPoint:
        extreme = None if self._extreme is None else packing.values in self._extreme
        return ParetoPoint(self._problem.unscaled(packing.values), Bits(packing.mask), extreme)

    def _take_in(self, points: list[FrontPoint]) -> None:
        """The file's own packings, which have been checked, need not be found again."""
        packings = []
        for point in paced(points):
            items = point.items or ()
            mask = items.mask if isinstance(items, Bits) else mask_of(items)
            packings.append(Packing(tuple(map(int, self._scaled(point.line))), mask))
        self._known.add(packings)
        self._known.settle()

    def _search(self, report: ParetoReport, lines: list[Line], tops: Table) -> None:
        if self._extreme is None and self._eps:
            self._until_uncovered(tops, math.inf)
            report.is_compared = True
            report.beyond = self._beyond(lines)
            report.is_bounded = True
            self._seeks_all = self._seeks_all and self._try(self._find_all)
            if self._extreme is None and uncovered(self._known, tops).any():
                self._try(lambda: self._raise_one_missing(tops), _SECONDS_FOR_A_WITNESS)
        elif self._extreme is None:
            self._until_uncovered(tops, _FIRST_ROUNDS)
            self._find_all()
        if self._extreme is not None:
            report.is_compared = report.is_bounded = True
            report.beyond = self._beyond(lines)

    def _try(self, work: Callable[[], None], most_seconds: float | None = None) -> bool:
        has_ended = within_a_while(work, most_seconds)
        self._known.settle()  # A search that is cut short has closed zones with what it found.
        return has_ended

    def _find_all(self) -> None:
        self._extreme = {packing.values for packing in close_all(self.search)}

    def _until_uncovered(self, tops: Table, rounds: float) -> None:
        until_uncovered(self.search, self._known.divide(tops).zones, tops, rounds)

    def _floors(self, lines: list[Line]) -> tuple[list[Line], Table]:
        """Return the lines that are within reach, and the least whole vector at or above each."""
        known = self._known
        possible = [line for line in lines if all(map(le, line, known.highest))]
        rows = [tuple(map(max, map(math.ceil, line), known.lowest)) for line in possible]
        return possible, known.table(rows)

    def _beyond(self, lines: list[Line]) -> list[Line]:
        """Return the points that no packing equals or beats."""
        known, (possible, floors) = self._known, self._floors(lines)
        is_reached = known.dominators(floors) >= 0
        while self._extreme is None and (survey := self.search.survey(floors[~is_reached])):
            self.search.explore(survey)
            is_reached = known.dominators(floors) >= 0
        reached = set(compress(possible, is_reached))
        return [self._unscaled(line) for line in lines if line not in reached]

    def _raise_one_missing(self, tops: Table) -> None:
        """Improve the first packing that the points do not cover, until none dominates it."""
        known = self._known
        while True:
            self._witness = vector = known.values[self._one_missing(tops)]
            zones = vector + np.eye(len(vector), dtype=int)
            if not (survey := self.search.survey(zones[(zones <= known.highest).all(axis=1)])):
                return
            self.search.explore(survey)

    def _one_missing(self, tops: Table) -> int:
        """Return the known packing that dominates the one shown so far, or else the first."""
        if self._witness is not None:
            (number,) = self._known.dominators(self._witness[np.newaxis])
            if uncovered(self._known, tops)[number]:
                return int(number)
        return int(uncovered(self._known, tops).argmax())

    def _fill_in(self, report: ParetoReport, lines: list[Line], tops: Table) -> None:
        known = self._known
        missing = np.flatnonzero(uncovered(known, tops))
        if self._extreme is None and len(missing):
            missing = np.array([self._one_missing(tops)])
        report.missing = list(map(self._point, sorted(known.packings(missing))))

        possible, floors = self._floors(lines)
        numbers = known.dominators(floors)
        is_reached = numbers >= 0
        for line, better in zip(
            compress(possible, is_reached), known.packings(numbers[is_reached])
        ):
            checkpoint()
            if better.values != line:
                report.dominated.append(Dominated(self._unscaled(line), self._point(better)))
        if self._extreme is not None:
            vectors = sorted(map(tuple, known.values.tolist()))
            report.true_points = list(map(self._problem.unscaled, vectors))
            with suppress(LimitError, MemoryError):
                report.eps_needed = self._eps_needed(lines)

    def _eps_needed(self, lines: list[Line]) -> End:
        known = self._known
        lacking = known.values[uncovered(known, reaches(known, lines, Fraction(0)))]
        return eps_needed(lines, lacking.tolist())

    def _check_flags(self, report: ParetoReport, points: Sequence[FrontPoint]) -> None:
        """Hold what the file says of its points' being extreme against the truth."""
        for point in points:
            if point.extreme is None:
                continue
            if self._extreme is None:
                report.unchecked_flags += 1
            elif point.extreme != (self._scaled(point.line) in self._extreme):
                truth = "is not" if point.extreme else "is"
                report.wrong_packings.append((point.line, f"it {truth} extreme, against its mark"))
