# mypy: disable-error-code="untyped-decorator"
"""`knapsack.core` in int64."""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import MEMORY, QUOTA, STOP, WORK
from refpk.compiled.changes import (
    GAIN,
    LOSS,
    NET,
    PER_GAIN,
    PER_LOSS,
    PROFIT,
    WEIGHT,
    apply,
    changes_of,
)
from refpk.compiled.relaxation import bound
from refpk.compiled.states import (
    EXCESS,
    HISTORY,
    NET_WORTH,
    WORTH,
    branch,
    grown,
    put_away,
    richest_within,
)
from refpk.compiled.wide import Array, less

_STEP_COST, _SHORT = 8, 32
_NEAR, _FAR = range(2)
_COUNT, _STEPS, _HOPED_WEIGHT, _HOPED_PROFIT = range(4)


@njit
def _paired(near: Array, far: Array, lists: Array, waiting: Array, base: Any) -> Any:
    """Join a near state to one waiting change, or to a far state, for the greatest profit.

    Return that profit, the two histories, and the waiting change's row or -1.
    """
    (room, whole), count, best = base, lists[_NEAR, _COUNT], (-1, 0, 0, -1)
    for row in range(len(waiting)):
        k = richest_within(near, count, -waiting[row, WEIGHT])
        if k >= 0 and near[k, WORTH] + waiting[row, PROFIT] > best[0]:
            best = near[k, WORTH] + waiting[row, PROFIT], near[k, HISTORY], 0, row
    k = count - 1
    for j in range(lists[_FAR, _COUNT]):
        while k >= 0 and near[k, EXCESS] + far[j, EXCESS] + room > 0:
            k -= 1
        if k >= 0 and near[k, WORTH] + far[j, WORTH] - whole > best[0]:
            best = near[k, WORTH] + far[j, WORTH] - whole, near[k, HISTORY], far[j, HISTORY], -1
    return best


@njit
def _retrace(history: int, steps: int, trail: Array, taken: Array, core: Any) -> None:
    """Apply the changes in a state's history, which was `steps` long."""
    changes, order, chosen = core
    while history:
        for bit in range(32):
            if history >> bit & 1:
                apply(changes, taken[(steps - 1) // 32 * 32 + bit], order, chosen)
        if not history >> 32:
            break
        history, steps = trail[history >> 32, 0], trail[history >> 32, 1]


@njit
def grow(
    weights: Array,
    profits: Array,
    capacity: int,
    tolled: Any,
    aim: Any,
    chosen: Array,
    meter: Array,
) -> tuple[bool, int]:
    """Look for packings worth `needed` or more. Return whether none is left, and the best profit.

    Each one found raises `needed` to its profit plus `step`; the last is marked in `chosen`.
    `tolled` holds the tolls, their refund, and the multiplier for the bound on gross profits.
    """
    (tolls, refund, price, per), (needed, step, first) = tolled, aim
    order, lp, whole, changes = changes_of(weights, profits, capacity, tolls, needed - refund)
    upper, front, back = bound(lp) + refund, 0, len(changes) - 1

    near, far = np.empty((32, 4), np.int64), np.empty((32, 4), np.int64)
    kept, trail = np.empty((32, 4), np.int64), np.empty((1, 2), np.int64)
    lists, taken = np.zeros((2, 4), np.int64), np.empty((2, len(changes)), np.int64)
    for which in range(2):
        states = far if which else near
        states[0, EXCESS], states[0, WORTH], states[0, NET_WORTH] = -lp.room, whole, lp.profit
        states[0, HISTORY], lists[which, _COUNT] = 0, 1
        for row in range(back if price else 0):
            if less(changes[row, WEIGHT], price, changes[row, PROFIT], per):
                lists[which, _HOPED_WEIGHT] += changes[row, WEIGHT]
                lists[which, _HOPED_PROFIT] += changes[row, PROFIT]

    found, found_at, used, due = (-1, 0, 0, -1), (0, 0, 0), np.int64(1), meter[WORK] + 16 * back
    while True:
        near_count, far_count = lists[_NEAR, _COUNT], lists[_FAR, _COUNT]
        k = richest_within(near, near_count, np.int64(0))
        best = (near[k, WORTH], near[k, HISTORY], 0, -1) if k >= 0 else (-1, 0, 0, -1)
        if meter[WORK] > due or front == back:
            due = meter[WORK] + 32 * (back - front) + near_count + far_count
            pair = _paired(near, far, lists, changes[front:back], (lp.room, whole))
            best = pair if pair[0] > best[0] else best
        if best[0] >= needed:
            found, needed = best, best[0] + step
            found_at = lists[_NEAR, _STEPS], lists[_FAR, _STEPS], front
        finished = not near_count or not far_count or upper < needed or front == back
        size = 256 * (near_count + far_count) + 48 * used
        if finished or (first and found[0] >= 0):
            break
        if meter[STOP] or meter[WORK] + near_count > meter[QUOTA] or size > meter[MEMORY]:
            break

        which = int(near_count > _SHORT and 2 * far_count < near_count)
        row, front, back = (back - 1, front, back - 1) if which else (front, front + 1, back)
        weight, profit, net = changes[row, WEIGHT], changes[row, PROFIT], changes[row, NET]
        if price and less(weight, price, profit, per):
            lists[which, _HOPED_WEIGHT] -= weight
            lists[which, _HOPED_PROFIT] -= profit
        goal = needed - refund
        if less(lp.profit + net - goal, lp.per, weight - lp.room, lp.price):
            continue
        states, count, steps = far if which else near, lists[which, _COUNT], lists[which, _STEPS]
        meter[WORK] += count + _STEP_COST
        if steps and steps % 32 == 0:
            trail = trail if used + count < len(trail) else grown(trail, used, used + count)
            used = put_away(states, count, trail, used, steps)
        if 2 * count >= len(kept):
            kept = grown(kept, np.int64(0), 2 * count)
        rates = goal, lp.price, lp.per, lp.price, lp.per
        if which == _NEAR:
            loss, per_loss = changes[front, LOSS], changes[front, PER_LOSS]
            rates = goal, changes[front, GAIN], changes[front, PER_GAIN], loss, per_loss
        gross = needed - lists[which, _HOPED_PROFIT], lists[which, _HOPED_WEIGHT], price, per
        change = weight, profit, net, 1 << steps % 32
        lists[which, _COUNT] = branch(states, count, kept, change, rates, gross)
        lists[which, _STEPS], taken[which, steps] = steps + 1, row
        near, far, kept = (near, kept, far) if which else (kept, far, near)

    if found[0] >= 0:
        for k in range(len(order)):
            chosen[order[k]] = k < lp.split
        for which in range(2):
            _retrace(
                found[1 + which], found_at[which], trail, taken[which], (changes, order, chosen)
            )
        if found[3] >= 0:
            apply(changes, found_at[2] + found[3], order, chosen)
    return finished, found[0]
