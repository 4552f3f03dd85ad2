"""What a row's label and its numbers say of whether it sums up other rows."""

import re
from collections.abc import Sequence
from enum import Enum, StrEnum, auto
from fractions import Fraction
from typing import NamedTuple

from refpk.model.numbers import Rational, decimal_places

LONGEST_LABEL = 60
_WORDS = (
    r"(?:grand |sub-? ?|overall |running )?tota(?:l|ls|le|ux|al)|sums?|summ?[ae]|somm[ae]?|soma|σ|∑"
    r"|(?:ins)?gesamt(?:summe)?|(?:zwischen)?summe|итого|всего|合计|合計|总计|合計値"
    r"|mean|average|avg|mittel(?:wert)?|durchschnitt|moyenne|m[eé]dia|promedio|среднее|平均"
)
_LABEL = re.compile(rf"\W*(?:{_WORDS})\W*(?:[(\[].*)?")
_LIKE_A_LABEL = re.compile(rf".*\b(?:{_WORDS})\b.*")


class Action(Enum):
    """What becomes of a row when the user has not said."""

    SKIP = auto()
    ASK = auto()
    MENTION = auto()
    """It is kept with a notice."""
    ITEM = auto()
    """Likewise, and even if the user wants summaries skipped: only its name is like theirs."""


class Suspicion(NamedTuple):
    action: Action
    why: str


class TableRow(NamedTuple):
    place: str
    name: str
    label: str
    """The text that might call it a summary: its name, or a cell where a number should be."""
    numbers: tuple[Rational, ...] | None
    """Weight, intercept and slopes, or None if they cannot be read."""
    texts: Sequence[str] = ()
    """Its cells in the columns that hold none of its numbers."""
    suspicion: Suspicion | None = None
    """What its reader has noticed."""


class Summary(StrEnum):
    TOTALS = "the totals"
    MEANS = "the means"
    NEARLY_TOTALS = "nearly the totals"


def is_label(text: str) -> bool:
    """Say whether the text is a word such as "Total", and nothing more."""
    return len(text) < LONGEST_LABEL and bool(_LABEL.fullmatch(text.lower()))


def is_like_a_label(text: str) -> bool:
    return len(text) < LONGEST_LABEL and bool(_LIKE_A_LABEL.fullmatch(text.lower()))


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


def _is_total(value: Rational, column: Sequence[Rational], marked: bool) -> bool:
    if any(term.denominator > 1 for term in column):
        return _near(value, sum(column), len(column), may_be_rounded=True)
    return _near(value, sum(column), 0, may_be_rounded=marked)


def _is_mean(value: Rational, column: Sequence[Rational], marked: bool) -> bool:
    mean = Fraction(sum(column), len(column))
    # Among small whole numbers, an ordinary item is often near the mean.
    return _near(value, mean, 0, may_be_rounded=marked or mean > 100)


def summary_of(row: TableRow, others: Sequence[TableRow], marked: bool) -> Summary | None:
    """Say what the row is of the others. Less evidence will do if something has `marked` it."""
    terms = [other.numbers for other in others if other.numbers]
    if not row.numbers or len(terms) < (1 if marked else 2):
        return None
    columns = list(zip(*terms))
    is_total = [_is_total(value, column, marked) for value, column in zip(row.numbers, columns)]
    # A total of 0 is no evidence, and nor are numbers that an item has too.
    evidence = sum(1 for matches, column in zip(is_total, columns) if matches and sum(column))
    is_unique = row.numbers not in terms
    if all(is_total) and evidence and (marked or is_unique):
        return Summary.TOTALS
    if all(_is_mean(value, column, marked) for value, column in zip(row.numbers, columns)):
        return Summary.MEANS if marked or (is_unique and len(terms) > 3) else None
    weighs_as_all = is_total[0]
    if weighs_as_all and len(terms) >= (4 if evidence > 1 else 5):
        return Summary.NEARLY_TOTALS
    return None
