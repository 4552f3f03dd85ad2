"""The cells of a delimited text: where its header is, and the rows below that."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.files import MAX_BYTES
from refpk.formats.rows import Row
from refpk.formats.tables.given_columns import NamedColumns, headed, is_position
from refpk.formats.tables.headings import NUMERIC, roles_named
from refpk.formats.tables.notation import is_number
from refpk.limits import checkpoint, reserve

_TITLE_ROWS = 100
_START = 1_000_000  # The characters among which a header is sought.
_MOST_FILLED_IN = 10_000_000  # The blank cells that may be added to rows that are too short.
_DECLARED = re.compile(r'"?sep=', re.IGNORECASE)


class Header(NamedTuple):
    delimiter: str
    line: int
    cells: list[str]
    """All are blank if the table has no header. `line` is then that of its first row."""


def records(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """Yield the rows that are not blank, each with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    source = io.StringIO(text)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            checkpoint()
            if any(map(str.strip, cells)):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quoted cell is cut off or broken ({error}).") from None


def _first_rows(text: str, delimiter: str) -> Iterator[Row]:
    return islice(records(text[:_START], delimiter, strict=False), _TITLE_ROWS)


def _item_roles(cells: list[str]) -> tuple[int, int]:
    roles = roles_named(cells)
    return (len(roles.intersection(NUMERIC)), len(roles)) if len(roles) > 1 else (0, 0)


def find_header(
    text: str, score: Callable[[list[str]], tuple[int, int]] = _item_roles
) -> Header | None:
    """Return the row that scores best as a header, if any scores over (0, 1)."""
    best, most = None, (0, 1)
    for delimiter in ",;\t|":
        for line, cells in _first_rows(text, delimiter):
            if (points := score(cells)) > most:
                best, most = Header(delimiter, line, cells), points
    return best


def header_of_items(text: str, named: NamedColumns) -> Header | None:
    """Return the row with the headings that the user names, or else with those that we know."""
    titles = [column for listed in named.values() for column in listed if not is_position(column)]

    def score(cells: list[str]) -> tuple[int, int]:
        return sum(bool(headed(column, cells)) for column in titles), len(roles_named(cells))

    found = find_header(text, score) if titles else None
    return found if found and score(found.cells)[0] else find_header(text)


def header_by_shape(text: str) -> Header:
    """Take the table to begin with its first row of numbers, and the row above for its header."""
    lines = [line for line in text[:_START].split("\n")[: 2 * _TITLE_ROWS] if line.strip()]
    unquoted = [re.sub(r'"[^"]*+"', "", line) for line in lines if not line.startswith("#")]
    marks = (mark for mark in "\t;|," if 2 * sum(mark in line for line in unquoted) > len(unquoted))
    delimiter = next(marks, " ")
    rows = [row for row in _first_rows(text, delimiter) if not _is_comment(row, delimiter)]
    width = max((len(row.words) for row in rows[len(rows) // 2 :]), default=1)
    above = list(takewhile(lambda row: not _holds_numbers(row.words, rows[-1].words), rows))
    if above and sum(bool(cell.strip()) for cell in above[-1].words) > 1:
        return Header(delimiter, *above[-1])
    first = rows[len(above)].line if len(above) < len(rows) else 1
    return Header(delimiter, first, [""] * width)


def numbers_the_columns(cells: list[str]) -> bool:
    """Say whether the cells are just 0, 1, …, as pandas heads columns that have no names."""
    return len(cells) > 1 and all(cell.strip() == str(k) for k, cell in enumerate(cells))


def _holds_numbers(cells: list[str], last: list[str]) -> bool:
    if [cell.strip() for cell in cells] == ["", *map(str, range(len(cells) - 1))] and last[0]:
        return False  # The header of a data frame whose columns have no names.
    return any(map(is_number, cells))


def _is_comment(row: Row, delimiter: str) -> bool:
    return row.words[0].startswith("#") and (len(row.words) == 1 or delimiter == " ")


def rows_below(text: str, header: Header, widen: bool = False) -> list[Row]:
    """Return the table's rows, all equally wide, and account for every other line.

    A row with more cells than the header is refused, as one of them was probably split, unless
    `widen` allows it.
    """
    delimiter, width = header.delimiter, len(header.cells)
    *above, below = text.split("\n", header.line - 1)
    titles = records("\n".join(above), delimiter, strict=False)
    lines_left_out(
        (
            r.line
            for r in titles
            if not _is_comment(r, delimiter) and not _DECLARED.match(r.words[0])
        ),
        "above the table",
    )
    rows, repeats = [], []
    for row in records("\n" * len(above) + below, delimiter):
        if row.words == header.cells:
            repeats.append(row.line)
        elif not _is_comment(row, delimiter):
            rows.append(row)
    lines_left_out(repeats[1:], "the header again")
    if widen:
        width = max([width, *(len(row.words) for row in rows)])
    _make_equally_wide(rows, width, delimiter)
    return rows


def _make_equally_wide(rows: list[Row], width: int, delimiter: str) -> None:
    missing = sum(max(0, width - len(row.words)) for row in rows)
    if missing > _MOST_FILLED_IN:
        raise InputError(f"the table is too large: a few cells stretch it over {width:,} columns.")
    reserve(8 * missing)
    for line, cells in rows:
        if len(cells) != width:
            if any(map(str.strip, cells[width:])):
                raise InputError(
                    f"line {line}: the row has more cells than the table's {width}; quote any "
                    f"cell that holds {delimiter!r}, or give the further column a heading."
                )
            cells[:] = cells[:width] + [""] * (width - len(cells))
