"""The cells of a front as programs print it: with comments, brackets and labels of rows."""

import re

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.rows import Row, rows_of
from refpk.formats.tables.finding import numbers_the_columns
from refpk.formats.tables.grid import TITLE_ROWS, Grid, records
from refpk.formats.tables.notation import is_number

COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]++[!?,;\t]).*", re.MULTILINE)  # Not #N/A or #DIV/0!
_COMMENTED_OUT = re.compile(r"\s*+#(?:[^,;\t]*+[,;\t])?\s*+-?[\d.]++(?:[\s,;]++-?[\d.]++)++\s*+")
_UNLABELLED = re.compile(r"^[ \t]*+[-+(\[]*+\d", re.MULTILINE)
_NUMPY_SCALAR = re.compile(r"\bnp\.\w++\(([^()]*+)\)")
_FIRST_BRACKET = re.compile(
    r"""^(?:[^\d\n(\[]*+(?:\d++[:.)]?[ \t]++)?)[(\[]++([^a-df-z()\[\]\n]++)[)\]]""", re.MULTILINE
)
_BETWEEN_POINTS = re.compile(r"\)\s*+,\s*+(?=\()")
_COMMENTED_HEADER = re.compile(
    r"^# *+((?:[a-zA-Z_]++\d[ ,;\t]*+){2,})$(?=\n[ \t]*+-?\d)", re.MULTILINE
)
_TRIMMINGS = re.compile(r"^ *+(?:(?:\[,\d++\] *+)++$|\[\d++,\])|^\d++×\d++ Matrix.*", re.MULTILINE)
_OWN_TABLE = re.compile(
    r"(?:objective 1|from|intercept)([,\t])(?:[\w ]++\1)*?items\1(?:corners\1)?(?:names|\w+_number)"
)
"""The header of a table that refpk writes, in which the items' names may look like anything."""
_PRINTED = re.compile(
    r"[(\[{]\W*+\d[\d.]*+[\s,;]|[a-zA-Z'\]]\d*+\s*+[=:]\W*+\d"
)  # [8, 4] or f1 = 8
_OBJECT = re.compile(r"[a-zA-Z][(\[]\W*+\d")  # Fitness(8, 4)
_COMMENT_OF_MOEA = re.compile(r"^[ \t]*+//.*", re.MULTILINE)
_TWO_NUMBERS = re.compile(r"\d[^\d\n]++\d")


def cells_of(content: str | Grid) -> Grid:
    if isinstance(content, Grid):
        cells = "\n".join(",".join(row.words) for row in content.rows[:TITLE_ROWS])
        if not content.is_text() and (_OWN_TABLE.match(cells) or _without_brackets(cells) == cells):
            return content
        content = content.text()
    if own := _OWN_TABLE.match(content):
        return Grid(list(records(content, own[1])), own[1])
    text = _bare(content)
    delimiter, spaced = _delimiter(text)
    if not spaced:
        return Grid(list(records(text, delimiter)), delimiter)
    return Grid(_with_heading_for_labels(list(rows_of(text.replace('"', "")))), " ")


def refuse_printout(text: str, options: FrontOptions) -> None:
    """Once a front could not be read, raise the error for a printout if it is one."""
    if _OWN_TABLE.match(text):
        return
    if _PRINTED.search(_last_point(_bare(text))) or _OBJECT.search(_last_point(text)):
        values = " ".join(map(str, range(80, 80 - 10 * options.wanted, -10)))
        raise InputError(
            "the file looks like a program's printout, in a form that refpk does not read. Write "
            "each point on a line of its own, with its values between spaces and perhaps its "
            f"packing after them, as in `{values}` or `{values} 0 1 1 0`."
        )


def _last_point(text: str) -> str:
    """Return the last line with two numbers, without its quoted cells."""
    lines = reversed(COMMENT.sub("", text).split("\n"))
    return re.sub(r'"[^"]*+"', "", next(filter(_TWO_NUMBERS.search, lines), ""))


def _bare(text: str) -> str:
    return _without_brackets(_without_trimmings(_without_comments(text)))


def _without_trimmings(text: str) -> str:
    """Take off what numpy, R and Julia print around the values of a matrix."""
    if text.startswith("array("):
        return re.sub(r"(?:,\s*+dtype=\w++)?\)\s*+\Z", "", text.removeprefix("array("))
    return _TRIMMINGS.sub("", text)


def _with_heading_for_labels(rows: list[Row]) -> list[Row]:
    """pandas and R start each row with a label, and give that column no heading."""
    if len(rows) < 2 or len(rows[0].words) < 2:
        return rows
    (line, headings), *points = rows
    is_numbered = numbers_the_columns(headings)
    are_labelled = all(
        len(words) == len(headings) + 1 and words[0].isdigit() for _, words in points
    )
    if not are_labelled or (any(map(is_number, headings)) and not is_numbered):
        return rows
    titles = [f"objective {k + 1}" for k in range(len(headings))] if is_numbered else headings
    return [Row(line, ["index", *titles]), *points]


def _without_comments(text: str) -> str:
    """Where the points have labels, #3 is one too. Name a point that is commented out.

    numpy writes a header as a comment.
    """
    text = _COMMENT_OF_MOEA.sub("", text)
    if not _UNLABELLED.search(text):
        text = re.sub(r"(?m)^#(?=\d)", "No.", text)
    lines = enumerate(text.split("\n"), 1) if "#" in text else ()
    lines_left_out((k for k, line in lines if _COMMENTED_OUT.fullmatch(line)), "marked with #")
    return COMMENT.sub("", _COMMENTED_HEADER.sub(r"\1", text, count=1))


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
