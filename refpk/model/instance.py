"""An instance: a capacity, items and perhaps further constraints, in the user's own units."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from operator import attrgetter, countOf
from typing import Any

from refpk.errors import InputError, require_type
from refpk.limits import in_bulk, paced, reserve
from refpk.model.constraint import Constraint, constraints_on
from refpk.model.display import ROWS, brief, html_table, short_repr
from refpk.model.numbers import Number, Rational, excerpt, rational, slope_or_slopes
from refpk.model.origin import NO_ORIGIN, Origin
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
    slope: Rational | tuple[Rational, ...]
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

    @property
    def values(self) -> tuple[Rational, ...]:
        """The item's objective values: the intercept, followed by the slopes."""
        return (self.intercept, *self.slopes)

    __repr__ = short_repr


def name_from(value: Any) -> str | None:
    """Read a name from an array, which has NaN for a missing one, and may number its items."""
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
        if not isinstance(given, str | bytes):
            return Item(*given)
    except InputError as error:
        raise InputError(f"item {position}: {error}") from None
    except TypeError:
        pass
    raise InputError(f"item {position}: expected weight, intercept, slope and at most a name.")


def column_values(column: Any, name: str) -> list[Any]:
    """Take Python's own integers from an array. A float32 stays one, to keep its spelling."""
    require_type(column, Iterable, name, "a list or an array")
    if hasattr(column, "columns") and hasattr(column, "to_numpy"):
        return list(zip(*(column_values(column[key], name) for key in column.columns)))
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
    """A capacity, items, and perhaps further constraints. A *packing* keeps them all.

    `capacity` is a number from 0 up. Each of `items` is an `Item`, a tuple (weight, intercept,
    slope) with perhaps a name at its end, a dict with those keys, or a record such as a named
    tuple, which is read by the names of its fields. `items` may also be a data frame, as in
    `from_frame`. With several parameters, each slope is a sequence. `note` is any text, or None.
    Each of `constraints` is a `Constraint`, or a dict with its keys.

    Raises InputError, naming the item, for a negative weight, a value that is no finite number,
    items that differ in their number of slopes, or more than a million items.

    >>> Instance("5/2", [(1, 3, -1), {"weight": 2, "intercept": 0.1, "slope": 1}]).items[1]
    Item(weight=2, intercept=Fraction(1, 10), slope=1, name=None)
    """

    capacity: Rational
    items: tuple[Item, ...]
    note: str | None
    headings: Mapping[str, str] | None = field(default=None, repr=False, compare=False)
    """The user's words for "name", "weight", "intercept" and "slope", or "slope1", "slope2", …,
    as a table gave them. Workbooks and pictures show them."""
    constraints: tuple[Constraint, ...] = field(default=(), repr=False)
    origin: Origin = field(default=NO_ORIGIN, repr=False, compare=False)
    """What else its table held, for the sheet that people read. Not public API."""

    def __init__(
        self,
        capacity: Number,
        items: Iterable[Item | Sequence[Number | Sequence[Number]] | Mapping[str, Any]],
        note: str | None = None,
        headings: Mapping[str, str] | None = None,
        constraints: Iterable[Constraint | Mapping[str, Any]] = (),
        origin: Origin = NO_ORIGIN,
    ) -> None:
        object.__setattr__(self, "capacity", rational(capacity, "capacity"))
        if hasattr(items, "columns"):
            from refpk.formats.tables.frames import read_frame  # The readers import this module.

            table = read_frame(items, 0)
            items, headings, origin = table.items, table.headings, table.origin
        require_type(items, Iterable, "items", "a list of (weight, intercept, slope)")
        listed: Sequence[Any] = tuple(items)
        if (kinds := set(map(type, listed))) - {Item}:
            with in_bulk():
                if kinds - {Item, tuple, list, dict}:
                    from refpk.formats.tables.frames import read_records

                    listed = read_records(listed)
                listed = tuple(_item(*pair) for pair in enumerate(paced(listed)))
        object.__setattr__(self, "items", listed)
        object.__setattr__(self, "note", note)
        object.__setattr__(self, "headings", headings)
        is_of_others = any(len(column.cells) not in (0, len(listed)) for column in origin.columns)
        object.__setattr__(self, "origin", NO_ORIGIN if is_of_others else origin)
        if self.capacity < 0:
            raise InputError(f"capacity is {excerpt(self.capacity)}; it cannot be negative.")
        if note is not None and not isinstance(note, str):
            raise InputError(f"note is {excerpt(note)}; a note must be text.")
        refuse_too_many(len(self.items))
        _refuse_mixed_lengths(self.items)
        object.__setattr__(self, "constraints", constraints_on(len(self.items), constraints))

    @property
    def parameters(self) -> int:
        """The number of parameters, which is every item's number of slopes."""
        return len(self.items[0].slopes) if self.items else 1

    def called(self, role: str, otherwise: str | None = None) -> str:
        """Return the user's heading for a role. Not public API."""
        return (self.headings or {}).get(role) or otherwise or role

    def constraint_called(self, position: int) -> str:
        """Name a constraint in a message. Not public API."""
        name = self.constraints[position].name
        return f'the constraint "{name}"' if name else f"constraint {position}"

    @property
    def roles(self) -> list[str]:
        """The objectives' roles. Not public API."""
        return ["intercept", *slope_headings(self.parameters)]

    def slope_columns(self) -> list[Sequence[Rational]]:
        """Return the slopes of each parameter. Not public API."""
        slopes: list[Any] = [item.slope for item in self.items]
        return [slopes] if self.parameters == 1 else list(zip(*slopes))

    @staticmethod
    def from_columns(
        capacity: Number,
        weights: Iterable[Number],
        intercepts: Iterable[Number],
        slopes: Iterable[Number] | Iterable[Sequence[Number]] | None = None,
        names: Iterable[str | None] | None = None,
        constraints: Iterable[Constraint | Mapping[str, Any]] = (),
    ) -> "Instance":
        """Build an instance from lists or arrays, each with an entry for every item.

        Without `slopes` it is an ordinary knapsack. With several parameters, `slopes` has a row for
        each item and a column for each parameter. `names` may have None for an item with no name.
        `constraints` are as for `Instance`.

        Returns the instance. Raises InputError if the lengths differ, or as `Instance` does.

        >>> Instance.from_columns(5, [3, 4], [10, 12]).items[1]
        Item(weight=4, intercept=12, slope=0, name=None)
        """
        given = {"weights": weights, "intercepts": intercepts, "slopes": slopes, "names": names}
        wanted = [
            key for key in given if given[key] is not None or key in ("weights", "intercepts")
        ]
        columns = {key: column_values(given[key], key) for key in wanted}
        count = len(columns["weights"])
        refuse_too_many(count)
        for key, column in columns.items():
            if len(column) != count:
                raise InputError(f"there are {count:,} weights but {len(column):,} {key}.")
        numbers = columns["weights"], columns["intercepts"], columns.get("slopes", [0] * count)
        if names is None:
            return Instance(capacity, items_of(*numbers), constraints=constraints)
        rows: Iterable[Any] = zip(*numbers, map(name_from, columns["names"]))
        return Instance(capacity, rows, constraints=constraints)

    @staticmethod
    def from_frame(
        frame: Any,
        capacity: Number | Mapping[str, Number],
        *,
        summary_rows: str | None = None,
        columns: Mapping[str, str | int | Sequence[str | int]] | None = None,
        objectives: Sequence[int] | None = None,
    ) -> "Instance":
        """Build an instance from a data frame or a dict of columns, headed as a table would be.

        `capacity`, `summary_rows`, `columns` and `objectives` are as in `refpk.read`. So several
        columns may have a limit, and others may give rules.

        Returns the instance, and warns of any column or row that it leaves out. Raises InputError
        if a role has no column or could have two, if a row may be a total, or as `Instance` does.

        >>> frame = {"Cost": [3, 4], "Gain": [10, 12]}
        >>> Instance.from_frame(frame, 5, columns={"weight": "Cost", "profit": "Gain"}).items[1]
        Item(weight=4, intercept=12, slope=0, name=None)
        """
        from refpk.formats.tables.frames import read_frame

        options = {"summary_rows": summary_rows, "columns": columns, "objectives": objectives}
        return read_frame(frame, capacity, **options)

    def __repr__(self) -> str:
        further = f", constraints={brief(self.constraints)}" if self.constraints else ""
        return f"{short_repr(self).removesuffix(')')}{further})"

    def _repr_html_(self) -> str:
        rows = (
            [str(k), item.name or "", *map(number, (item.weight, *item.values))]
            for k, item in enumerate(self.items[:ROWS])
        )
        caption = f"{counted(len(self.items), 'item')}, capacity {number(self.capacity)}"
        if self.constraints:
            caption += f", {counted(len(self.constraints), 'further constraint')}"
        return html_table(
            caption,
            ["item", "name", "weight", "intercept", *slope_headings(self.parameters)],
            rows,
            len(self.items),
        )
