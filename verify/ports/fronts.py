"""Judge a port's reply as a whole Pareto front."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest

from refpk.formats.fronts.points import FrontPoint
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.box import Range
from refpk.model.instance import Instance
from refpk.model.numbers import Line, format_number
from refpk.model.problem import Problem
from refpk.model.wording import counted, formatted_place
from verify.fronts.pareto_report import ParetoReport
from verify.verdicts.claims import Defect, true_lines

_SECONDS = 30
"""How long judging one front may take."""
_SMALL = 4000
"""Up to so many items times points, interpreted code finds the fault, so all installs agree."""
MOST_LISTED = 20


def listed(items: Sequence[int]) -> str:
    more = f", … ({len(items):,} items)" if len(items) > MOST_LISTED else ""
    return f"[{', '.join(map(str, items[:MOST_LISTED]))}{more}]"


def is_whole_front(
    answer: Answer,
    extreme: Sequence[bool | None],
    instance: Instance,
    eps: Fraction,
    span: Range,
) -> bool:
    """Raise Defect if the packings are not the front. Return False if that is out of reach."""
    from verify.fronts.pareto import ParetoJudge  # It needs numpy, which is slow to import.

    if not answer.pieces:
        raise Defect("missing-point", "The reply has no packing, and every front has a point.")
    units = Problem.whole(instance, len(span.spans))
    lines = [units.unscaled(line.values) for line in true_lines(instance, answer, span)]
    if not instance.items:  # Its one packing has been checked, and it has no objectives to compare.
        return True
    points = [
        FrontPoint(line, piece.stored_items, extreme=mark)
        for line, piece, mark in zip_longest(lines, answer.pieces, extreme)
    ]
    with limited(_SECONDS):
        report = ParetoJudge(instance, eps, True, wants_whole_front=False).report(points)
        if report.has_fault and len(instance.items) * len(points) <= _SMALL:
            again = ParetoJudge(instance, eps, False, wants_whole_front=False).report(points)
            report = again if again.has_fault else report
    if report.has_fault:
        raise _defect(report, lines)
    return bool(report)


def _defect(report: ParetoReport, lines: list[Line]) -> Defect:
    """The packings have been checked, so a point is missing, dominated, or wrongly marked."""
    if not (report.missing or report.dominated):
        values, why = report.wrong_packings[0]
        return Defect("misstated-line", f"Piece {lines.index(values)}: {why}.")
    if report.missing:
        lacking, eps = report.missing[0], format_number(report.eps)
        how = f"covers {formatted_place(lacking.values)} within ε = {eps}"
        how = how if report.eps else f"reaches {formatted_place(lacking.values)}"
        own = f"The reply has {counted(len(set(lines)), 'point')}"
        return Defect(
            "missing-point", f"{own}, and none {how}. Its items: {listed(lacking.items)}."
        )
    values, better = report.dominated[0]
    return Defect(
        "dominated-point",
        f"Piece {lines.index(values)} has the values {formatted_place(values)}, which "
        f"{formatted_place(better.values)} dominates. Its items: {listed(better.items)}.",
    )
