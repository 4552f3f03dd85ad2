# mypy: disable-error-code="untyped-decorator"
"""`knapsack.listing` in int64.

Here the two passes run toward each other, and the shorter list takes the next change. Until they
meet, the second has only the gap to bound it. A state's items are a chain of changes in the trail.
"""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import MEMORY, QUOTA, STOP, WORK
from refpk.compiled.dominance import UNLIMITED, by_grid, by_staircase
from refpk.compiled.relaxation import relax
from refpk.compiled.search import INDEX, INTERCEPT, WEIGHT
from refpk.compiled.states import grown
from refpk.compiled.wide import Array, less, word
from refpk.compiled.zones import divide, is_dominated

_EXCESS, _LACK, _HISTORY, _VALUES = range(4)
"""The columns of a state. A completion has the first two, and a change is added to a state."""
_COST, _ITEM, _GAIN, _LOSS = range(4)
"""The columns of a change's terms. The two rates hold for it and all costlier ones."""
_FEW = 32
_HEAVY = 2**62


@njit
def _start(items: Array, capacity: int, weighting: Array, threshold: int, first: Array) -> Any:
    """Fill in the first state, and return the multiplier and each item's reduced profit."""
    n = items.shape[1]
    reduced = np.zeros(n, np.int64)
    for j in range(len(weighting)):
        for k in range(n):
            reduced[k] += weighting[j] * items[INTERCEPT + j, k]
    lp = relax(items[WEIGHT], reduced, capacity, np.empty(n, np.int64))
    # The LP's items fill the capacity at this rate or more, so no product here passes their profit.
    multiplier = lp.mu_num // lp.mu_den
    excess, lack = -capacity, threshold
    for k in range(n):
        profit = reduced[k]
        reduced[k] -= multiplier * items[WEIGHT, k]
        excess += (reduced[k] > 0) * items[WEIGHT, k]
        lack -= (reduced[k] > 0) * profit
    first[_EXCESS], first[_LACK], first[_HISTORY] = excess, lack, 0
    for j in range(len(weighting)):
        total = 0
        for k in range(n):
            total += (reduced[k] > 0) * items[INTERCEPT + j, k]
        first[_VALUES + j] = total
    return multiplier, reduced


