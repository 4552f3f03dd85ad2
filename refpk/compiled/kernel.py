# mypy: disable-error-code="untyped-decorator"
"""`dichotomy.divide`, `Relaxation` and `expanding_core` again, compiled, in int64.

Each decision is the plain path's, so the packings are too. `accelerator.largest_value` bounds
every number here and is checked before each call.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numba import njit

from refpk.knapsack.core import STEP_COST

Array: TypeAlias = Any
INDEX, WEIGHT, INTERCEPT, SLOPE, LEFT, RIGHT = range(6)
STOP, FOUND = range(2)
EXCESS, PROFIT, TRAIL = range(3)
GAVE_UP, NOTHING_BETTER, BETTER = range(3)
SIGNATURE = "(int64[:, ::1], int64, int64[:, ::1], int64, int64, int64, int64[::1])"


@njit(cache=True)
def _by_efficiency(weights: Array, profits: Array, capacity: int) -> Array:
    """Return the useful items in the greedy order: a stable merge sort, on exact products."""
    order, n = np.empty(len(weights), np.int64), 0
    for item in range(len(weights)):
        if profits[item] > 0 and weights[item] <= capacity:
            order[n] = item
            n += 1
    spare, width = np.empty(n, np.int64), 1
    while width < n:
        for low in range(0, n, 2 * width):
            middle, high = min(low + width, n), min(low + 2 * width, n)
            i, j, k = low, middle, low
            while i < middle and j < high:
                x, y = order[i], order[j]
                later = profits[y] * weights[x] > profits[x] * weights[y]
                spare[k] = y if later else x
                i, j, k = i + 1 - later, j + later, k + 1
            for rest in range(k, high):
                spare[rest] = order[i + rest - k] if i < middle else order[rest]
        order, spare, width = spare, order, 2 * width
    return order[:n]


@njit(cache=True)
def _with_room(table: Array, used: int, needed: int) -> Array:
    if needed <= len(table):
        return table
    larger = np.empty((2 * needed, 3), np.int64)
    for row in range(used):
        for column in range(3):
            larger[row, column] = table[row, column]
    return larger


@njit(cache=True)
def _step(
    states: Array, count: int, kept: Array, trail: Array, marks: int, change: Any, value: int
) -> tuple[int, int, int, int]:
    """Merge the states with their changed copies into `kept`, without those that cannot win.

    A trail entry is (item, previous entry). Return the number of states and of trail entries,
    the best value, and its trail entry if it is new.
    """
    item, weight, profit, gain, per_gain, loss, per_loss = change
    i, j, size, richest, found = 0, 0, 0, -1, -1
    while i < count or j < count:
        changed = i == count
        if i < count and j < count:
            lighter = states[i, EXCESS] - states[j, EXCESS] - weight
            changed = lighter > 0 or (
                lighter == 0 and states[j, PROFIT] + profit > states[i, PROFIT]
            )
        source = j if changed else i
        excess = states[source, EXCESS] + changed * weight
        worth = states[source, PROFIT] + changed * profit
        i, j = i + 1 - changed, j + changed
        if worth <= richest:
            continue
        richest = worth
        better = excess <= 0 and worth > value
        if better:
            value = worth
        rate, per = (loss, per_loss) if excess > 0 else (gain, per_gain)
        alive = (value + 1 - worth) * per + excess * rate <= 0
        if alive or better:
            mark = states[source, TRAIL]
            trail[marks, 0], trail[marks, 1] = item, mark
            mark, marks = marks if changed else mark, marks + changed
            found = mark if better else found
            kept[size, EXCESS], kept[size, PROFIT], kept[size, TRAIL] = excess, worth, mark
            size += alive
    return size, marks, value, found


@njit(cache=True)
def _expanding_core(
    weights: Array, profits: Array, order: Array, lp: Any, beat: int, chosen: Array, allowed: Any
) -> int:
    """Turn `chosen` from the LP's whole items into the optimum, if that is worth over `beat`."""
    split, room, whole, price, per = lp
    quota, memory, signals = allowed
    value, best = max(beat, whole), 0
    gap = (whole - value - 1) * per + room * price
    candidates, inside, n = np.empty(len(order), np.int64), -1, 0
    for position, item in enumerate(order):
        if abs(profits[item] * per - weights[item] * price) <= gap:
            candidates[n] = item
            inside = n if position < split else inside
            n += 1
    outside, adding = inside + 1, False
    states, kept = np.empty((256, 3), np.int64), np.empty((256, 3), np.int64)
    trail = np.empty((1024, 3), np.int64)
    states[0, EXCESS], states[0, PROFIT], states[0, TRAIL] = -room, whole, 0
    count, marks = 1, 1
    while count and (inside >= 0 or outside < n):
        adding = inside < 0 or (not adding and outside < n)
        item = candidates[outside if adding else inside]
        inside, outside = inside - 1 + adding, outside + adding
        gap = (whole - value - 1) * per + room * price
        if abs(profits[item] * per - weights[item] * price) > gap:
            continue
        quota -= count + STEP_COST
        if quota < 0 or signals[STOP] or 72 * (5 * count + marks) > memory:
            return GAVE_UP
        gain, per_gain, loss, per_loss = 0, 1, 1, 0
        if outside < n:
            gain, per_gain = profits[candidates[outside]], weights[candidates[outside]]
        if inside >= 0:
            loss, per_loss = profits[candidates[inside]], weights[candidates[inside]]
        sign = 1 if adding else -1
        change = (item, sign * weights[item], sign * profits[item], gain, per_gain, loss, per_loss)
        kept = _with_room(kept, 0, 2 * count + 1)
        trail = _with_room(trail, marks, marks + count + 1)
        count, marks, value, found = _step(states, count, kept, trail, marks, change, value)
        states, kept = kept, states
        best = found if found >= 0 else best
    while best:
        chosen[trail[best, 0]] ^= 1
        best = trail[best, 1]
    return BETTER if value > beat else NOTHING_BETTER


