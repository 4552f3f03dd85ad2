"""Ordinary cases: random knapsacks, of which each feature is drawn on its own.

That is swarm testing (Groce and others, 2012). Most faults need two or three features at once,
such as repeated items and small numbers, and nobody can foresee which. Below, `top` is the range of
the numbers, which Pisinger's "Where are the hard knapsack problems?" calls R.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import add
from typing import TypeAlias

from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.family import Family
from verify.cases.fitting import Columns, fitted_columns, into_range

SIZES = (4, 8, 12, 20, 40, 80, 150, 300)
"""The heights of these families. Each stands for the sizes above the one before it."""
HOW_OFTEN = (1, 4, 3, 3, 3, 2, 1, 1)
_MOST_SLOPED = {1: 80, 2: 24, 3: 12, 4: 8, 5: 7}
"""Pieces multiply with each parameter. With more items than this, only a few have slopes."""
_MOST_SLOPED_IN_A_FRONT = {1: 40, 2: 16, 3: 12, 4: 10, 5: 9}
_FEW_SLOPED = 5
_MOST_IN_A_FRONT = 40
_MOST_WITH_HUGE_PROFITS = 12
_MOST_HARDNESS = 2**24
"""With correlated profits, a search grows like n² times the range, which is held to this."""

Items: TypeAlias = tuple[list[int], list[int]]
"""Weights and profits."""


def _tenth(top: int) -> int:
    return max(1, top // 10)


def _near(d: Dice, numbers: list[int], least: int, most: int) -> list[int]:
    """Add from `least` to `most` to each number, but keep it positive."""
    sums = map(add, numbers, d.rolls(least, most, len(numbers)))
    return [number if number > 0 else 1 for number in sums]


def _uncorrelated(d: Dice, weights: list[int], top: int) -> Items:
    return weights, d.rolls(1, top, len(weights))


def _weakly_correlated(d: Dice, weights: list[int], top: int) -> Items:
    return weights, _near(d, weights, -_tenth(top), _tenth(top))


def _similar_weights(d: Dice, profits: list[int], top: int) -> Items:
    return d.rolls(top - _tenth(top) + 1, top + 1, len(profits)), profits


def _strongly_correlated(_: Dice, weights: list[int], top: int) -> Items:
    bonus = _tenth(top)
    return weights, [weight + bonus for weight in weights]


def _almost_strongly_correlated(d: Dice, weights: list[int], top: int) -> Items:
    noise = max(1, top // 500)
    return weights, _near(d, weights, _tenth(top) - noise, _tenth(top) + noise)


def _inverse_strongly_correlated(d: Dice, profits: list[int], top: int) -> Items:
    return _strongly_correlated(d, profits, top)[1], profits


def _subset_sum(_: Dice, weights: list[int], top: int) -> Items:
    return weights, weights


def _spanner(d: Dice, numbers: list[int], top: int) -> Items:
    """Every item is a small multiple of one of two."""
    bases = [(weight // 5 + 1, (weight + _tenth(top)) // 5 + 1) for weight in numbers[:2]]
    items = [(d.pick(bases), factor) for factor in d.rolls(1, 10, len(numbers))]
    return [k * weight for (weight, _), k in items], [k * profit for (_, profit), k in items]


def _multiple_strongly_correlated(_: Dice, weights: list[int], top: int) -> Items:
    bonus = _tenth(top)
    return weights, [weight + (2 if weight % 6 else 3) * bonus for weight in weights]


def _profit_ceiling(_: Dice, weights: list[int], top: int) -> Items:
    return weights, [weight + -weight % 3 for weight in weights]


def _circle(_: Dice, weights: list[int], top: int) -> Items:
    return weights, [math.isqrt(4 * weight * abs(4 * top - weight)) // 3 for weight in weights]


Class: TypeAlias = Callable[[Dice, list[int], int], Items]
"""It makes items of numbers that were drawn from 1 to `top`."""
_EASY: list[Class] = [*[_uncorrelated] * 4, *[_weakly_correlated] * 3, _similar_weights]
_HARD: list[Class] = [
    *[_strongly_correlated, _almost_strongly_correlated, _inverse_strongly_correlated] * 3,
    _subset_sum,
    _spanner,
    _multiple_strongly_correlated,
    _profit_ceiling,
    _circle,
]
CLASSES = {kind.__name__[1:].replace("_", "-"): kind for kind in _EASY + _HARD}
"""Pisinger's classes, by name."""


