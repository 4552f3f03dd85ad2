"""Fronts with a point on each line, perhaps beside labels, an index and a packing."""

import re

from refpk.errors import InputError
from refpk.formats.accounting import left_out, taken
from refpk.formats.files import placed
from refpk.formats.fronts.front_rows import counts_from, front_table
from refpk.formats.fronts.numbered_header import require_point
from refpk.formats.fronts.packing_columns import PackingColumns, may_be_packings
from refpk.formats.fronts.points import FrontOptions, FrontPoint, as_line
from refpk.formats.fronts.summaries import drop_summaries
from refpk.formats.rows import Row
from refpk.formats.tables.grid import Grid, is_filled
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation, is_number
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.table_writer import are_names
from refpk.limits import paced
from refpk.model.numbers import MAX_DERIVED_DIGITS, Rational, excerpt

_NO_OBJECTIVE = re.compile(r"id|index|no\.?|nr\.?|unnamed: 0|weight|time|items|from|to|names")


def points_of(content: str | Grid, options: FrontOptions) -> list[FrontPoint]:
    table = front_table(content)
    header = list(map(heading, table.header.words)) if is_filled(table.header.words) else []
    packings = PackingColumns.of(table, options)
    others = [k for k in range(len(table.header.words)) if k not in packings.positions]
    columns = _objective_columns(header, table.rows, others, options)
    table.keep_data(columns, packings.positions)
    passed_over = [k for k in others if k not in columns]
    cells = (cell for k in columns for cell in table.column(k))
    notation = Notation.of(cells, table.grid.delimiter, options.decimal)

    def values(row: Row) -> tuple[Rational, ...]:
        with placed(f"line {row.line}"):
            return tuple(
                notation.number(row.words[k], f"value {k + 1}", MAX_DERIVED_DIGITS) for k in columns
            )

    drop_summaries(table, columns, values)
    unread = may_be_packings([list(table.column(k)) for k in passed_over], options)
    points = []
    for row in paced(table.rows):
        line = as_line(values(row))
        with placed(f"line {row.line}"):
            items = packings.items(row.words, options)
        points.append(FrontPoint(line, items, unread and items is None))
    if not points:
        raise InputError("no line holds a point; expected a number for each objective on a line.")
    if packings.listed and "names" in header:
        listed = (point.items or () for point in points)
        if are_names(table.column(header.index("names")), listed, options.instance):
            passed_over = [k for k in passed_over if header[k] != "names"]
    _account(table, columns, passed_over)
    if not header:
        require_point(table.rows[0], points[0], options.instance)
    return points


def _account(table: Rectangle, columns: list[int], others: list[int]) -> None:
    def shown(k: int) -> str:
        title = table.header.words[k]
        return f"the column {excerpt(title)}" if title else f"column {k + 1}"

    for number, k in enumerate(columns, 1):
        taken(shown(k), f"objective {number}")
    for k in others:
        if is_filled(table.column(k)):
            left_out(shown(k))


def _named_columns(header: list[str], numeric: list[int], wanted: int) -> list[int]:
    """Return the columns that the header numbers from 1, or calls intercept and slopes."""
    slopes = ["slope|b"] if wanted == 2 else [f"(?:slope|b) ?{k}" for k in range(1, wanted)]
    columns = []
    for number, name in enumerate(["intercept|a", *slopes], 1):
        pattern = re.compile(rf"(?!slope ?\d)[^\dx]*{number}|{name}")
        found = [k for k in numeric if pattern.fullmatch(header[k])]
        if len(found) != 1:
            return []
        columns += found
    return columns if len(set(columns)) == wanted else []


def _objective_columns(
    header: list[str], rows: list[Row], others: list[int], options: FrontOptions
) -> list[int]:
    """Return the columns of the objectives: as told, as the header names them, or in order."""
    if options.columns:
        return options.picked(len(rows[0].words))
    numeric = [k for k in others if any(is_number(row.words[k]) for row in rows)]
    free = options.objectives is None
    if header and free and (named := _named_columns(header, numeric, options.wanted)):
        return named
    if header and len(numeric) > options.wanted:
        numeric = [k for k in numeric if header[k] and not _NO_OBJECTIVE.fullmatch(header[k])]
    if free and len(numeric) > options.wanted and len(rows) > 1:
        first = [cell for row in rows if is_number(cell := row.words[numeric[0]].strip())]
        if counts_from(0, first) or counts_from(1, first):
            del numeric[0]  # It is an index.
    return [numeric[k] for k in options.picked(len(numeric))]