@njit
def _changes(items: Array, reduced: Array, multiplier: int, gap: int) -> tuple[Array, Array]:
    """Return the open changes, cheapest first, and their terms, which have one row more."""
    size = len(items) - INTERCEPT
    open_items = np.flatnonzero(np.abs(reduced) <= gap)
    order = open_items[np.argsort(np.abs(reduced[open_items]), kind="mergesort")]
    changes = np.zeros((len(order), _VALUES + size), np.int64)
    terms = np.zeros((len(order) + 1, 4), np.int64)
    gain, loss = 0, multiplier + gap + 1
    terms[-1, _COST], terms[-1, _LOSS] = gap + 1, loss
    for row in range(len(order) - 1, -1, -1):
        k = order[row]
        weight, cost, sign = items[WEIGHT, k], abs(reduced[k]), -1 if reduced[k] > 0 else 1
        changes[row, _EXCESS] = sign * weight
        changes[row, _LACK] = -sign * (reduced[k] + multiplier * weight)
        for j in range(size):
            changes[row, _VALUES + j] = sign * items[INTERCEPT + j, k]
        if weight and sign > 0:
            gain = max(gain, multiplier - cost // weight)
        elif weight:
            loss = min(loss, multiplier + cost // weight)
        terms[row, _COST], terms[row, _ITEM] = cost, items[INDEX, k]
        terms[row, _GAIN], terms[row, _LOSS] = gain, loss
    return changes, terms


@njit
def _complete(lists: Array, start: int, end: int, change: Array, later: Array, rate: int) -> int:
    """Pass 1: from the list between `start` and `end`, make the next one. Return where that ends.

    One row is left between two lists, for a weight that ends the merge.
    """
    weight, lacking = change[_EXCESS], change[_LACK]
    cheapest, gain, loss = later[_COST], later[_GAIN], later[_LOSS]
    lists[end, _EXCESS], lists[end, _LACK] = _HEAVY, 0
    i, j, top, least = np.uint64(start), np.uint64(start), np.uint64(end + 1), _HEAVY
    one = np.uint64(1)
    for _ in range(2 * (end - start)):
        excess, lack = lists[j, _EXCESS] + weight, lists[j, _LACK] + lacking
        if lists[i, _EXCESS] + (lack < lists[i, _LACK]) > excess:
            j += one
        else:
            excess, lack = lists[i, _EXCESS], lists[i, _LACK]
            i += one
        if lack < least:
            least = lack
            is_done = (excess <= 0) & (lack <= 0)
            can_afford_more = not less(-lack - cheapest, 1, rate, excess)
            can_fit = not less(-lack, 1, excess, loss if excess > 0 else gain)
            lists[top, _EXCESS], lists[top, _LACK] = excess, lack
            top += np.uint64(is_done | (can_afford_more & can_fit))
    return int(top)


@njit
def _branch(states: Array, count: int, kept: Array, change: Array, bound: Any) -> int:
    """Pass 2: merge the states with their changed copies, which get a negated history.

    Keep those that reach the threshold with their best completion; or, before the passes have
    met, those within the gap. Return how many are kept.
    """
    completions, has_met, rate, first_excess, first_lack = bound
    weight, lacking = change[_EXCESS], change[_LACK]
    states[count, _EXCESS], states[count, _LACK] = _HEAVY, 0
    i = j = top = 0
    best = len(completions) - 1
    for _ in range(2 * count):
        excess, lack = states[j, _EXCESS] + weight, states[j, _LACK] + lacking
        is_changed = states[i, _EXCESS] + (lack < states[i, _LACK]) > excess
        row = j if is_changed else i
        if is_changed:
            j += 1
        else:
            excess, lack = states[i, _EXCESS], states[i, _LACK]
            i += 1
        if has_met:
            while best >= 0 and completions[best, _EXCESS] + excess > first_excess:
                best -= 1
            if best < 0:
                break
            if completions[best, _LACK] + lack > first_lack:
                continue
        elif less(-lack, 1, rate, excess):
            continue
        for column in range(states.shape[1]):
            kept[top, column] = states[row, column] + is_changed * change[column]
        if is_changed:
            kept[top, _HISTORY] = -1 - states[row, _HISTORY]
        top += 1
    return top


@njit
def _record(states: Array, count: int, trail: Array, used: int, item: int) -> tuple[Array, int]:
    """Give each changed state a link in the trail: its earlier history, and the item."""
    if used + count > len(trail):
        trail = grown(trail, used, used + count)
    for row in range(count):
        if states[row, _HISTORY] < 0:
            trail[used, 0], trail[used, 1] = -1 - states[row, _HISTORY], item
            states[row, _HISTORY] = used
            used += 1
    return trail, used


@njit
def _passes(
    first: Array, changes: Array, terms: Array, rate: int, shifts: Array, meter: Array
) -> Any:
    """Return whether the work is finished, the last list of states, and the trail."""
    lists, states = np.empty((256, 2), np.int64), np.empty((_FEW, len(first)), np.int64)
    spare, trail = np.empty_like(states), np.empty((_FEW, 2), np.int64)
    lists[0, _EXCESS], lists[0, _LACK] = first[_EXCESS], first[_LACK]
    for column in range(len(first)):
        states[0, column] = first[column]
    starts = np.zeros(len(changes) + 2, np.int64)  # List k ends one row before list k + 1 starts.
    starts[1] = 2
    front, back, count, used = 0, len(changes), word(1), word(1)
    while back and count:
        size = 24 * (lists.size + trail.size) + 80 * count * len(first)
        if meter[STOP] or meter[WORK] > meter[QUOTA] or size > meter[MEMORY]:
            return False, states[:0], trail
        start, end = starts[front], starts[front + 1] - 1
        if front < back - 1 and end - start <= 4 * count:
            if 3 * end - 2 * start + 3 > len(lists):
                lists = grown(lists, end, 3 * end - 2 * start + 3)
            top = _complete(lists, start, end, changes[front], terms[front + 1], rate)
            meter[WORK] += end - start
            front += 1
            starts[front + 1] = top + 1
            continue
        back -= 1
        front = min(front, back)
        if 2 * count >= len(spare):
            spare = grown(spare, word(0), 2 * count)
        completions = lists[starts[front] : starts[front + 1] - 1]
        bound = completions, front == back, rate, first[_EXCESS], first[_LACK]
        meter[WORK] += count
        count = _branch(states, count, spare, changes[back], bound)
        states, spare = spare, states
        if count > _FEW and len(shifts) == 2:
            count = by_staircase(states, count, _VALUES)
        elif count > _FEW:
            count = by_grid(states, count, _VALUES, shifts, back)
        trail, used = _record(states, count, trail, used, terms[back, _ITEM])
    return True, states[:count], trail


@njit(nogil=True)
def listing(items: Array, asked: Array, known: Array, nodes: Array, meter: Array) -> Any:
    """Return whether the work is finished, and the values and the bits of the new packings.

    `asked` is the capacity, the threshold, the bytes of a row of bits, and an admitted weighting.
    Packings are left out if another one, or one of the `known` points in their tree, is as good.
    """
    capacity, threshold, row_size, weighting = asked[0], asked[1], asked[2], asked[3:]
    size = len(weighting)
    first, shifts = np.empty(_VALUES + size, np.int64), np.zeros(size, np.int64)
    multiplier, reduced = _start(items, capacity, weighting, threshold, first)
    gap = -first[_LACK] - multiplier * first[_EXCESS]
    changes, terms = _changes(items, reduced, multiplier, gap)
    for j in range(size):
        while shifts[j] < UNLIMITED and less(1 << shifts[j], weighting[j], gap + 1, 1):
            shifts[j] += 1
    is_finished, states, trail = _passes(first, changes, terms, multiplier, shifts, meter)

    new, histories = np.empty((len(states), size), np.int64), np.empty(len(states), np.int64)
    count = 0
    for row in range(len(states)):
        is_listed = states[row, _EXCESS] <= 0 and states[row, _LACK] <= 0
        if is_listed and not is_dominated(states, row, _VALUES, known, nodes):
            for j in range(size):
                new[count, j] = states[row, _VALUES + j]
            histories[count] = states[row, _HISTORY]
            count += 1
    box = np.full((2, size), _HEAVY, np.int64)
    box[0] = -_HEAVY
    is_divided, tree, _ = divide(new[:count], box, meter)
    is_pivot = np.zeros(count, np.bool_)
    for node in range(len(tree)):
        is_pivot[tree[node, size]] = True
    pivots = np.flatnonzero(is_pivot)
    if not (is_finished and is_divided) or 2 * len(pivots) * row_size > meter[MEMORY]:
        return False, new[:0], np.zeros((0, row_size), np.uint8)

    start = np.zeros(row_size, np.uint8)
    for k in range(len(reduced)):
        start[items[INDEX, k] >> 3] |= (reduced[k] > 0) << (items[INDEX, k] & 7)
    values, rows = (
        np.empty((len(pivots), size), np.int64),
        np.empty((len(pivots), row_size), np.uint8),
    )
    for place, pivot in enumerate(pivots):
        for j in range(size):
            values[place, j] = new[pivot, j]
        for byte in range(row_size):
            rows[place, byte] = start[byte]
        link = histories[pivot]
        while link:
            link, item = trail[link, 0], trail[link, 1]
            rows[place, item >> 3] ^= 1 << (item & 7)
    return True, values, rows
