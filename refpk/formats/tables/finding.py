"""Where the table is in a text or a sheet: its header, and the rows below that."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.rows import Row
from refpk.formats.tables.area import Area
from refpk.formats.tables.grid import (
    EVERYTHING,
    Grid,
    first_rows,
    grid_of,
    is_filled,
    usual_delimiter,
    widen,
)
from refpk.formats.tables.headings import NUMERIC, roles_named
from refpk.formats.tables.notation import Notation, is_missing, is_number
from refpk.formats.tables.rectangle import Rectangle, has_numbers

Score = Callable[[list[str]], tuple[int, int]]
"""How well cells would do as a header. It takes more than (0, 1) to be one."""

_DECLARED = re.compile(r'"?sep=', re.IGNORECASE)


class Header(NamedTuple):
    delimiter: str
    line: int
    cells: list[str]
    """All are blank if the table has no header. `line` is then that of its first row."""


def item_roles(cells: list[str]) -> tuple[int, int]:
    roles = roles_named(cells)
    return (len(roles.intersection(NUMERIC)), len(roles)) if len(roles) > 1 else (0, 0)


def find_header(
    content: str | Grid, score: Score = item_roles, area: Area = EVERYTHING
) -> Header | None:
    """Return the first of the rows that score best, whichever mark separates a text's cells."""
    best, most = None, (0, 1)
    for delimiter in ",;\t|" if isinstance(content, str) else [""]:
        for line, cells in first_rows(content, delimiter, area):
            if (points := score(cells)) > most:
                best, most = Header(delimiter, line, list(cells)), points
    return best


def header_by_shape(content: str | Grid, positions: Sequence[int], area: Area) -> Header:
    """Return the fullest row of words above the numbers, which stand at least in `positions`."""
    delimiter = usual_delimiter(content, area)
    rows = [row for row in first_rows(content, delimiter, area) if not _is_comment(row, delimiter)]
    if not rows:
        return Header(delimiter, area.top, [""])
    words = [row for row in rows if _is_words(row, rows[-1])]
    fullest = max(rows, key=lambda row: sum(map(is_number, row.words)))
    positions = positions or [k for k, cell in enumerate(fullest.words) if is_number(cell)]
    above = list(takewhile(lambda row: row in words or not has_numbers(row.words, positions), rows))
    if area != EVERYTHING and above and _filled(rows[0]) > 1:  # The user has said where it starts.
        return Header(delimiter, rows[0].line, list(rows[0].words))
    if headings := [row for row in above if _filled(row) > 1 and row in words]:
        has_data = len(above) < len(rows)
        line, cells = max(reversed(headings), key=_filled) if has_data else headings[0]
        return Header(delimiter, line, list(cells))
    first = next((row for row in rows if row not in words), rows[0])
    return Header(delimiter, first.line, [""] * max(len(r.words) for r in rows[len(rows) // 2 :]))


def numbers_the_columns(cells: Sequence[str]) -> bool:
    """Say whether the cells count up from 0 or from 1, as pandas heads columns with no names.

    >>> [numbers_the_columns(cells) for cells in (["0", "1"], ["1", "2", "3"], ["2", "3"])]
    [True, True, False]
    """
    counts = (list(map(str, range(first, first + len(cells)))) for first in (0, 1))
    return len(cells) > 1 and [cell.strip() for cell in cells] in counts


def counts_from(start: int, cells: Sequence[str]) -> bool:
    """Say whether the cells are the numbers from `start` on, however they are spelled."""
    number = Notation.of([], ",", ".").number
    try:
        return all(number(cell.rstrip(":"), "") == k for k, cell in enumerate(cells, start))
    except InputError:
        return False


def is_numbered_header(row: Row, last: Row) -> bool:
    """Such cells are surely a header if they leave a blank above the index of the rows."""
    first, *others = row.words
    if first.strip() or len(others) < 2:
        return False
    return counts_from(0, others) or (counts_from(1, others) and is_number(last.words[0]))


def _filled(row: Row) -> int:
    return sum(1 for cell in row.words if cell.strip())


def _is_words(row: Row, last: Row) -> bool:
    if last.words[0] and is_numbered_header(row, last):
        return True
    return not any(map(is_number, row.words)) and sum(map(is_missing, row.words)) < 2


def _is_comment(row: Row, delimiter: str) -> bool:
    return row.words[0].startswith("#") and (len(row.words) == 1 or delimiter == " ")


def rectangle_below(content: str | Grid, header: Header, area: Area | None = None) -> Rectangle:
    """Return the table under a header, and account for the lines above it.

    `area` is where the user allows it to be, or None if there is no option for saying so.
    """
    grid = grid_of(content, header.delimiter, header.line)
    titles, rows = [], []
    for row in grid.inside(area or EVERYTHING):
        if _is_comment(row, header.delimiter):
            continue
        if row.line < header.line:
            if not _DECLARED.match(row.words[0]):
                titles.append(row)
        elif row.line > header.line or not is_filled(header.cells):
            rows.append(row)
    lines_left_out((row.line for row in titles), "above the table")
    table = Rectangle(grid, Row(header.line, header.cells), rows, area, titles)
    width = len(header.cells)
    if isinstance(content, Grid):
        width = max([width, *(len(row.words) for row in rows)])
    for row in rows:
        # In a text, one of the row's cells was probably split.
        if len(row.words) > width and is_filled(row.words[width:]):
            raise InputError(
                f"line {row.line}: the row has more cells than the table's {width}; quote any "
                f"cell that holds {header.delimiter!r}, or give each column a heading, also one of "
                f"names in front, as R writes them.{table.advice}"
            )
    widen([table.header, *rows], width)
    return table
