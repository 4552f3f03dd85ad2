"""Items from Python's own tables: data frames, dicts of columns, and records with named fields."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from refpk.errors import InputError, WrongType
from refpk.formats.accounting import accounted, left_out
from refpk.formats.files import placed
from refpk.formats.objectives import slope_column, slope_of
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.columns import Columns, columns_of
from refpk.formats.tables.given_columns import NamedColumns, headed, named_columns
from refpk.formats.tables.headings import NUMERIC, roles_named
from refpk.formats.tables.notation import different_texts
from refpk.formats.tables.summaries import is_label
from refpk.formats.tables.summary_rows import TableRow, positions_to_skip
from refpk.limits import paced
from refpk.model.instance import Instance, Item, column_values, name_from
from refpk.model.numbers import excerpt


class HeadedItems(NamedTuple):
    items: Sequence[Item]
    headings: Mapping[str, str]


def read_frame(frame: Any, **options: Any) -> HeadedItems:
    """Read a user's frame for `Instance`, with a warning of its own."""
    with accounted("the frame", depth=2):
        return items_of_frame(frame, ReadOptions(**options))


def read_records(records: Sequence[Any]) -> list[Any]:
    """Put the fields of each named record in the order of `Item`, and pass other entries on."""
    with accounted("the items", depth=2):
        return _of_records(records)


def items_in(arrays: Sequence[Any], columns: Columns, names: Any = None) -> Sequence[Item]:
    """Make items of the arrays that have roles. `names` stands in if none has the name."""
    weights, intercepts, *slopes = (column_values(arrays[k], role) for role, k in columns.numbers)
    for role, column in zip(columns.numbers[2:], slopes):
        if len(column) != len(weights):
            raise InputError(
                f"there are {len(weights):,} weights but {len(column):,} of {role[0]}."
            )
    names = names if columns.name is None else arrays[columns.name]
    return Instance.from_columns(
        0, weights, intercepts, slope_column(slopes, len(weights)), names
    ).items


def text_columns(arrays: Sequence[Any]) -> dict[int, int]:
    """Return the arrays that hold text and no numbers, each with its count of different texts."""
    counts = (different_texts(map(_cell, a)) if isinstance(a, Iterable) else None for a in arrays)
    return {position: count for position, count in enumerate(counts) if count is not None}


def _cell(value: Any) -> str:
    """Return text as it is, a missing value as a blank, and anything else as a number."""
    if isinstance(value, str):
        return value
    return "" if name_from(value) is None else "0"


def items_of_frame(frame: Any, options: ReadOptions) -> HeadedItems:
    """Return the items of a data frame or a dict of columns, without its summary rows."""
    if not isinstance(frame, Mapping) and not hasattr(frame, "columns"):
        expected = "expected a data frame or a dict of columns"
        raise WrongType(f"frame is of type {type(frame).__name__}; {expected}.")
    named = named_columns(options.columns)
    keys, arrays = _columns_of_frame(frame, named)
    index = getattr(frame, "index", ())
    labels = [] if callable(index) else list(index)
    named_by_index = bool(labels) and all(isinstance(label, str) for label in labels)
    texts = text_columns(arrays)
    if named_by_index:
        texts = dict.fromkeys(texts, 0)
    columns = columns_of(keys, options.objectives, named, texts)
    columns.account_for(range(len(keys)))
    items = items_in(arrays, columns, labels if named_by_index else None)
    rows = []
    for k, (item, label) in enumerate(zip(items, labels or [""] * len(items))):
        text, name = label if isinstance(label, str) else "", item.name or ""
        numbers = (item.weight, item.intercept, *item.slopes)
        if "name" in columns.assumed:  # As in a table, only an outright label then counts.
            text, name = name if is_label(name) else text, ""
        rows.append(TableRow(f"row {k}", name or text, text or name, numbers, [item.name or ""]))
    skipped = positions_to_skip(rows, options.summary_rows)
    return HeadedItems([item for k, item in enumerate(items) if k not in skipped], columns.headings)


def _columns_of_frame(frame: Any, named: NamedColumns) -> tuple[list[str], list[Any]]:
    """Return the headings and the columns. An index counts as one if its name gives it a role."""
    keys = list(getattr(frame, "columns", frame))
    if not hasattr(frame, "iloc"):
        return list(map(str, keys)), [frame[key] for key in keys]
    headings = list(map(str, keys))
    arrays = [frame.iloc[:, k] for k in range(len(keys))]  # Two may have the same heading.
    for level, title in enumerate(frame.index.names):
        labels = list(frame.index.get_level_values(level))
        if title is None or str(title) in headings:
            continue
        is_named = any(headed(name, [str(title)]) for names in named.values() for name in names)
        if is_named or roles_named([str(title)]) - roles_named(headings):
            headings.append(str(title))
            arrays.append(labels)
        elif frame.index.nlevels > 1 or not all(isinstance(label, str) for label in labels):
            left_out(f"the index {excerpt(title)}")
    return headings, arrays


def _field_names(record: Any) -> tuple[str, ...]:
    """Return the names in a named tuple, a numpy record, or a row of pandas or of a database."""
    if hasattr(record, "_fields"):
        return tuple(map(str, record._fields))
    if hasattr(record, "keys") and not isinstance(record, Mapping):
        return tuple(map(str, record.keys()))
    return tuple(getattr(getattr(record, "dtype", None), "names", None) or ())


def _fields_of(names: Sequence[str]) -> Columns | None:
    """Say where each role stands among a record's fields, or None if they count by position."""
    try:
        columns = columns_of(names, can_ask=False)
    except InputError:
        in_place = (roles_named([name]) <= {own} for name, own in zip(names, (*NUMERIC, "name")))
        if len(names) in (3, 4) and all(in_place):
            return None
        raise
    # The field Index is the row's own label, which pandas puts in front.
    columns.account_for((k for k, name in enumerate(names) if name.lower() != "index"), "field")
    return columns


def _of_records(records: Sequence[Any]) -> list[Any]:
    layouts: dict[tuple[str, ...], Columns | None] = {(): None}
    items = []
    for position, record in enumerate(paced(records)):
        if (names := _field_names(record)) not in layouts:
            with placed(f"item {position}"):
                layouts[names] = _fields_of(names)
        if columns := layouts[names]:
            values = list(record)
            slope = slope_of([values[k] for k in columns.objectives[1:]])
            name = None if columns.name is None else name_from(values[columns.name])
            items.append((values[columns.weight], values[columns.objectives[0]], slope, name))
        else:
            items.append(record)
    return items
