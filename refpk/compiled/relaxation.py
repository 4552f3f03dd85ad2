# mypy: disable-error-code="untyped-decorator"
"""`knapsack.relaxation` in int64. It selects the break item in O(n), and sorts only on demand."""

from typing import NamedTuple

import numpy as np
from numba import njit

from refpk.compiled.wide import Array, less, part_of


class LP(NamedTuple):
    """`order[:split]` is packed whole, and the rest of `order[:useful]` is less efficient.

    The capacity's multiplier μ = mu_num/mu_den is the break item's profit over its weight.
    """

    split: int
    useful: int
    room: int
    profit: int
    mu_num: int
    mu_den: int


@njit
def relax(weights: Array, profits: Array, capacity: int, order: Array) -> LP:
    """Solve the LP by splitting the items around a pivot, as quickselect does."""
    useful = 0
    for item in range(len(weights)):
        order[useful] = item
        useful += (profits[item] > 0) & (weights[item] <= capacity)
    low, high, room, profit = 0, useful, capacity, 0
    while low < high:
        pivot = order[low + (low * 40503 + high * 9973 + 7) % (high - low)]
        mu_num, mu_den = profits[pivot], weights[pivot]
        middle, load, gain = low, 0, 0
        for k in range(low, high):
            item = order[k]
            better = less(mu_num, weights[item], profits[item], mu_den)
            order[k], order[middle] = order[middle], item
            middle += better  # A jump here would be mispredicted every other time.
            load, gain = load + better * weights[item], gain + better * profits[item]
        if load > room:
            high = middle
        elif middle > low:
            low, room, profit = middle, room - load, profit + gain
        else:  # Nothing beats the pivot, so it and its equals come next.
            for k in range(low, high):
                item = order[k]
                if not less(profits[item], mu_den, mu_num, weights[item]):
                    order[k], order[low] = order[low], item
                    if weights[item] > room:
                        return LP(low, useful, room, profit, profits[item], weights[item])
                    low, room, profit = low + 1, room - weights[item], profit + profits[item]
    return LP(low, useful, room, profit, 0, 1)


@njit
def bound(lp: LP) -> int:
    return lp.profit + part_of(lp.mu_num, lp.room, lp.mu_den) if lp.mu_num else lp.profit


@njit
def fixing(lp: LP, weight: int, profit: int, value: int) -> int:
    """Return +1 if every packing worth `value` or more holds the item, -1 if none does, or 0."""
    spare = lp.profit - value
    if less(spare + profit, lp.mu_den, weight - lp.room, lp.mu_num):
        return -1
    return int(less(spare - profit, lp.mu_den, -weight - lp.room, lp.mu_num))


@njit
def fixing_within(capacity: int, lp: LP, weight: int, profit: int, value: int) -> int:
    """Do as `fixing`, for an item that may not fit at all."""
    return fixing(lp, weight, profit, value) if weight <= capacity else -1


@njit
def by_efficiency(weights: Array, profits: Array, order: Array, tie: int) -> Array:
    """Merge-sort by falling profit per weight, and equals by rising `tie`·weight."""
    n, width = len(order), 1
    spare = np.empty(n, np.int64)
    while width < n:
        for low in range(0, n, 2 * width):
            middle, high = min(low + width, n), min(low + 2 * width, n)
            i, j, k = low, middle, low
            while i < middle and j < high:
                x, y = order[i], order[j]
                later = less(profits[x], weights[y], profits[y], weights[x]) | (
                    (tie * weights[y] < tie * weights[x])
                    & (not less(profits[y], weights[x], profits[x], weights[y]))
                )
                spare[k] = y if later else x
                i, j, k = i + 1 - later, j + later, k + 1
            for rest in range(k, high):
                spare[rest] = order[i + rest - k] if i < middle else order[rest]
        order, spare, width = spare, order, 2 * width
    return order
