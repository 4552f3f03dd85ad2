"""Rows of a table that sum up the others, and so must not become items."""

import re
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from refpk.errors import InputError
from refpk.model.numbers import Rational, decimal_places, excerpt

CHOICES = ("keep", "skip")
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
    """Weight, intercept and slope, or None if they cannot be read."""


class Suspect(NamedTuple):
    position: int
    sure: bool
    why: str


def is_label(text: str) -> bool:
    return len(text) < 60 and bool(_LABEL.fullmatch(text.lower()))


def _near(value: Rational, exact: Rational, terms: int, whole: bool) -> bool:
    """Allow for the rounding of the value and of its terms, if they are decimals or `whole`."""
    places = decimal_places(value)
    if places is None or not (places or whole or exact.denominator > 1 < terms):
        return value == exact
    error = max(value - exact, exact - value)
    return 2 * error * 10**places <= terms + 1 or error * 10**9 <= max(exact, -exact)


def _sums_up(row: TableRow, others: Sequence[TableRow], marked: bool) -> str:
    """Say what the row is of the others, or "" if it is neither their sums nor their means."""
    columns = list(zip(*(other.numbers for other in others if other.numbers)))
    if not row.numbers or not columns or (count := len(columns[0])) < 2 - marked:
        return ""
    sums = [sum(column) for column in columns]
    rounded = [any(x.denominator > 1 for x in column) for column in columns]
    matches = [
        _near(x, s, count if r else 0, marked or r) for x, s, r in zip(row.numbers, sums, rounded)
    ]
    if all(matches) and any(sums) and (marked or all(o.numbers != row.numbers for o in others)):
        return "the totals"
    means = [Fraction(total, count) for total in sums]
    # Among small whole numbers, an ordinary item is often near the mean.
    if all(_near(x, mean, 0, marked or mean > 100) for x, mean in zip(row.numbers, means)):
        plausible = marked or (count > 3 and all(o.numbers != row.numbers for o in others))
        return "the means" * plausible
    telling = sum(match and total != 0 for match, total in zip(matches, sums))
    return "nearly the totals" * (count > 3 and matches[0] and (telling > 1 or count > 4))


def suspects(rows: Sequence[TableRow]) -> Iterator[Suspect]:
    """Yield the rows that are summaries, or may be."""
    labelled = [k for k, row in enumerate(rows) if row.label and is_label(row.label)]
    apart = set(labelled)
    body = [k for k in range(len(rows)) if k not in apart]
    # Statistics such as Max are also names, so they count only among other summaries.
    while (
        labelled
        and body
        and _STATISTIC.fullmatch(rows[body[-1]].label.lower())
        and labelled[-1] > body[-1] - 4
    ):
        yield Suspect(body.pop(), False, "stands among summaries")
    items = [rows[k] for k in body]
    for before, k in zip([-1, *labelled], labelled):
        called = f"is called {excerpt(rows[k].label)}"
        what = _sums_up(rows[k], items, True) if len(labelled) < 100 else ""
        what = what or _sums_up(rows[k], rows[before + 1 : k], True)
        if rows[k].numbers is None or (what and len(items) > 1):
            yield Suspect(k, True, f"holds {what or 'no item'} and {called}")
        else:
            yield Suspect(k, False, called)
    for _ in range(2):  # A row of means may follow a row of sums.
        for end in (-1, 0):
            if len(body) > 2 and (
                found := _at_the_edge(body[end], items[:-1] if end else items[1:], rows)
            ):
                yield found
                del body[end], items[end]


def _at_the_edge(
    position: int, others: Sequence[TableRow], rows: Sequence[TableRow]
) -> Suspect | None:
    row = rows[position]
    named = [other for other in others if other.name]
    nameless = not row.name and len(named) >= max(2, len(others) - 1)
    hinted = len(row.label) < 60 and bool(_LIKE_A_LABEL.fullmatch(row.label.lower()))
    if what := _sums_up(row, named if nameless else others, nameless or hinted):
        return Suspect(
            position,
            (nameless or hinted) and what != "nearly the totals",
            f"holds {what} of the others",
        )
    if row.numbers and (
        hinted or (nameless and all(o.numbers and o.numbers[0] < row.numbers[0] for o in named))
    ):
        why = (
            f"is called {excerpt(row.label)}" if hinted else "has no name and outweighs the others"
        )
        return Suspect(position, False, why)
    return None


def positions_to_skip(rows: Sequence[TableRow], choice: str | None, way_out: str) -> set[int]:
    """Warn of each summary that is skipped. Raise InputError for a row that may be an item."""
    if choice not in (None, *CHOICES):
        raise InputError(f"the choice for summary rows is {excerpt(choice)}; use keep or skip.")
    found = [] if choice == "keep" else sorted(suspects(rows))
    for position, sure, why in found:
        if not sure and choice is None:
            raise InputError(
                f"{rows[position].place}: the row {why}, so it may be a summary and no item. "
                f"Say which with {way_out.format('keep')} or {way_out.format('skip')}."
            )
    for position, _, why in found:
        keep = way_out.format("keep")
        warnings.warn(
            f"{rows[position].place} {why}, and was skipped; {keep} keeps it.", stacklevel=3
        )
    return {suspect.position for suspect in found}
