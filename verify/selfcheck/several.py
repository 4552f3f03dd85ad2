"""The solver, the certifier and the proofs for several parameters, against independent oracles."""

from dataclasses import replace
from fractions import Fraction
from operator import mul

from refpk.errors import LimitError
from refpk.methods import solve
from refpk.model.answer import Answer, Piece
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span
from refpk.model.numbers import Line
from verify.cases.constraints import cut_down
from verify.cases.dice import Dice
from verify.cases.drawing import draw_case
from verify.ports.outcome import QUOTA
from verify.proofs.prover import proof_of
from verify.selfcheck.cross_check import confirm_verdict, confirmed_optimum, require
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS
from verify.selfcheck.oracles.packings import all_packings
from verify.verdicts.certifier import judge

_MOST_ITEMS = 6


def some_box(d: Dice, parameters: int) -> Box:
    """Return a box whose ends may be infinite or equal."""
    spans = []
    for _ in range(parameters):
        lo = Fraction(d.roll(-4, 4), d.roll(1, 3))
        ways = (Span(lo=Fraction(0)), WHOLE_LINE, Span(lo=lo), Span(hi=lo), Span(lo, lo + 2))
        spans.append(d.pick((*ways, Span(lo, lo))))
    return Box.of(spans)


def with_several_parameters(instance: Instance, d: Dice) -> None:
    """Solve, then spoil the answer. Oracles, certifier and checker must agree throughout."""
    if instance.parameters == 1:
        box = some_box(d, d.pick((2, 2, 2, 3, 3, 4, 5)))
        _, instance = draw_case(replace(d, domain=replace(d.domain, span=box)))
    else:
        box = some_box(d, instance.parameters)
    most = _MOST_ITEMS if len(box.lo) < 4 else _MOST_ITEMS - 2
    instance = cut_down(instance, most, d)
    _, optimum = confirmed_optimum(instance, box)
    _confirm_corners(instance, box)

    eps = d.pick((Fraction(0), d.eps))
    pieces = list(solve(instance, eps, lo=box.lo, hi=box.hi).pieces)
    require(_agreed(instance, Answer(pieces), eps, box, optimum), "our own answer is refuted")
    spoilt = pieces.pop(d.roll(0, len(pieces) - 1))
    if instance.items and d.roll(0, 1):
        items = set(spoilt.items) ^ {d.roll(0, len(instance.items) - 1)}
        pieces.insert(0, Piece(None, None, sorted(items)))
    _agreed(instance, Answer(pieces), d.pick((Fraction(0), d.eps)), box, optimum)


def _confirm_corners(instance: Instance, box: Box) -> None:
    packings = all_packings(instance, len(box.lo), MAX_PACKINGS) or {}
    for piece in solve(instance, lo=box.lo, hi=box.hi).pieces:
        for corner in piece.corners or ():
            best = max(sum(map(mul, corner, values)) for values in packings)
            require(sum(map(mul, corner, piece.values)) == best, "a corner is not its piece's")


def _agreed(
    instance: Instance, answer: Answer, eps: Fraction, box: Box, optimum: list[Line]
) -> bool:
    verdict = judge(instance, answer, eps, box, QUOTA)
    if verdict.verdict == "undecided":
        raise LimitError(verdict.reason)
    confirm_verdict(instance, answer, verdict, optimum)
    proof_of(instance, answer, verdict)
    return bool(verdict)
