# mypy: disable-error-code="untyped-decorator"
"""`knapsack.runs` in int64."""

import math
from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import FOUND, STOP, WORK
from refpk.compiled.relaxation import fixing_within, relax
from refpk.compiled.search import (
    INTERCEPT,
    SLOPE,
    WEIGHT,
    Aim,
    absolute_sums,
    admits,
    profits_at,
    search,
)
from refpk.compiled.wide import Array, word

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


@njit
def _marks(rest: Any, run: Array, turn: Any, scratch: Array) -> Array:
    """Mark the items that are fixed the same way at the run's ends and at its turning point."""
    items, capacity, a, b = rest
    weights, marks = items[WEIGHT], scratch[2, : items.shape[1]]
    points = (run[0, U], run[0, V]), turn, (run[-1, U], run[-1, V])
    for number in range(3):
        u, v = points[number]
        profits = profits_at(items, u, v, scratch[0])
        lp = relax(weights, profits, capacity, scratch[1])
        value = _higher(run, u, v) - u * a - v * b + 1
        for k in range(len(marks)):
            mark = fixing_within(capacity, lp, weights[k], profits[k], value)
            marks[k] = mark if number == 0 or marks[k] == mark else 0
    return marks


@njit
def _fixed(rest: Any, marks: Array) -> Any:
    """Pack the items marked +1 and drop those marked -1."""
    items, capacity, a, b = rest
    count = 0
    for mark in marks:
        count += 0 if mark else 1
    still_open, place = np.empty((len(items), count), np.int64), 0
    for k in range(len(marks)):
        if not marks[k]:
            for row in range(len(items)):
                still_open[row, place] = items[row, k]
            place += 1
        elif marks[k] > 0:
            capacity -= items[WEIGHT, k]
            a += items[INTERCEPT, k]
            b += items[SLOPE, k]
    return still_open, capacity, a, b


@njit(nogil=True)
def sweep(items: Array, capacity: int, corners: Array, uppers: Array, meter: Array) -> None:
    """Bound p* at each admitted corner. `uppers` starts at -1, and stays so where none is found.

    A stack entry is what rests of the problem on a run, and the run's ends among the corners. What
    rests is the open items, their room, and the intercept and slope of the packed ones.
    """
    sums = absolute_sums(items)
    floors = np.zeros(len(corners), np.int64)
    scratch, chosen = np.empty((3, items.shape[1]), np.int64), np.empty(items.shape[1], np.uint8)
    stack = [((items, capacity, word(0), word(0)), 0, len(corners))]
    while stack and not meter[STOP]:
        rest, low, high = stack.pop()
        if high - low > _SHORT:
            run = corners[low:high]
            u, v = _turning_point(run, sums)
            if u:
                rest = _fixed(rest, _marks(rest, run, (u, v), scratch))
                for k in range(low, high):
                    floors[k] = max(floors[k], _higher(run, corners[k, U], corners[k, V]))
            middle = (low + high) // 2
            stack.append((rest, middle, high))
            stack.append((rest, low, middle))
            continue

        items, capacity, a, b = rest
        arrays = scratch[1], chosen[: items.shape[1]]
        for k in range(low, high):
            u, v = corners[k, U], corners[k, V]
            packed, profits = u * a + v * b, profits_at(items, u, v, scratch[0])
            aim = Aim(corners[k, MOST] - packed, 0, 1, 0)
            meter[WORK] = 0
            _, value, upper = search(items[WEIGHT], profits, capacity, aim, arrays, meter)
            if value > aim.cutoff:
                return
            uppers[k] = max(floors[k], packed + upper)
            meter[FOUND] += 1
