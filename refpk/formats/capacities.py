"""The capacity that a user gives in place of a file's own: one amount, or one for each heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.files import placed
from refpk.formats.read_options import Amount, ReadOptions
from refpk.formats.tables.given_columns import headed
from refpk.formats.tables.notation import Notation, typed_capacity
from refpk.keywords import keyword
from refpk.model.budgets import Budget
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, excerpt, format_decimal, rational

_SEPARATED = re.compile(r"\d[,\s'’]\d|\d\.\d++\.\d")
_LONGEST = 30


def amounts_in(capacity: Any) -> tuple[Amount | None, dict[str, Amount]]:
    """Return the one capacity, or else the limit for each heading."""
    if not isinstance(capacity, Mapping):
        return None if capacity is None else _amount(capacity), {}
    if not capacity:
        raise InputError(f"{keyword('capacity')} is empty; give an amount for each limited column.")
    limits = {}
    for heading, amount in capacity.items():
        with placed(f"the limit on {excerpt(heading)}"):
            limits[str(heading)] = _limit(amount)
    return None, limits


def _limit(given: Any) -> Amount:
    """A percentage stays a text, like any amount that a table's notation must settle."""
    if isinstance(given, str) and given.strip().endswith("%"):
        _amount(given.strip().removesuffix("%"))
        return given.strip()
    return _amount(given)


def _amount(given: Any) -> Amount:
    if not isinstance(given, str):
        return rational(given, "capacity")
    try:
        return typed_capacity(given)
    except InputError as error:
        raise InputError(f"{error}{f' {_for_several()}.' if ',' in given else ''}") from None


def _for_several() -> str:
    example = keyword("capacity", {"HEADING": "AMOUNT"})
    return f"To limit several columns of a table, give {example} for each"


def settled(options: ReadOptions) -> ReadOptions:
    """Without a table, nothing but the decimal mark can show what 1,500 means."""
    read = Notation.of([], ",", options.decimal).capacity
    capacity = None if options.capacity is None else read(options.capacity)
    limits = {heading: read(amount) for heading, amount in options.limits.items()}
    return replace(options, capacity=capacity, limits=limits)


def with_capacity(instance: Instance, options: ReadOptions) -> Instance:
    if options.capacity is None or options.capacity == instance.capacity:
        return instance
    return replace(instance, capacity=rational(options.capacity))


def set_apart(options: ReadOptions, names: Sequence[str]) -> tuple[ReadOptions, ReadOptions]:
    """Split the limits into those on a table's columns, and those on constraints of these names."""
    named = {key: amount for key, amount in options.limits.items() if headed(key, names)}
    on_columns = {key: amount for key, amount in options.limits.items() if key not in named}
    return replace(options, limits=on_columns), replace(options, limits=named)


def with_limits(instance: Instance, options: ReadOptions) -> Instance:
    """Give new amounts to the upper limits that the instance has, by their names."""
    if not options.limits:
        return instance
    capacity, constraints = instance.capacity, list(instance.constraints)
    changed = dict[int | None, str]()
    for heading, amount in settled(options).limits.items():
        position = _limit_called(heading, instance)
        if (earlier := changed.setdefault(position, heading)) != heading:
            raise InputError(f"{excerpt(earlier)} and {excerpt(heading)} are the same limit.")
        if position is None:
            capacity = rational(amount)
            continue
        constraint = constraints[position]
        if constraint.at_most in (None, constraint.at_least):
            kind = "a lower limit" if constraint.at_most is None else "an equation"
            raise InputError(
                f"{instance.constraint_called(position)} is {kind}, and {keyword('capacity')} "
                "changes only upper limits; change it in the file."
            )
        constraints[position] = replace(constraint, at_most=rational(amount))
    return replace(instance, capacity=capacity, constraints=tuple(constraints))


def _limit_called(heading: str, instance: Instance) -> int | None:
    """Return the position of the constraint of that name, or None for the capacity."""
    names = [instance.called("weight"), *(c.name or "" for c in instance.constraints)]
    found = headed(heading, names) if heading.strip() else []
    if len(found) > 1:
        raise InputError(f"several limits are called {excerpt(heading)}; rename one.")
    if found:
        return found[0] - 1 if found[0] else None
    if headed(heading, ["capacity"]):
        return None
    budgets = [c for c in instance.constraints if c.kind not in ("group", "needs")]
    known = [names[0], *(c.name for c in budgets if c.name and c.at_most not in (None, c.at_least))]
    raise InputError(
        f"no limit is called {excerpt(heading)}; the budgets are "
        f"{in_words(list(map(excerpt, known)))}. If it is a column of a table that was converted, "
        "convert the table again with this limit."
    )


def mention_idle_limits(capacity: Any, instance: Instance) -> None:
    """A typed limit that holds all the items may be in another unit, or be meant as a list."""
    if not instance.items or not isinstance(capacity, str | Mapping):
        return
    weights = dict(enumerate(item.weight for item in instance.items))
    budgets = [Budget(instance.called("weight"), weights, instance.capacity)]
    typed = capacity
    if isinstance(capacity, Mapping):
        typed = next(iter(capacity.values()))
        further = [Budget.of(instance, k) for k in range(len(instance.constraints))]
        budgets = [*budgets, *further] if any(weights.values()) else further
    for name, terms, limit, _ in budgets:
        most = sum(factor for factor in terms.values() if factor > 0)
        if limit is None or most > limit:
            continue
        if isinstance(typed, str) and _SEPARATED.search(typed) and terms is weights:
            read = f"the capacity {typed.strip()} was read as the one number {_short(limit)}"
            remark(f"{read}, which holds all the items. {_for_several()}")
        else:
            remark(
                f"the limit of {_short(limit)} on {excerpt(name)} holds all the items, "
                f"which use at most {_short(most)}"
            )


def _short(amount: Rational) -> str:
    text = format_decimal(amount)
    return text if len(text) <= _LONGEST else excerpt(amount)
