"""Rows of a table that sum up the others, and so must not become items."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import remark
from refpk.formats.read_options import check_choice
from refpk.keywords import keyword
from refpk.model.numbers import Rational, decimal_places, excerpt

CHOICES = ("keep", "skip")
_LONGEST_LABEL = 60
_FIRST, _LAST = 0, -1
_WORDS = (
    r"(?:grand |sub-? ?|overall |running )?tota(?:l|ls|le|ux|al)|sums?|summ?[ae]|somm[ae]?|soma|σ|∑"
    r"|(?:ins)?gesamt(?:summe)?|(?:zwischen)?summe|итого|всего|合计|合計|总计|合計値"
    r"|mean|average|avg|mittel(?:wert)?|durchschnitt|moyenne|m[eé]dia|promedio|среднее|平均"
)
_LABEL = re.compile(rf"\W*(?:{_WORDS})\W*(?:[(\[].*)?")
_LIKE_A_LABEL = re.compile(rf".*\b(?:{_WORDS})\b.*")
_STATISTIC = re.compile(r"\W*(?:min|max)(?:imum)?\W*|median|count|std|stdev|all")


class TableRow(NamedTuple):
    place: str
    name: str
    label: str
    """The text that might call it a summary: its name, or a cell where a number should be."""
    numbers: tuple[Rational, ...] | None
    """Weight, intercept and slopes, or None if they cannot be read."""


class Suspect(NamedTuple):
    position: int
    sure: bool
    why: str


class _Summary(StrEnum):
    TOTALS = "the totals"
    MEANS = "the means"
    NEARLY_TOTALS = "nearly the totals"


def is_label(text: str) -> bool:
    """Say whether the text is a word such as "Total", and nothing more."""
    return len(text) < _LONGEST_LABEL and bool(_LABEL.fullmatch(text.lower()))


def _is_like_a_label(text: str) -> bool:
    return len(text) < _LONGEST_LABEL and bool(_LIKE_A_LABEL.fullmatch(text.lower()))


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


def _is_total(value: Rational, column: Sequence[Rational], total: Rational, marked: bool) -> bool:
    if any(term.denominator > 1 for term in column):
        return _near(value, total, len(column), may_be_rounded=True)
    return _near(value, total, 0, may_be_rounded=marked)


def _summary(row: TableRow, others: Sequence[TableRow], marked: bool) -> _Summary | None:
    """Say what the row is of the others. Less evidence will do if something has `marked` it."""
    terms = [other.numbers for other in others if other.numbers]
    count, fewest = len(terms), 1 if marked else 2
    if not row.numbers or count < fewest:
        return None
    columns = list(zip(*terms))
    totals = [sum(column) for column in columns]
    matches = [_is_total(*each, marked) for each in zip(row.numbers, columns, totals)]
    if all(matches) and any(totals) and (marked or row.numbers not in terms):
        return _Summary.TOTALS
    means = [Fraction(total, count) for total in totals]
    # Among small whole numbers, an ordinary item is often near the mean.
    if all(_near(x, mean, 0, marked or mean > 100) for x, mean in zip(row.numbers, means)):
        stands_out = count > 3 and row.numbers not in terms
        return _Summary.MEANS if marked or stands_out else None
    weighs_as_all = matches[0]
    telling = [total for match, total in zip(matches, totals) if match and total != 0]
    no_accident = count > 4 or (count == 4 and len(telling) > 1)
    return _Summary.NEARLY_TOTALS if weighs_as_all and no_accident else None


def suspects(rows: Sequence[TableRow]) -> Iterator[Suspect]:
    """Yield the rows that are summaries, or may be."""
    labelled = [k for k, row in enumerate(rows) if row.label and is_label(row.label)]
    apart = set(labelled)
    body = [k for k in range(len(rows)) if k not in apart]
    while labelled and body and _is_statistic(rows[body[-1]], body[-1] - labelled[-1]):
        yield Suspect(body.pop(), False, "stands among summaries")
    yield from _among_the_labelled(rows, labelled, [rows[k] for k in body])
    # Two rounds, as a row of means may follow a row of totals.
    for edge in (_LAST, _FIRST, _LAST, _FIRST):
        if len(body) > 2:
            others = body[:-1] if edge == _LAST else body[1:]
            if found := _at_the_edge(body[edge], rows[body[edge]], [rows[k] for k in others]):
                yield found
                del body[edge]


def _is_statistic(row: TableRow, rows_after_a_label: int) -> bool:
    """Words such as Max are also names, so they count only close to other summaries."""
    return rows_after_a_label < 4 and bool(_STATISTIC.fullmatch(row.label.lower()))


def _among_the_labelled(
    rows: Sequence[TableRow], labelled: Sequence[int], items: Sequence[TableRow]
) -> Iterator[Suspect]:
    """A labelled row may sum up all items, or those since the label before it."""
    for before, k in zip([-1, *labelled], labelled):
        called = f"is called {excerpt(rows[k].label)}"
        of_all = _summary(rows[k], items, marked=True) if len(labelled) < 100 else None
        summary = of_all or _summary(rows[k], rows[before + 1 : k], marked=True)
        if rows[k].numbers is None:
            yield Suspect(k, True, f"holds no item and {called}")
        elif summary and len(items) > 1:
            yield Suspect(k, True, f"holds {summary} and {called}")
        else:
            yield Suspect(k, False, called)


def _at_the_edge(position: int, row: TableRow, others: Sequence[TableRow]) -> Suspect | None:
    """Judge the first or the last row, where a summary may stand without a label."""
    named = [other for other in others if other.name]
    nameless = not row.name and len(named) >= max(2, len(others) - 1)
    hinted = _is_like_a_label(row.label)
    marked = nameless or hinted
    if summary := _summary(row, named if nameless else others, marked):
        sure = marked and summary != _Summary.NEARLY_TOTALS
        return Suspect(position, sure, f"holds {summary} of the others")
    if not row.numbers:
        return None
    if hinted:
        return Suspect(position, False, f"is called {excerpt(row.label)}")
    if nameless and all(other.numbers and other.numbers[0] < row.numbers[0] for other in named):
        return Suspect(position, False, "has no name and outweighs the others")
    return None


def positions_to_skip(rows: Sequence[TableRow], choice: str | None) -> set[int]:
    """Report each summary that is skipped. Raise InputError for a row that may be an item."""
    check_choice("summary_rows", choice, CHOICES)
    keep, skip = (keyword("summary_rows", word) for word in CHOICES)
    found = [] if choice == "keep" else sorted(suspects(rows))
    for position, sure, why in found:
        place = rows[position].place
        if not sure and choice is None:
            raise InputError(
                f"{place}: the row {why}, so it may be a summary and no item. "
                f"Say which with {keep} or {skip}."
            )
        remark(f"{place} {why}, and was skipped ({keep} keeps it)")
    return {suspect.position for suspect in found}
