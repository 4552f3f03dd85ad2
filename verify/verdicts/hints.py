"""Other readings under which a refuted answer may pass. They never change the verdict."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from refpk.errors import LimitError
from refpk.keywords import keyword
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import decimal_places, format_decimal, format_number
from verify.verdicts.verdict import Verdict


def with_hint(
    verdict: Verdict, instance: Instance, answer: Answer, passes: Callable[[Answer, Fraction], bool]
) -> Verdict:
    if verdict.fault == "gap" and (hint := _own_range(answer)):
        return replace(verdict, hint=hint)
    if verdict.verdict == "refuted":
        with suppress(LimitError, MemoryError):
            for hint, other, eps in _readings(verdict, len(instance.items), answer):
                if passes(other, eps):
                    return replace(verdict, hint=hint)
    return verdict


def _own_range(answer: Answer) -> str | None:
    """Say how to judge just the range of the pieces, if they have no gap between them."""
    spans = [Span(p.lo, p.hi) for p in answer.pieces if p.lo is not None and p.hi is not None]
    reached = list(accumulate((span.hi for span in spans), max))
    if not spans or any(span.lo > end for span, end in zip(spans[1:], reached)):
        return None
    own = Span(spans[0].lo, reached[-1])
    ends = [(name, end) for name, end in zip(("lo", "hi"), own) if not isinstance(end, float)]
    options = " and ".join(keyword(name, format_number(end)) for name, end in ends)
    return f"Its pieces cover {own}; to judge only that range, give {options}." if ends else None


def _with_items(answer: Answer, change: Callable[[tuple[int, ...]], list[int]]) -> Answer:
    return Answer(Piece(p.lo, p.hi, change(p.items), p.intercept, p.slopes) for p in answer.pieces)


def _readings(
    verdict: Verdict, count: int, answer: Answer
) -> Iterator[tuple[str, Answer, Fraction]]:
    eps = verdict.eps
    if all(len(p.items) == count and set(p.items) <= {0, 1} for p in answer.pieces):
        vectors = _with_items(answer, lambda items: [k for k, x in enumerate(items) if x])
        yield (
            'It passes if each list is a 0/1 vector; give those as "x", not "items".',
            vectors,
            eps,
        )
    if all(0 not in piece.items for piece in answer.pieces):
        lowered = _with_items(answer, lambda items: [item - 1 for item in items])
        way_out = f"read it with {keyword('first_item', 1)}"
        yield f"It passes if its items count from 1; {way_out}.", lowered, eps
    if verdict.witness and any(_is_rounded(end) for end in answer.breakpoints):
        for power in (15, 12, 9, 6):
            if (wider := eps + Fraction(1, 10**power)) < 1:
                option = keyword("eps", format_decimal(wider) if eps else f"1e-{power}")
                yield (
                    f"Its breakpoints look rounded, as doubles are; it passes at {option}.",
                    answer,
                    wider,
                )
        bare = Answer(Piece(None, None, p.items, p.intercept, p.slopes) for p in answer.pieces)
        yield (
            "Its breakpoints look rounded, as doubles are; it passes with them left out.",
            bare,
            eps,
        )


def _is_rounded(end: Fraction) -> bool:
    """Say whether it is a decimal or a binary fraction of many digits."""
    return max(end.denominator, abs(end.numerator)) >= 10**4 and decimal_places(end) is not None
