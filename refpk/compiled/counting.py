# mypy: disable-error-code="untyped-decorator"
"""`knapsack.counting` in int64."""

import math

import numpy as np
from numba import njit

from refpk.compiled.admission import LIMIT
from refpk.compiled.core import grow
from refpk.compiled.relaxation import bound, relax
from refpk.compiled.wide import Array, less

_LAYER_TRIES, _MOST_LAYERS = 12, 16


@njit
def _layers(weights: Array, profits: Array, layer: Array) -> int:
    """Return the distance between the layers, and fill in each item's; 0 if there are none."""
    for k in range(1, min(len(weights), _LAYER_TRIES + 1)):
        wider, richer = weights[k] - weights[k - 1], profits[k] - profits[k - 1]
        if wider and richer % wider == 0 and richer // wider > 0:
            rate, distance, lowest, highest = richer // wider, 0, LIMIT, 0
            for item in range(len(weights)):
                if less(profits[item], 1, rate, weights[item]):
                    distance = 0
                    break
                layer[item] = profits[item] - rate * weights[item]
                distance = math.gcd(distance, layer[item])
                lowest, highest = min(lowest, layer[item]), max(highest, layer[item])
            if distance and lowest < highest and highest // distance <= _MOST_LAYERS:
                for item in range(len(weights)):
                    layer[item] //= distance
                return distance
    return 0


@njit
def _flat_toll(weights: Array, profits: Array, capacity: int, needed: int) -> tuple[int, int]:
    """Return a toll ν on each item and the refund ν·count, or (0, 0) if counting does not help."""
    n = len(weights)
    order, ones, shifted = np.empty(n, np.int64), np.ones(n, np.int64), np.empty(n, np.int64)
    lp = relax(weights, profits, capacity, order)
    # Both counts are LPs too: the most items that fit, and the most that can be spared.
    sign, count, total = 1, relax(weights, ones, capacity, order).split, 0
    for item in range(n):
        total += profits[item]
    if total < needed or not lp.room or not lp.price:
        return 0, 0
    if count > lp.split:
        sign, count = -1, n - relax(profits, ones, total - needed, order).split
        if count <= lp.split:
            return 0, 0
    best, least = 0, bound(lp)
    worthwhile = needed + (least - needed) // 4 * 3
    low, high, most = 0, -1, LIMIT // n
    while high != low + 1 and low < most and least >= needed:
        size = min(most, 2 * low + lp.price // 16 + 1) if high < 0 else (low + high) // 2
        for item in range(n):
            shifted[item] = profits[item] - sign * size
        tried = relax(weights, shifted, capacity, order)
        value = bound(tried) + sign * size * count
        if value < least:
            best, least = sign * size, value
        if (tried.split < count) == (sign > 0):
            high = size
        else:
            low = size
    return (best, best * count) if least < worthwhile else (0, 0)


@njit
def charge(
    weights: Array, profits: Array, capacity: int, needed: int, tolls: Array, meter: Array
) -> int:
    """Fill in a toll for each item, and return the most that a packing of interest pays."""
    n = len(weights)
    distance = _layers(weights, profits, tolls)
    if distance:
        free, zero, one = np.zeros(n, np.int64), np.int64(0), np.int64(1)
        untolled, aim = (free, zero, zero, one), (zero, one, zero)
        finished, most = grow(weights, tolls, capacity, untolled, aim, free.copy(), meter)
        if finished:
            for item in range(n):
                tolls[item] *= distance
            return int(most * distance)
    toll, refund = _flat_toll(weights, profits, capacity, needed)
    for item in range(n):
        tolls[item] = toll
    return int(refund)
