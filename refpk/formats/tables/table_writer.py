"""Instances and answers as rows for a spreadsheet, and those rows as CSV."""

import csv
import io
from collections.abc import Iterable
from typing import TypeAlias

from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.tables.notation import GUARDED_INSIDE, guarded, guarded_at_start
from refpk.formats.tables.summary_rows import TableRow, suspects
from refpk.formats.tables.table import own_header
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, spell
from refpk.model.wording import slope_headings

Cell: TypeAlias = str | Rational | End | None


def instance_rows(instance: Instance) -> list[list[Cell]]:
    """The capacity stands in the first row, and marks any item that looks like a total."""
    items = [(i.name or "", (i.weight, i.intercept, *i.slopes)) for i in instance.items]
    marked = {0, *(s.position for s in suspects([TableRow("", n, n, x) for n, x in items]))}
    rows: list[list[Cell]] = [
        [name, *numbers, instance.capacity if k in marked else None]
        for k, (name, numbers) in enumerate(items)
    ]
    return [
        [*own_header(instance.parameters)],
        *(rows or [["", None, None, None, instance.capacity]]),
    ]


def answer_rows(answer: Answer, instance: Instance | None) -> list[list[Cell]]:
    """With several parameters there are no ends, and the corners follow the items."""
    parameters = parameters_of(answer)
    named = instance if instance and any(item.name for item in instance.items) else None
    header = ["intercept", *slope_headings(parameters), "items"]
    header = ["from", "to", *header] if parameters == 1 else [*header, "corners"]
    if named:
        header.append("names")
    rows: list[list[Cell]] = [[*header]]
    for piece in answer.pieces:
        slopes = piece.slopes or [None] * parameters
        row: list[Cell] = [piece.intercept, *slopes, " ".join(map(spell, piece.items))]
        rows.append([piece.lo, piece.hi, *row] if parameters == 1 else [*row, _corners(piece)])
        if named:
            rows[-1].append(packed_names(named, piece.items))
    return rows


def packed_names(instance: Instance, items: Iterable[int]) -> str:
    """Return a cell of the column `names`. An item with no name shows its number."""
    known = range(len(instance.items))
    return ", ".join((instance.items[k].name if k in known else None) or spell(k) for k in items)


def _corners(piece: Piece) -> str:
    return " ".join(f"({' '.join(map(spell, corner))})" for corner in piece.corners or ())


def _text(value: Cell) -> str:
    """A spreadsheet would take 3/2 for a date and -inf for a formula, so those are text."""
    if value is None or isinstance(value, str):
        return guarded(value or "")
    text = spell(value)
    return text if text.removeprefix("-").isdigit() else "'" + text


def table_text(rows: list[list[Cell]], delimiter: str) -> str:
    cells = [list(map(_text, row)) for row in rows]
    if rows[0][0] == "name" and any(
        new[0] != guarded_at_start(str(old[0])) for old, new in zip(rows, cells)
    ):
        cells = [[*row, "" if k else GUARDED_INSIDE] for k, row in enumerate(cells)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(cells)
    text = stream.getvalue()
    # With the byte-order mark, spreadsheets read names as UTF-8.
    return text if text.isascii() else "\ufeff" + text
