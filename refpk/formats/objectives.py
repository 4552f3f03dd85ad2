"""Which of a file's objectives are read. The first is the intercept, and the others are slopes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.model.instance import Instance, Item
from refpk.model.numbers import MAX_PARAMETERS, excerpt
from refpk.model.wording import slope_headings

MAX_OBJECTIVES = 1 + MAX_PARAMETERS


class ChoiceError(InputError):
    """The objectives cannot be taken as asked. The file itself may be sound."""


def picked(count: int, objectives: Sequence[int] | None) -> list[int]:
    """Return which of so many objectives to read, counted from 0: those asked for, or all."""
    if count < 1:
        raise InputError("the file has no objective.")
    wanted = count if objectives is None else len(objectives)
    if wanted > MAX_OBJECTIVES:
        raise ChoiceError(
            f"{excerpt(wanted)} objectives are too many: refpk takes {MAX_OBJECTIVES}, which make "
            f"{MAX_PARAMETERS} parameters. Pick some, as in {keyword('objectives', (1, 2, 3))}."
        )
    if objectives is None:
        return list(range(count))
    if not are_positions(objectives, count):
        raise ChoiceError(f"{keyword('objectives')} must name different ones from 1 to {count}.")
    return [int(k) - 1 for k in objectives]


def are_positions(numbers: Sequence[int], count: int) -> bool:
    """Say whether there are numbers, all different, and each from 1 to `count`."""
    return 0 < len(numbers) == len(set(numbers)) and all(k in range(1, count + 1) for k in numbers)


def slope_of(slopes: Sequence[Any]) -> Any:
    """Return the slopes as an item takes them. Without any, the knapsack is an ordinary one."""
    if len(slopes) > 1:
        return slopes
    return slopes[0] if slopes else 0


def slope_column(columns: Sequence[Sequence[Any]], count: int) -> Sequence[Any]:
    """Return each of `count` items' slopes, from a column for each parameter."""
    if len(columns) > 1:
        return list(zip(*columns))
    return columns[0] if columns else [0] * count


def narrowed(instance: Instance, objectives: Sequence[int] | None) -> Instance:
    """Return the instance with only these objectives, in this order."""
    if objectives is None or not instance.items:
        return instance
    chosen, items = picked(1 + instance.parameters, objectives), []
    for item in instance.items:
        values = (item.intercept, *item.slopes)
        intercept, *slopes = (values[k] for k in chosen)
        items.append(Item(item.weight, intercept, slope_of(slopes), item.name))
    roles = ["intercept", *slope_headings(max(1, len(chosen) - 1))]
    called = dict(instance.headings or {})
    headings = [called.pop(role, None) for role in instance.roles]
    called |= {role: text for role, k in zip(roles, chosen) if (text := headings[k])}
    return replace(instance, items=tuple(items), headings=called or None)
