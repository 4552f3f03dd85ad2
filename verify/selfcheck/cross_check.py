"""Hold `exact` and the certifier against the independent oracles."""

from fractions import Fraction

from refpk.errors import InternalError
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import Line
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS, by_enumeration
from verify.selfcheck.oracles.longest_path import MAX_NODES, by_longest_path
from verify.verdicts.verdict import Verdict

ORACLES = ("enumeration", "longest-path")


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


def _where_reached(own: Line, rival: Line, eps: Fraction, span: Span) -> Span:
    """Return the part of the span on which `own` is at least 1 - eps times `rival`."""
    a, b = (mine - (1 - eps) * theirs for mine, theirs in zip(own, rival))
    if b:
        return span.within(Span(lo=-a / b) if b > 0 else Span(hi=-a / b))
    return span if a >= 0 else Span(Fraction(1), Fraction(0))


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
            good = _where_reached(own, rival, eps, good)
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
