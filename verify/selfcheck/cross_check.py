"""Hold `exact` and the certifier against the independent oracles."""

from fractions import Fraction

from refpk.errors import InternalError
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.lines import Span, where_reached
from refpk.model.numbers import Line
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS, by_enumeration
from verify.selfcheck.oracles.longest_path import MAX_NODES, by_longest_path
from verify.selfcheck.oracles.margins import by_linear_programs, where_ahead
from verify.verdicts.verdict import Verdict

ORACLES = ("enumeration", "longest-path")
ORACLE_ON_BOX = "linear-programs"


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InternalError(fault)


def confirmed_optimum(instance: Instance, share: int = 1) -> tuple[list[str], list[Line]]:
    """Return the oracles that fit the instance, and the lines of p* if any does.

    Raise InternalError if one of them disagrees with `exact`. `share` divides their size limits.
    """
    results = zip(
        ORACLES,
        (
            by_enumeration(instance, MAX_PACKINGS // share),
            by_longest_path(instance, MAX_NODES // share),
        ),
    )
    ran = {name: lines for name, lines in results if lines is not None}
    if ran:
        ours = [(piece.intercept, piece.slope) for piece in solve(instance).pieces]
        for name, lines in ran.items():
            if lines != ours:
                raise InternalError(f"the {name} oracle and the exact solver disagree on p*")
    return list(ran), next(iter(ran.values()), [])


def keeps_guarantee(
    instance: Instance, answer: Answer, optimum: list[Line], eps: Fraction, span: Span
) -> bool:
    """Judge an answer of sound structure against every line of p*, with no knapsack search."""
    served = []
    for piece in answer.pieces:
        items = [instance.items[i] for i in piece.items]
        own = (
            sum(item.intercept for item in items),
            sum(item.slope for item in items),
        )
        good = span
        for rival in optimum:
            good = where_reached(own, rival, 1 - eps, good)
        served.append(good)
        if piece.lo is not None and piece.hi is not None:
            owed = Span(piece.lo, piece.hi).within(span)
            if not owed.empty and owed.within(good) != owed:
                return False
    reached = [span.lo]
    for good in sorted(part for part in served if not part.empty):
        if good.lo <= reached[-1]:
            reached.append(max(reached[-1], good.hi))
    return len(reached) > 1 and reached[-1] >= span.hi


def confirm_verdict(
    instance: Instance, answer: Answer, verdict: Verdict, optimum: list[Line]
) -> None:
    """Raise InternalError if the oracles' p* contradicts a verdict that rests on p*."""
    if optimum and (verdict or verdict.witness):
        span = Span(verdict.lo, verdict.hi)
        if keeps_guarantee(instance, answer, optimum, verdict.eps, span) != bool(verdict):
            raise InternalError(f"the certifier says {verdict.verdict}, and the oracles disagree")


def confirmed_on_box(instance: Instance, box: Box) -> list[Line] | None:
    """Do as `confirmed_optimum`, for several parameters. None means that the oracle did not fit."""
    if (optimum := by_linear_programs(instance, box.spans)) is not None:
        pieces = solve(instance, lo=box.lo, hi=box.hi).pieces
        ours = [box.restricted((piece.intercept or 0, *(piece.slopes or ()))) for piece in pieces]
        if sorted(ours) != sorted(map(box.restricted, optimum)):
            raise InternalError(f"the {ORACLE_ON_BOX} oracle and the exact solver disagree on p*")
    return optimum


def confirm_on_box(
    instance: Instance, answer: Answer, verdict: Verdict, optimum: list[Line]
) -> None:
    """Do as `confirm_verdict`, for several parameters. The worst ratio must be right too."""
    box = verdict.range
    if not (isinstance(box, Box) and optimum and (verdict or verdict.witness)):
        return
    nothing, own = (0,) * (1 + len(box.lo)), []
    for piece in answer.pieces:
        rows = ((instance.items[i].intercept, *instance.items[i].slopes) for i in piece.items)
        own.append(tuple(map(sum, zip(nothing, *rows))))

    def reaches(share: Fraction) -> bool:
        shares = (tuple(share * x for x in line) for line in optimum)
        return all(where_ahead(line, own, box.spans) is None for line in shares)

    if reaches(1 - verdict.eps) != bool(verdict):
        raise InternalError(f"the certifier says {verdict.verdict}, and the oracle disagrees")
    if (ratio := verdict.worst_ratio) is not None and ratio < 1:
        above = ratio + Fraction(1, ratio.denominator * 10**30)
        require(reaches(ratio) and not reaches(above), "the oracle finds another worst ratio")
