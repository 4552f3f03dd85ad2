"""The rows of a front in a text file, apart from its title, its header and its count."""

import re
from itertools import dropwhile

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.rows import Row, rows_of
from refpk.formats.tables.grid import TITLE_ROWS, Grid, is_filled, records, widen
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import is_number
from refpk.formats.tables.rectangle import Rectangle
from refpk.model.numbers import rational

_COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]++[!?,;\t]).*", re.MULTILINE)  # Not #N/A or #DIV/0!
_COMMENTED_OUT = re.compile(r"\s*+#(?:[^,;\t]*+[,;\t])?\s*+-?[\d.]++(?:[\s,;]++-?[\d.]++)++\s*+")
_UNLABELLED = re.compile(r"^[ \t]*+[-+(\[]*+\d", re.MULTILINE)
_NUMPY_SCALAR = re.compile(r"\bnp\.\w++\(([^()]*+)\)")
_FIRST_BRACKET = re.compile(
    r"""^(?:[^\d\n(\[]*+(?:\d++[:.)]?[ \t]++)?)[(\[]++([^a-df-z()\[\]\n]++)[)\]]""", re.MULTILINE
)
_BETWEEN_POINTS = re.compile(r"\)\s*+,\s*+(?=\()")
_KNOWN_HEADING = re.compile(r"\D+\d|intercept|slope|items")
_TWO_NUMBERS = re.compile(r"\d[^\d\n]++\d")


def counts_from(start: int, words: list[str]) -> bool:
    """Say whether the words are the numbers from `start` on."""
    try:
        return all(rational(word.rstrip(":")) == k for k, word in enumerate(words, start))
    except InputError:
        return False


def has_points(grid: Grid) -> bool:
    return any(sum(map(is_number, row.words)) > 1 for row in grid.rows[:TITLE_ROWS])


def front_table(content: str | Grid) -> Rectangle:
    """Return the rows from the header on, or from the first point if there is none."""
    grid = _grid(content)
    found = [row for row in grid.rows if row.words[1:] or not _COMMENT.match(row.words[0])]
    rows = list(dropwhile(lambda row: not _is_point(row), found))
    above = found[: len(found) - len(rows)]
    _drop_count(rows)
    if not rows:
        raise InputError("no line holds a point; expected a number for each objective on a line.")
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


def _grid(content: str | Grid) -> Grid:
    if isinstance(content, Grid):
        cells = "\n".join(",".join(row.words) for row in content.rows[:TITLE_ROWS])
        if not content.is_text() and _without_brackets(cells) == cells:
            return content
        content = content.text()
    text = _without_brackets(_without_comments(content))
    delimiter, spaced = _delimiter(text)
    return (
        Grid(list(rows_of(text)), " ")
        if spaced
        else Grid(list(records(text, delimiter)), delimiter)
    )


def _without_comments(text: str) -> str:
    """Where the points have labels, #3 is one too. Name a point that is commented out."""
    if not _UNLABELLED.search(text):
        text = re.sub(r"(?m)^#(?=\d)", "No.", text)
    lines = enumerate(text.split("\n"), 1) if "#" in text else ()
    lines_left_out((k for k, line in lines if _COMMENTED_OUT.fullmatch(line)), "marked with #")
    return _COMMENT.sub("", text)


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
            raise InputError(f"line {line}: it has {counts}.")


def _without_brackets(text: str) -> str:
    """Turn points that were printed as lists or tuples into values between spaces."""
    text = _NUMPY_SCALAR.sub(r"\1", text)
    groups = [re.findall(r"[^\s,;]+", group) for group in _FIRST_BRACKET.findall(text)]
    # One number in brackets is negative, and only zeros and ones after a label are a packing.
    holds_point = any(len(group) > 1 and set(group) - {"0", "1"} for group in groups)
    if not holds_point or re.search(r"\bitems\b", text, re.IGNORECASE):
        return text
    if "\n" not in text.strip():
        text = _BETWEEN_POINTS.sub(")\n", text)
    return re.sub(r'[()\[\]";]' if ";" in text else r'[()\[\]",]', " ", text).replace("\t", " ")


def _delimiter(text: str) -> tuple[str, bool]:
    """Return what separates the last point's values, and whether any white space does as well."""
    *before, last = text.strip().split("\n")
    if not _TWO_NUMBERS.search(last):  # It is a count, or a note.
        last = next(filter(_TWO_NUMBERS.search, reversed(before)), last)
    unquoted = re.sub(r'"[^"]*+"|\[[^\[\]]*+\]', "_", last)
    if ";" in unquoted:
        return ";", False
    if "\t" in unquoted:
        return "\t", "\t\t" in last
    # Between spaces a comma is a decimal mark, and then no number holds two.
    words = unquoted.split()
    separates = len(words) == 1 or any(w.count(",") > 1 or "," in (w[0], w[-1]) for w in words)
    return (",", False) if separates and "," in unquoted else (" ", True)


def _is_point(row: Row) -> bool:
    """Above the points there may be a title and a header, which hold few numbers or none."""
    filled = [word.strip() for word in row.words if word.strip()]
    if len(filled) > 1 and not row.words[0].strip() and counts_from(0, filled):
        return False  # The header of a data frame whose columns have no names.
    numbers = sum(1 for word in filled if is_number(word) or word.lower() in ("true", "false"))
    return 2 * numbers >= len(filled) or numbers > 1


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
