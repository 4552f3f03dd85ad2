"""Items from Python's own tables: data frames, dicts of columns, and records with named fields."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Sized
from functools import cache
from typing import Any

from refpk.errors import InputError, WrongType
from refpk.formats.accounting import accounted, left_out
from refpk.formats.capacities import amounts_in, mention_idle_limits, settled
from refpk.formats.files import placed
from refpk.formats.objectives import slope_column, slope_of
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.assembly import assembled
from refpk.formats.tables.columns import Columns, columns_of
from refpk.formats.tables.given_columns import NamedColumns, describes_a_plan, headed, named_columns
from refpk.formats.tables.headings import IDENTIFYING, NUMERIC, heading, roles_named
from refpk.formats.tables.item_cells import ItemCells
from refpk.formats.tables.notation import different_texts
from refpk.formats.tables.summaries import is_label
from refpk.formats.tables.summary_rows import TableRow, positions_to_skip
from refpk.limits import paced
from refpk.model.instance import Instance, Item, column_values, name_from
from refpk.model.numbers import Rational, excerpt, format_number, is_list, rational
from refpk.model.origin import NO_ORIGIN


def read_frame(frame: Any, capacity: Any, **options: Any) -> Instance:
    """Read a user's frame for `Instance`, with a warning of its own."""
    amount, limits = amounts_in(capacity) if isinstance(capacity, Mapping) else (capacity, {})
    amount = None if limits else rational(amount, "capacity")
    with accounted("the frame", depth=2):
        instance = instance_of_frame(frame, settled(ReadOptions(amount, limits=limits, **options)))
        mention_idle_limits(limits or None, instance)
        return instance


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


def instance_in(
    arrays: Sequence[Any],
    columns: Columns,
    items: Sequence[Item],
    options: ReadOptions,
    skipped: Collection[int] = (),
    noun: str = "column",
) -> Instance:
    """Give the arrays' items their limits and rules. The options have the capacity."""
    kept = [k for k in range(len(items)) if k not in skipped]

    def values(position: int) -> list[Any]:
        column = column_values(arrays[position], title := excerpt(columns.cells[position]))
        if len(column) != len(items):
            raise InputError(f"there are {len(items):,} weights but {len(column):,} of {title}.")
        return [column[k] for k in kept]

    @cache
    def texts(position: int) -> list[str]:
        array = arrays[position]
        is_other = position in columns.others
        if is_other and not (
            is_list(array) and isinstance(array, Sized) and len(array) == len(items)
        ):
            return [""] * len(kept)
        return list(map(_text, values(position)))

    def place(item: int, position: int) -> str:
        return f"row {kept[item]}, {noun} {excerpt(columns.cells[position])}"

    def numbers(position: int) -> list[Rational]:
        amounts = []
        for item, value in enumerate(paced(values(position))):
            with placed(place(item, position)):
                amounts.append(rational(value, "the amount"))
        return amounts

    given = options.limits.values() or [options.capacity]
    amounts = [rational(amount, "capacity") for amount in given]
    cells = ItemCells(columns, texts, place)
    return assembled([items[k] for k in kept], cells, amounts, numbers, NO_ORIGIN, noun)


def _text(value: Any) -> str:
    """Return a value as a cell would show it, and a list with a line for each entry."""
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
        return "\n".join(map(_text, value))
    if type(value) is int:
        return format_number(value)
    return (name_from(value) or "").strip()


def text_columns(arrays: Sequence[Any]) -> dict[int, int]:
    """Return the arrays that hold text and no numbers, each with its count of different texts."""
    counts = (different_texts(map(_cell, a)) if isinstance(a, Iterable) else None for a in arrays)
    return {position: count for position, count in enumerate(counts) if count is not None}


def _cell(value: Any) -> str:
    """Return text as it is, a missing value as a blank, and anything else as a number."""
    if isinstance(value, str):
        return value
    return "" if name_from(value) is None else "0"


def instance_of_frame(frame: Any, options: ReadOptions) -> Instance:
    """Read a data frame or a dict of columns, without its summary rows."""
    if not isinstance(frame, Mapping) and not hasattr(frame, "columns"):
        expected = "expected a data frame or a dict of columns"
        raise WrongType(f"frame is of type {type(frame).__name__}; {expected}.")
    named = named_columns(options)
    keys, arrays = _columns_of_frame(frame, named)
    index = getattr(frame, "index", ())
    labels = [] if callable(index) else list(index)
    named_by_index = bool(labels) and all(isinstance(label, str) for label in labels)
    texts = text_columns(arrays)
    if named_by_index:
        texts = dict.fromkeys(texts, 0)
    columns = columns_of(keys, options.objectives, named, texts)
    items = items_in(arrays, columns, labels if named_by_index else None)
    rows = []
    for k, (item, label) in enumerate(zip(items, labels or [""] * len(items))):
        text, name = label if isinstance(label, str) else "", item.name or ""
        numbers = (item.weight, item.intercept, *item.slopes)
        if "name" in columns.assumed:  # As in a table, only an outright label then counts.
            text, name = name if is_label(name) else text, ""
        rows.append(TableRow(f"row {k}", name or text, text or name, numbers, [item.name or ""]))
    skipped = positions_to_skip(rows, options.summary_rows)
    return instance_in(arrays, columns, items, options, skipped)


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
        are_names = frame.index.nlevels == 1 and all(isinstance(label, str) for label in labels)
        are_ids = describes_a_plan(named) and IDENTIFYING.search(heading(str(title)))
        if (
            is_named
            or (are_ids and not are_names)
            or roles_named([str(title)]) - roles_named(headings)
        ):
            headings.append(str(title))
            arrays.append(labels)
        elif not are_names:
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
