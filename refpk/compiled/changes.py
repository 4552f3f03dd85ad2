# mypy: disable-error-code="untyped-decorator"
"""The changes that may improve the LP's whole items, in int64.

It does the job of `knapsack.changes` in another way, since it has no dictionaries. It bundles equal
items only where they are neighbours in the order of efficiency, and it adds up the costs of items
of one weight in a small table that may forget some. Both leave more changes open, never fewer.
"""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.relaxation import LP, by_efficiency
from refpk.compiled.wide import Array, less, word

WEIGHT, PROFIT, NET, FIRST, TIMES, GAIN, PER_GAIN, LOSS, PER_LOSS = range(9)
"""A change packs `TIMES` equal items, or removes them if that is negative, from place `FIRST` of
the order on. The four rates hold for this change and all later ones."""


_SLOT_WEIGHT, _SLOT_LOAD, _SLOT_NET = range(3)


@njit
def _net_relaxation(weights: Array, profits: Array, capacity: int, penalties: Array) -> Any:
    """Return the net profits, the items by net efficiency, that LP, and its gross profit."""
    n = len(weights)
    net, order = np.empty(n, np.int64), np.empty(n, np.int64)
    any_penalty = False
    for k in range(n):
        order[k] = k
        net[k] = profits[k] - penalties[k]
        any_penalty = any_penalty or penalties[k] != 0
    order = by_efficiency(weights, profits, order, word(1))
    if any_penalty:
        order = by_efficiency(weights, net, order, word(0))
    split, room = 0, capacity
    whole, earned = 0, 0
    mu_num, mu_den = 0, 1
    for item in order:
        if net[item] <= 0 or weights[item] > room:
            mu_num, mu_den = max(0, net[item]), weights[item]
            break
        split += 1
        room -= weights[item]
        whole += profits[item]
        earned += net[item]
    return net, order, LP(split, n, room, earned, mu_num, mu_den), whole


@njit(inline="always")
def _next_bundle(
    weights: Array, profits: Array, order: Array, place: int, sign: int, bundled: int
) -> tuple[int, int]:
    """Bundle equal neighbours as 1, 2, 4, … and a remainder, of which `bundled` are done.

    Return the size of the bundle that starts at `place`, and how many of its kind are then done.
    """
    item, equal = order[place], 1
    while equal <= bundled + 1 and 0 <= place + sign * equal < len(order):
        other = order[place + sign * equal]
        if weights[other] != weights[item] or profits[other] != profits[item]:
            break
        equal += 1
    size = min(equal, bundled + 1)
    return size, bundled + size if equal > size else 0


@njit
def _add_rates(changes: Array) -> None:
    gain, per_gain, loss, per_loss = 0, 1, 1, 0
    last = len(changes) - 1
    for k in range(last, -1, -1):
        if k < last and changes[k, TIMES] > 0:
            gain, per_gain = max(0, changes[k, NET]), changes[k, WEIGHT]
        elif k < last:
            loss, per_loss = -changes[k, NET], -changes[k, WEIGHT]
        changes[k, GAIN], changes[k, PER_GAIN] = gain, per_gain
        changes[k, LOSS], changes[k, PER_LOSS] = loss, per_loss


@njit(inline="always")
def rates_from(changes: Array, row: int) -> tuple[int, int, int, int]:
    return changes[row, GAIN], changes[row, PER_GAIN], changes[row, LOSS], changes[row, PER_LOSS]


@njit
def changes_of(weights: Array, profits: Array, capacity: int, penalties: Array, goal: int) -> Any:
    """Return the items' order, the LP of net profits, its gross profit, and the open changes.

    They go outward from the break item, packing and removing in turn. A last row, with rates
    alone, follows them.
    """
    n = len(weights)
    net, order, lp, whole = _net_relaxation(weights, profits, capacity, penalties)
    changes, count = np.empty((n + 1, 9), np.int64), 0
    slots = 8 if n < 64 else 256
    same_weight = np.zeros((2, slots, 3), np.int64)
    inside, outside = lp.split - 1, lp.split
    bundled_inside = bundled_outside = word(0)
    packing_next = True
    while inside >= 0 or outside < n:
        packing = inside < 0 or (packing_next and outside < n)
        if packing:
            place, sign, side = outside, 1, 1
            size, bundled_outside = _next_bundle(
                weights, profits, order, place, sign, bundled_outside
            )
            outside += size
        else:
            place, sign, side = inside, -1, 0
            size, bundled_inside = _next_bundle(
                weights, profits, order, place, sign, bundled_inside
            )
            inside -= size
        item, times = order[place], sign * size
        weight = weights[item]

        # Of items of one weight, a best packing changes the cheapest first, so their costs add
        # up. A slot that another weight takes forgets them.
        slot = (weight ^ weight >> 7) & (slots - 1)
        if same_weight[side, slot, _SLOT_WEIGHT] != weight:
            same_weight[side, slot, _SLOT_WEIGHT] = weight
            same_weight[side, slot, _SLOT_LOAD] = same_weight[side, slot, _SLOT_NET] = 0
        load = same_weight[side, slot, _SLOT_LOAD] + sign * weight
        gained = same_weight[side, slot, _SLOT_NET] + sign * net[item]
        same_weight[side, slot, _SLOT_LOAD] += times * weight
        same_weight[side, slot, _SLOT_NET] += times * net[item]
        if less(lp.profit + gained - goal, lp.mu_den, load - lp.room, lp.mu_num):
            packing_next = packing  # It costs too much, and this side keeps its turn.
            continue
        packing_next = not packing
        changes[count, WEIGHT] = times * weight
        changes[count, PROFIT] = times * profits[item]
        changes[count, NET] = times * net[item]
        changes[count, FIRST], changes[count, TIMES] = place, times
        count += 1
    changes = changes[: count + 1]
    _add_rates(changes)
    return order, lp, whole, changes


@njit
def apply(changes: Array, number: int, order: Array, chosen: Array) -> None:
    first, times = changes[number, FIRST], changes[number, TIMES]
    for k in range(abs(times)):
        chosen[order[first + k if times > 0 else first - k]] ^= 1