def _some_range(d: Dice, bits: tuple[int, int], size: int) -> int:
    """Draw `top` evenly on a logarithmic scale. It leaves room for sums within a stated limit."""
    top = 2 ** d.roll(*bits)
    top = d.roll(top // 2 + 1, top)
    if limit := d.domain.top:
        top = min(top, max(2, limit // d.pick((2, 1 + size // 2))))
    return top


def _numbers(d: Dice, size: int, top: int) -> list[int]:
    """Draw what are mostly the weights. Sometimes none is small, or most share a divisor."""
    numbers = d.rolls(d.pick((1, 1, 1, 1, 1 + top // 2)), top, size)
    if d.one_in(5):
        divisor, exceptions = d.pick((2, 2, 3, 4, 5, 10, 64)), d.pick((0, 1, 2, 1 + size // 8))
        numbers[exceptions:] = [number + -number % divisor for number in numbers[exceptions:]]
    return numbers


def _slopes(d: Dice, weights: list[int], intercepts: list[int], top: int) -> list[int]:
    match d.roll(0, 5):
        case 0 | 1:
            return d.rolls(1, top, len(weights))
        case 2:
            return d.rolls(0 if d.domain.bars_negatives else -top, top, len(weights))
        case 3:
            return _weakly_correlated(d, weights, top)[1]
        case 4:  # The objectives conflict.
            return _weakly_correlated(d, [top - intercept for intercept in intercepts], top)[1]
        case _:
            return [d.around(3) for _ in weights]


def _slope_columns(d: Dice, weights: list[int], intercepts: list[int], top: int) -> Columns:
    domain, size = d.domain, len(weights)
    if domain.ordinary:
        return []
    most = (_MOST_SLOPED_IN_A_FRONT if domain.pareto else _MOST_SLOPED)[domain.parameters]
    count = size if size <= most and not d.one_in(8) else d.roll(0, _FEW_SLOPED)
    # Slopes that follow the intercepts make no more pieces than slopes of 0 do.
    rest = intercepts[count:] if domain.positive else [0] * (size - count)
    sloped = weights[:count], intercepts[:count]
    return [_slopes(d, *sloped, top) + rest for _ in range(domain.parameters)]


def _lifted(d: Dice, profits: list[int]) -> list[int]:
    """Move most of them up to a large number, so that only their last digits tell them apart."""
    lift = max(0, d.large() - max(profits))
    return [profit + lift * (not d.one_in(3)) for profit in profits]


def _arranged(d: Dice, columns: Columns) -> Columns:
    """Sometimes repeat a few items many times, and sometimes sort them as a solver would."""
    size, (weights, profits, *_) = len(columns[0]), columns
    order = list(range(size))
    if d.one_in(5):
        kinds, others = d.roll(1, min(size, 6)), d.pick((0, d.roll(0, size // 3)))
        order[others:] = d.rolls(0, kinds - 1, size - others)
    match d.roll(0, 9):
        case 7:
            order.sort(key=weights.__getitem__, reverse=d.one_in(2))
        case 8:
            order.sort(key=lambda k: (profits[k] << 32) // weights[k], reverse=d.one_in(2))
        case 9:
            order.reverse()
        case _:
            start = d.roll(0, size - 1)
            order = order[start:] + order[:start]
    return [[column[k] for k in order] for column in columns]


def _capacity(d: Dice, weights: list[int]) -> int:
    match d.roll(0, 9):
        case 8:  # Some of the items fit exactly, or miss by a unit.
            return sum(weights[: d.roll(1, len(weights))]) - d.roll(0, 1)
        case 9:  # Few fit, and some do not even alone.
            return d.roll(1, 2 * max(weights))
        case _:
            return sum(weights) * d.roll(50, 950) // 1000


def _ordinary(classes: list[Class], bits: tuple[int, int], d: Dice, size: int) -> Instance:
    domain, top = d.domain, _some_range(d, bits, size)
    if classes is _HARD:
        top = min(top, max(2, _MOST_HARDNESS // size**2))
    weights, profits = d.pick(classes)(d, _numbers(d, size, top), top)
    if classes is _EASY and d.one_in(4):  # The profits have a range of their own.
        top = _some_range(d, (1, 64 if size <= _MOST_WITH_HUGE_PROFITS else 20), size)
        profits = d.rolls(1, top, size)
    if not domain.positive and d.one_in(6):  # Some items earn nothing, or lose.
        profits = [d.roll(-top, 0) * d.roll(0, 1) if d.one_in(4) else p for p in profits]
    objectives = [profits, *_slope_columns(d, weights, profits, top)]
    if size <= _MOST_WITH_HUGE_PROFITS and d.one_in(8):
        objectives = [_lifted(d, column) if d.one_in(2) else column for column in objectives]
    columns = _arranged(d, [weights, *objectives])
    if len(columns) == 3 and domain.span != WHOLE_LINE and not domain.pareto and d.one_in(2):
        columns = into_range(d, columns)
    return fitted_columns(d, _capacity(d, columns[0]), columns)


def sizes_at(domain: Domain, height: int) -> range:
    """Return the numbers of items that a height stands for in the domain."""
    below = max(size for size in (0, *SIZES) if size < height)
    return range(max(below + 1, domain.min_items), min(height, domain.most_items) + 1)


def _heights(domain: Domain, _: Fraction) -> list[int]:
    most = _MOST_IN_A_FRONT if domain.pareto else SIZES[-1]
    inside = [height for height in SIZES if height <= most and sizes_at(domain, height)]
    return inside or [max(1, domain.min_items)]


_RANGES = {"small": (2, 5), "medium": (6, 12), "large": (13, 20)}
ORDINARY = [
    Family(f"{kind}-{name}-numbers", partial(_ordinary, classes, bits), _heights, 0.02, 12)
    for name, bits in _RANGES.items()
    for kind, classes in (("easy", _EASY), ("correlated", _HARD))
]
"""A port's time depends on the class and on the range, so each of these finds its own size."""
