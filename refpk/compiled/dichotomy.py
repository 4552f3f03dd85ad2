# mypy: disable-error-code="untyped-decorator"
"""`parametric.dichotomy` in int64, for exact answers."""

import math
from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import FOUND, MEMORY, STOP, WORK
from refpk.compiled.relaxation import LP, side_within
from refpk.compiled.search import (
    INDEX,
    INTERCEPT,
    LEFT,
    RIGHT,
    SLOPE,
    WEIGHT,
    Aim,
    absolute_sums,
    admits,
    packed_into,
    profits_at,
    search,
)
from refpk.compiled.wide import Array


@njit
def _halves(
    items: Array, still_open: Array, profits: Array, capacity: int, lp: LP, optimum: int
) -> tuple[Array, Array]:
    """Return the open items for each half of a stretch, with their sides at the new end."""
    shape = 6, len(still_open)
    lower, higher = np.empty(shape, np.int64), np.empty(shape, np.int64)
    for place, k in enumerate(still_open):
        for column in range(6):
            lower[column, place] = higher[column, place] = items[column, k]
        mark = side_within(capacity, lp, items[WEIGHT, k], profits[k], optimum)
        lower[RIGHT, place] = higher[LEFT, place] = mark
    return lower, higher


@njit(nogil=True)
def dichotomy(items: Array, capacity: int, ends: Array, size: int, meter: Array) -> Any:
    """Return the lines and bit rows of the packings between the two `ends`, and what is left.

    A line is (intercept, slope, u, v), with the λ = v/u where it is best. A stack entry is a
    stretch: its open items; the room, line and bits of its packed items; the numbers of its two
    lines. A stretch that is beyond the limit or the quota is left to the caller as those numbers.
    """
    nothing = np.zeros(size, np.uint8)
    scratch, chosen = np.empty((3, items.shape[1]), np.int64), np.empty(items.shape[1], np.uint8)
    lines = [(ends[k, 0], ends[k, 1], ends[k, 2], ends[k, 3]) for k in range(2)]
    rows, undone = [nothing, nothing], [(0, 0) for _ in range(0)]
    stack = [(items, capacity, 0, 0, nothing, 0, 1)]
    while stack:
        items, capacity, a, b, packed, left, right = stack.pop()
        u, v = lines[right][1] - lines[left][1], lines[left][0] - lines[right][0]
        if u <= 0:
            continue
        common = math.gcd(u, v)
        u, v, n = u // common, v // common, items.shape[1]
        own_a, own_b = lines[left][0] - a, lines[left][1] - b
        sum_a, sum_b = absolute_sums(items)
        admitted = admits(u, v, max(sum_a, abs(own_a)), max(sum_b, abs(own_b)))
        if meter[STOP] or meter[MEMORY] < 0 or not admitted:
            undone.append((left, right))
            continue
        weights, profits = items[WEIGHT], profits_at(items, u, v, scratch[0])
        known, meter[WORK] = u * own_a + v * own_b, 0
        aim = Aim(known, 0, 0, 0)
        lp, value, upper = search(weights, profits, capacity, aim, (scratch[1], chosen[:n]), meter)
        if upper > value:
            undone.append((left, right))
        if upper > value or value == known:
            continue

        row, packed = packed.copy(), packed.copy()
        own_a, own_b = packed_into(row, items, chosen)
        lines.append((a + own_a, b + own_b, u, v))
        rows.append(row)
        meter[FOUND], meter[MEMORY] = meter[FOUND] + 1, meter[MEMORY] - 2 * size

        still_open, m, left_over = scratch[2], 0, capacity
        for k in range(n):
            mark = items[LEFT, k] if items[LEFT, k] == items[RIGHT, k] else 0
            if not mark or mark != side_within(capacity, lp, weights[k], profits[k], known):
                still_open[m], m = k, m + 1
            elif mark > 0:
                packed[items[INDEX, k] >> 3] |= 1 << (items[INDEX, k] & 7)
                a += items[INTERCEPT, k]
                b += items[SLOPE, k]
                left_over -= weights[k]
        lower, higher = _halves(items, still_open[:m], profits, capacity, lp, value)
        stack.append((lower, left_over, a, b, packed, left, len(lines) - 1))
        stack.append((higher, left_over, a, b, packed, len(lines) - 1, right))
    return lines, rows, undone
