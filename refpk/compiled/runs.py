# mypy: disable-error-code="untyped-decorator"
"""`knapsack.runs` in int64."""

import math
from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import FOUND, STOP, WORK
from refpk.compiled.relaxation import relax, side_within
from refpk.compiled.search import (
    INTERCEPT,
    SLOPE,
    WEIGHT,
    absolute_sums,
    admits,
    profits_at,
    search,
)
from refpk.compiled.wide import Array

U, V, LINE_A, LINE_B, MOST = range(5)
_SHORT = 4


@njit
def _higher(run: Array, u: int, v: int) -> int:
    """Return the value at λ = v/u of the higher of the run's first and last line."""
    return int(
        max(u * run[0, LINE_A] + v * run[0, LINE_B], u * run[-1, LINE_A] + v * run[-1, LINE_B])
    )


@njit
def _turning_point(run: Array, sums: Any) -> tuple[int, int]:
    """Return where the run's end lines cross, or (0, 0) if they cannot stand for the run."""
    u, v = run[-1, LINE_B] - run[0, LINE_B], run[0, LINE_A] - run[-1, LINE_A]
    if u <= 0:
        return 0, 0
    inside = run[0, U] * v >= run[0, V] * u and run[-1, U] * v <= run[-1, V] * u
    for k in range(len(run)):
        inside = inside and _higher(run, run[k, U], run[k, V]) <= run[k, MOST]
    common = math.gcd(u, v)
    u, v = u // common, v // common
    return (u, v) if inside and admits(u, v, sums[0], sums[1]) else (0, 0)


@njit(nogil=True)
def sweep(items: Array, capacity: int, corners: Array, uppers: Array, meter: Array) -> None:
    """Bound p* at each admitted corner. `uppers` starts at -1, and stays so where none is found.

    A stack entry is a run: its open items, the room and line of its packed items, and its ends.
    """
    sums, zero, floors = absolute_sums(items), np.int64(0), np.zeros(len(corners), np.int64)
    scratch, chosen = np.empty((3, items.shape[1]), np.int64), np.empty(items.shape[1], np.uint8)
    stack = [(items, capacity, 0, 0, 0, len(corners))]
    while stack and not meter[STOP]:
        items, capacity, a, b, low, high = stack.pop()
        n, weights, run = items.shape[1], items[WEIGHT], corners[low:high]
        if high - low <= _SHORT:
            for k in range(low, high):
                u, v, meter[WORK] = corners[k, U], corners[k, V], 0
                packed, profits = u * a + v * b, profits_at(items, u, v, scratch[0])
                aim, room = (
                    (corners[k, MOST] - packed, zero, zero + 1, zero),
                    (scratch[1], chosen[:n]),
                )
                _, value, upper = search(weights, profits, capacity, aim, room, meter)
                if value > aim[0]:
                    return
                uppers[k], meter[FOUND] = max(floors[k], packed + upper), meter[FOUND] + 1
            continue

        u, v = _turning_point(run, sums)
        if u:
            marks, points = scratch[2], ((run[0, U], run[0, V]), (u, v), (run[-1, U], run[-1, V]))
            for number in range(3):
                u, v = points[number]
                profits = profits_at(items, u, v, scratch[0])
                lp = relax(weights, profits, capacity, scratch[1])
                value = _higher(run, u, v) - u * a - v * b + 1
                for k in range(n):
                    mark = side_within(capacity, lp, weights[k], profits[k], value)
                    marks[k] = mark if not number or marks[k] == mark else 0
            m = 0
            for k in range(n):
                m += marks[k] == 0
            rest, m = np.empty((3, m), np.int64), 0
            for k in range(n):
                if not marks[k]:
                    for column in range(3):
                        rest[column, m] = items[column, k]
                    m += 1
                elif marks[k] > 0:
                    capacity, a, b = (
                        capacity - weights[k],
                        a + items[INTERCEPT, k],
                        b + items[SLOPE, k],
                    )
            items = rest
            for k in range(low, high):
                floors[k] = max(floors[k], _higher(run, corners[k, U], corners[k, V]))
        middle = (low + high) // 2
        stack.append((items, capacity, a, b, middle, high))
        stack.append((items, capacity, a, b, low, middle))
