"""Fronts with a point on each line, perhaps beside labels, an index and a packing."""

import re
from collections.abc import Sequence

from refpk.errors import InputError
from refpk.formats.accounting import left_out, taken
from refpk.formats.answers.answer_json import vector_items
from refpk.formats.files import placed
from refpk.formats.fronts.front_rows import counts_from, front_rows
from refpk.formats.fronts.numbered_header import require_point
from refpk.formats.fronts.points import FrontOptions, FrontPoint, as_line
from refpk.formats.rows import Row
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation, is_number
from refpk.limits import paced
from refpk.model.numbers import MAX_DERIVED_DIGITS, excerpt

_NO_OBJECTIVE = re.compile(r"id|index|no\.?|nr\.?|unnamed: 0|weight|time|items|from|to|names")
_LISTED = re.compile(r"[^\s,;()\[\]']+")
_BITS = {"0": 0, "1": 1, "false": 0, "true": 1}


def points_of(text: str, options: FrontOptions) -> list[FrontPoint]:
    delimiter, cells, rows = front_rows(text)
    header, width = list(map(heading, cells)), len(rows[0].words)
    packing = _packing_columns(header, rows, options)
    if {k + 1 for k in packing} & set(options.columns or ()):
        packing = []
    others = sorted(set(range(width)) - set(packing))
    columns = _objective_columns(header, rows, others, options)
    passed_over = [k for k in others if k not in columns]
    _account(cells, rows, columns, passed_over)
    notation = Notation.of((r.words[k] for r in rows for k in columns), delimiter, options.decimal)
    points = []
    for line, words in paced(rows):
        with placed(f"line {line}"):
            values = [
                notation.number(words[k], f"value {k + 1}", MAX_DERIVED_DIGITS) for k in columns
            ]
            items = _items([words[k] for k in packing], "items" in header, options)
        unread = items is None and any(words[k].strip() for k in passed_over)
        points.append(FrontPoint(as_line(values), items, unread))
    if not header:
        require_point(rows[0], points[0], options.instance)
    return points


def _account(header: list[str], rows: list[Row], columns: list[int], others: list[int]) -> None:
    def shown(k: int) -> str:
        return f"the column {excerpt(header[k])}" if header and header[k] else f"column {k + 1}"

    for number, k in enumerate(columns, 1):
        taken(shown(k), f"objective {number}")
    for k in others:
        if any(row.words[k].strip() for row in rows):
            left_out(shown(k))


def _items(cells: list[str], by_number: bool, options: FrontOptions) -> list[int] | None:
    if not cells:
        return None
    if by_number:
        names = options.names
        return options.items(names.split(cells[0]) if names else _LISTED.findall(cells[0]))
    return _vector(cells, len(options.instance.items))


def _vector(cells: Sequence[str], count: int) -> list[int] | None:
    """Return the items of a 0/1 vector that fills one cell or a cell each, or None for no such."""
    if len(cells) > 1:
        words = [cell.strip(" \t()[],").replace(",", ".") for cell in cells]
    else:
        words = _LISTED.findall(cells[0])
        words = list(words[0]) if len(words) == 1 < count else words
    try:
        return vector_items([_BITS.get(word.lower(), word) for word in words], count)
    except InputError:
        return None


def _packing_columns(header: list[str], rows: list[Row], options: FrontOptions) -> list[int]:
    """Return the columns of a 0/1 vector, in one cell or in one each, or that of item numbers."""
    if "items" in header:
        return [header.index("items")]
    width, count, wanted = len(rows[0].words), len(options.instance.items), options.wanted
    places = []
    if count > 1 and width > wanted:
        places += [range(k, k + 1) for k in reversed(range(width))]
    if count and width >= count + wanted:
        # At the end, at the start, or right after the objectives and perhaps an index.
        starts = (width - count, 0, wanted, wanted + 1)
        places += [range(start, start + count) for start in starts if start + count <= width]
    for place in places:
        if all(_vector([row.words[k] for k in place], count) is not None for row in rows):
            return list(place)
    return []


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
        first = [row.words[numeric[0]].strip() for row in rows]
        if counts_from(0, first) or counts_from(1, first):
            del numeric[0]  # It is an index.
    return [numeric[k] for k in options.picked(len(numeric))]
