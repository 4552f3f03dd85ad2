"""Judge a list of objective points: against the extreme supported points, or to within ε."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from refpk.errors import LimitError
from refpk.formats.fronts.points import FrontPoint
from refpk.limits import paced
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Segment, Span
from refpk.model.numbers import Line, spell
from refpk.model.problem import Problem
from verify.verdicts.bounds import Bounds
from verify.verdicts.certifier import Beaten, Open, decide, witness_of
from verify.verdicts.claims import best_claims, stated_spans
from verify.verdicts.worst_ratio import worst_ratio


@dataclass
class FrontReport:
    extreme: list[Line] = field(default_factory=list)
    not_extreme: list[Line] = field(default_factory=list)
    missing: list[Piece] = field(default_factory=list)
    """Packings that the points lack. At ε > 0 it is one, at a λ where it is too much better."""
    beyond: list[Line] = field(default_factory=list)
    """Above p* at some λ of the range: no packing has these objective values."""
    wrong_packings: list[tuple[Line, str]] = field(default_factory=list)
    worst_ratio: Fraction | None = None

    @property
    def complete(self) -> bool:
        return not (self.missing or self.beyond or self.wrong_packings)


def _fault_of_packing(instance: Instance, point: FrontPoint) -> str | None:
    numbers = point.items or ()
    items = [instance.items[i] for i in set(numbers) if 0 <= i < len(instance.items)]
    if len(items) < len(numbers):
        return "its packing has an unknown or repeated item"
    if (weight := sum(item.weight for item in items)) > instance.capacity:
        return f"its packing weighs {spell(weight)}, more than the capacity"
    line = sum(item.intercept for item in items), sum(item.slope for item in items)
    return None if line == point.line else f"its packing gives {spell(line[0])} {spell(line[1])}"


def judge_front(
    instance: Instance,
    points: Sequence[FrontPoint],
    eps: Fraction,
    span: Span,
    optimum: Answer | None,
    kernel: bool,
) -> FrontReport:
    """`optimum` is the exact answer on the range; at ε > 0 it only exposes impossible points."""
    report = _sorted_out(optimum, [point.line for point in points]) if optimum else FrontReport()
    for point in paced(points):
        if point.items is not None and (fault := _fault_of_packing(instance, point)):
            report.wrong_packings.append((point.line, fault))
    if eps:
        impossible = {*report.beyond, *(line for line, _ in report.wrong_packings)}
        lines = [point.line for point in points if point.line not in impossible]
        report.missing, report.worst_ratio = _within(instance, lines, eps, span, kernel)
    return report


def _sorted_out(optimum: Answer, points: list[Line]) -> FrontReport:
    lines = [(piece.intercept or 0, piece.slope or 0) for piece in optimum.pieces]
    spans, extreme, report = stated_spans(optimum), set(lines), FrontReport()
    for a, b in paced(list(dict.fromkeys(points))):
        # A line comes closest to a convex function where the function's slope passes its own.
        k = min(bisect_left(lines, b, key=lambda line: line[1]), len(lines) - 1)
        leads = [u * (a - lines[k][0]) + v * (b - lines[k][1]) for u, v in spans[k].corners]
        if (a, b) in extreme or leads == [0]:  # On a range of one λ, any tie is as good.
            report.extreme.append((a, b))
        else:
            (report.beyond if max(leads) > 0 else report.not_extreme).append((a, b))
    if not (spans[0].lo == spans[-1].hi and report.extreme):
        found = set(report.extreme)
        report.missing = [piece for piece, line in zip(optimum.pieces, lines) if line not in found]
    return report


def _within(
    instance: Instance, lines: list[Line], eps: Fraction, span: Span, kernel: bool
) -> tuple[list[Piece], Fraction | None]:
    """Let the best point count at each λ. Return a packing that beats it by too much, if any."""
    problem = Problem.of(instance)
    finer = math.lcm(*((x * problem.scale).denominator for line in lines for x in line))
    a, b = ([finer * x for x in column] for column in (problem.intercepts, problem.slopes))
    problem = replace(problem, intercepts=a, slopes=b, scale=finer * problem.scale)
    packings = [Packing(*(int(x * problem.scale) for x in line)) for line in lines]
    if not packings:
        return [Piece(span.inner_point, span.inner_point, [], 0, 0)], None
    bounds, claims = Bounds(problem, kernel), best_claims(packings, span)
    outcome = decide(bounds, claims, eps, math.inf)
    if isinstance(outcome, Open):
        raise LimitError(outcome.cause)
    ratio = worst_ratio(bounds, claims).ratio
    if not isinstance(outcome, Beaten):
        return [], ratio
    at = witness_of(outcome, eps).at
    return problem.pieces([Segment(Span(at, at), outcome.better)]), ratio
