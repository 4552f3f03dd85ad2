"""Bring a drawn instance into a port's domain, changing as little as possible."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, zip_longest
from typing import TypeAlias

from refpk.model.instance import Instance
from refpk.model.problem import Problem
from verify.cases.dice import Dice, DraftCase
from verify.cases.domain import Domain, as_subset_sum, instance_of

Columns: TypeAlias = list[list[int]]
"""The weights, the intercepts, and the slopes of each parameter. Those that it lacks are 0."""
_MOST_SUMS = 2048


def draft_of(instance: Instance) -> DraftCase:
    whole = Problem.whole(instance)
    return whole.capacity, list(zip(whole.weights, *whole.columns))


def columns_of(rows: Sequence[Sequence[int]], parameters: int) -> Columns:
    columns = [list(column) for column in zip_longest(*rows, fillvalue=0)]
    return _padded(columns or [[]], len(rows), parameters)


def _padded(columns: Columns, size: int, parameters: int) -> Columns:
    """Cut the columns to a size, or fill them up with items of weight 1 that earn nothing."""
    filled = [column[:size] + [0] * (size - len(column)) for column in columns[: 2 + parameters]]
    return filled + [[0] * size for _ in range(len(filled), 2 + parameters)]


def into_range(d: Dice, columns: Columns) -> Columns:
    """Move what happens around λ = 0 to an end or the middle of a range of one parameter."""
    (span,), (weights, intercepts, slopes) = d.domain.spans, columns
    centre = d.pick([span.inner_point, *(end for end in span if isinstance(end, Fraction))])
    zoom = d.pick((1, 4, 32))
    if isinstance(span.lo, Fraction) and isinstance(span.hi, Fraction) and span.lo < span.hi:
        zoom *= math.ceil(1 / (span.hi - span.lo))
    v, u = centre.as_integer_ratio()
    moved = [u * a - zoom * v * b for a, b in zip(intercepts, slopes)]
    return [weights, moved, [zoom * u * b for b in slopes]]


def with_few_sums(draft: DraftCase) -> DraftCase:
    """Leave out the last items, if a sound search for the whole front could be slow on them."""
    capacity, rows = draft
    if 2 ** len(rows) <= _MOST_SUMS:
        return draft
    sums = {(0,) * max(map(len, rows))}
    for count, row in enumerate(rows):
        grown = (tuple(map(sum, zip_longest(old, row, fillvalue=0))) for old in sums)
        sums |= {new for new in grown if new[0] <= capacity}
        if len(sums) > _MOST_SUMS:
            return capacity, rows[:count]
    return draft


def fitted(d: Dice, draft: DraftCase) -> Instance:
    """Fit an aimed case, with a random choice wherever there are several ways."""
    domain = d.domain
    capacity, rows = with_few_sums(draft) if domain.pareto else draft
    weights, *profits = columns_of(rows[: domain.max_items], domain.parameters)
    if domain.ordinary:
        at = d.pick((0, 0, 0, 1, -1))
        profits = [[a + at * b for a, b in zip(*profits)]]
    # Lifting a column keeps the crossings of packings with equally many items.
    if domain.bars_negatives and d.roll(0, 1):
        lows = [min([0, *column]) for column in profits]
        profits = [[x - low for x in column] for column, low in zip(profits, lows)]
    return fitted_columns(d, capacity, [weights, *profits])


def fitted_columns(d: Dice, capacity: int, columns: Columns) -> Instance:
    """Now and then bring in weights of 0 and decimal places, for a port that takes them."""
    domain = d.domain
    changed = instance = clamped_columns(domain, capacity, columns)
    if domain.zero_weights and instance.items and not d.roll(0, 2):
        changed = _with_zero_weights(d, changed)
    if domain.decimals and d.roll(0, 1):
        changed = _with_decimals(d, changed)
    if domain.subset_sum and changed is not instance:
        changed = as_subset_sum(changed)
        return instance if domain.objection(changed) else changed
    return changed


def clamped(domain: Domain, draft: DraftCase) -> Instance:
    """Fit the instance with no choice left to chance. An ordinary one is taken at λ = 0."""
    capacity, rows = draft
    return clamped_columns(domain, capacity, columns_of(rows, domain.parameters))


def clamped_columns(domain: Domain, capacity: int, columns: Columns) -> Instance:
    size = max(domain.min_items, min(len(columns[0]), domain.most_items))
    weights, *profits = _padded(columns, size, domain.parameters)
    capacity, weights = _fitted_weights(domain, capacity, weights)
    if domain.subset_sum:
        profits = [weights]
    return instance_of(capacity, [weights, *_fitted_profits(domain, profits)])


def _within(numbers: list[int], least: float, most: float) -> list[int]:
    if least <= min(numbers, default=least) and max(numbers, default=most) <= most:
        return numbers
    return [int(max(least, min(most, number))) for number in numbers]


def _fitted_weights(domain: Domain, capacity: int, weights: list[int]) -> tuple[int, list[int]]:
    weights = _within(weights, 1, domain.top or math.inf)
    capacity = min(capacity, domain.top or capacity)
    if domain.max_sum and (total := sum(weights)) > domain.max_sum:
        capacity, weights = capacity * domain.max_sum // total, _within_sum(weights, domain.max_sum)
    if domain.all_fit and weights:
        capacity = max(1, capacity)
        weights = _within(weights, 1, capacity)
    return max(0, capacity), weights


def _fitted_profits(domain: Domain, columns: Columns) -> Columns:
    count = len(columns[0])
    if domain.ordinary:
        columns = [columns[0], [0] * count]
    if domain.bars_negatives:
        columns = [list(map(abs, column)) for column in columns]
    if domain.positive:
        columns = _at_least_one(columns, domain.ordinary)
    if top := domain.top:
        columns = [_within(column, -top, top) for column in columns]
    if domain.max_sum:
        scaled = _within_sum(list(chain(*columns)), domain.max_sum)
        columns = [scaled[k * count : (k + 1) * count] for k in range(len(columns))]
    return columns


def _at_least_one(columns: Columns, ordinary: bool) -> Columns:
    intercepts, slopes = _within(columns[0], 1, math.inf), columns[1:]
    if not ordinary:  # With slopes equal to intercepts, a flat instance stays as easy.
        slopes = [_within(column, 1, math.inf) if any(column) else intercepts for column in slopes]
    return [intercepts, *slopes]


def _within_sum(numbers: list[int], most: int) -> list[int]:
    """Scale down until the absolute values sum to `most` or less. None becomes 0 if need not be."""
    total, nonzero = sum(map(abs, numbers)), len(numbers) - numbers.count(0)
    if total <= most:
        return numbers
    kept = 1 if nonzero <= most else 0
    spare, excess = most - kept * nonzero, total - kept * nonzero
    sizes = [kept + (abs(x) - kept) * spare // excess if x else 0 for x in numbers]
    return [size if x > 0 else -size for x, size in zip(numbers, sizes)]


def _with_zero_weights(d: Dice, instance: Instance) -> Instance:
    items = instance.items
    free = {d.roll(0, len(items) - 1) for _ in range(d.roll(1, 3))}
    lighter = [replace(item, weight=0) if k in free else item for k, item in enumerate(items)]
    return Instance(instance.capacity, lighter)


def _with_decimals(d: Dice, instance: Instance) -> Instance:
    step = Fraction(1, 10 ** d.roll(1, d.domain.decimals))
    light = d.pick((Fraction(1), Fraction(1), step))
    lift = 1 - step if d.domain.positive else 0
    rows = []
    for item in instance.items:
        slopes = [slope * step + lift if slope else 0 for slope in item.slopes]
        rows.append((item.weight * light, item.intercept * step + lift, slopes))
    return Instance(instance.capacity * light, rows)
