# mypy: disable-error-code="untyped-decorator"
"""`knapsack.changes` in int64."""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.relaxation import LP, by_efficiency
from refpk.compiled.wide import Array, less

WEIGHT, PROFIT, NET, FIRST, TIMES, GAIN, PER_GAIN, LOSS, PER_LOSS = range(9)
"""A change packs `TIMES` equal items, or removes them if that is negative, from place `FIRST` of
the order on. The four rates hold for this change and all later ones."""


@njit
def changes_of(weights: Array, profits: Array, capacity: int, tolls: Array, goal: int) -> Any:
    """Return the items' order, the LP of net profits, its true profit, and the open changes.

    A last row, with rates alone, follows the changes.
    """
    n = len(weights)
    net, order, tolled = np.empty(n, np.int64), np.empty(n, np.int64), False
    for k in range(n):
        order[k], net[k], tolled = k, profits[k] - tolls[k], tolled or tolls[k] != 0
    order = by_efficiency(weights, profits, order, np.int64(1))
    if tolled:
        order = by_efficiency(weights, net, order, np.int64(0))
    split, room, whole, earned, price, per = 0, capacity, 0, 0, 0, 1
    for item in order:
        if net[item] <= 0 or weights[item] > room:
            price, per = max(0, net[item]), weights[item]
            break
        split, room = split + 1, room - weights[item]
        whole, earned = whole + profits[item], earned + net[item]
    lp = LP(split, n, room, earned, price, per)

    changes, m = np.empty((n + 1, 9), np.int64), 0
    slots = 8 if n < 64 else 256
    same = np.zeros((2 * slots, 3), np.int64)
    inside, outside, removed, added, adding = split - 1, split, 0, 0, False
    while inside >= 0 or outside < n:
        adding = inside < 0 or (not adding and outside < n)
        place, sign, before = (outside, 1, added) if adding else (inside, -1, removed)
        item, equal = order[place], 1
        while equal <= before + 1 and 0 <= place + sign * equal < n:
            other = order[place + sign * equal]
            if weights[other] != weights[item] or profits[other] != profits[item]:
                break
            equal += 1
        many = min(equal, before + 1)
        before = before + many if equal > many else 0
        if adding:
            outside, added = outside + many, before
        else:
            inside, removed = inside - many, before
        # Items of one weight add up their costs. A slot that another weight takes forgets them.
        slot = 2 * ((weights[item] ^ weights[item] >> 7) & slots - 1) + adding
        if same[slot, 0] != weights[item]:
            same[slot, 0], same[slot, 1], same[slot, 2] = weights[item], 0, 0
        load, gained = same[slot, 1] + sign * weights[item], same[slot, 2] + sign * net[item]
        same[slot, 1] += sign * many * weights[item]
        same[slot, 2] += sign * many * net[item]
        if less(lp.profit + gained - goal, lp.per, load - lp.room, lp.price):
            adding = not adding  # This side keeps its turn.
        else:
            times = sign * many
            changes[m, WEIGHT], changes[m, PROFIT] = times * weights[item], times * profits[item]
            changes[m, NET], changes[m, FIRST], changes[m, TIMES] = times * net[item], place, times
            m += 1
    gain, per_gain, loss, per_loss = 0, 1, 1, 0
    for k in range(m, -1, -1):
        if k < m and changes[k, TIMES] > 0:
            gain, per_gain = max(0, changes[k, NET]), changes[k, WEIGHT]
        elif k < m:
            loss, per_loss = -changes[k, NET], -changes[k, WEIGHT]
        changes[k, GAIN], changes[k, PER_GAIN] = gain, per_gain
        changes[k, LOSS], changes[k, PER_LOSS] = loss, per_loss
    return order, lp, whole, changes[: m + 1]


@njit
def apply(changes: Array, number: int, order: Array, chosen: Array) -> None:
    first, times = changes[number, FIRST], changes[number, TIMES]
    for k in range(abs(times)):
        chosen[order[first + k if times > 0 else first - k]] ^= 1
