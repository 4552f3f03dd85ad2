"""Rows of a table that sum up the others, and so must not become items."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.tables.row_evidence import (
    Action,
    Summary,
    TableRow,
    is_label,
    is_like_a_label,
    summary_of,
)
from refpk.formats.tables.row_groups import Groups
from refpk.keywords import keyword
from refpk.model.numbers import excerpt

__all__ = ["TableRow", "positions_to_skip", "suspects"]

_FIRST, _LAST = 0, -1
_STATISTIC = re.compile(r"\W*(?:min|max)(?:imum)?\W*|median|count|std|stdev|all")


class Suspect(NamedTuple):
    position: int
    action: Action
    why: str


def suspects(rows: Sequence[TableRow]) -> Iterator[Suspect]:
    """Return the rows that are summaries, or may be."""
    labelled = [k for k, row in enumerate(rows) if row.label and is_label(row.label)]
    found = {k: Suspect(k, *row.suspicion) for k, row in enumerate(rows) if row.suspicion}
    if any(row.label or any(row.texts) for row in rows):
        # A subtotal stands below its group, or above it as in a pivot table.
        for order in (range(len(rows)), range(len(rows) - 1, -1, -1)):
            for k, (action, why) in Groups(rows, _apart(labelled, found)).walk(order).items():
                if k not in found or action != Action.ITEM:
                    found[k] = Suspect(k, action, why)
    found |= {row.position: row for row in _of_the_whole(rows, labelled, _apart(labelled, found))}
    return iter(found.values())


def _apart(labelled: Sequence[int], found: dict[int, Suspect]) -> set[int]:
    return {*labelled, *(k for k in found if found[k].action in (Action.SKIP, Action.ASK))}


def _of_the_whole(
    rows: Sequence[TableRow], labelled: Sequence[int], apart: set[int]
) -> Iterator[Suspect]:
    """Judge the rows with an outright label, and the first and last of those not set `apart`."""
    body = [k for k in range(len(rows)) if k not in apart]
    while labelled and body and _is_statistic(rows[body[-1]], body[-1] - labelled[-1]):
        yield Suspect(body.pop(), Action.ASK, "stands among summaries")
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
        of_all = summary_of(rows[k], items, marked=True) if len(labelled) < 100 else None
        summary = of_all or summary_of(rows[k], rows[before + 1 : k], marked=True)
        if (noticed := rows[k].suspicion) and noticed.action == Action.SKIP:
            yield Suspect(k, Action.SKIP, f"{noticed.why} and {called}")
        elif rows[k].numbers is None:
            yield Suspect(k, Action.SKIP, f"holds no item and {called}")
        elif summary and len(items) > 1:
            yield Suspect(k, Action.SKIP, f"holds {summary} and {called}")
        else:
            yield Suspect(k, Action.ASK, called)


def _at_the_edge(position: int, row: TableRow, others: Sequence[TableRow]) -> Suspect | None:
    """Judge the first or the last row, where a summary may stand without a label."""
    named = [other for other in others if other.name]
    nameless = not row.name and len(named) >= max(2, len(others) - 1)
    hinted = is_like_a_label(row.label)
    marked = nameless or hinted
    if summary := summary_of(row, named if nameless else others, marked):
        sure = marked and summary != Summary.NEARLY_TOTALS
        return Suspect(
            position, Action.SKIP if sure else Action.ASK, f"holds {summary} of the others"
        )
    if not row.numbers:
        return None
    if hinted:
        return Suspect(position, Action.ASK, f"is called {excerpt(row.label)}")
    if nameless and all(other.numbers and other.numbers[0] < row.numbers[0] for other in named):
        return Suspect(position, Action.ASK, "has no name and outweighs the others")
    return None


def positions_to_skip(rows: Sequence[TableRow], choice: str | None) -> set[int]:
    """Report each summary that is skipped. Raise InputError for a row that may be an item."""
    keep, skip = keyword("summary_rows", "keep"), keyword("summary_rows", "skip")
    found = [] if choice == "keep" else sorted(suspects(rows))
    skipped, named_so, mentioned = list[Suspect](), list[Suspect](), list[Suspect]()
    for suspect in found:
        if suspect.action == Action.ASK and choice is None:
            raise InputError(
                f"{rows[suspect.position].place}: the row {suspect.why}, so it may be no item. "
                f"Say which with {keep} or {skip}."
            )
        if suspect.action == Action.ITEM:
            named_so.append(suspect)
        elif suspect.action == Action.MENTION and choice is None:
            mentioned.append(suspect)
        else:
            skipped.append(suspect)
    _report(rows, skipped, f"and was skipped ({keep} keeps it)")
    _report(rows, mentioned, f"but was kept as an item ({skip} leaves it out)")
    _report(rows, named_so, "but sums up no rows, and was kept as an item")
    return {suspect.position for suspect in skipped}


def _report(rows: Sequence[TableRow], found: Sequence[Suspect], outcome: str) -> None:
    if found:
        first, *others = (rows[suspect.position].place for suspect in found)
        likewise = f", and likewise {in_words(others)}" if others else ""
        remark(f"{first} {found[0].why}, {outcome}{likewise}")
