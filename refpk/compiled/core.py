# mypy: disable-error-code="untyped-decorator"
"""`knapsack.core` in int64: a near and a far list of states, joined when they meet."""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from refpk.compiled.admission import MEMORY, QUOTA, STOP, WORK
from refpk.compiled.changes import NET, PROFIT, WEIGHT, apply, changes_of, rates_from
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


class Penalised(NamedTuple):
    """Each item's penalty, and their term in the bound, as in `knapsack.counting`.

    μ is the capacity's multiplier in a second bound, on gross profits. μ = 0 leaves that out.
    """

    penalties: Array
    count_term: int
    mu_num: int
    mu_den: int


class Goal(NamedTuple):
    """Look for a profit of `needed`; then for `step` more than was found, unless `first` is set."""

    needed: int
    step: int
    first: int


class _List(NamedTuple):
    """The first `size` rows of `states`, which have decided the first `steps` changes of `taken`.

    The last two are sums of the undecided changes that earn more than μ a unit of weight.
    """

    states: Array
    size: int
    taken: Array
    steps: int
    hoped_weight: int
    hoped_profit: int


class _Store(NamedTuple):
    """What the two lists share: room to build the next list in, and the trail of `states`."""

    spare: Array
    trail: Array
    trail_used: int


class _Packing(NamedTuple):
    """A near state, with a far state or one undecided change. A profit of -1 stands for none."""

    profit: int
    near_history: int
    far_history: int
    change: int


@njit
def _first_list(lp: LP, whole: int, changes: Array, penalised: Penalised) -> _List:
    """Return a list whose one state is the LP's whole items."""
    states = np.empty((_SHORT, 4), np.int64)
    states[0, EXCESS] = -lp.room
    states[0, WORTH] = whole
    states[0, NET_WORTH] = lp.profit
    states[0, HISTORY] = 0
    hoped_weight = hoped_profit = 0
    for row in range(len(changes) - 1):
        weight, profit = changes[row, WEIGHT], changes[row, PROFIT]
        if penalised.mu_num and less(weight, penalised.mu_num, profit, penalised.mu_den):
            hoped_weight += weight
            hoped_profit += profit
    return _List(states, 1, np.empty(len(changes), np.int64), 0, hoped_weight, hoped_profit)


@njit(inline="always")
def _decide(
    own: _List, store: _Store, changes: Array, row: int, later: Any, bounds: Any, meter: Array
) -> tuple[_List, _Store]:
    """Keep each state with and without one change. `later` are the rates of the undecided ones."""
    states, count, taken, steps, hoped_weight, hoped_profit = own
    spare, trail, trail_used = store
    lp, needed, count_term, mu_num, mu_den = bounds
    weight, profit, net = changes[row, WEIGHT], changes[row, PROFIT], changes[row, NET]
    if mu_num and less(weight, mu_num, profit, mu_den):
        hoped_weight -= weight
        hoped_profit -= profit
    # Since the goal was raised, the change may have become too costly for any state.
    if not less(lp.profit + net + count_term - needed, lp.mu_den, weight - lp.room, lp.mu_num):
        meter[WORK] += count + _STEP_COST
        if steps and steps % STEPS_A_WORD == 0:
            trail, trail_used = put_away(states, count, trail, trail_used, steps)
        if 2 * count >= len(spare):
            spare = grown(spare, word(0), 2 * count)
        change = weight, profit, net, 1 << steps % STEPS_A_WORD
        gross = needed - hoped_profit, hoped_weight, mu_num, mu_den
        count = branch(states, count, spare, change, needed - count_term, later, gross)
        states, spare = spare, states
        taken[steps] = row
        steps += 1
    own = _List(states, count, taken, steps, hoped_weight, hoped_profit)
    return own, _Store(spare, trail, trail_used)


@njit(inline="always")
def _best_near(near: _List) -> _Packing:
    k = richest_within(near.states, near.size, word(0))
    if k < 0:
        return _Packing(-1, 0, 0, -1)
    return _Packing(near.states[k, WORTH], near.states[k, HISTORY], 0, -1)


