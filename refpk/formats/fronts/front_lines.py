"""Fronts with a point on each line, perhaps beside labels, an index and a packing."""

import re
import warnings
from itertools import dropwhile

from refpk.errors import InputError
from refpk.formats.answers.answer_json import read_items, vector_items
from refpk.formats.files import placed
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.formats.rows import Row, rows_of
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation
from refpk.formats.tables.table import records
from refpk.limits import paced
from refpk.model.answer import item_numbers
from refpk.model.numbers import MAX_DERIVED_DIGITS, rational

_NUMBER_LIKE = re.compile(r"\W{0,3}\d[\deE\W]*+")
_COMMENT = re.compile(r"(?:^|(?<=\s))#(?![A-Z/0]++[!?,;\t]).*", re.MULTILINE)  # Not #N/A or #DIV/0!
_HEADINGS = [re.compile(p) for p in (r"[^\dx]*1|intercept|a", r"[^\dx]*2|slope|b")]
_NO_OBJECTIVE = re.compile(r"id|index|no\.?|nr\.?|unnamed: 0|weight|time|items|from|to|names")
_BIT = re.compile(r"-?[01](?:\.0*)?(?:e[+-]00)?")
_LISTED = re.compile(r"[^\s,;()\[\]']+")


def _is_number(word: str) -> bool:
    return bool(_NUMBER_LIKE.fullmatch(word.strip()))


def _counts(words: list[str], start: int) -> bool:
    try:
        return all(rational(word) == k for k, word in enumerate(words, start))
    except InputError:
        return False


def _is_point(row: Row) -> bool:
    """Above the points there may be a title and a header, which hold few numbers or none."""
    filled = [word.strip() for word in row.words if word.strip()]
    if len(filled) > 1 and not row.words[0].strip() and _counts(filled, 0):
        return False  # The header of a data frame whose columns have no names.
    numbers = sum(map(_is_number, filled))
    return 2 * numbers >= len(filled) or numbers > 1


def _table(text: str) -> tuple[str, list[str], list[Row]]:
    """Return the delimiter, the headings if there are any, and the rows of points."""
    text = _COMMENT.sub("", text)
    *before, last = text.strip().split("\n")
    last = before[-1] if before and last.strip().isdigit() else last
    unquoted = re.sub(r'"[^"]*+"', "_", last)
    # Between spaces a comma is a decimal mark, and then no number holds two.
    words = unquoted.split()
    commas = len(words) == 1 or any(w.count(",") > 1 or "," in (w[0], w[-1]) for w in words)
    delimiter = next((mark for mark in ";\t" + "," * commas if mark in unquoted), " ")
    spaced = delimiter == " " or (delimiter == "\t" and "\t\t" in last)
    found = list(rows_of(text) if spaced else records(text, delimiter))
    rows = list(dropwhile(lambda row: not _is_point(row), found))
    header = found[-len(rows) - 1].words if len(rows) < len(found) else []
    for end in (0, -1):  # The number of points may stand first or last.
        if (
            len(rows) > 1
            and len(filled := [word.strip() for word in rows[end].words if word.strip()]) == 1
            and filled[0].isdigit()
        ):
            if filled[0] == str(len(rows) - 1):
                del rows[end]
            elif len(rows[end].words) == 1:
                cause = f"it has one value, which does not count the {len(rows) - 1:,} points"
                raise InputError(f"line {rows[end].line}: {cause}.")
    if not rows:
        raise InputError("no line holds a point; expected two numbers a line.")
    for line, words in rows:
        if len(words) != len(rows[-1].words):
            counts = f"{len(words)} values, and line {rows[-1].line} has {len(rows[-1].words)}"
            raise InputError(f"line {line}: it has {counts}.")
    width = len(rows[0].words)
    return delimiter, list(map(heading, header)) if len(header) == width else [], rows


def _packing_columns(header: list[str], rows: list[Row], count: int, width: int) -> list[int]:
    """Return the columns of a 0/1 vector, in one cell or in one each, or that of item numbers."""
    if "items" in header:
        return [header.index("items")]
    for k in reversed(range(width if width > 2 else 0)):
        cells = (_LISTED.findall(row.words[k]) for row in rows)
        bits = (list(cell[0]) if len(cell) == 1 else cell for cell in cells)
        if count > 1 and all(
            len(cell) == count and all(map(_BIT.fullmatch, cell)) for cell in bits
        ):
            return [k]
    for start in (width - count, 0) if count and width >= count + 2 else ():
        if all(
            _BIT.fullmatch(word.strip())
            for row in rows
            for word in row.words[start : start + count]
        ):
            return list(range(start, start + count))
    return []


def _objective_columns(
    header: list[str], rows: list[Row], others: list[int], options: FrontOptions
) -> list[int]:
    """Return the columns of the two objectives: as told, as the header names them, or in order."""
    if options.columns:
        return list(options.picked(len(rows[0].words)))
    numeric = [k for k in others if any(_is_number(row.words[k]) for row in rows)]
    if header and options.objectives is None:
        named = [[k for k in numeric if name.fullmatch(header[k])] for name in _HEADINGS]
        if [*map(len, named)] == [1, 1]:
            return [named[0][0], named[1][0]]
    if header and len(numeric) > 2:
        numeric = [k for k in numeric if header[k] and not _NO_OBJECTIVE.fullmatch(header[k])]
    first = [row.words[numeric[0]].strip() for row in rows] if len(numeric) > 2 else []
    if (
        len(first) > 1
        and options.objectives is None
        and any(_counts(first, start) for start in (0, 1))
    ):
        warnings.warn(
            "the front's first column counts its rows, and was taken for an index.", stacklevel=2
        )
        del numeric[0]
    return [numeric[k] for k in options.picked(len(numeric))]


def points_of(text: str, options: FrontOptions) -> list[FrontPoint]:
    delimiter, header, rows = _table(text)
    width, count = len(rows[0].words), len(options.instance.items)
    packing = _packing_columns(header, rows, count, width)
    packing = [] if {k + 1 for k in packing} & set(options.columns or ()) else packing
    columns = _objective_columns(
        header, rows, [k for k in range(width) if k not in packing], options
    )
    notation = Notation.of((r.words[k] for r in rows for k in columns), delimiter, options.decimal)
    points = []
    for line, words in paced(rows):
        with placed(f"line {line}"):
            first, second = (
                notation.number(words[k], f"value {k + 1}", MAX_DERIVED_DIGITS) for k in columns
            )
            listed, items = [word for k in packing for word in _LISTED.findall(words[k])], None
            if packing and "items" in header:
                items = [item - options.first_item for item in item_numbers(read_items(listed))]
            elif packing:
                items = vector_items(listed[0] if len(listed) == 1 < count else listed, count)
            points.append(FrontPoint((first, second), items))
    return points
