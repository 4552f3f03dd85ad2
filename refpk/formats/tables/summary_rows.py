"""Rows of a table that sum up the others, and so must not become items.

A row is skipped if both its label and its numbers show a total or a mean. Either alone is reason
to ask.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.tables.summaries import (
    LONGEST_LABEL,
    Summary,
    has_that_rank,
    is_label,
    is_like_a_label,
    names_a_rank,
    names_a_statistic,
    summary_of,
)
from refpk.keywords import keyword
from refpk.limits import paced
from refpk.model.numbers import Line, Rational, excerpt
from refpk.model.wording import counted

_LIMIT = re.compile(r"\b(?:capacity|budget|limit)\b", re.IGNORECASE)
_AFTER_TOTALS = re.compile(r"\W*(?:min|max)(?:imum)?\W*|all", re.IGNORECASE)
_MOST_IN_VAIN = 100  # Each row whose label is tested against the other rows costs a pass over them.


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
    numbers: Line
    """Weight, intercept and slopes. There are none if they cannot be read."""
    texts: Sequence[str] = ()
    """Its cells in the columns that hold none of its numbers."""
    suspicion: Suspicion | None = None
    """What its reader has noticed."""


def suspects(rows: Sequence[TableRow]) -> dict[int, Suspicion]:
    """Return the rows that are summaries, or may be, by their positions."""
    labelled = [k for k, row in enumerate(rows) if row.label and is_label(row.label)]
    found = {k: row.suspicion for k, row in enumerate(rows) if row.suspicion}

    def set_apart() -> set[int]:
        return {*labelled, *(k for k in found if found[k].action in (Action.SKIP, Action.ASK))}

    if any(row.label or any(row.texts) for row in rows):
        # A subtotal stands below its group, or above it as in a pivot table.
        for order in (range(len(rows)), range(len(rows))[::-1]):
            for k, suspicion in _GroupWalk().suspects(rows, order, set_apart()):
                if k not in found or suspicion.action != Action.ITEM:
                    found[k] = suspicion
    found.update(_of_the_whole(rows, labelled, set_apart()))
    return dict(sorted(found.items()))


class _GroupWalk:
    """A walk along the rows, which holds each against the items since the last summary."""

    def __init__(self) -> None:
        self.items, self.group = list[Line](), list[Line]()
        self.weight: Rational = 0
        self.in_vain = self.subtotals = 0

    def suspects(
        self, rows: Sequence[TableRow], order: range, summaries: set[int]
    ) -> Iterator[tuple[int, Suspicion]]:
        for k in paced(order):
            row = rows[k]
            is_item = k not in summaries and bool(row.numbers)
            if is_item and (suspicion := self._by_label(row) or self._by_sums(row.numbers)):
                yield k, suspicion
                is_item = suspicion.action == Action.ITEM
            if is_item:
                self.items.append(row.numbers)
                self.group.append(row.numbers)
                self.weight += row.numbers[0]
            else:
                self.group, self.weight = [], 0

    def _by_label(self, row: TableRow) -> Suspicion | None:
        """A name such as Max or Total Recall counts only if the numbers agree with it."""
        numbers = row.numbers
        for text in dict.fromkeys((row.label, *row.texts)):
            if not 0 < len(text) < LONGEST_LABEL:
                continue
            is_limit = not any(numbers[1:]) and _LIMIT.search(text)
            runs = self._runs(numbers) if names_a_rank(text) else ()
            if (
                is_limit
                or names_a_statistic(text, numbers)
                or any(has_that_rank(text, numbers, run) for run in runs)
            ):
                return Suspicion(Action.ASK, f"is called {excerpt(text)}")
            if is_like_a_label(text) and (suspicion := self._subtotal(row, text)):
                return suspicion
        return None

    def _runs(self, numbers: Line) -> Iterator[list[Line]]:
        """Yield the runs of items that a row might sum up."""
        if self.in_vain >= _MOST_IN_VAIN:
            return
        yield from (self.group, self.items)
        # Items that belong to no group may stand before one.
        weights = accumulate(item[0] for item in reversed(self.group))
        for count, weight in enumerate(weights, 1):
            if weight == numbers[0] and count > 1:
                yield self.group[-count:]
                break
        self.in_vain += 1

    def _subtotal(self, row: TableRow, text: str) -> Suspicion | None:
        called = f"is called {excerpt(text)}"
        for run in self._runs(row.numbers):
            if summary := summary_of(row.numbers, run, marked=True):
                is_sure = summary == Summary.TOTALS and (len(run) > 1 or self.subtotals > 0)
                self.subtotals += 1
                why = f"holds {summary} of {counted(len(run), 'row')} and {called}"
                return Suspicion(Action.SKIP if is_sure else Action.ASK, why)
        is_its_name = text == row.label or not row.name
        return self._by_sums(row.numbers) or (
            Suspicion(Action.ITEM, called) if is_its_name else None
        )

    def _by_sums(self, numbers: Line) -> Suspicion | None:
        """Without a label, one such row may be an accident. A second one is hardly that."""
        count, fewest = len(self.group), 1 if self.subtotals else 2
        if numbers[0] != self.weight or self.weight == 0 or count < fewest:
            return None
        if tuple(map(sum, zip(*self.group))) != numbers:
            return None
        action = Action.ASK if self.subtotals else Action.MENTION
        self.subtotals += 1
        return Suspicion(action, f"holds the totals of {counted(count, 'row')}")


def _of_the_whole(
    rows: Sequence[TableRow], labelled: Sequence[int], apart: set[int]
) -> Iterator[tuple[int, Suspicion]]:
    """Judge the rows with an outright label, and the first and last of those not set `apart`."""
    body = [k for k in range(len(rows)) if k not in apart]
    while labelled and body and body[-1] - labelled[-1] < 4:
        if not _AFTER_TOTALS.fullmatch(rows[body[-1]].label):
            break
        yield body.pop(), Suspicion(Action.ASK, "stands among summaries")
    items = _numbers([rows[k] for k in body]) if labelled else []
    for before, k in zip([-1, *labelled], labelled):
        runs = [items] if len(labelled) < _MOST_IN_VAIN else []
        runs.append(_numbers(rows[before + 1 : k]))
        yield k, _with_a_label(rows[k], runs if len(items) > 1 else [])
    # Two rounds, as a row of means may follow a row of totals.
    for end in (-1, 0, -1, 0):
        if len(body) > 2:
            others = [rows[k] for k in (body[:-1] if end else body[1:])]
            if suspicion := _at_the_edge(rows[body[end]], others):
                yield body.pop(end), suspicion


def _numbers(rows: Sequence[TableRow]) -> list[Line]:
    return [row.numbers for row in rows if row.numbers]


def _with_a_label(row: TableRow, runs: Sequence[list[Line]]) -> Suspicion:
    called = f"is called {excerpt(row.label)}"
    if row.suspicion and row.suspicion.action == Action.SKIP:
        return Suspicion(Action.SKIP, f"{row.suspicion.why} and {called}")
    if not row.numbers:
        return Suspicion(Action.SKIP, f"holds no item and {called}")
    for run in runs:
        if summary := summary_of(row.numbers, run, marked=True):
            return Suspicion(Action.SKIP, f"holds {summary} and {called}")
    return Suspicion(Action.ASK, called)


def _at_the_edge(row: TableRow, others: Sequence[TableRow]) -> Suspicion | None:
    """Judge the first or the last row, where a summary may stand without a label."""
    if not row.numbers:
        return None
    named = [other for other in others if other.name]
    nameless = not row.name and len(named) >= max(2, len(others) - 1)
    hinted = is_like_a_label(row.label)
    if summary := summary_of(
        row.numbers, _numbers(named if nameless else others), nameless or hinted
    ):
        is_sure = (nameless or hinted) and summary != Summary.NEARLY_TOTALS
        return Suspicion(Action.SKIP if is_sure else Action.ASK, f"holds {summary} of the others")
    if hinted:
        return Suspicion(Action.ASK, f"is called {excerpt(row.label)}")
    if nameless and all(other.numbers and other.numbers[0] < row.numbers[0] for other in named):
        return Suspicion(Action.ASK, "has no name and outweighs the others")
    return None


def positions_to_skip(rows: Sequence[TableRow], choice: str | None) -> set[int]:
    """Report each summary that is skipped. Raise InputError for a row that may be an item."""
    keep, skip = keyword("summary_rows", "keep"), keyword("summary_rows", "skip")
    found = {} if choice == "keep" else suspects(rows)
    outcomes = {
        Action.SKIP: f"and was skipped ({keep} keeps it)",
        Action.MENTION: f"but was kept as an item ({skip} leaves it out)",
        Action.ITEM: "but sums up no rows, and was kept as an item",
    }
    positions: dict[Action, list[int]] = {action: [] for action in outcomes}
    for k, (action, why) in found.items():
        if action == Action.ASK and choice is None:
            raise InputError(
                f"{rows[k].place}: the row {why}, so it may be no item. "
                f"Say which with {keep} or {skip}."
            )
        positions[Action.SKIP if choice == "skip" and action != Action.ITEM else action].append(k)
    for action, alike in positions.items():
        if alike:
            first, *others = (rows[k].place for k in alike)
            likewise = f", and likewise {in_words(others)}" if others else ""
            remark(f"{first} {found[alike[0]].why}, {outcomes[action]}{likewise}")
    return set(positions[Action.SKIP])
