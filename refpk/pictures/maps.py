"""What is to be drawn of an answer, or of a front, with several parameters."""

from fractions import Fraction
from typing import TYPE_CHECKING

from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Number
from refpk.model.problem import Problem
from refpk.pictures.captions import Captions
from verify.evidence.stated import certify
from verify.fronts.report import FrontReport
from verify.verdicts.claims import true_lines
from verify.verdicts.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _wanted(instance: Instance, eps: Fraction, box: Box, kernel: bool) -> list[list[Line]]:
    """p* − ε·|p*| is the lesser of (1 − ε)·p* and (1 + ε)·p*, which counts only where p* < 0."""
    pieces = solve(instance, lo=box.lo, hi=box.hi, kernel=kernel).pieces
    shares = [1 - eps, 1 + eps] if eps and Problem.whole(instance).may_lose else [1 - eps]
    return [[tuple(share * x for x in p.values) for p in pieces] for share in shares]


def judged_map(
    instance: Instance,
    answer: Answer,
    eps: Number | None,
    box: Box,
    captions: Captions,
    kernel: bool,
) -> tuple["Figure", Verdict]:
    """Judge the answer and draw it. Raise Defect if its pieces hold no packings to draw."""
    from refpk.pictures.regions import Map, draw_map, free_axes

    free_axes(box)
    whole = Problem.whole(instance, len(box.lo))
    lines = [whole.unscaled(line.values) for line in true_lines(instance, answer, box)]
    verdict = certify(instance, answer, eps, lo=box.lo, hi=box.hi, kernel=kernel)
    wanted = _wanted(instance, verdict.eps, box, kernel) if verdict.witness else []
    title, witness = captions.judged(verdict.verdict, verdict.eps), verdict.witness
    return draw_map(
        Map(title, captions, box, lines, wanted, witness.at if witness else None)
    ), verdict


def map_of_front(
    instance: Instance, report: FrontReport, box: Box, captions: Captions, kernel: bool
) -> "Figure":
    """Draw the cells of a front's points."""
    from refpk.pictures.regions import Map, draw_map

    wanted = _wanted(instance, report.eps, box, kernel) if report.missing else []
    title = captions.judged(report.verdict, report.eps)
    return draw_map(Map(title, captions, box, report.values, wanted, report.missing_at))
