# mypy: disable-error-code="untyped-decorator"
"""One knapsack in int64: the LP, then the core, then the core with a cardinality bound."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from refpk.compiled.admission import LIMIT, QUOTA, WORK
from refpk.compiled.core import Goal, Penalised, grow
from refpk.compiled.counting import charge
from refpk.compiled.relaxation import LP, bound, fixing, relax
from refpk.compiled.wide import Array, less

WEIGHT, INDEX, INTERCEPT, SLOPE = range(4)
"""The rows of a table of items. With several parameters, further slopes follow."""


class Aim(NamedTuple):
    """What `Portfolio.bound` is told, and whether to penalise items from the start; 1 is yes."""

    cutoff: int
    slack: int
    first: int
    penalised: int


@njit
def admits(u: int, v: int, intercepts: int, slopes: int) -> bool:
    """Say whether columns with these absolute sums are within the limit at λ = v/u."""
    return not (less(LIMIT // 2, 1, u, intercepts) or less(LIMIT // 2, 1, abs(v), slopes))


@njit
def absolute_sums(items: Array) -> tuple[int, int]:
    a, b = 0, 0
    for k in range(items.shape[1]):
        a, b = a + abs(items[INTERCEPT, k]), b + abs(items[SLOPE, k])
    return max(1, a), max(1, b)


@njit
def profits_at(items: Array, u: int, v: int, profits: Array) -> Array:
    for k in range(items.shape[1]):
        profits[k] = u * items[INTERCEPT, k] + v * items[SLOPE, k]
    return profits[: items.shape[1]]


@njit
def _start(weights: Array, profits: Array, lp: LP, order: Array, chosen: Array, good: bool) -> int:
    """Mark the LP's whole items, unless `good` with the best single change. Return the profit."""
    chosen[:] = 0
    for k in range(lp.split):
        chosen[order[k]] = 1
    if good and lp.mu_num <= lp.profit:
        return lp.profit
    gain, added, removed = 0, -1, -1
    for k in range(lp.split, lp.useful):
        item = order[k]
        if (weights[item] <= lp.room) & (profits[item] > gain):
            gain, added = profits[item], item
    for k in range(lp.split):
        item = order[k]
        if (weights[item] >= lp.mu_den - lp.room) & (lp.mu_num - profits[item] > gain):
            gain, added, removed = lp.mu_num - profits[item], order[lp.split], item
    if lp.mu_num > lp.profit + gain:  # With the break item alone, this is half the optimum or more.
        chosen[:] = 0
        gain, added, removed = lp.mu_num - lp.profit, order[lp.split], -1
    if added >= 0:
        chosen[added] = 1
    if removed >= 0:
        chosen[removed] = 0
    return lp.profit + gain


@njit
def _search_rest(
    weights: Array, profits: Array, lp: LP, order: Array, aim: Aim, chosen: Array, meter: Array
) -> tuple[bool, int]:
    """Search what reduced costs leave open. Return whether that is done, and the best profit."""
    value, slack, first, counting = aim
    room, packed = lp.room, lp.profit
    size = divisor = 0  # The greatest common divisors of the open weights and of the open profits.
    places, n = np.empty(lp.useful, np.int64), 0
    for k in range(lp.useful):
        item = order[k]
        if weights[item] and not fixing(lp, weights[item], profits[item], value + slack + 1):
            places[n], n = k, n + 1
    rest = np.zeros((4, n), np.int64)
    w, p, penalties, taken = rest[0], rest[1], rest[2], rest[3]
    for k in range(n):
        w[k], p[k] = weights[order[places[k]]], profits[order[places[k]]]
        size = size if size == 1 else math.gcd(size, w[k])
        divisor = divisor if divisor == 1 else math.gcd(divisor, p[k])
        if places[k] < lp.split:
            room, packed = room + w[k], packed - p[k]
    room, divisor = room - room % max(1, size), max(1, divisor)
    needed = max(0, (value + slack - packed) // divisor + 1) * divisor

    quota, count_term = meter[QUOTA], 0
    if counting:
        count_term = charge(w, p, room, needed, penalties, meter)
    else:  # The cardinality bound takes over if this does not end soon.
        meter[QUOTA] = min(quota, meter[WORK] + 32 * n + 4000)
    penalised = Penalised(penalties, count_term, lp.mu_num if count_term else 0, lp.mu_den)
    step = (slack // divisor + 1) * divisor
    finished, found = grow(w, p, room, penalised, Goal(needed, step, first), taken, meter)
    meter[QUOTA] = quota
    if found < 0:
        return finished, value
    chosen[:] = 0
    for k in range(lp.split):
        chosen[order[k]] = 1
    for k in range(n):
        chosen[order[places[k]]] = taken[k]
    return finished, packed + found


@njit
def search(
    weights: Array, profits: Array, capacity: int, aim: Aim, scratch: Any, meter: Array
) -> tuple[LP, int, int]:
    """Do as `Portfolio.bound`. Return the LP, the profit reached and an upper bound.

    `scratch` is two arrays. If that profit is above `cutoff`, the second marks its packing.
    """
    cutoff, slack, first, penalised = aim
    order, chosen = scratch
    lp = relax(weights, profits, capacity, order)
    value, upper = cutoff, bound(lp)
    if upper > cutoff:
        good = upper <= lp.profit + slack
        value = max(cutoff, _start(weights, profits, lp, order, chosen, good))
    for counting in range(penalised, 2):
        if upper > value + slack and not (first and value > cutoff):
            now = Aim(value, slack, first, counting)
            finished, value = _search_rest(weights, profits, lp, order, now, chosen, meter)
            upper = min(upper, value + slack) if finished else upper
    return lp, value, upper


@njit
def packed_into(row: Array, values: Array, items: Array, chosen: Array) -> None:
    """Set the chosen items' bits in the row, and put their sums into `values`."""
    for k in range(items.shape[1]):  # `chosen` is 0 or 1, and multiplying by it saves a jump.
        row[np.uint64(items[INDEX, k] >> 3)] |= chosen[k] << (items[INDEX, k] & 7)
    for j in range(len(values)):
        total = 0
        for k in range(items.shape[1]):
            total += chosen[k] * items[INTERCEPT + j, k]
        values[j] = total


@njit(nogil=True)
def solve(items: Array, asked: Array, values: Array, row: Array, meter: Array) -> tuple[int, int]:
    """Search at one admitted point. Return the profit reached, and an upper bound.

    `asked` is the capacity, an `Aim`, whether the point was rounded down, and the point.
    """
    capacity, is_rounded, point = asked[0], asked[5], asked[6:]
    aim, n = Aim(asked[1], asked[2], asked[3], asked[4]), items.shape[1]
    profits, order, chosen = np.zeros(n, np.int64), np.empty(n, np.int64), np.empty(n, np.uint8)
    for j, factor in enumerate(point):
        column = items[INTERCEPT + j]
        if factor or is_rounded:
            for k in range(n):  # A factor that was rounded down has lost less than 1.
                profits[k] += factor * column[k] + (abs(column[k]) if is_rounded else 0)
    _, value, upper = search(items[WEIGHT], profits, capacity, aim, (order, chosen), meter)
    if value > aim.cutoff:
        packed_into(row, values, items, chosen)
    return value, upper
