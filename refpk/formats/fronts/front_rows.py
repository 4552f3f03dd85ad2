"""The rows of a front in a text file, apart from its title, its header and its count."""

import re
from itertools import dropwhile

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.fronts.printouts import COMMENT, cells_of
from refpk.formats.rows import Row
from refpk.formats.tables.finding import is_numbered_header
from refpk.formats.tables.grid import TITLE_ROWS, Grid, is_filled, widen
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import is_missing, is_number
from refpk.formats.tables.rectangle import Rectangle

_FORM = "Write each point on a line of its own, with its values between spaces, as in `82 47`."
NO_POINT = f"no line holds a point. {_FORM}"
_KNOWN_HEADING = re.compile(r"\D+\d|intercept|slope|items")
_NO_FINITE_VALUE = re.compile(r"\W?inf(?:inity)?", re.IGNORECASE)


def has_points(grid: Grid) -> bool:
    return any(sum(map(is_number, row.words)) > 1 for row in grid.rows[:TITLE_ROWS])


def front_table(content: str | Grid) -> Rectangle:
    """Return the rows from the header on, or from the first point if there is none."""
    grid = cells_of(content)
    found = [row for row in grid.rows if row.words[1:] or not COMMENT.match(row.words[0])]
    rows = list(dropwhile(lambda row: not _is_point(row, found[-1]), found))
    above = found[: len(found) - len(rows)]
    _drop_count(rows)
    if not rows:
        raise InputError(NO_POINT)
    is_sheet = not grid.delimiter
    header = _header(above, len(rows[0].words), is_sheet)
    if header:
        rows = [
            r for r in above if r.line > header.line and len(r.words) == len(header.words)
        ] + rows
    kept = {row.line for row in rows[: len(above)]}
    if header and not any(map(is_number, header.words)):  # Else it might be a damaged point.
        kept.add(header.line)
    lines_left_out((row.line for row in above if row.line not in kept), "above the points")
    if not is_sheet:
        rows = _without_notes(rows, len((header or rows[0]).words))
        _require_equally_wide(rows, header or rows[-1], bool(header) and grid.delimiter != " ")
    table = Rectangle(grid, header or Row(rows[0].line, []), rows)
    widen([table.header, *rows], max(len(row.words) for row in (table.header, *rows)))
    return table


def _header(above: list[Row], width: int, is_sheet: bool) -> Row | None:
    """Return the last row above the points, unless an earlier one names their columns."""
    fitting = [r for r in above if len(r.words) == width or (is_sheet and is_filled(r.words[1:]))]
    for row in fitting:
        if sum(bool(_KNOWN_HEADING.fullmatch(heading(cell))) for cell in row.words) > 1:
            return row
    return above[-1] if fitting and fitting[-1] is above[-1] else None


def _without_notes(rows: list[Row], width: int) -> list[Row]:
    """A line with no digit, and with more or fewer words than a point has, is a note."""
    notes = {
        r.line for r in rows if len(r.words) != width and not re.search(r"\d", "".join(r.words))
    }
    lines_left_out(notes, "no point")
    return [row for row in rows if row.line not in notes]


def _require_equally_wide(rows: list[Row], model: Row, may_be_shorter: bool) -> None:
    for line, words in rows:
        if len(words) > len(model.words) or (len(words) < len(model.words) and not may_be_shorter):
            counts = f"{len(words)} values, and line {model.line} has {len(model.words)}"
            raise InputError(f"line {line}: it has {counts}. {_FORM}")


def _is_point(row: Row, last: Row) -> bool:
    """Above the points there may be a title and a header, which hold few numbers or none."""
    filled = [word.strip() for word in row.words if word.strip()]
    if not row.words[0].strip() and is_numbered_header(Row(row.line, ["", *filled]), last):
        return False
    numbers = sum(map(_is_value, filled))
    return 2 * numbers >= len(filled) or numbers > 1


def _is_value(word: str) -> bool:
    is_faulty = is_missing(word) or bool(_NO_FINITE_VALUE.fullmatch(word))
    return is_number(word) or is_faulty or word.lower() in ("true", "false")


def _drop_count(rows: list[Row]) -> None:
    """The number of points may stand first or last."""
    if all(len(row.words) == 1 for row in rows):
        return
    for end in (0, -1):
        filled = [word.strip() for word in rows[end].words if word.strip()]
        if len(rows) > 1 and len(filled) == 1 and filled[0].isdigit():
            if filled[0] == str(len(rows) - 1):
                del rows[end]
            elif len(rows[end].words) == 1:
                cause = f"it has one value, which does not count the {len(rows) - 1:,} points"
                raise InputError(f"line {rows[end].line}: {cause}.")
