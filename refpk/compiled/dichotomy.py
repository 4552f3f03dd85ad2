# mypy: disable-error-code="untyped-decorator"
"""`parametric.dichotomy` in int64, for exact answers."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from refpk.compiled.admission import FOUND, MEMORY, STOP, WORK
from refpk.compiled.relaxation import LP, fixing_within
from refpk.compiled.search import (
    INDEX,
    INTERCEPT,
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

LEFT, RIGHT = 4, 5
"""Two further rows of the items hold their `fixing` at each end of a stretch."""


class _Stretch(NamedTuple):
    """The λ between two lines, given by their numbers, and what rests of the problem there."""

    left: int
    right: int
    items: Array
    capacity: int
    intercept: int
    slope: int
    bits: Array
    """These last three are of the items that are packed on the whole stretch."""


@njit
def _halves(stretch: _Stretch, profits: Array, lp: LP, known: int, optimum: int, new: int) -> Any:
    """Fix the items that both ends and the crossing treat alike, and divide at the line `new`."""
    left, right, items, capacity, intercept, slope, bits = stretch
    room, bits = capacity, bits.copy()
    still_open, count = np.empty(items.shape[1], np.int64), 0
    for k in range(items.shape[1]):
        mark = items[LEFT, k] if items[LEFT, k] == items[RIGHT, k] else 0
        if not mark or mark != fixing_within(capacity, lp, items[WEIGHT, k], profits[k], known):
            still_open[count] = k
            count += 1
        elif mark > 0:
            bits[items[INDEX, k] >> 3] |= 1 << (items[INDEX, k] & 7)
            intercept += items[INTERCEPT, k]
            slope += items[SLOPE, k]
            room -= items[WEIGHT, k]
    lower, higher = np.empty((6, count), np.int64), np.empty((6, count), np.int64)
    for place, k in enumerate(still_open[:count]):
        for row in range(6):
            lower[row, place] = higher[row, place] = items[row, k]
        mark = fixing_within(capacity, lp, items[WEIGHT, k], profits[k], optimum)
        lower[RIGHT, place] = higher[LEFT, place] = mark
    return (
        _Stretch(left, new, lower, room, intercept, slope, bits),
        _Stretch(new, right, higher, room, intercept, slope, bits),
    )


@njit(nogil=True)
def dichotomy(items: Array, capacity: int, ends: Array, size: int, meter: Array) -> Any:
    """Return the lines and the bits of the two `ends` and of the packings between them.

    A line is (intercept, slope, u, v), with the λ = v/u where it is best. Third come the numbers of
    the two lines of each stretch that is beyond the limit or the quota, and so left to the caller.
    """
    nothing, own = np.zeros(size, np.uint8), np.empty(2, np.int64)
    scratch, marks = np.empty((2, items.shape[1]), np.int64), np.empty(items.shape[1], np.uint8)
    lines = [(ends[k, 0], ends[k, 1], 0, 0) for k in range(2)]
    rows, undone = [nothing, nothing], [(0, 0) for _ in range(0)]
    stack = [_Stretch(0, 1, items, capacity, 0, 0, nothing)]
    while stack:
        stretch = stack.pop()
        left, right, items, capacity, packed_intercept, packed_slope, bits = stretch
        left_intercept, left_slope, _, _ = lines[left]
        right_intercept, right_slope, _, _ = lines[right]
        u, v = right_slope - left_slope, left_intercept - right_intercept
        if u <= 0:
            continue
        common = math.gcd(u, v)
        u, v = u // common, v // common
        a, b = left_intercept - packed_intercept, left_slope - packed_slope
        sum_a, sum_b = absolute_sums(items)
        is_admitted = admits(u, v, max(sum_a, abs(a)), max(sum_b, abs(b)))
        if meter[STOP] or meter[MEMORY] < 0 or not is_admitted:
            undone.append((left, right))
            continue

        profits, chosen = profits_at(items, u, v, scratch[0]), marks[: items.shape[1]]
        known = u * a + v * b
        meter[WORK] = 0
        aim = Aim(known, 0, 0, 0)
        lp, best, upper = search(items[WEIGHT], profits, capacity, aim, (scratch[1], chosen), meter)
        if upper > best:
            undone.append((left, right))
        elif best > known:
            rows.append(bits.copy())
            packed_into(rows[-1], own, items, chosen)
            lines.append((packed_intercept + own[0], packed_slope + own[1], u, v))
            meter[FOUND] += 1
            meter[MEMORY] -= 2 * size
            lower, higher = _halves(stretch, profits, lp, known, best, len(lines) - 1)
            stack.append(lower)
            stack.append(higher)
    return lines, rows, undone
