"""The sentences of a plan: what is guaranteed, and what that assumes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.formats.accounting import in_words
from refpk.formats.tables.table_writer import rounded
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, decimal_places, format_decimal, format_number
from refpk.model.problem import Problem
from refpk.model.wording import counted

_STANDINGS = {
    "certified": "refpk has certified this in exact arithmetic.",
    "refuted": "refpk has refuted it.",
    "undecided": "This claim is not certified, since a limit was reached first.",
}
_RULES = {
    "required": "required item",
    "group": "group of alternatives",
    "needs": "dependency",
    "other": "other rule",
}
_PLURALS = {"group": "groups of alternatives", "needs": "dependencies"}
_LONGEST = 15


class Guarantee(NamedTuple):
    """What a plan says of its answer. What is unknown is None."""

    eps: Fraction | None
    spans: Sequence[Span] | None
    standing: str | None

    @staticmethod
    def of(answer: Answer, verdict: Any) -> "Guarantee":
        """A verdict speaks only of its own ε and range, whatever the answer claims."""
        if hasattr(verdict, "range"):
            return Guarantee(verdict.eps, verdict.range.spans, verdict.verdict)
        lo, hi = (answer.pieces[0].lo, answer.pieces[-1].hi) if answer.pieces else (None, None)
        spans = None if lo is None or hi is None else [Span(lo, hi)]
        return Guarantee(answer.eps, spans, verdict if isinstance(verdict, str) else None)


def lambda_names(given: str | None, count: int) -> list[str]:
    if count == 1:
        return [given or "λ"]
    names = [name.strip() for name in (given or "").split(",")]
    return names if len(names) == count else [f"λ{k}" for k in range(1, count + 1)]


def has_slopes(answer: Answer, instance: Instance | None) -> bool:
    if instance is None:
        return any(piece.slopes is None or any(piece.slopes) for piece in answer.pieces)
    return any(any(item.slopes) for item in instance.items)


def may_lose(answer: Answer, instance: Instance | None) -> bool:
    """Say whether the optimum may be negative. It is not where a packing earns 0 or more."""
    if instance is not None and not Problem.whole(instance).may_lose:
        return False
    for piece in answer.pieces:
        if piece.intercept is None or piece.slopes is None:
            return True
        if piece.lo is None or piece.hi is None:
            return True
        for u, v in Span(piece.lo, piece.hi).corners:
            if u * piece.intercept + v * piece.slopes[0] < 0:
                return True
    return False


def percentages(eps: Fraction) -> tuple[str, str]:
    """Return the share that is kept and the one that may be lost, rounded to promise no more.

    >>> percentages(Fraction(1, 3)), percentages(Fraction(1, 10**5))
    (('66.66%', '33.34%'), ('99.999%', '0.001%'))
    """
    places = decimal_places(100 * eps)
    lost = (
        100 * eps if places is not None and places < 5 else Fraction(math.ceil(10_000 * eps), 100)
    )
    return f"{format_decimal(100 - lost)}%", f"{format_decimal(lost)}%"


def _end(value: End) -> str:
    if isinstance(value, float) or len(text := format_decimal(value)) <= _LONGEST:
        return format_number(value) if isinstance(value, float) else text
    return f"about {rounded(value) or 'a number too long to show'}"


def _every(name: str, span: Span) -> str:
    lo, hi = span
    if lo == hi:
        return f"{name} = {_end(lo)}"
    if isinstance(lo, float):
        return f"every {name}" if isinstance(hi, float) else f"every {name} up to {_end(hi)}"
    return f"every {name} from {_end(lo)} {'up' if isinstance(hi, float) else f'to {_end(hi)}'}"


def what_is_guaranteed(
    answer: Answer, instance: Instance | None, guarantee: Guarantee, names: Sequence[str]
) -> str:
    eps, spans, standing = guarantee
    if eps is None:
        return "Nothing is guaranteed for these portfolios."
    subject, rival = "this portfolio", "the best possible one"
    is_parametric = has_slopes(answer, instance)
    if len(answer.pieces) > 1 and answer.pieces[0].lo is not None:
        subject = f"the portfolio listed for that {names[0]}"
    else:
        subject = "one of these portfolios" if len(answer.pieces) > 1 else subject
        there = f" for that {names[0]}" if len(names) == 1 else " for those values"
        rival += there if is_parametric else ""
    kept, lost = percentages(eps)
    if not eps:
        claim = "is the best possible within the limits and rules"
    elif may_lose(answer, instance):
        claim = f"falls short of {rival} by at most {lost} of that one's profit or loss"
    else:
        claim = f"earns at least {kept} of what {rival} would earn"
    where = f"{in_words(names)} in the range that was solved"
    where = in_words(list(map(_every, names, spans))) if spans else where
    opening = f"For {where}, {subject}" if is_parametric else subject.capitalize()
    return f"{'This claim is false: ' if standing == 'refuted' else ''}{opening} {claim}."


def how_sure(answer: Answer, guarantee: Guarantee) -> str:
    sentence = _STANDINGS.get(guarantee.standing or "", "This is not certified.")
    if not guarantee.eps or answer.eps_at_least is None or guarantee.standing == "refuted":
        return sentence
    count = len(answer.pieces)
    others = "single portfolio" if count == 1 else f"choice of {count:,} portfolios"
    if answer.eps_at_least == guarantee.eps:
        return f"{sentence} No other {others} can promise more."
    return f"{sentence} Whether another {others} can promise more is undecided."


def what_is_assumed(answer: Answer, instance: Instance, names: Sequence[str]) -> Iterator[str]:
    """Yield a paragraph on the model, and one on what it leaves out."""
    profit = f"the sum of “{instance.called('intercept')}”"
    if has_slopes(answer, instance):
        for name, role in zip(names, instance.roles[1:]):
            profit += f", plus {name} times the sum of “{instance.called(role)}”"
    kinds = Counter(constraint.kind for constraint in instance.constraints)
    rules = [_so_many(kinds[kind], kind) for kind in _RULES if kinds[kind]]
    kept = f", and the rules at the end of this sheet: {in_words(rules)}" if rules else ""
    yield (
        f"Assumed: A portfolio's profit is {profit}. Each item is taken whole or not at all, and "
        f"its figures are certain. Every portfolio keeps the limits below{kept}."
    )
    columns = [f"“{column.heading}”" for column in instance.origin.columns if column.use == "none"]
    parts = [f"the column{'s' if columns[1:] else ''} {in_words(columns)}"] if columns else []
    parts += instance.origin.left_out
    left_out = f"Left out: {'; '.join(parts)}. " if parts else ""
    yield f"{left_out}No other limit or rule was taken into account."


def _so_many(count: int, kind: str) -> str:
    is_irregular = count != 1 and kind in _PLURALS
    return f"{count:,} {_PLURALS[kind]}" if is_irregular else counted(count, _RULES[kind])
