"""A linear constraint on the items, beside the capacity."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from itertools import repeat
from typing import Any

from refpk.errors import InputError
from refpk.model.display import short_repr
from refpk.model.numbers import Number, Rational, excerpt, is_list, rational


def item_numbers(items: Any) -> tuple[int, ...]:
    """Read a collection of whole numbers. Whether such items exist is not asked here."""
    if isinstance(items, str | bytes | dict) or not isinstance(items, Iterable):
        raise InputError(f"items is {excerpt(items)}; expected a list of item numbers.")
    listed = tuple(items)
    if operator.countOf(map(type, listed), int) == len(listed):
        return listed
    for item in listed:
        if isinstance(item, bool) or not hasattr(item, "__index__"):
            raise InputError(f"items holds {excerpt(item)}; item numbers are integers.")
    return tuple(map(operator.index, listed))


def _coefficients(given: Any) -> tuple[Rational, ...]:
    if not is_list(given):
        raise InputError(f"coefficients is {excerpt(given)}; expected a list of numbers.")
    return tuple(rational(value, f"coefficient {k}") for k, value in enumerate(given))


@dataclass(frozen=True, init=False)
class Constraint:
    """Limits on the sum of the `coefficients` of those `items` that are packed.

    `items` are positions in the instance, counted from 0, and by default all of them. There is a
    coefficient of any sign for each, and by default it is 1. Give `at_most`, `at_least` or both.
    `name` is any text, or None; reports use it.

    Raises InputError for a value that is no finite number, an item that is repeated, lists of
    different lengths, or a constraint with no limit.

    >>> Constraint(items=[1, 2], coefficients=[1, -1], at_most=0, name="1 needs 2").at_most
    0
    """

    items: tuple[int, ...] | None
    coefficients: tuple[Rational, ...] | None
    at_most: Rational | None
    at_least: Rational | None
    name: str | None

    def __init__(
        self,
        *,
        items: Iterable[int] | None = None,
        coefficients: Iterable[Number] | None = None,
        at_most: Number | None = None,
        at_least: Number | None = None,
        name: str | None = None,
    ) -> None:
        vars(self).update(
            items=None if items is None else item_numbers(items),
            coefficients=None if coefficients is None else _coefficients(coefficients),
            at_most=None if at_most is None else rational(at_most, "at_most"),
            at_least=None if at_least is None else rational(at_least, "at_least"),
            name=name,
        )
        if at_most is None and at_least is None:
            raise InputError("there is no limit; give at_most, at_least or both.")
        if name is not None and not isinstance(name, str):
            raise InputError(f"name is {excerpt(name)}; a name must be text.")
        if self.items is None:
            return
        if len(set(self.items)) < len(self.items):
            raise InputError(f"items repeats {excerpt(Counter(self.items).most_common(1)[0][0])}.")
        self._require_coefficients(len(self.items))

    def _require_coefficients(self, count: int) -> None:
        if self.coefficients is not None and len(self.coefficients) != count:
            given = len(self.coefficients)
            raise InputError(f"there are {given:,} coefficients for {count:,} items.")

    def terms(self, count: int) -> Iterator[tuple[int, Rational]]:
        """Yield each of `count` items whose coefficient is not 0, with that. Not public API."""
        items = range(count) if self.items is None else self.items
        coefficients = repeat(1) if self.coefficients is None else self.coefficients
        return ((item, factor) for item, factor in zip(items, coefficients) if factor)

    @property
    def kind(self) -> str:
        """Which of a table's rules it is, or else "budget" or "other". Not public API."""
        factors, limits = self.coefficients, (self.at_least, self.at_most)
        if self.items is None or set(factors or ()) - {1, -1}:
            return "budget"
        if factors is None and len(self.items) == 1 and limits == (1, None):
            return "required"
        if factors is None and limits == (None, 1):
            return "group"
        return "needs" if factors == (1, -1) and limits == (None, 0) else "other"

    __repr__ = short_repr


def constraints_on(count: int, given: Any) -> tuple[Constraint, ...]:
    """Read constraints, or dicts with their keys, for an instance of `count` items."""
    if not is_list(given):
        raise InputError(f"constraints is {excerpt(given)}; expected a list of constraints.")
    constraints = []
    for position, entry in enumerate(given):
        try:
            constraints.append(_constraint(count, entry))
        except InputError as error:
            raise InputError(f"constraint {position}: {error}") from None
    return tuple(constraints)


def _constraint(count: int, given: Any) -> Constraint:
    keys = [field.name for field in fields(Constraint)]
    if isinstance(given, Mapping):
        if unknown := [key for key in given if key not in keys]:
            raise InputError(f"the key {excerpt(unknown[0])} is none of {', '.join(keys)}.")
        given = Constraint(**given)
    if not isinstance(given, Constraint):
        raise InputError(f"expected a refpk.Constraint, or an object with {', '.join(keys)}.")
    if given.items is None:
        given._require_coefficients(count)
    elif unknown := [item for item in given.items if not 0 <= item < count]:
        there = f"the instance has {count:,} items, counted from 0"
        raise InputError(f"there is no item {excerpt(unknown[0])}; {there}.")
    return given
