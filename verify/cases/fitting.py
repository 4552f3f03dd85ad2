"""Bring a drawn instance into a port's domain, changing as little as possible."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, zip_longest

from refpk.model.instance import Instance
from verify.cases.domain import Domain, as_subset_sum, in_integers, instance_of
from verify.cases.family import DraftCase
from verify.cases.traps import Dice

_MOST_SUMS = 2048


def draft_of(instance: Instance) -> DraftCase:
    whole = in_integers(instance)
    rows = [(int(i.weight), int(i.intercept), *map(int, i.slopes)) for i in whole.items]
    return int(whole.capacity), rows


def _columns(rows: Sequence[Sequence[int]], parameters: int) -> list[list[int]]:
    """Return the weights, the intercepts and the slopes. Those that a row lacks are 0."""
    return [[row[k] if k < len(row) else 0 for row in rows] for k in range(2 + parameters)]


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
    """Fit the instance, with a random choice wherever there are several ways."""
    domain, (capacity, rows) = d.domain, draft
    if domain.pareto:
        capacity, rows = with_few_sums(draft)
    weights, *profits = _columns(rows[: domain.max_items], domain.parameters)
    if domain.ordinary:
        at = d.pick((0, 0, 0, 1, -1))
        profits = [[a + at * b for a, b in zip(*profits)], [0] * len(weights)]
    # Lifting a column keeps the crossings of packings with equally many items.
    if domain.bars_negatives and d.roll(0, 1):
        lows = [min([0, *column]) for column in profits]
        profits = [[x - low for x in column] for column, low in zip(profits, lows)]
    return varied(d, clamped(domain, (capacity, list(zip(weights, *profits)))))


def clamped(domain: Domain, draft: DraftCase) -> Instance:
    """Fit the instance with no choice left to chance. An ordinary one is taken at λ = 0."""
    capacity, rows = draft
    padding = [(1, 0, 0)] * (domain.min_items - len(rows))
    weights, *profits = _columns([*rows[: domain.most_items], *padding], domain.parameters)
    capacity, weights = _fitted_weights(domain, capacity, weights)
    if domain.subset_sum:
        profits = [weights]
    return instance_of(capacity, [weights, *_fitted_profits(domain, profits)])


def _fitted_weights(domain: Domain, capacity: int, weights: list[int]) -> tuple[int, list[int]]:
    weights = [max(1, weight) for weight in weights]
    if top := domain.top:
        capacity, weights = min(top, capacity), [min(top, weight) for weight in weights]
    if domain.max_sum and (total := sum(weights)) > domain.max_sum:
        capacity, weights = capacity * domain.max_sum // total, _within_sum(weights, domain.max_sum)
    if domain.all_fit and weights:
        capacity = max(1, capacity)
        weights = [min(weight, capacity) for weight in weights]
    return max(0, capacity), weights


def _fitted_profits(domain: Domain, columns: list[list[int]]) -> list[list[int]]:
    count = len(columns[0])
    if domain.ordinary:
        columns = [columns[0], [0] * count]
    if domain.bars_negatives:
        columns = [list(map(abs, column)) for column in columns]
    if domain.positive:
        columns = _at_least_one(columns, domain.ordinary)
    if top := domain.top:
        columns = [[max(-top, min(top, x)) for x in column] for column in columns]
    if domain.max_sum:
        scaled = _within_sum(list(chain(*columns)), domain.max_sum)
        columns = [scaled[k * count : (k + 1) * count] for k in range(len(columns))]
    return columns


def _at_least_one(columns: list[list[int]], ordinary: bool) -> list[list[int]]:
    intercepts, slopes = [max(1, x) for x in columns[0]], columns[1:]
    if not ordinary:  # With slopes equal to intercepts, a flat instance stays as easy.
        slopes = [[max(1, x) for x in column] if any(column) else intercepts for column in slopes]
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


def varied(d: Dice, instance: Instance) -> Instance:
    """Now and then bring in weights of 0 and decimal places, for a port that takes them."""
    domain, changed = d.domain, instance
    if domain.zero_weights and instance.items and not d.roll(0, 2):
        changed = _with_zero_weights(d, changed)
    if domain.decimals and d.roll(0, 1):
        changed = _with_decimals(d, changed)
    if domain.subset_sum and changed is not instance:
        changed = as_subset_sum(changed)
        return instance if domain.objection(changed) else changed
    return changed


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
