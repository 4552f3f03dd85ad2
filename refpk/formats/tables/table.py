"""Items as CSV or TSV, as people and spreadsheets save them."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from refpk.errors import InputError
from refpk.formats.files import MAX_BYTES, placed
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row
from refpk.formats.tables.headings import NUMERIC, columns_of, roles_named
from refpk.formats.tables.notation import GUARDED_INSIDE, Notation, unguarded
from refpk.formats.tables.summary_rows import TableRow, is_label, positions_to_skip, suspects
from refpk.limits import checkpoint, in_bulk, paced
from refpk.model.instance import Instance, Item, refuse_too_many
from refpk.model.numbers import Rational

OWN_HEADER = ("name", "weight", "intercept", "slope", "capacity")
_TITLE_ROWS = 100
_NUMBER_LIKE = re.compile(r"\W*+\d")


def records(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """Yield the rows that are not blank, each with the line on which it starts."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    source = io.StringIO(text)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            checkpoint()
            if any(cell.strip() for cell in cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quoted cell is cut off or broken ({error}).") from None


def find_header(
    text: str, score: Callable[[list[str]], tuple[int, int]] | None = None
) -> tuple[str, Row] | None:
    """Return the delimiter and the row that scores best as a header, if any scores over (0, 1)."""
    best, most = None, (0, 1)
    for delimiter in ",;\t|":
        for row in islice(records(text[:1_000_000], delimiter, strict=False), _TITLE_ROWS):
            if (points := (score or _item_roles)(row.words)) > most:
                best, most = (delimiter, row), points
    return best


def _item_roles(cells: list[str]) -> tuple[int, int]:
    roles = roles_named(cells)
    return (len(roles.intersection(NUMERIC)), len(roles)) if len(roles) > 1 else (0, 0)


def rows_below(text: str, delimiter: str, header: Row) -> list[Row]:
    """Return the rows under the header, each as wide as it, without comments and its repeats."""
    below = "\n" * (header.line - 1) + text.split("\n", header.line - 1)[-1]
    rows, width = [], len(header.words)
    for line, cells in records(below, delimiter):
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"line {line}: the row has more cells than the header's {width}; "
                f"quote any cell that holds {delimiter!r}."
            )
        if cells != header.words and not (len(cells) == 1 and cells[0][0] == "#"):
            rows.append(Row(line, cells[:width] + [""] * (width - len(cells))))
    return rows


@in_bulk()
def read(text: str, options: ReadOptions) -> Instance:
    if (found := find_header(text)) is None:
        raise InputError("no header row names the columns weight, intercept and slope.")
    delimiter, header = found
    refuse_too_many(min(text.count("\n"), text.count(delimiter) // (len(header.words) - 1)) - 1000)
    rows = rows_below(text, delimiter, header)
    wordy = [
        k
        for k in range(len(header.words))
        if rows and not any(_NUMBER_LIKE.match(row.words[k]) for row in rows)
    ]
    with placed(f"line {header.line}"):
        columns = columns_of(header.words, options.objectives, wordy)
    numeric = [position for role, position in columns.items() if role != "name"]
    notation = Notation.of(
        (row.words[k] for row in rows for k in numeric), delimiter, options.decimal
    )

    def cell(row: Row, role: str, absent: str = "") -> str:
        return row.words[columns[role]].strip() if role in columns else absent

    def numbers(row: Row) -> tuple[Rational, ...]:
        return tuple(notation.number(cell(row, role, "0"), role) for role in NUMERIC)

    # A row may hold the capacity and nothing else.
    listed = [
        row
        for row in rows
        if not cell(row, "capacity") or any(cell(row, role) for role in (*NUMERIC, "name"))
    ]
    inside, entries = GUARDED_INSIDE in header.words, []
    texts = [k for k in range(len(header.words)) if k not in numeric]
    for row in paced(listed):
        name, values = unguarded(cell(row, "name"), inside), None
        with suppress(InputError):
            values = numbers(row)
        labels = (
            text.strip()
            for text in (row.words if values is None else map(row.words.__getitem__, texts))
        )
        entries.append(
            TableRow(f"line {row.line}", name, next(filter(is_label, labels), name), values)
        )
    for row, entry in zip(listed, entries):
        if entry.numbers is None and (options.summary_rows == "keep" or not is_label(entry.label)):
            with placed(entry.place):
                numbers(row)  # This raises the error that was put off.
    if options.summary_rows is None and _is_our_own(
        header, [cell(row, "capacity") for row in listed]
    ):
        skipped = _skipped_of_our_own(entries, listed)
    else:
        skipped = positions_to_skip(entries, options.summary_rows, "--summary-rows {}")

    items, gone = [], {listed[position].line for position in skipped}
    for row, entry in zip(paced(listed), entries):
        if row.line not in gone:
            with placed(entry.place):
                weight, intercept, slope = entry.numbers or numbers(row)
                items.append(Item(weight, intercept, slope, entry.name or None))
    if options.capacity is not None:
        return Instance(options.capacity, items)
    capacities = set()
    for row in rows:
        if cell(row, "capacity") and row.line not in gone:
            with placed(f"line {row.line}"):
                capacities.add(notation.number(cell(row, "capacity"), "capacity"))
    if len(capacities) != 1:
        cause = "the capacity column has several values" if capacities else "it has no capacity"
        raise InputError(f"{cause}; give one with --capacity.")
    return Instance(capacities.pop(), items)


def _is_our_own(header: Row, capacities: list[str]) -> bool:
    own_header = tuple(word for word in header.words if word != GUARDED_INSIDE) == OWN_HEADER
    return own_header and bool(capacities and capacities[0]) and len({*capacities} - {""}) == 1


def _skipped_of_our_own(entries: list[TableRow], rows: list[Row]) -> set[int]:
    """Every row that refpk writes is an item. One that is not marked so may have been added."""
    skipped = set()
    for position, _, why in suspects(entries):
        place, marked = entries[position].place, rows[position].words[len(OWN_HEADER) - 1].strip()
        if entries[position].numbers is None:
            warnings.warn(f"{place} {why}, and was skipped.", stacklevel=3)
            skipped.add(position)
        elif not marked:
            warnings.warn(
                f"{place} {why}. It was kept as an item, since the table is as refpk writes them; "
                "--summary-rows skip leaves it out.",
                stacklevel=3,
            )
    return skipped
