"""Instances and answers as rows for a spreadsheet, and those rows as CSV."""

import csv
import io
from typing import TypeAlias

from refpk.formats.tables.notation import GUARDED_INSIDE, guarded, guarded_at_start
from refpk.formats.tables.summary_rows import TableRow, suspects
from refpk.formats.tables.table import OWN_HEADER
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, spell

Cell: TypeAlias = str | Rational | End | None


def instance_rows(instance: Instance) -> list[list[Cell]]:
    """The capacity stands in the first row, and marks any item that looks like a total."""
    items = [(i.name or "", (i.weight, i.intercept, i.slope)) for i in instance.items]
    marked = {0, *(s.position for s in suspects([TableRow("", n, n, x) for n, x in items]))}
    rows: list[list[Cell]] = [
        [name, *numbers, instance.capacity if k in marked else None]
        for k, (name, numbers) in enumerate(items)
    ]
    return [list(OWN_HEADER), *(rows or [["", None, None, None, instance.capacity]])]


def answer_rows(answer: Answer, instance: Instance | None) -> list[list[Cell]]:
    names = [item.name for item in instance.items] if instance else []
    named = any(names)
    rows: list[list[Cell]] = [["from", "to", "intercept", "slope", "items", *(["names"] * named)]]
    for piece in answer.pieces:
        items = piece.items
        rows.append([piece.lo, piece.hi, piece.intercept, piece.slope, " ".join(map(spell, items))])
        if named:
            rows[-1].append(", ".join(names[i] or str(i) for i in items))
    return rows


def _text(value: Cell) -> str:
    """A spreadsheet would take 3/2 for a date and -inf for a formula, so those are text."""
    if value is None or isinstance(value, str):
        return guarded(value or "")
    text = spell(value)
    return text if text.removeprefix("-").isdigit() else "'" + text


def table_text(rows: list[list[Cell]], delimiter: str) -> str:
    cells = [list(map(_text, row)) for row in rows]
    if rows[0] == list(OWN_HEADER) and any(
        new[0] != guarded_at_start(str(old[0])) for old, new in zip(rows, cells)
    ):
        cells = [[*row, "" if k else GUARDED_INSIDE] for k, row in enumerate(cells)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(cells)
    text = stream.getvalue()
    # With the byte-order mark, spreadsheets read names as UTF-8.
    return text if text.isascii() else "\ufeff" + text