@njit
def _with_one_change(
    best: _Packing, near: _List, changes: Array, front: int, back: int
) -> _Packing:
    """Improve on `best` by a near state and one of the undecided changes."""
    states = near.states
    for row in range(front, back):
        k = richest_within(states, near.size, -changes[row, WEIGHT])
        if k >= 0 and states[k, WORTH] + changes[row, PROFIT] > best.profit:
            best = _Packing(states[k, WORTH] + changes[row, PROFIT], states[k, HISTORY], 0, row)
    return best


@njit
def _with_far_state(best: _Packing, near: _List, far: _List, room: int, whole: int) -> _Packing:
    """Improve on `best` by a state of each list. Both count the LP's `room` and `whole` profit."""
    k = near.size - 1
    for j in range(far.size):
        while k >= 0 and near.states[k, EXCESS] + far.states[j, EXCESS] + room > 0:
            k -= 1
        if k < 0:
            break
        profit = near.states[k, WORTH] + far.states[j, WORTH] - whole
        if profit > best.profit:
            best = _Packing(profit, near.states[k, HISTORY], far.states[j, HISTORY], -1)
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
def _must_stop(meter: Array, near_count: int, far_count: int, trail_used: int) -> bool:
    size = 256 * (near_count + far_count) + 48 * trail_used
    return bool(meter[STOP] or meter[WORK] + near_count > meter[QUOTA] or size > meter[MEMORY])


@njit
def grow(
    weights: Array,
    profits: Array,
    capacity: int,
    penalised: Penalised,
    goal: Goal,
    chosen: Array,
    meter: Array,
) -> tuple[bool, int]:
    """Search for the goal. Return whether that is finished, and the best profit found or -1.

    The packing with that profit is marked in `chosen`.
    """
    penalties, count_term, mu_num, mu_den = penalised
    needed = goal.needed
    order, lp, whole, changes = changes_of(
        weights, profits, capacity, penalties, needed - count_term
    )
    upper, at_break = bound(lp) + count_term, (lp.mu_num, lp.mu_den, lp.mu_num, lp.mu_den)
    near = _first_list(lp, whole, changes, penalised)
    far = _first_list(lp, whole, changes, penalised)
    store = _Store(np.empty((_SHORT, 4), np.int64), np.empty((1, 2), np.int64), 1)
    front, back = word(0), len(changes) - 1  # The changes between them are undecided.
    found = _Packing(-1, 0, 0, -1)
    near_steps = far_steps = 0  # How long the histories in `found` are.
    joining_due = meter[WORK] + 16 * back
    while True:
        best = _best_near(near)
        if meter[WORK] > joining_due or front == back:
            joining_due = meter[WORK] + 32 * (back - front) + near.size + far.size
            best = _with_one_change(best, near, changes, front, back)
            best = _with_far_state(best, near, far, lp.room, whole)
        if best.profit >= needed:
            found, near_steps, far_steps = best, near.steps, far.steps
            needed = best.profit + goal.step
        finished = not near.size or not far.size or upper < needed or front == back
        satisfied = goal.first and found.profit >= 0
        if finished or satisfied or _must_stop(meter, near.size, far.size, store.trail_used):
            break
        bounds = lp, needed, count_term, mu_num, mu_den
        if near.size > _SHORT and 2 * far.size < near.size:
            back -= 1
            far, store = _decide(far, store, changes, back, at_break, bounds, meter)
        else:
            front += 1
            later = rates_from(changes, front)
            near, store = _decide(near, store, changes, front - 1, later, bounds, meter)

    if found.profit >= 0:
        for k in range(len(order)):
            chosen[order[k]] = k < lp.split
        core = changes, order, chosen
        _retrace(found.near_history, near_steps, store.trail, near.taken, core)
        _retrace(found.far_history, far_steps, store.trail, far.taken, core)
        if found.change >= 0:
            apply(changes, found.change, order, chosen)
    return finished, found.profit
