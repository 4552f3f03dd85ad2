"""Hold `exact` and the certifier against the independent oracles."""

from fractions import Fraction

from refpk.errors import InternalError
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.box import Box, Range, restricted
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span, where_reached
from refpk.model.numbers import Line
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS, by_enumeration
from verify.selfcheck.oracles.longest_path import MAX_NODES, by_longest_path
from verify.selfcheck.oracles.margins import by_linear_programs, where_ahead
from verify.verdicts.verdict import Verdict

ORACLES = ("enumeration", "longest-path")


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InternalError(fault)


def oracles_for(span: Range) -> tuple[str, ...]:
    return ("linear-programs",) if isinstance(span, Box) else ORACLES


def confirmed_optimum(
    instance: Instance, span: Range = WHOLE_LINE, share: int = 1
) -> tuple[list[str], list[Line]]:
    """Return the oracles that fit the instance, and the lines of p* if any does.

    Raise InternalError if one of them disagrees with `exact`. `share` divides their size limits.
    """
    if isinstance(span, Box):
        results = [by_linear_programs(instance, span.spans)]
    else:
        span = WHOLE_LINE
        results = [
            by_enumeration(instance, MAX_PACKINGS // share),
            by_longest_path(instance, MAX_NODES // share),
        ]
    ran = {name: lines for name, lines in zip(oracles_for(span), results) if lines is not None}
    if ran:
        pieces = solve(instance, lo=span.lo, hi=span.hi).pieces
        ours = sorted(restricted(piece.values, span) for piece in pieces)
        for name, lines in ran.items():
            if sorted(restricted(line, span) for line in lines) != ours:
                raise InternalError(f"the {name} oracle and the exact solver disagree on p*")
    return list(ran), next(iter(ran.values()), [])


def keeps_guarantee(
    instance: Instance, answer: Answer, optimum: list[Line], eps: Fraction, span: Range
) -> bool:
    """Judge an answer of sound structure against every line of p*, with no knapsack search."""
    nothing = (0,) * (1 + len(span.spans))
    lines = [
        tuple(map(sum, zip(nothing, *(instance.items[i].values for i in piece.items))))
        for piece in answer.pieces
    ]
    if isinstance(span, Box):
        shares = (tuple((1 - eps) * x for x in line) for line in optimum)
        return all(where_ahead(line, lines, span.spans) is None for line in shares)
    served = []
    for piece, own in zip(answer.pieces, lines):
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
    """Raise InternalError if the oracles' p* contradicts a verdict or a ratio that rests on p*."""
    if not optimum or not (verdict or verdict.witness):
        return

    def reaches(share: Fraction) -> bool:
        return keeps_guarantee(instance, answer, optimum, 1 - share, verdict.range)

    if reaches(1 - verdict.eps) != bool(verdict):
        raise InternalError(f"the certifier says {verdict.verdict}, and the oracles disagree")
    if (ratio := verdict.worst_ratio) is not None and 0 < ratio < 1:
        above = ratio + Fraction(1, ratio.denominator * 10**30)
        require(not reaches(above), "the oracles find a better worst ratio")
        # A piece may make a loss where p* is 0, and the ratio says nothing of those λ.
        may_lose = not verdict and isinstance(verdict.range, Span)
        require(may_lose or reaches(ratio), "the oracles find a lower worst ratio")
