"""The usual evidence for a large knapsack, found without a loop over its items in Python.

At most corners, the LP's multiplier leaves a few dozen items undecided, and a short state list
settles them. Finding those items would take longer than that, so arrays do it here.
"""

from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from refpk.limits import checkpoint
from refpk.model.numbers import format_number
from refpk.model.scheme import Knapsack
from verify import checker

_MANY_ITEMS = 300
_MOST_UNDECIDED = 300
# To look for other evidence takes many passes over the items, so more items excuse more states.
_STATES_AN_ITEM, _MOST_STATES = 25, 500_000


class _Core(NamedTuple):
    """What the first five steps of a bound leave."""

    prices: checker.Prices
    start: checker.State
    undecided: dict[int, checker.Item]


def quick_evidence(knapsack: Knapsack, limit: int, size: int = 0) -> dict[str, Any] | None:
    """Return evidence that no packing earns more than `limit`, or None if none is found quickly.

    The limit must be true. If it is not, the checker rejects whatever is returned. If the
    knapsack is what a reduction has left, `size` counts the items of the whole instance.
    """
    size = size or len(knapsack.weights)
    core = _core(knapsack, limit + 1) if size >= _MANY_ITEMS else None
    if core is None:
        return None
    prices, _, undecided = core
    order = _costly_and_heavy_first(undecided)
    most_states = min(_STATES_AN_ITEM * size, _MOST_STATES)
    # The whole order settles any true bound, so it needs a trial only if it might take long.
    # The worst case is far from the usual one, and gets more room.
    if _states_at_worst([undecided[i].weight for i in order]) > 3 * most_states:
        steps = _steps_needed(core, order, limit + 1, most_states)
        if steps is None:
            return None
        order = order[:steps]
    return {"multiplier": format_number(Fraction(prices.price, prices.per)), "order": order}


def _costly_and_heavy_first(items: dict[int, checker.Item]) -> list[int]:
    """Few states can afford to go against a large reduced profit, or to make up a large weight."""
    costliest = max([abs(item.reduced) for item in items.values()], default=0)
    heaviest = max([item.weight for item in items.values()], default=0)
    ranks = {i: 2 * abs(r) * heaviest + weight * costliest for i, (weight, _, r) in items.items()}
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def _states_at_worst(weights: list[int]) -> int:
    """Each decision at most doubles the list, and no two of its states have the same room."""
    return sum(min(2**k, load + 1) for k, load in enumerate(accumulate(weights), start=1))


def _steps_needed(core: _Core, order: list[int], target: int, most_states: int) -> int | None:
    steps = spent = 0
    try:
        for states in checker.search(core.start, core.undecided, order, core.prices, target):
            checkpoint()
            steps += 1
            spent += len(states)
            if spent > most_states:
                return None
    except checker.Invalid:
        return None
    return steps


def _core(knapsack: Knapsack, target: int) -> _Core | None:
    """Take the checker's first five steps with the LP's multiplier, if this is the usual case."""
    import numpy as np

    size = len(knapsack.weights)
    try:
        weights = np.fromiter(knapsack.weights, np.int64, size)
        profits = np.fromiter(knapsack.profits, np.int64, size)
    except OverflowError:
        return None
    if knapsack.capacity >= 2**62:
        return None
    numbers = np.flatnonzero((profits > 0) & (weights <= knapsack.capacity))
    weights, profits = weights[numbers], profits[numbers]
    heaviest, richest = int(weights.max(initial=1)), int(profits.max(initial=1))
    if max(heaviest * richest, size * heaviest, size * richest) >= 2**62:
        return None
    if int(weights.sum()) <= knapsack.capacity or np.gcd.reduce(profits) > 1:
        return None
    capacity = knapsack.capacity - knapsack.capacity % int(np.gcd.reduce(weights))
    # Floats only suggest the multiplier. Any other would be as sound.
    greedy = np.argsort(weights / profits)
    split = greedy[np.searchsorted(np.cumsum(weights[greedy]), capacity, side="right")]
    price, per = Fraction(int(profits[split]), int(weights[split])).as_integer_ratio()
    reduced = profits * per - weights * price
    room = capacity - int(weights[reduced > 0].sum())
    gap = room * price + (int(profits[reduced > 0].sum()) - target) * per
    if not 0 <= gap < 2**62:
        return None
    packed, free = reduced > gap, np.flatnonzero(abs(reduced) <= gap)
    if len(free) > _MOST_UNDECIDED:
        return None
    start = capacity - int(weights[packed].sum()), int(profits[packed].sum()), int(packed.sum())
    items = map(checker.Item, *(column[free].tolist() for column in (weights, profits, reduced)))
    return _Core(checker.Prices(price, per, 0, 0), start, dict(zip(numbers[free].tolist(), items)))
