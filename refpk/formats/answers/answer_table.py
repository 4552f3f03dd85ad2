"""An answer as a table, with the columns from, to, intercept, slope and items (or x)."""

import re
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.answers.answer_json import answer_from
from refpk.formats.files import placed
from refpk.formats.tables.finding import Header, find_header, rectangle_below
from refpk.formats.tables.grid import Grid, is_filled
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation, is_number, require_calculated
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.summaries import is_label, is_like_a_label
from refpk.formats.tables.table_writer import NUMBER_SUFFIX, are_names, rounded
from refpk.limits import paced
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.names import Names
from refpk.model.numbers import MAX_DERIVED_DIGITS, MAX_PARAMETERS, end, excerpt
from refpk.model.wording import slope_headings

_OF_ONE = ("from", "to", "intercept", "slope")
_SLOPES = slope_headings(MAX_PARAMETERS)
_NUMBERS = (*_OF_ONE, *_SLOPES)
_PACKING = ("items", "x")
_HARMLESS = ("", "names", "piece", "index", "id", "remark", "remarks", "note", "notes")
_INFINITY = re.compile(r"\W{0,2}(inf|infinity|∞)", re.IGNORECASE)
_LISTED = re.compile(r"[^\s,;()\[\]]+")


def _answer_columns(cells: list[str]) -> tuple[int, int]:
    headings = set(map(heading, cells))
    return bool(headings.intersection(_PACKING)), len(headings.intersection(_NUMBERS))


def answer_header(content: str | Grid) -> Header | None:
    """Return the header, or None if the content is no answer's table."""
    if isinstance(content, str) and re.match(r"\s*+[\[{]", content):
        return None
    header = find_header(content, _answer_columns)
    return header if header and _answer_columns(header.cells)[0] else None


def likeness_to_an_answer(grid: Grid) -> int:
    """A sheet with numbers beside its packings beats one that merely has a cell called x."""
    if (header := answer_header(grid)) is None:
        return 0
    return 2 if _answer_columns(header.cells)[1] else 1


def answer_in_table(
    content: str | Grid, header: Header, first_item: int, instance: Instance | None
) -> Answer:
    with placed(f"line {header.line}"):
        require_calculated("".join(header.cells))
        columns = _columns(header)
    table = rectangle_below(content, header)
    _keep_pieces(table, columns)
    rows = table.rows
    _refuse_scattered_packings(table, columns)
    cells = (row.words[k] for row in rows for name, k in columns.items() if name in _NUMBERS)
    notation, pieces = Notation.of(cells, header.delimiter, None), []
    names = None if instance is None else Names(instance)
    for line, words in paced(rows):
        with placed(f"line {line}"):
            pieces.append(_piece({name: words[k] for name, k in columns.items()}, notation, names))
    answer = answer_from({"pieces": pieces}, first_item, names)
    for k, cell in enumerate(table.header.words):
        if k not in columns.values():
            column = [row.words[k] for row in rows]
            if cell.strip() and not _only_repeats(cell, column, answer, instance):
                left_out(f"the column {excerpt(cell)}")
            elif not cell.strip() and any(map(str.strip, column)):
                left_out(f"column {k + 1}")
    return answer


def _keep_pieces(table: Rectangle, columns: dict[str, int]) -> None:
    """Leave out notes and totals, which must not pass for pieces that pack nothing."""
    numbers = [k for name, k in columns.items() if name in _NUMBERS]
    others = [k for name, k in columns.items() if name not in _NUMBERS]
    if not numbers:  # Only its place in a numbering then shows an empty packing.
        others += [
            k for k in range(len(table.header.words)) if all(map(is_number, table.column(k)))
        ]
    table.keep_data(numbers, others)
    ends = [columns[name] for name in ("from", "to") if name in columns]
    totals = []
    for row in table.rows if numbers else ():
        has_ends = is_filled(row.words[k] for k in ends if not is_label(row.words[k].strip()))
        if has_ends or is_filled(row.words[k] for k in others):
            continue
        if any(map(is_like_a_label, row.words)) or any(table.is_summed_up(row, k) for k in numbers):
            totals.append(row)
    table.drop(totals, "totals")


