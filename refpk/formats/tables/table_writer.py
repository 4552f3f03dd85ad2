"""Instances and answers as rows for a spreadsheet, and those rows as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain
from typing import TypeAlias

from refpk.errors import InputError
from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.tables.grid import has_swallowed_rows
from refpk.formats.tables.notation import GUARDED_INSIDE, guarded, guarded_at_start
from refpk.formats.tables.summary_rows import TableRow, suspects
from refpk.formats.tables.table import own_header
from refpk.limits import checkpoint
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, excerpt, format_number
from refpk.model.wording import slope_headings

Cell: TypeAlias = str | Rational | End | Decimal | None
"""A Decimal is a rounded number, for other tools to compute with."""
NUMBER_SUFFIX = "_number"
_ROUNDING = Context(prec=12, Emax=10**9, Emin=-(10**9))
_MOST_EXPONENT = 300


def rounded(value: Rational | End | None) -> Decimal | None:
    """Return twelve digits of a number, or None where a spreadsheet has no such number."""
    if not isinstance(value, int | Fraction):
        return None
    digits = _ROUNDING.divide(
        Decimal(format_number(value.numerator)), Decimal(format_number(value.denominator))
    )
    return digits if abs(digits.adjusted()) < _MOST_EXPONENT else None


def instance_rows(instance: Instance) -> list[list[Cell]]:
    """The capacity stands in the first row, and marks any item that looks like a total."""
    items = [(i.name or "", (i.weight, i.intercept, *i.slopes)) for i in instance.items]
    marked = {0, *suspects([TableRow("", name, name, numbers) for name, numbers in items])}
    rows: list[list[Cell]] = [
        [name, *numbers, instance.capacity if k in marked else None]
        for k, (name, numbers) in enumerate(items)
    ]
    return [
        [*own_header(instance.parameters)],
        *(rows or [["", None, None, None, instance.capacity]]),
    ]


def answer_rows(answer: Answer, instance: Instance | None) -> Iterator[list[Cell]]:
    """With several parameters there are no ends, and the corners follow the items.

    A spreadsheet cannot compute with a fraction, so each number stands again at the end, rounded.
    """
    parameters = parameters_of(answer)
    named = instance if instance and any(item.name for item in instance.items) else None
    headings = ["intercept", *slope_headings(parameters)]
    headings = ["from", "to", *headings] if parameters == 1 else headings
    header = [*headings, "items"] if parameters == 1 else [*headings, "items", "corners"]
    if named:
        header.append("names")
    yield [*header, *(heading + NUMBER_SUFFIX for heading in headings)]
    for piece in answer.pieces:
        checkpoint()
        ends = [piece.lo, piece.hi] if parameters == 1 else []
        numbers = [*ends, piece.intercept, *(piece.slopes or [None] * parameters)]
        row: list[Cell] = [*numbers, " ".join(map(format_number, piece.items))]
        if parameters > 1:
            row.append(_corners(piece))
        if named:
            row.append(packed_names(named, piece.items))
        yield [*row, *map(rounded, numbers)]


def packed_names(instance: Instance, items: Iterable[int]) -> str:
    """Return a cell of the column `names`. An item with no name shows its number."""
    known = range(len(instance.items))
    return ", ".join(
        (instance.items[k].name if k in known else None) or format_number(k) for k in items
    )


def are_names(column: Iterable[str], packings: Iterable[Iterable[int]], instance: Instance) -> bool:
    """Say whether a column only repeats the packings by name, as the one that we write does."""
    return all(
        cell.replace("'", "").split() == packed_names(instance, items).replace("'", "").split()
        for cell, items in zip(column, packings)
    )


def _corners(piece: Piece) -> str:
    return " ".join(f"({' '.join(map(format_number, corner))})" for corner in piece.corners or ())


def _text(value: Cell) -> str:
    """A spreadsheet would take 3/2 for a date and -inf for a formula, so those are text."""
    if value is None or isinstance(value, str):
        return guarded(value or "")
    if isinstance(value, Decimal):
        return str(value)
    text = format_number(value)
    return text if text.removeprefix("-").isdigit() else "'" + text


def _readable(cell: str, delimiter: str) -> str:
    """Refuse a name for which the table would be refused when it is read."""
    lines = cell.replace("\r", "\n")
    if "\0" in cell or ("\n" in lines and has_swallowed_rows(lines, delimiter)):
        raise InputError(f"a table cannot hold the name {excerpt(cell)}; write JSON.")
    return cell


def instance_text(instance: Instance, delimiter: str) -> Iterator[str]:
    """If a name is guarded further inside than at its start, a column says so."""
    rows = instance_rows(instance)
    if any(guarded(str(name)) != guarded_at_start(str(name)) for name, *_ in rows):
        rows = [[*row, "" if k else GUARDED_INSIDE] for k, row in enumerate(rows)]
    return table_text(rows, delimiter, instance)


def table_text(
    rows: Iterable[list[Cell]], delimiter: str, instance: Instance | None
) -> Iterator[str]:
    """Yield the lines of a table, which may hold the names of the instance's items."""
    rows = iter(rows)
    header = next(rows)
    names = (item.name for item in instance.items) if instance else ()
    if not all(str(text).isascii() for text in chain(header, names)):
        yield "\ufeff"  # With the byte-order mark, spreadsheets read names as UTF-8.
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter)
    for row in chain([header], rows):
        writer.writerow(_readable(_text(value), delimiter) for value in row)
        yield stream.getvalue()
        stream.seek(0)
        stream.truncate()
