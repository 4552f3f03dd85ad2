"""The paper's lemmas, measured on an instance."""

from bisect import bisect_left, bisect_right
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refpk.errors import InternalError, LimitError
from refpk.limits import progress
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Segment, Span, place_of
from refpk.model.numbers import format_number
from refpk.model.points import point_at
from refpk.model.problem import Problem
from refpk.paper.cells import cells_between, scaled_profits
from refpk.paper.critical import basic_critical_values, critical_values
from refpk.paper.half import half_approximation
from verify.verdicts.certifier import judge


class Lemma(NamedTuple):
    statement: str
    measured: str
    bound: str
    holds: bool


def confirm_lemmas(lemmas: list[Lemma]) -> None:
    """Raise InternalError at the first that fails."""
    for statement, measured, bound, holds in lemmas:
        if not holds:
            raise InternalError(f"{statement} is {measured}, not {bound}")


def _at_most(statement: str, measured: int, bound: int) -> Lemma:
    return Lemma(statement, str(measured), f"≤ {bound}", measured <= bound)


def check_lemmas(instance: Instance, eps: Fraction) -> list[Lemma]:
    """Measure every lemma on the whole line, at an ε above 0."""
    problem = Problem.of(instance)
    phi = half_approximation(problem)
    values = critical_values(problem, phi, eps)
    return [
        phi_is_convex(phi),
        phi_is_within_half(instance, Answer(problem.pieces(phi))),
        theorem_one(problem, phi, eps, values),
        few_cells(len(problem), eps, values),
        same_cells(values, basic_critical_values(problem, phi, eps)),
        constant_on_cells(problem, phi, eps, values),
    ]


def phi_is_convex(phi: list[Segment]) -> Lemma:
    faults = sum(
        flat.slope >= steep.slope or flat.at(point_at(span.hi)) != steep.at(point_at(span.hi))
        for (span, flat), (_, steep) in pairwise(phi)
    )
    return _at_most("φ is convex: joints that jump or do not bend up", faults, 0)


def phi_is_within_half(instance: Instance, phi: Answer) -> Lemma:
    """φ ≤ p* because its pieces are packings, which the certifier checks too."""
    verdict = judge(instance, phi, Fraction(1, 2), WHOLE_LINE)
    if verdict.verdict == "undecided":
        raise LimitError(verdict.reason.rstrip("."))
    measured = verdict.fault or f"≥ {format_number(verdict.ratio_at_least or 0)}"
    if verdict.worst_ratio is not None:
        measured = format_number(verdict.worst_ratio)
    return Lemma("p*/2 ≤ φ ≤ p*: least φ/p*", measured, "≥ 1/2", bool(verdict))


def theorem_one(
    problem: Problem, phi: list[Segment], eps: Fraction, values: list[Fraction]
) -> Lemma:
    """Follow the scaled profits through every cell and every critical value between."""
    places = sorted([*values, *(cell.inner_point for cell in cells_between(values, phi))])
    visits, before = Counter[tuple[int, int]](), [-1] * len(problem)
    for done, place in enumerate(places):
        progress("Theorem 1: points", done, len(places))
        now = scaled_profits(problem, phi, eps, place)
        visits.update((i, level) for i, level in enumerate(now) if level != before[i])
        before = now
    most = max(visits.values(), default=0)
    return _at_most("Theorem 1: times that a scaled profit takes one value", most, 3)


def cell_bound(n: int, eps: Fraction) -> int:
    """Two critical values for each item and level, and the two ends of φ = 0."""
    return 2 * n * (n // eps) + 3


def few_cells(n: int, eps: Fraction, values: list[Fraction]) -> Lemma:
    return _at_most("O(n²/ε) cells: their number", len(values) + 1, cell_bound(n, eps))


def same_cells(improved: list[Fraction], basic: list[Fraction]) -> Lemma:
    differing = len(set(improved) ^ set(basic))
    return _at_most("§3.2 and §3.3 agree: critical values in only one", differing, 0)


def constant_on_cells(
    problem: Problem, phi: list[Segment], eps: Fraction, values: list[Fraction]
) -> Lemma:
    cells, varying = cells_between(values, phi), 0
    for done, cell in enumerate(cells):
        progress("constant cells", done, len(cells))
        varying += not _is_constant(problem, phi, eps, cell)
    return _at_most("scaled profits are constant: cells on which one varies", varying, 0)


def _is_constant(problem: Problem, phi: list[Segment], eps: Fraction, cell: Span) -> bool:
    """Check s·εφ ≤ n·p < (s+1)·εφ where it can first fail: at the ends, and where φ bends."""
    levels = scaled_profits(problem, phi, eps, cell.inner_point)
    first = bisect_right(phi, cell.lo, key=lambda segment: segment.span.hi)
    last = bisect_left(phi, cell.hi, key=lambda segment: segment.span.hi)
    for span, line in phi[first : last + 1]:
        for point in span.within(cell).corners:
            step = eps.numerator * line.at(point)
            # The cell is open, so the next level may be touched at its ends.
            strict = step > 0 and cell.lo < place_of(point) < cell.hi
            for level, profit in zip(levels, problem.profits(point)):
                height = len(problem) * eps.denominator * profit
                if (level and height < level * step) or height > (level + 1) * step - strict:
                    return False
    return True
