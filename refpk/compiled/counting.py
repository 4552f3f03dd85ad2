# mypy: disable-error-code="untyped-decorator"
"""`knapsack.counting` in int64."""

import math
from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import LIMIT
from refpk.compiled.core import Goal, Penalised, grow
from refpk.compiled.relaxation import LP, bound, relax
from refpk.compiled.wide import Array, less, word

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
def _best_multiplier(
    weights: Array, profits: Array, capacity: int, lp: LP, sign: int, needed: int
) -> tuple[int, int, int]:
    """Return the multiplier, term and bound for at most `lp.split` items, or with -1 for more."""
    n = len(weights)
    count = lp.split if sign > 0 else lp.split + 1
    order, net = np.empty(n, np.int64), np.empty(n, np.int64)
    best, least = 0, bound(lp)
    low, high = 0, -1  # The best size lies between these; -1 is no upper end yet.
    most = LIMIT // (n + 1)
    while high != low + 1 and low < most and least >= needed:
        size = min(most, 2 * low + lp.mu_num // 16 + 1) if high < 0 else (low + high) // 2
        for item in range(n):
            net[item] = profits[item] - sign * size
        tried = relax(weights, net, capacity, order)
        value = bound(tried) + sign * size * count
        if value < least:
            best, least = sign * size, value
        low, high = (low, size) if (tried.split < count) == (sign > 0) else (size, high)
    return best, best * count, least


@njit
def _cardinality_bound(weights: Array, profits: Array, capacity: int, needed: int) -> Any:
    """Return a multiplier that holds for every packing worth `needed`, and its term."""
    n, one = len(weights), word(1)
    order, ones, total = np.empty(n, np.int64), np.ones(n, np.int64), 0
    lp = relax(weights, profits, capacity, order)
    for item in range(n):
        total += profits[item]
    if total < needed or not lp.room or not lp.mu_num:
        return 0, 0
    # Both counts are LPs too: the most items that fit, and the most that can be spared.
    if relax(weights, ones, capacity, order).split <= lp.split:
        multiplier, term, _ = _best_multiplier(weights, profits, capacity, lp, one, needed)
        return multiplier, term
    many, many_term, many_bound = _best_multiplier(weights, profits, capacity, lp, -one, needed)
    if n - relax(profits, ones, total - needed, order).split > lp.split:
        return many, many_term
    few, few_term, few_bound = _best_multiplier(weights, profits, capacity, lp, one, needed)
    if few_bound < needed:
        return many, many_term
    if many_bound < needed:
        return few, few_term
    return 0, 0


@njit
def charge(
    weights: Array, profits: Array, capacity: int, needed: int, penalties: Array, meter: Array
) -> int:
    """Fill in a penalty for each item, and return the most that a packing of interest pays."""
    n = len(weights)
    distance = _layers(weights, profits, penalties)
    if distance:
        free = np.zeros(n, np.int64)
        unpenalised, goal = Penalised(free, word(0), word(0), word(1)), Goal(0, 1, 0)
        finished, most = grow(weights, penalties, capacity, unpenalised, goal, free.copy(), meter)
        if finished:
            for item in range(n):
                penalties[item] *= distance
            return int(most * distance)
    multiplier, term = _cardinality_bound(weights, profits, capacity, needed)
    for item in range(n):
        penalties[item] = multiplier
    return int(term)
