# mypy: disable-error-code="untyped-decorator"
"""`knapsack.dominance` in int64.

A state's values are its row from the column `first` on. Each function moves the unbeaten states to
the top of the table, and returns how many they are.
"""

import numpy as np
from numba import njit

from refpk.compiled.wide import Array

_RIVALS = 16
_MOVES_A_STATE = 64
UNLIMITED = 59
"""The shift of an objective in which one state may beat another by any amount."""


@njit
def _by_ranks(states: Array, count: int, first: int, top: int, waiting: int) -> int:
    """Go on from the row `waiting`, where the first `top` rows are unbeaten, in O(n·log n).

    A Fenwick tree over the falling first values holds the best second value up to each of them.
    """
    for row in range(waiting, count):
        for column in range(states.shape[1]):
            states[top + row - waiting, column] = states[row, column]
    count += top - waiting
    negated, ranks = np.empty(count, np.int64), np.empty(count, np.int64)
    for row in range(count):
        negated[row] = -states[row, first]
    for rank, row in enumerate(np.argsort(negated, kind="mergesort")):
        ranks[row] = rank + 1
    best, top = np.full(count + 1, -(2**62), np.int64), 0
    for row in range(count):
        node, y = ranks[row], states[row, first + 1]
        while node and best[node] < y:
            node -= node & -node
        if node:
            continue
        node = ranks[row]
        while node <= count and best[node] < y:
            best[node] = y
            node += node & -node
        for column in range(states.shape[1]):
            states[top, column] = states[row, column]
        top += 1
    return top


@njit
def by_staircase(states: Array, count: int, first: int) -> int:
    """The staircase has a gap at the last change, since the next one is mostly near it.

    Where many states have the same weight it is not, and `_by_ranks` takes over.
    """
    xs, ys = np.empty(count, np.int64), np.empty(count, np.int64)
    left, right, top = 0, count, 0  # The stairs are those before `left` and from `right` on.
    moves = 0
    for row in range(count):
        x, y = states[row, first], states[row, first + 1]
        low, high = (0, left) if left and xs[left - 1] >= x else (right, count)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if xs[middle] < x else (low, middle)
        if low < count and ys[low] >= y:
            continue
        moves += max(left - low, low - right)
        if moves > _MOVES_A_STATE * count:
            return int(_by_ranks(states, count, first, top, row))
        while left > low:
            left, right = left - 1, right - 1
            xs[right], ys[right] = xs[left], ys[left]
        while right < count and xs[right] <= x:
            xs[left], ys[left] = xs[right], ys[right]
            left, right = left + 1, right + 1
        while left and ys[left - 1] <= y:
            left -= 1
        xs[left], ys[left] = x, y
        left += 1
        for column in range(states.shape[1]):
            states[top, column] = states[row, column]
        top += 1
    return top


@njit
def by_grid(states: Array, count: int, first: int, shifts: Array, step: int) -> int:
    """A cell is 2^shift wide. The grid moves with the step, so that it catches other pairs."""
    bits = 1
    while 1 << bits < 2 * count:
        bits += 1
    last, before = np.full(1 << bits, -1, np.int32), np.empty(count, np.int32)
    top = 0
    for row in range(count):
        code = np.uint64(0)
        for j in range(len(shifts)):
            if shifts[j] < UNLIMITED:
                offset = (5 * step * (j + 1) % 8 << shifts[j]) >> 3
                cell = (states[row, first + j] + offset) >> shifts[j]
                code = (code + np.uint64(cell)) * np.uint64(0x9E3779B97F4A7C15)
        slot = code >> np.uint64(64 - bits)
        rival, tries, is_beaten = last[slot], 0, False
        while rival >= 0 and tries < _RIVALS and not is_beaten:
            is_beaten = True
            for column in range(first, states.shape[1]):
                is_beaten &= states[rival, column] >= states[row, column]
            rival, tries = before[rival], tries + 1
        if not is_beaten:
            for column in range(states.shape[1]):
                states[top, column] = states[row, column]
            before[top], last[slot] = last[slot], top
            top += 1
    return top
