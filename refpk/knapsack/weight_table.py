"""The dynamic program over weights, whose cost depends on the capacity and not on the profits."""

import math

from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.limits import checkpoint, reserve
from refpk.model.numbers import INT64_MAX

_CELLS_PER_STATE = {"int32": 4000, "int64": 2000, "object": 10}
"""Cells for the price of one state. The rates favour the table, since it is sure to end."""


def cell_type(most: int) -> str:
    """Return the narrowest type for entries of up to `most`."""
    return "int32" if most < 2**31 else "int64" if most <= INT64_MAX else "object"


def weight_table(best: Incumbent) -> Steps:
    """Find the greatest profit within each capacity up to W, an item at a time, in O(n·W)."""
    yield len(best.lp.order)
    rest = best.rest()
    sizes, profits, room = rest.knapsack
    unit = math.gcd(*sizes) or 1
    weights, capacity = [size // unit for size in sizes], room // unit
    items = [k for k, weight in enumerate(weights) if weight <= capacity]
    kind = cell_type(best.lp.bound)  # Every entry is the profit of a packing.
    cells = sum(capacity + 1 - weights[k] for k in items)
    yield 16 * len(items) + (cells + capacity) // _CELLS_PER_STATE[kind]

    import numpy as np

    entry = 48 + best.lp.bound.bit_length() // 7 if kind == "object" else 8
    reserve(cells // 8 + (2 * entry + 1) * capacity)
    richest, decisions = np.zeros(capacity + 1, kind), []
    for k in items:
        checkpoint()
        without = richest[weights[k] :]
        packed = richest[: len(without)] + profits[k]
        decisions.append(np.packbits(packed > without))
        np.maximum(without, packed, out=without)
    chosen = []
    for k, taken in zip(reversed(items), reversed(decisions)):
        left = capacity - weights[k]
        if left >= 0 and taken[left // 8] & (128 >> left % 8):
            chosen.append(k)
            capacity = left
    best.offer_of(rest, chosen)
