"""The cells of a sheet or of a delimited text, before anything is known of what they mean."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from refpk.errors import InputError
from refpk.formats.accounting import named_lines, remark
from refpk.formats.files import MAX_BYTES
from refpk.formats.rows import Row
from refpk.formats.tables.area import Area
from refpk.formats.tables.notation import is_number, require_calculated
from refpk.limits import checkpoint, reserve

TITLE_ROWS = 100
"""The rows among which a header is sought."""
EVERYTHING = Area()
_START = 1_000_000  # The characters among which a header is sought.
_MOST_FILLED_IN = 10_000_000  # The blank cells that may be added to rows that are too short.


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. In a sheet, a row's `line` is its number."""

    rows: list[Row]
    delimiter: str = ""
    """A sheet has none, and only a sheet has the fields below. Their columns count from 1."""
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    merged: Mapping[int, Sequence[Area]] = field(default_factory=dict)
    """For a row, the merged cells that reach into it. What they cover is blank."""
    aggregates: Mapping[int, Collection[int]] = field(default_factory=dict)
    """For a row, the columns in which a formula sums up that same column."""

    def inside(self, area: Area) -> list[Row]:
        return list(_inside(self.rows, area, self.delimiter))

    def turned(self, area: Area) -> "Grid":
        """Return the area with a row for each of its columns."""
        rows = self.inside(area)
        widen(rows, max(len(row.words) for row in rows))
        columns = enumerate(zip(*(row.words for row in rows)), area.left)
        turned = [Row(number, list(cells)) for number, cells in columns if is_filled(cells)]
        hidden = [k for k, row in enumerate(rows, 1) if row.line in self.hidden_rows]
        return Grid(turned, "", self.hidden_columns, hidden)

    def is_text(self) -> bool:
        """Say whether the sheet has only a first column, as when a text was pasted into it."""
        return all(len(row.words) == 1 for row in self.rows)

    def text(self) -> str:
        """Return the cells as CSV, for the readers of text."""
        if hidden := [row.line for row in self.rows if row.line in self.hidden_rows]:
            remark(f"the sheet hides {named_lines(hidden)}, but what is hidden was read too")
        stream, line = io.StringIO(), 0
        for row in self.rows:
            require_calculated("".join(row.words))
            stream.write("\n" * (row.line - line - 1))
            csv.writer(stream, lineterminator="\n").writerow(row.words)
            line = row.line
        return stream.getvalue()


def is_filled(cells: Iterable[str]) -> bool:
    return any(map(str.strip, cells))


def widen(rows: Sequence[Row], width: int) -> None:
    """Give each row just that many cells."""
    missing = sum(max(0, width - len(row.words)) for row in rows)
    if missing > _MOST_FILLED_IN:
        raise InputError(f"the table is too large: a few cells stretch it over {width:,} columns.")
    reserve(8 * missing)
    for _, cells in rows:
        if len(cells) != width:
            cells[:] = cells[:width] + [""] * (width - len(cells))


def records(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """Yield the rows that are not blank, each with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    source = io.StringIO(text)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            checkpoint()
            is_tall = strict and reader.line_num > line
            if is_tall and any(has_swallowed_rows(cell, delimiter) for cell in cells):
                raise InputError(
                    f"line {line}: a lone quotation mark makes the next rows part of one cell. If "
                    "it is a ditto mark, write out what it stands for."
                )
            if is_filled(cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quoted cell is cut off or broken ({error}).") from None


def has_swallowed_rows(cell: str, delimiter: str) -> bool:
    """A quotation mark that stands alone opens a cell, which then takes in the following rows."""
    first, _, rest = cell.partition("\n")
    is_alone = first.strip(" ")[:1] in ("", delimiter)
    return is_alone and sum(map(is_number, re.split(f"[\n{delimiter}]", rest))) > 1


def _inside(rows: Iterable[Row], area: Area, delimiter: str) -> Iterator[Row]:
    if area == EVERYTHING:
        yield from rows
        return
    breaks = 0  # In a text, a cell with a line break makes its row take several lines.
    for row in rows:
        if (number := row.line - breaks) > area.bottom:
            return
        if number >= area.top and is_filled(cells := row.words[area.left - 1 : area.right]):
            yield Row(row.line, cells)
        if delimiter:
            breaks += "".join(row.words).count("\n")


def _start(text: str, area: Area) -> str:
    return text[:_START] if area.top == 1 else text


def first_rows(content: str | Grid, delimiter: str, area: Area) -> list[Row]:
    """Return the rows among which a header is sought."""
    if isinstance(content, Grid):
        return list(islice(_inside(content.rows, area, ""), TITLE_ROWS))
    rows = records(_start(content, area), delimiter, strict=False)
    return list(islice(_inside(rows, area, delimiter), TITLE_ROWS))


def usual_delimiter(content: str | Grid, area: Area) -> str:
    """Return the mark that most of the first lines have."""
    if isinstance(content, Grid):
        return ""
    lines = islice(
        io.StringIO(_start(content, area)),
        area.top - 1,
        min(area.bottom, area.top + 2 * TITLE_ROWS),
    )
    unquoted = [re.sub(r'"[^"]*+"', "", line) for line in lines if line.strip() and line[0] != "#"]
    marks = (mark for mark in "\t;|," if 2 * sum(mark in line for line in unquoted) > len(unquoted))
    return next(marks, " ")


def grid_of(content: str | Grid, delimiter: str, first_line: int) -> Grid:
    """Split a text into cells. Above the table's first line, a stray quote does no harm."""
    if isinstance(content, Grid):
        return content
    *above, below = content.split("\n", first_line - 1)
    titles = records("\n".join(above), delimiter, strict=False)
    return Grid(list(chain(titles, records("\n" * len(above) + below, delimiter))), delimiter)
