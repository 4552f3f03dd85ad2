"""What is to be drawn of an answer, or of a front, with several parameters."""

from fractions import Fraction
from typing import TYPE_CHECKING

from refpk.formats.files import printable
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Number
from refpk.model.problem import Problem
from refpk.model.wording import number
from verify.evidence.stated import certify
from verify.fronts.report import FrontReport
from verify.verdicts.claims import true_lines
from verify.verdicts.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _wanted(instance: Instance, eps: Fraction, box: Box, kernel: bool) -> list[Line]:
    pieces = solve(instance, lo=box.lo, hi=box.hi, kernel=kernel).pieces
    return [tuple((1 - eps) * x for x in p.values) for p in pieces]


def _title(name: str, verdict: str, eps: Fraction) -> str:
    return f"{printable(name)}: {verdict} at ε = {number(eps)}"


def judged_map(
    instance: Instance, answer: Answer, eps: Number | None, box: Box, name: str, kernel: bool
) -> tuple["Figure", Verdict]:
    """Judge the answer and draw it. Raise Defect if its pieces hold no packings to draw."""
    from refpk.pictures.regions import Map, draw_map, free_axes

    free_axes(box)
    whole = Problem.whole(instance, len(box.lo))
    lines = [whole.unscaled(line.values) for line in true_lines(instance, answer, box)]
    verdict = certify(instance, answer, eps, lo=box.lo, hi=box.hi, kernel=kernel)
    wanted = _wanted(instance, verdict.eps, box, kernel) if verdict.witness else []
    title, witness = _title(name, verdict.verdict, verdict.eps), verdict.witness
    return draw_map(Map(title, box, lines, wanted, witness.at if witness else None)), verdict


def map_of_front(
    instance: Instance, report: FrontReport, box: Box, name: str, kernel: bool
) -> "Figure":
    """Draw the cells of a front's points."""
    from refpk.pictures.regions import Map, draw_map

    wanted = _wanted(instance, report.eps, box, kernel) if report.missing else []
    title = _title(name, report.verdict, report.eps)
    return draw_map(Map(title, box, report.values, wanted, report.missing_at))
