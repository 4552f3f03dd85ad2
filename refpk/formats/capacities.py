"""The capacity that a user gives in place of a file's own: one amount, or one for each heading."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.files import placed
from refpk.formats.read_options import Amount, ReadOptions
from refpk.formats.tables.given_columns import headed
from refpk.formats.tables.notation import Notation, typed_capacity
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt, format_decimal, rational

_SEPARATED = re.compile(r"\d[,\s'’]\d|\d\.\d++\.\d")


def amounts_in(capacity: Any) -> tuple[Amount | None, dict[str, Amount]]:
    """Return the one capacity, or else the limit for each heading."""
    if not isinstance(capacity, Mapping):
        return None if capacity is None else _amount(capacity), {}
    if not capacity:
        raise InputError(f"{keyword('capacity')} is empty; give an amount for each limited column.")
    limits = {}
    for heading, amount in capacity.items():
        with placed(f"the limit on {excerpt(heading)}"):
            limits[str(heading)] = _amount(amount)
    return None, limits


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


def with_limits(instance: Instance, options: ReadOptions) -> Instance:
    """Where there are no columns to limit, a heading names a limit that the instance has."""
    if not options.limits:
        return instance
    names = [instance.called("weight")]
    names += ["" if c.at_most is None else c.name or "" for c in instance.constraints]
    capacity, constraints = instance.capacity, list(instance.constraints)
    for heading, amount in options.limits.items():
        if len(found := headed(heading, names) if heading.strip() else []) != 1:
            known = in_words([excerpt(name) for name in names if name])
            how_many = "several upper limits are" if found else "no upper limit is"
            raise InputError(f"{how_many} called {excerpt(heading)}; the instance has {known}.")
        if found == [0]:
            capacity = rational(amount)
        else:
            constraints[found[0] - 1] = replace(constraints[found[0] - 1], at_most=rational(amount))
    return replace(instance, capacity=capacity, constraints=tuple(constraints))


def mention_a_list(capacity: Any, instance: Instance) -> None:
    """The user may have meant 120,130,150 as three budgets, which shows if all the items fit."""
    typed = next(iter(capacity.values())) if isinstance(capacity, Mapping) else capacity
    is_separated = isinstance(typed, str) and _SEPARATED.search(typed)
    if is_separated and sum(item.weight for item in instance.items) <= instance.capacity:
        amount = format_decimal(instance.capacity)
        read = f"the capacity {typed.strip()} was read as the one number {amount}"
        remark(f"{read}, which holds all the items. {_for_several()}")
