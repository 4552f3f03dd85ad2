"""An instance: a capacity and items, in the user's own units."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat
from operator import attrgetter, countOf
from typing import Any, cast

from refpk.errors import InputError
from refpk.formats.tables.headings import NUMERIC, columns_of, roles_named
from refpk.formats.tables.summary_rows import TableRow, positions_to_skip
from refpk.limits import in_bulk, paced, reserve
from refpk.model.display import ROWS, html_table, short_repr
from refpk.model.numbers import Number, Rational, excerpt, rational, slope_or_slopes
from refpk.model.wording import counted, number, slope_headings

MAX_ITEMS = 1_000_000


def refuse_too_many(count: int) -> None:
    """Raise InputError if an instance of `count` items passes the limit."""
    if count > MAX_ITEMS:
        raise InputError(f"{excerpt(count)} items are too many; the limit is {MAX_ITEMS:,} items.")


@dataclass(frozen=True, init=False, slots=True)
class Item:
    """A weight, and the profit `intercept + λ·slope`.

    With several parameters, give a sequence as `slope`, and read it back as `slopes`. The profit
    is then `intercept + λ₁·slopes[0] + λ₂·slopes[1] + …`. `name` is any text, or None.

    Raises InputError for a negative weight, or a value that is no finite number.
    """

    weight: Rational
    intercept: Rational
    slope: Rational
    name: str | None

    def __init__(
        self,
        weight: Number,
        intercept: Number,
        slope: Number | Sequence[Number],
        name: str | None = None,
    ) -> None:
        object.__setattr__(self, "weight", rational(weight, "weight"))
        object.__setattr__(self, "intercept", rational(intercept, "intercept"))
        object.__setattr__(self, "slope", slope_or_slopes(slope))
        object.__setattr__(self, "name", name)
        if self.weight < 0:
            raise InputError(f"weight is {excerpt(self.weight)}; weights cannot be negative.")
        if name is not None and not isinstance(name, str):
            raise InputError(f"name is {excerpt(name)}; a name must be text.")

    @property
    def slopes(self) -> tuple[Rational, ...]:
        """A slope for each parameter."""
        return self.slope if isinstance(self.slope, tuple) else (self.slope,)

    __repr__ = short_repr


def _field_names(record: Any) -> Sequence[Any] | None:
    """Return the names in a named tuple, a numpy record, or a row of pandas or of a database."""
    if hasattr(record, "_fields"):
        return cast(Sequence[Any], record._fields)
    if hasattr(record, "keys"):
        return list(record.keys())
    return cast(Sequence[Any] | None, getattr(getattr(record, "dtype", None), "names", None))


@lru_cache(32)
def _positions(names: tuple[str, ...]) -> dict[str, int] | None:
    """Say where each role stands among a record's fields, or None if they count by position."""
    in_place = zip(map(roles_named, zip(names)), (*NUMERIC, "name"))
    by_position = len(names) in (3, 4) and all(roles <= {own} for roles, own in in_place)
    try:
        return columns_of(names)
    except InputError:
        if by_position:
            return None
        raise


def _name(value: Any) -> str | None:
    """A data frame has NaN for a missing name, and may number its items."""
    if isinstance(value, str):
        return value or None
    return None if value is None or str(value) in ("nan", "<NA>") else str(value)


def _item(position: int, given: Any) -> Item:
    try:
        if isinstance(given, Item):
            return given
        if isinstance(given, Mapping):
            if "slopes" in given:
                others = {key: value for key, value in given.items() if key != "slopes"}
                return Item(slope=given["slopes"], **others)
            return Item(**given)
        names = None if type(given) in (tuple, list) else _field_names(given)
        if names and (at := _positions(tuple(map(str, names)))):
            values = list(given)
            weight, intercept, slope = (values[at[role]] if role in at else 0 for role in NUMERIC)
            return Item(
                weight, intercept, slope, _name(values[at["name"]]) if "name" in at else None
            )
        if not isinstance(given, str | bytes):
            return Item(*given)
    except InputError as error:
        raise InputError(f"item {position}: {error}") from None
    except TypeError:
        pass
    raise InputError(f"item {position}: expected weight, intercept, slope and at most a name.")


def _listed(column: Any) -> list[Any]:
    """Take Python's own integers from an array. A float32 stays one, to keep its spelling."""
    is_float = getattr(getattr(column, "dtype", None), "kind", "f") == "f"
    if is_float and hasattr(column, "to_numpy"):
        column = column.to_numpy()
    return list(column if is_float or not hasattr(column, "tolist") else column.tolist())


def _refuse_mixed_lengths(items: Sequence[Item]) -> None:
    if tuple not in map(type, map(attrgetter("slope"), items)):
        return
    first = len(items[0].slopes)
    for position, item in enumerate(items):
        if len(item.slopes) != first:
            raise InputError(
                f"item {position} has {counted(len(item.slopes), 'slope')}, but item 0 has "
                f"{first}; every item needs one slope for each parameter."
            )


