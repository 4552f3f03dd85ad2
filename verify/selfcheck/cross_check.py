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
            None if instance.constraints else by_longest_path(instance, MAX_NODES // share),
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
        raised = [tuple(x / share for x in line) for line in lines for share in _shares(eps)]
        return all(where_ahead(line, raised, span.spans) is None for line in optimum)
    served = [served_by(own, optimum, eps, span) for own in lines]
    for piece, good in zip(answer.pieces, served):
        if piece.lo is not None and piece.hi is not None:
            owed = Span(piece.lo, piece.hi).within(span)
            if not owed.empty and fewest_covering(good, owed) is None:
                return False
    return fewest_covering([part for good in served for part in good], span) is not None


def _shares(eps: Fraction) -> set[Fraction]:
    """A profit reaches p* - ε·|p*| exactly when it reaches one of these shares of p*."""
    return {1 - eps, 1 + eps}


def served_by(line: Line, optimum: list[Line], eps: Fraction, span: Span) -> list[Span]:
    """Return the intervals on which a line keeps the guarantee."""
    parts = []
    for share in _shares(eps):
        good = span
        for rival in optimum:
            good = where_reached(line, rival, share, good)
        parts += [] if good.empty else [good]
    parts.sort()
    if len(parts) == 2 and parts[1].lo <= parts[0].hi:
        return [Span(parts[0].lo, max(parts[0].hi, parts[1].hi))]
    return parts


def fewest_covering(parts: list[Span], span: Span) -> int | None:
    """Return how few of the intervals cover the span, or None if all of them do not."""
    ends = [span.lo]
    while len(ends) == 1 or ends[-1] < span.hi:
        reaches = [part.hi for part in parts if part.lo <= ends[-1] <= part.hi]
        if not reaches or (max(reaches) <= ends[-1] and span.lo < span.hi):
            return None
        ends.append(max(reaches))
    return len(ends) - 1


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
