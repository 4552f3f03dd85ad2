"""An answer as a table, with the columns from, to, intercept, slope and items (or x)."""

import re
from typing import Any

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation
from refpk.formats.tables.table import find_header, rows_below
from refpk.limits import paced
from refpk.model.numbers import MAX_DERIVED_DIGITS, end, excerpt

_NUMBERS = ("from", "to", "intercept", "slope")
_PACKING = ("items", "x")
_HARMLESS = ("", "names", "piece", "index", "id")
_INFINITY = re.compile(r"\W{0,2}(inf|infinity|∞)", re.IGNORECASE)


def _answer_columns(cells: list[str]) -> tuple[int, int]:
    headings = set(map(heading, cells))
    return bool(headings.intersection(_PACKING)), len(headings.intersection(_NUMBERS))


def is_answer_table(text: str) -> bool:
    return (
        not re.match(r"\s*+[\[{]", text)
        and (found := find_header(text, _answer_columns)) is not None
        and _answer_columns(found[1].words)[0] > 0
    )


def table_as_document(text: str) -> dict[str, Any]:
    """Return the answer as its JSON would have it."""
    delimiter, header = find_header(text, _answer_columns) or (",", None)
    if header is None:
        raise InputError("no header row names the column items.")
    headings = list(map(heading, header.words))
    columns = {name: k for k, name in enumerate(headings) if name in (*_NUMBERS, *_PACKING)}
    for name, cell in zip(headings, header.words):
        if name in columns and headings.count(name) > 1:
            raise InputError(f"line {header.line}: two columns are called {name}.")
        # Ends under other names must not pass unseen: the pieces would count as a bare set.
        if name not in columns and name not in _HARMLESS and not {"from", "to"} <= columns.keys():
            cause = f"the column {excerpt(cell)} is none of {', '.join((*_NUMBERS, *_PACKING))}"
            raise InputError(f"line {header.line}: {cause}.")
    rows = rows_below(text, delimiter, header)
    cells = (row.words[k] for row in rows for name, k in columns.items() if name in _NUMBERS)
    notation, pieces = Notation.of(cells, delimiter, None), []
    for line, words in paced(rows):
        piece: dict[str, Any] = {}
        with placed(f"line {line}"):
            for name, k in columns.items():
                cell = words[k].strip().removeprefix("'")
                if name in _PACKING:
                    listed = re.findall(r"[^\s,;()\[\]]+", cell)
                    piece[name] = cell if name == "x" and len(listed) == 1 else listed
                elif _INFINITY.fullmatch(cell):
                    piece[name] = end(cell, name)
                elif cell:
                    piece[name] = notation.number(cell, name, MAX_DERIVED_DIGITS)
        pieces.append(piece)
    return {"pieces": pieces}
