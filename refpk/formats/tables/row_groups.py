"""Subtotals and statistics, which may stand anywhere among a table's rows."""

import re
from collections.abc import Sequence

from refpk.formats.tables.row_evidence import (
    LONGEST_LABEL,
    Action,
    Summary,
    Suspicion,
    TableRow,
    is_like_a_label,
    summary_of,
)
from refpk.formats.tables.statistics import is_statistic, statistic_in
from refpk.limits import paced
from refpk.model.numbers import Rational, excerpt

_LIMIT = re.compile(r"\b(?:capacity|budget|limit)\b", re.IGNORECASE)
_MOST_IN_VAIN = 100  # Each row whose label is tested against the other rows costs a pass over them.


class Groups:
    """A walk along the rows, which holds each against the items since the last summary."""

    def __init__(self, rows: Sequence[TableRow], summaries: set[int]) -> None:
        self.rows, self.summaries = rows, summaries
        self.items: list[TableRow] = []
        self.group: list[TableRow] = []
        self.weight: Rational = 0
        self.in_vain = self.subtotals = 0

    def walk(self, order: range) -> dict[int, Suspicion]:
        found = {}
        for k in paced(order):
            row = self.rows[k]
            if k in self.summaries or not row.numbers:
                self.group, self.weight = [], 0
                continue
            suspicion = self._by_label(row, row.numbers) or self._by_sums(row, row.numbers)
            if suspicion:
                found[k] = suspicion
            if suspicion and suspicion.action != Action.ITEM:
                self.group, self.weight = [], 0
            else:
                self.items.append(row)
                self.group.append(row)
                self.weight += row.numbers[0]
        return found

    def _by_label(self, row: TableRow, numbers: Sequence[Rational]) -> Suspicion | None:
        """A name such as Max or Total Recall counts only if the numbers agree with it."""
        texts = [t for t in dict.fromkeys((row.label, *row.texts)) if 0 < len(t) < LONGEST_LABEL]
        for text in texts:
            if not any(numbers[1:]) and _LIMIT.search(text):
                return Suspicion(Action.ASK, f"is called {excerpt(text)} and earns nothing")
            word = statistic_in(text)
            if word and self._holds(word, row):
                return Suspicion(Action.ASK, f"is called {excerpt(text)} and holds just that")
            if is_like_a_label(text) and (suspicion := self._subtotal(row, text)):
                return suspicion
        return None

    def _candidates(self, row: TableRow) -> list[list[TableRow]]:
        """Return the runs of items that the row might sum up."""
        if self.in_vain >= _MOST_IN_VAIN:
            return []
        return [self.group, self.items, self._last_that_weigh_as(row)]

    def _holds(self, word: str, row: TableRow) -> bool:
        numbers = row.numbers or ()
        for others in self._candidates(row):
            columns = zip(*(other.numbers or () for other in others))
            # An ordinary knapsack's slopes are no column of its table.
            pairs = [(x, column) for x, column in zip(numbers, columns) if x or any(column)]
            if len(others) > 1 and pairs and all(is_statistic(word, *pair) for pair in pairs):
                return True
        self.in_vain += 1
        return False

    def _subtotal(self, row: TableRow, text: str) -> Suspicion | None:
        called = f"is called {excerpt(text)}"
        for others in self._candidates(row):
            if summary := summary_of(row, others, marked=True):
                is_sure = summary == Summary.TOTALS and (len(others) > 1 or self.subtotals > 0)
                self.subtotals += 1
                why = f"holds {summary} of {_counted_rows(len(others))} and {called}"
                return Suspicion(Action.SKIP if is_sure else Action.ASK, why)
        self.in_vain += 1
        if row.numbers and (suspicion := self._by_sums(row, row.numbers)):
            return suspicion
        return Suspicion(Action.ITEM, called) if text == row.label or not row.name else None

    def _last_that_weigh_as(self, row: TableRow) -> list[TableRow]:
        """Items that belong to no group may stand before one."""
        missing = row.numbers[0] if row.numbers else 0
        for count, other in enumerate(reversed(self.group), 1):
            missing -= other.numbers[0] if other.numbers else 0
            if missing == 0 and count > 1:
                return self.group[-count:]
        return []

    def _by_sums(self, row: TableRow, numbers: Sequence[Rational]) -> Suspicion | None:
        """Without a label, one such row may be an accident. A second one is hardly that."""
        count, fewest = len(self.group), 1 if self.subtotals else 2
        if numbers[0] != self.weight or self.weight == 0 or count < fewest:
            return None
        sums = map(sum, zip(*(other.numbers or () for other in self.group)))
        if list(sums) != list(numbers):
            return None
        action = Action.ASK if self.subtotals else Action.MENTION
        self.subtotals += 1
        return Suspicion(action, f"holds the totals of {_counted_rows(count)}")


def _counted_rows(count: int) -> str:
    return "the row beside it" if count == 1 else f"{count:,} rows"
