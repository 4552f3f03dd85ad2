"""What a row's label and its numbers say of whether it sums up other rows."""

import re
from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from fractions import Fraction
from statistics import median

from refpk.model.numbers import Line, Rational, decimal_places

LONGEST_LABEL = 60
_WORDS = (
    r"(?:grand |sub-? ?|overall |running )?tota(?:l|ls|le|ux|al)|sums?|summ?[ae]|somm[ae]?|soma|σ|∑"
    r"|(?:ins)?gesamt(?:summe)?|(?:zwischen)?summe|итого|всего|合计|合計|总计|合計値"
    r"|mean|average|avg|mittel(?:wert)?|durchschnitt|moyenne|m[eé]dia|promedio|среднее|平均"
)
_LABEL = re.compile(rf"\W*(?:{_WORDS})\W*(?:[(\[].*)?")
_LIKE_A_LABEL = re.compile(rf".*\b(?:{_WORDS})\b.*")
_LIMITS = re.compile(
    r"\W*(?:(?:annual|yearly|total|available|max(?:imum)?|budget|capex) )?"
    r"(?:budgets?|limits?|capacity|available|ceiling)(?: available)?\W*(?:[(\[].*)?"
)
_STATISTIC = re.compile(
    r"\bstd? ?dev\b|\b(?:median|st?d)(?:\W*$| of\b| ?\()|^(?:count|\d\d?%)$", re.IGNORECASE
)
_RANK = re.compile(r"\b(min|max|median)(?:imum)?\b", re.IGNORECASE)
_OF_RANK: dict[str, Callable[[Iterable[Fraction]], Fraction]] = {
    "min": min,
    "max": max,
    "median": median,
}
_COUNT = re.compile(r"\bcount\b", re.IGNORECASE)


class Summary(StrEnum):
    TOTALS = "the totals"
    MEANS = "the means"
    NEARLY_TOTALS = "nearly the totals"


def is_label(text: str) -> bool:
    """Say whether the text is a word such as "Total", and nothing more."""
    return len(text) < LONGEST_LABEL and bool(_LABEL.fullmatch(text.lower()))


def names_the_limits(text: str) -> bool:
    """Say whether the text is a word such as "Budget", and nothing more."""
    return len(text) < LONGEST_LABEL and bool(_LIMITS.fullmatch(text.lower()))


def is_like_a_label(text: str) -> bool:
    return len(text) < LONGEST_LABEL and bool(_LIKE_A_LABEL.fullmatch(text.lower()))


def names_a_statistic(text: str, numbers: Iterable[object]) -> bool:
    """Say whether the label is reason enough to ask if the row is a statistic.

    >>> [names_a_statistic(text, (2, 7)) for text in ("25%", "Tools median", "SD card", "Max")]
    [True, True, False, False]
    """
    is_count = _COUNT.search(text) and len(set(numbers) - {0}) == 1
    return bool(is_count or _STATISTIC.search(text))


def names_a_rank(text: str) -> bool:
    """Say whether the text has a word such as Max, which may as well be part of a name."""
    return bool(_RANK.search(text))


def has_that_rank(text: str, row: Line, others: Sequence[Line]) -> bool:
    """Say whether the row holds the least, greatest or middle numbers, as its label says."""
    if len(others) < 2 or not (word := _RANK.search(text)):
        return False
    return row == tuple(_OF_RANK[word[1].lower()](map(Fraction, column)) for column in zip(*others))


def summary_of(row: Line, others: Sequence[Line], marked: bool) -> Summary | None:
    """Say what the row is of the others. Less evidence will do if something has `marked` it."""
    if len(others) < (1 if marked else 2):
        return None
    columns = list(zip(*others))
    is_total = [_is_total(value, column, marked) for value, column in zip(row, columns)]
    # A total of 0 is no evidence, and nor are numbers that an item has too.
    evidence = sum(1 for matches, column in zip(is_total, columns) if matches and sum(column))
    is_unique = row not in others
    if all(is_total) and evidence and (marked or is_unique):
        return Summary.TOTALS
    if all(_is_mean(value, column, marked) for value, column in zip(row, columns)):
        return Summary.MEANS if marked or (is_unique and len(others) > 3) else None
    weighs_as_all = is_total[0]
    if weighs_as_all and len(others) >= (4 if evidence > 1 else 5):
        return Summary.NEARLY_TOTALS
    return None


def _is_total(value: Rational, column: Sequence[Rational], marked: bool) -> bool:
    if any(term.denominator > 1 for term in column):
        return _near(value, sum(column), len(column), may_be_rounded=True)
    return _near(value, sum(column), 0, may_be_rounded=marked)


def _is_mean(value: Rational, column: Sequence[Rational], marked: bool) -> bool:
    mean = Fraction(sum(column), len(column))
    # Among small whole numbers, an ordinary item is often near the mean.
    return _near(value, mean, 0, may_be_rounded=marked or mean > 100)


def _near(value: Rational, exact: Rational, rounded_terms: int, may_be_rounded: bool) -> bool:
    """Allow for the rounding of the value and of its terms.

    A decimal may always have been rounded, but a whole number only if `may_be_rounded`.
    """
    places = decimal_places(value)
    if places is None or (places == 0 and not may_be_rounded):
        return value == exact
    error = max(value - exact, exact - value)
    within_rounding = 2 * error * 10**places <= rounded_terms + 1
    return within_rounding or error * 10**9 <= max(exact, -exact)
