# mypy: disable-error-code="untyped-decorator"
"""`knapsack.core` in int64: a near and a far list of states, joined when they meet."""

from typing import Any, NamedTuple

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
from refpk.compiled.relaxation import LP, bound
from refpk.compiled.states import (
    EXCESS,
    HISTORY,
    NET_WORTH,
    STEPS_A_WORD,
    WORTH,
    branch,
    grown,
    put_away,
    richest_within,
)
from refpk.compiled.wide import Array, less, word

_STEP_COST = 8
_SHORT = 32
_NEAR, _FAR = range(2)
_COUNT, _STEPS, _HOPED_WEIGHT, _HOPED_PROFIT = range(4)
"""What the table `lists` holds of each list: its length, the changes that it has decided, and the
sums of the undecided changes that earn more than the multiplier times their weight."""


class Tolled(NamedTuple):
    """Each item's toll and the refund, as in `knapsack.counting`.

    price/per is the multiplier for a second bound, on gross profits. A price of 0 leaves it out.
    """

    tolls: Array
    refund: int
    price: int
    per: int


class Goal(NamedTuple):
    """Look for a profit of `needed`; then for `step` more than was found, unless `first` is set."""

    needed: int
    step: int
    first: int


class _Packing(NamedTuple):
    """A near state, with a far state or one undecided change. A profit of -1 stands for none."""

    profit: int
    near_history: int
    far_history: int
    change: int


@njit
def _best_near(near: Array, count: int) -> _Packing:
    k = richest_within(near, count, word(0))
    if k < 0:
        return _Packing(-1, 0, 0, -1)
    return _Packing(near[k, WORTH], near[k, HISTORY], 0, -1)


@njit
def _with_one_change(
    best: _Packing, near: Array, count: int, changes: Array, front: int, back: int
) -> _Packing:
    """Improve on `best` by a near state and one of the undecided changes."""
    for row in range(front, back):
        k = richest_within(near, count, -changes[row, WEIGHT])
        if k >= 0 and near[k, WORTH] + changes[row, PROFIT] > best.profit:
            best = _Packing(near[k, WORTH] + changes[row, PROFIT], near[k, HISTORY], 0, row)
    return best


@njit
def _with_far_state(
    best: _Packing, near: Array, far: Array, lists: Array, room: int, whole: int
) -> _Packing:
    """Improve on `best` by a state of each list. Both count the LP's `room` and `whole` profit."""
    k = lists[_NEAR, _COUNT] - 1
    for j in range(lists[_FAR, _COUNT]):
        while k >= 0 and near[k, EXCESS] + far[j, EXCESS] + room > 0:
            k -= 1
        if k < 0:
            break
        profit = near[k, WORTH] + far[j, WORTH] - whole
        if profit > best.profit:
            best = _Packing(profit, near[k, HISTORY], far[j, HISTORY], -1)
    return best


@njit
def _retrace(history: int, steps: int, trail: Array, taken: Array, core: Any) -> None:
    """Apply the changes in a state's history, which was `steps` long."""
    changes, order, chosen = core
    while history:
        first_step = (steps - 1) // STEPS_A_WORD * STEPS_A_WORD
        for bit in range(STEPS_A_WORD):
            if history >> bit & 1:
                apply(changes, taken[first_step + bit], order, chosen)
        earlier = history >> STEPS_A_WORD
        if not earlier:
            break
        history, steps = trail[earlier, 0], trail[earlier, 1]


@njit
def _first_states(lp: LP, whole: int) -> Array:
    """Return a list whose one state is the LP's whole items."""
    states = np.empty((_SHORT, 4), np.int64)
    states[0, EXCESS] = -lp.room
    states[0, WORTH] = whole
    states[0, NET_WORTH] = lp.profit
    states[0, HISTORY] = 0
    return states


@njit
def _first_lists(changes: Array, price: int, per: int) -> Array:
    lists = np.zeros((2, 4), np.int64)
    for which in (_NEAR, _FAR):
        lists[which, _COUNT] = 1
        for row in range(len(changes) - 1):
            if price and less(changes[row, WEIGHT], price, changes[row, PROFIT], per):
                lists[which, _HOPED_WEIGHT] += changes[row, WEIGHT]
                lists[which, _HOPED_PROFIT] += changes[row, PROFIT]
    return lists


