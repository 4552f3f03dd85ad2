"""An instance: a capacity and items, in the user's own units."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import countOf
from typing import Any

from refpk.errors import InputError
from refpk.limits import in_bulk, paced, reserve
from refpk.numbers import Number, Rational, excerpt, rational

MAX_ITEMS = 1_000_000


def refuse_too_many(count: int) -> None:
    """Raise InputError if an instance of `count` items passes the limit."""
    if count > MAX_ITEMS:
        raise InputError(f"{excerpt(count)} items are too many; the limit is {MAX_ITEMS:,} items.")


@dataclass(frozen=True, init=False, slots=True)
class Item:
    """A weight, and the profit `intercept + λ·slope`."""

    weight: Rational
    intercept: Rational
    slope: Rational
    name: str | None

    def __init__(
        self, weight: Number, intercept: Number, slope: Number, name: str | None = None
    ) -> None:
        object.__setattr__(self, "weight", rational(weight, "weight"))
        object.__setattr__(self, "intercept", rational(intercept, "intercept"))
        object.__setattr__(self, "slope", rational(slope, "slope"))
        object.__setattr__(self, "name", name)
        if self.weight < 0:
            raise InputError(f"weight is {excerpt(self.weight)}; weights cannot be negative.")
        if name is not None and not isinstance(name, str):
            raise InputError(f"name is {excerpt(name)}; a name must be text.")


def _item(position: int, given: Any) -> Item:
    try:
        if isinstance(given, Item):
            return given
        if isinstance(given, Mapping):
            return Item(**given)
        if not isinstance(given, str | bytes):
            return Item(*given)
    except InputError as error:
        raise InputError(f"item {position}: {error}") from None
    except TypeError:
        pass
    raise InputError(f"item {position}: expected weight, intercept, slope and at most a name.")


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
    """A capacity and items. An item may be given as (weight, intercept, slope) or as a dict.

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