def _refuse_scattered_packings(table: Rectangle, columns: dict[str, int]) -> None:
    """A packing that is spread over several cells must not be judged by its first part alone."""
    headings, advice = list(map(heading, table.header.words)), "list a packing in one cell"
    beside = columns["items"] + 1 if "items" in columns else len(headings)
    if not is_filled(table.header.words[beside : beside + 1]):
        for line, words in table.rows:
            if beside < len(words) and words[beside].strip().isdigit():
                raise InputError(f"line {line}: the items go on in the next cell; {advice}.")
    if "piece" in headings:
        labels = (cell.strip() for cell in table.column(headings.index("piece")))
        for (before, label), row in zip(pairwise(labels), table.rows[1:]):
            if before and label in ("", before):
                raise InputError(
                    f"line {row.line}: piece {excerpt(before)} goes on here; {advice}."
                )


def _columns(header: Header) -> dict[str, int]:
    headings = [re.sub(r"^slope (?=\d)", "slope", heading(cell)) for cell in header.cells]
    known = (*_NUMBERS, *_PACKING, "corners")
    columns = {name: k for k, name in enumerate(headings) if name in known}
    may_hide_ends = not {"from", "to"} <= columns.keys() and "slope2" not in columns
    for name, cell in zip(headings, header.cells):
        if name in columns and headings.count(name) > 1:
            raise InputError(f"two columns are called {name}.")
        # Ends under other names must not pass unseen: the pieces would count as a bare set.
        if (
            name not in columns
            and name not in _HARMLESS
            and not name.endswith(" number")
            and may_hide_ends
        ):
            ours = ", ".join((*_OF_ONE, f"slope1 to {_SLOPES[-1]}", "corners", *_PACKING))
            raise InputError(f"the column {excerpt(cell)} is none of {ours}.")
    slopes = [name for name in _SLOPES if name in columns]
    if slopes != _SLOPES[: len(slopes)]:
        raise InputError("the columns of the slopes must be numbered from 1, without a gap.")
    return columns


def _piece(cells: dict[str, str], notation: Notation, names: Names | None) -> dict[str, Any]:
    """Return a row as the answer's JSON would have it."""
    piece: dict[str, Any] = {}
    for name, text in cells.items():
        require_calculated(cell := text.strip().removeprefix("'"))
        if name == "items" and names:
            piece[name] = names.in_cell(cell)
        elif name in _PACKING:
            listed = _LISTED.findall(cell)
            is_bit_string = name == "x" and len(listed) == 1 and listed[0].isdigit()
            piece[name] = list(listed[0]) if is_bit_string else listed
        elif name == "corners":
            corners = map(_LISTED.findall, re.split(r"[)\]]", cell))
            piece[name] = [corner for corner in corners if corner] or None
        elif _INFINITY.fullmatch(cell):
            piece[name] = end(cell, name)
        elif cell or (name in _SLOPES and any(cells.get(other) for other in _SLOPES)):
            piece[name] = notation.number(cell, name, MAX_DERIVED_DIGITS)
    if piece.keys() & set(_SLOPES):
        piece["slopes"] = [piece.pop(name) for name in _SLOPES if name in cells]
    return piece


def _only_repeats(title: str, column: list[str], answer: Answer, instance: Instance | None) -> bool:
    """Say whether a column is one that we write beside the exact ones, and agrees with them."""
    if title == "names":
        packings = (piece.items for piece in answer.pieces)
        return instance is not None and are_names(column, packings, instance)
    if not title.endswith(NUMBER_SUFFIX):
        return False
    exact = [row.get(title.removesuffix(NUMBER_SUFFIX)) for row in answer.to_rows()]
    try:
        stated = [Decimal(cell) if cell.strip() else None for cell in column]
        return stated == list(map(rounded, exact))
    except InvalidOperation:
        return False