@njit
def _must_stop(meter: Array, near_count: int, far_count: int, trail_used: int) -> bool:
    size = 256 * (near_count + far_count) + 48 * trail_used
    return bool(meter[STOP] or meter[WORK] + near_count > meter[QUOTA] or size > meter[MEMORY])


@njit
def grow(
    weights: Array,
    profits: Array,
    capacity: int,
    tolled: Tolled,
    goal: Goal,
    chosen: Array,
    meter: Array,
) -> tuple[bool, int]:
    """Search for the goal. Return whether that is finished, and the best profit found or -1.

    The packing with that profit is marked in `chosen`.
    """
    tolls, refund, price, per = tolled
    needed = goal.needed
    order, lp, whole, changes = changes_of(weights, profits, capacity, tolls, needed - refund)
    upper = bound(lp) + refund
    front, back = word(0), len(changes) - 1  # The changes between them are undecided.

    near, far = _first_states(lp, whole), _first_states(lp, whole)
    lists = _first_lists(changes, price, per)
    spare = np.empty((_SHORT, 4), np.int64)  # The next list is built here.
    trail, trail_used = np.empty((1, 2), np.int64), word(1)
    taken = np.empty((2, len(changes)), np.int64)  # Each list's changes, in the order decided.

    found = _Packing(-1, 0, 0, -1)
    near_steps = far_steps = 0  # How long the histories in `found` are.
    joining_due = meter[WORK] + 16 * back
    while True:
        near_count, far_count = lists[_NEAR, _COUNT], lists[_FAR, _COUNT]
        best = _best_near(near, near_count)
        if meter[WORK] > joining_due or front == back:
            joining_due = meter[WORK] + 32 * (back - front) + near_count + far_count
            best = _with_one_change(best, near, near_count, changes, front, back)
            best = _with_far_state(best, near, far, lists, lp.room, whole)
        if best.profit >= needed:
            found, needed = best, best.profit + goal.step
            near_steps, far_steps = lists[_NEAR, _STEPS], lists[_FAR, _STEPS]
        finished = not near_count or not far_count or upper < needed or front == back
        satisfied = goal.first and found.profit >= 0
        if finished or satisfied or _must_stop(meter, near_count, far_count, trail_used):
            break

        if near_count > _SHORT and 2 * far_count < near_count:
            back -= 1
            which, row, states = _FAR, back, far
            rates = lp.price, lp.per, lp.price, lp.per
        else:
            front += 1
            which, row, states = _NEAR, front - 1, near
            gain, per_gain = changes[front, GAIN], changes[front, PER_GAIN]
            rates = gain, per_gain, changes[front, LOSS], changes[front, PER_LOSS]
        weight, profit, net = changes[row, WEIGHT], changes[row, PROFIT], changes[row, NET]
        if price and less(weight, price, profit, per):
            lists[which, _HOPED_WEIGHT] -= weight
            lists[which, _HOPED_PROFIT] -= profit
        net_needed = needed - refund
        if less(lp.profit + net - net_needed, lp.per, weight - lp.room, lp.price):
            continue  # Since the goal was raised, this change costs too much.

        count, steps = lists[which, _COUNT], lists[which, _STEPS]
        meter[WORK] += count + _STEP_COST
        if steps and steps % STEPS_A_WORD == 0:
            trail, trail_used = put_away(states, count, trail, trail_used, steps)
        if 2 * count >= len(spare):
            spare = grown(spare, word(0), 2 * count)
        change = weight, profit, net, 1 << steps % STEPS_A_WORD
        gross = needed - lists[which, _HOPED_PROFIT], lists[which, _HOPED_WEIGHT], price, per
        lists[which, _COUNT] = branch(states, count, spare, change, net_needed, rates, gross)
        lists[which, _STEPS] = steps + 1
        taken[which, steps] = row
        if which == _NEAR:
            near, spare = spare, near
        else:
            far, spare = spare, far

    if found.profit >= 0:
        _mark_whole_items(order, lp.split, chosen)
        core = changes, order, chosen
        _retrace(found.near_history, near_steps, trail, taken[_NEAR], core)
        _retrace(found.far_history, far_steps, trail, taken[_FAR], core)
        if found.change >= 0:
            apply(changes, found.change, order, chosen)
    return finished, found.profit


@njit
def _mark_whole_items(order: Array, split: int, chosen: Array) -> None:
    for k in range(len(order)):
        chosen[order[k]] = k < split