@in_bulk()
def items_of(
    weights: Sequence[Any], intercepts: Sequence[Any], slopes: Sequence[Any]
) -> Sequence[Item]:
    """Make items of equally long columns; of integers, several times faster than one by one."""
    columns, n = (weights, intercepts, slopes), len(weights)
    reserve(80 * n)
    if any(countOf(map(type, c), int) < n for c in columns) or min(weights, default=0) < 0:
        return [_item(*pair) for pair in enumerate(zip(paced(weights), intercepts, slopes))]
    items = list(map(object.__new__, repeat(Item, n)))
    for name, column in zip(Item.__slots__, (*columns, repeat(None))):
        deque(map(getattr(Item, name).__set__, items, column), 0)
    return items


@dataclass(frozen=True, init=False)
class Instance:
    """A capacity and items. An item may be (weight, intercept, slope), a dict or a named tuple.

    >>> Instance("5/2", [(1, 3, -1), {"weight": 2, "intercept": 0.1, "slope": 1}]).items[1]
    Item(weight=2, intercept=Fraction(1, 10), slope=1, name=None)
    """

    capacity: Rational
    items: tuple[Item, ...]
    note: str | None

    def __init__(
        self,
        capacity: Number,
        items: Iterable[Item | Sequence[Number] | Mapping[str, Any]],
        note: str | None = None,
    ) -> None:
        object.__setattr__(self, "capacity", rational(capacity, "capacity"))
        if hasattr(items, "columns"):
            items = Instance.from_frame(items, capacity).items
        listed: tuple[Any, ...] = tuple(items)
        if countOf(map(type, listed), Item) < len(listed):
            with in_bulk():
                listed = tuple(_item(*pair) for pair in enumerate(paced(listed)))
        object.__setattr__(self, "items", listed)
        object.__setattr__(self, "note", note)
        if self.capacity < 0:
            raise InputError(f"capacity is {excerpt(self.capacity)}; it cannot be negative.")
        if note is not None and not isinstance(note, str):
            raise InputError(f"note is {excerpt(note)}; a note must be text.")
        refuse_too_many(len(self.items))
        _refuse_mixed_lengths(self.items)

    @property
    def parameters(self) -> int:
        """The number of parameters, which is every item's number of slopes."""
        return len(self.items[0].slopes) if self.items else 1

    @staticmethod
    def from_columns(
        capacity: Number,
        weights: Iterable[Number],
        intercepts: Iterable[Number],
        slopes: Iterable[Number] | None = None,
        names: Iterable[str | None] | None = None,
    ) -> "Instance":
        """Build an instance from lists or arrays. Without slopes it is an ordinary knapsack.

        >>> Instance.from_columns(5, [3, 4], [10, 12]).items[1]
        Item(weight=4, intercept=12, slope=0, name=None)
        """
        given = {"weights": weights, "intercepts": intercepts, "slopes": slopes, "names": names}
        columns = {key: _listed(column) for key, column in given.items() if column is not None}
        count = len(columns["weights"])
        refuse_too_many(count)
        for key, column in columns.items():
            if len(column) != count:
                raise InputError(f"there are {count:,} weights but {len(column):,} {key}.")
        numbers = columns["weights"], columns["intercepts"], columns.get("slopes", [0] * count)
        if names is None:
            return Instance(capacity, items_of(*numbers))
        rows: Iterable[Any] = zip(*numbers, map(_name, columns["names"]))
        return Instance(capacity, rows)

    @staticmethod
    def from_frame(frame: Any, capacity: Number, *, summary_rows: str | None = None) -> "Instance":
        """Build an instance from a data frame or a dict of columns, headed as a table would be.

        A row of totals is treated as in a table; `summary_rows` may be "keep" or "skip".
        """
        keys = list(getattr(frame, "columns", frame))
        at = columns_of(list(map(str, keys)))
        columns = [frame[keys[at[role]]] if role in at else None for role in (*NUMERIC, "name")]
        labels = list(index) if not callable(index := getattr(frame, "index", list)) else []
        if "name" not in at and labels and all(isinstance(label, str) for label in labels):
            columns[-1] = labels
        items = Instance.from_columns(capacity, *cast(list[Any], columns)).items
        texts = [label if isinstance(label, str) else "" for label in labels] or [""] * len(items)
        rows = [
            TableRow(
                f"row {k}",
                item.name or text,
                text or item.name or "",
                (item.weight, item.intercept, item.slope),
            )
            for k, (item, text) in enumerate(zip(items, texts))
        ]
        skipped = positions_to_skip(rows, summary_rows, 'summary_rows="{}"')
        return Instance(capacity, [item for k, item in enumerate(items) if k not in skipped])

    __repr__ = short_repr

    def _repr_html_(self) -> str:
        rows = (
            [str(k), item.name or "", *map(number, (item.weight, item.intercept, *item.slopes))]
            for k, item in enumerate(self.items[:ROWS])
        )
        caption = f"{counted(len(self.items), 'item')}, capacity {number(self.capacity)}"
        return html_table(
            caption,
            ["item", "name", "weight", "intercept", *slope_headings(self.parameters)],
            rows,
            len(self.items),
        )
