# mypy: disable-error-code="untyped-decorator"
"""A list of states in int64: a row for each, by rising weight and rising profit.

A state's history is one word. Its low 32 bits are its last decisions, and its high bits point
into the trail, where the word is put away every 32 steps if it holds any.
"""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.wide import Array, less

EXCESS, WORTH, NET_WORTH, HISTORY = range(4)
"""A state's weight less the capacity, its profit, its net profit, and its history."""
STEPS_A_WORD = 32


@njit
def grown(table: Array, used: int, needed: int) -> Array:
    """Return a table of more than `needed` rows, which begins with the `used` ones."""
    larger = np.empty((2 * needed, table.shape[1]), np.int64)
    for row in range(used):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger


@njit
def branch(
    states: Array, count: int, kept: Array, change: Any, goal: int, rates: Any, gross: Any
) -> Any:
    """Merge the states with their changed copies into `kept`, without those that cannot win.

    The two bounds are those of `knapsack.core`: on net profits, which must reach `goal` at the
    `rates` of the later changes, and on `gross` profits. Return how many states are kept.
    """
    weight, profit, net_profit, bit = change
    gain, per_gain, loss, per_loss = rates
    lacking, hoped_weight, mu_num, mu_den = gross
    states[count, EXCESS], states[count, WORTH] = 2**62, 0  # Heavier than any changed state.
    # Flat arrays and unsigned places spare numba's tests for negative indices.
    old, new, row = states.reshape(-1), kept.reshape(-1), np.uint64(4)
    at_worth, at_net, at_history = np.uint64(WORTH), np.uint64(NET_WORTH), np.uint64(HISTORY)
    i, j, size, richest = np.uint64(0), np.uint64(0), np.uint64(0), -1
    for _ in range(2 * count):
        # The lighter state comes first, and of equally heavy ones the richer. Adding the truth
        # value decides that with one jump, in the loop where most of all time goes.
        changed_is_richer = old[j + at_worth] + profit > old[i + at_worth]
        if old[i] + changed_is_richer > old[j] + weight:
            excess, worth = old[j] + weight, old[j + at_worth] + profit
            net_worth, history = old[j + at_net] + net_profit, old[j + at_history] | bit
            j += row
        else:
            excess, worth = old[i], old[i + at_worth]
            net_worth, history = old[i + at_net], old[i + at_history]
            i += row
        if worth <= richest:
            continue
        richest = worth
        rate, per_rate = (loss, per_loss) if excess > 0 else (gain, per_gain)
        if less(net_worth - goal, per_rate, excess, rate):
            continue
        if mu_num and less(worth - lacking, mu_den, excess + hoped_weight, mu_num):
            continue
        new[size], new[size + at_worth] = excess, worth
        new[size + at_net], new[size + at_history] = net_worth, history
        size += row
    return np.int64(size // row)


@njit
def richest_within(states: Array, count: int, excess: int) -> int:
    """Return the last state of at most this excess, or -1."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if states[middle, EXCESS] <= excess else (low, middle)
    return low - 1


@njit
def put_away(states: Array, count: int, trail: Array, used: int, steps: int) -> tuple[Array, int]:
    """Move the last word of decisions to the trail. Return the trail, and how much is used."""
    if used + count >= len(trail):
        trail = grown(trail, used, used + count)
    for k in range(count):
        if states[k, HISTORY] & (2**STEPS_A_WORD - 1):
            trail[used, 0], trail[used, 1] = states[k, HISTORY], steps
            states[k, HISTORY] = used << STEPS_A_WORD
            used += 1
    return trail, used