@njit(cache=True)
def _side(weight: int, profit: int, capacity: int, lp: Any, value: int) -> int:
    _, room, whole, price, per = lp
    gap, cost = (whole - value) * per + room * price, profit * per - weight * price
    return -1 if weight > capacity or cost < -gap else int(cost > gap)


@njit(cache=True)
def _relax(weights: Array, profits: Array, order: Array, room: int, chosen: Array) -> Any:
    whole = 0
    for split, item in enumerate(order):
        if weights[item] > room:
            return split, room, whole, profits[item], weights[item]
        room, whole, chosen[item] = room - weights[item], whole + profits[item], 1
    return len(order), room, whole, 0, 1


@njit(cache=True)
def _pack(items: Array, item: int, a: int, b: int, row: Array) -> tuple[int, int]:
    row[items[INDEX, item] >> 3] |= 1 << (items[INDEX, item] & 7)
    return a + items[INTERCEPT, item], b + items[SLOPE, item]


@njit(cache=True, nogil=True)
def dichotomy(
    items: Array, capacity: int, ends: Array, size: int, quota: int, memory: int, signals: Array
) -> tuple[bool, list[tuple[int, int]], list[Array]]:
    """Return whether the stretch was finished, and the lines and bit rows found after its ends.

    `items` has a column an item. A stack entry is a stretch: its open items, the room, line and
    bits of its packed items, and the numbers of its two lines.
    """
    nothing = np.zeros(size, np.uint8)
    lines, rows = [(ends[0, 0], ends[0, 1]), (ends[1, 0], ends[1, 1])], [nothing, nothing]
    stack = [(items, capacity, 0, 0, nothing, 0, 1)]
    while stack:
        items, capacity, a, b, packed, left, right = stack.pop()
        u, v = lines[right][1] - lines[left][1], lines[left][0] - lines[right][0]
        if u <= 0:
            continue
        common = math.gcd(u, v)
        u, v, n = u // common, v // common, items.shape[1]
        weights, profits, chosen = items[WEIGHT], np.empty(n, np.int64), np.zeros(n, np.uint8)
        for k in range(n):
            profits[k] = u * items[INTERCEPT, k] + v * items[SLOPE, k]
        known = u * (lines[left][0] - a) + v * (lines[left][1] - b)
        order = _by_efficiency(weights, profits, capacity)
        lp = _relax(weights, profits, order, capacity, chosen)
        allowed = (quota, memory - 2 * len(rows) * size, signals)
        outcome = _expanding_core(weights, profits, order, lp, known, chosen, allowed)
        if outcome == GAVE_UP or signals[STOP]:
            return False, lines, rows
        if outcome == NOTHING_BETTER:
            continue

        line, row, packed = (a, b), packed.copy(), packed.copy()
        for k in range(n):
            if chosen[k]:
                line = _pack(items, k, line[0], line[1], row)
        value = u * (line[0] - a) + v * (line[1] - b)
        lines.append(line)
        rows.append(row)
        signals[FOUND] += 1

        still_open, m, room = np.empty(n, np.int64), 0, capacity
        for k in range(n):
            side = _side(weights[k], profits[k], capacity, lp, known)
            if not (side and items[LEFT, k] == side and items[RIGHT, k] == side):
                still_open[m] = k
                m += 1
            elif side > 0:
                a, b = _pack(items, k, a, b, packed)
                room -= weights[k]
        lower, upper = np.empty((6, m), np.int64), np.empty((6, m), np.int64)
        for place, k in enumerate(still_open[:m]):
            for column in range(6):
                lower[column, place] = upper[column, place] = items[column, k]
            side = _side(weights[k], profits[k], capacity, lp, value)
            lower[RIGHT, place] = upper[LEFT, place] = side
        stack.append((lower, room, a, b, packed, left, len(lines) - 1))
        stack.append((upper, room, a, b, packed, len(lines) - 1, right))
    return True, lines, rows
