"""The rows of a front in a text file, apart from its title, its header and its count."""

import re
from itertools import dropwhile
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import lines_left_out
from refpk.formats.rows import Row, rows_of
from refpk.formats.tables.grid import records
from refpk.formats.tables.notation import is_number
from refpk.model.numbers import rational

_COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]++[!?,;\t]).*", re.MULTILINE)  # Not #N/A or #DIV/0!
_NUMPY_SCALAR = re.compile(r"\bnp\.\w++\(([^()]*+)\)")
_FIRST_BRACKET = re.compile(
    r"""^(?:[^\d\n(\[]*+(?:\d++[:.)]?[ \t]++)?)[(\[]++([^a-df-z()\[\]\n]++)[)\]]""", re.MULTILINE
)
_BETWEEN_POINTS = re.compile(r"\)\s*+,\s*+(?=\()")


class FrontRows(NamedTuple):
    delimiter: str
    header: list[str]
    """A heading for each column, or none."""
    rows: list[Row]


def counts_from(start: int, words: list[str]) -> bool:
    """Say whether the words are the numbers from `start` on."""
    try:
        return all(rational(word.rstrip(":")) == k for k, word in enumerate(words, start))
    except InputError:
        return False


def front_rows(text: str) -> FrontRows:
    text = _without_brackets(_COMMENT.sub("", text))
    delimiter, spaced = _delimiter(text)
    found = list(rows_of(text) if spaced else records(text, delimiter))
    rows = list(dropwhile(lambda row: not _is_point(row), found))
    above = found[: len(found) - len(rows)]
    _drop_count(rows)
    if not rows:
        raise InputError("no line holds a point; expected a number for each objective on a line.")
    last = rows[-1]
    for line, words in rows:
        if len(words) != len(last.words):
            counts = f"{len(words)} values, and line {last.line} has {len(last.words)}"
            raise InputError(f"line {line}: it has {counts}.")
    header = above[-1].words if above and len(above[-1].words) == len(last.words) else []
    if header and not any(map(is_number, header)):  # One with a number might be a damaged point.
        above.pop()
    lines_left_out((row.line for row in above), "above the points")
    return FrontRows(delimiter, header, rows)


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
    if before and last.strip().isdigit():
        last = before[-1]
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
