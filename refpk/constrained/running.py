"""Run a search: in compiled code where that is admitted and at hand, and else in numpy."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from refpk.compiled import loading
from refpk.compiled.admission import LIMIT
from refpk.compiled.cache import Entries
from refpk.compiled.metered import BRIEF, run
from refpk.constrained.halves import GaveUp, Halves, Search
from refpk.limits import memory_left
from refpk.model.solver import Known, Table

STEPS_PER_STATE = 16
"""Work is counted in states of the interpreted knapsack. So many steps here count as one."""
_MOST_STATES, _FEW_CHANGES = 2**21, 20
_LONG = 2**26


class Outcome(NamedTuple):
    is_complete: bool
    """If not, the search has passed its quota, or its lists would be too long."""
    states: Table
    steps: int


def outcome_of(
    search: Search, known: Known | None, quota: float, kernel: bool, is_brief: bool
) -> Outcome:
    """Find the states that `known` does not dominate, or without it the best, in `quota` steps."""
    may_compile = kernel and search.changes.dtype == np.int64 and (known is None or known.is_small)
    steps, found = 0, [search.changes[:0]]

    def spend(more: int) -> None:
        nonlocal steps
        steps += more
        if steps > quota or (may_compile and loading.loaded(more // 8 + 50)):
            raise GaveUp
        if known is not None and steps > _LONG:
            known.on_long_listing()

    if not (may_compile and loading.loaded()):
        with suppress(GaveUp):
            _interpreted(search, known, spend, found)
            return Outcome(True, np.concatenate(found), steps)
    if may_compile and (entries := loading.loaded()):
        if is_brief and quota > BRIEF:
            outcome = _compiled(entries, search, known, BRIEF)
            if outcome.is_complete:
                return outcome
        return _compiled(entries, search, known, quota)
    return Outcome(False, np.concatenate(found), steps)


def _interpreted(
    search: Search, known: Known | None, spend: Callable[[int], None], found: list[Table]
) -> None:
    state_size = len(search.base) * (8 if search.base.dtype == np.int64 else 48)
    is_short = len(search.changes) <= _FEW_CHANGES  # Asking for the memory would take longer.
    most = _MOST_STATES if is_short else min(_MOST_STATES, memory_left() // (16 * state_size))
    halves = Halves(search, most, spend)
    if known is None:
        for state in halves.best():
            found[0] = state[np.newaxis]
        return
    for states in halves.fitting():
        spend(4 * len(states))
        values = known.table(states[:, len(search.room) : search.bits])
        found.append(states[known.dominators(values) < 0])


def _compiled(entries: Entries, search: Search, known: Known | None, quota: float) -> Outcome:
    size, width = len(search.room), len(search.base)
    vectors = np.zeros((4, width + 6), np.int64)
    vectors[0, :width] = search.base
    vectors[1:3, :size] = search.room, search.rates
    vectors[3, :5] = search.half, search.bits, search.most_cost, search.scale, _MOST_STATES
    vectors[3, -1] = size
    nothing = np.zeros((0, 1), np.int64)
    tree = (nothing, nothing) if known is None else (known.values, known.nodes)
    call = partial(entries.halves, search.changes, search.starts, vectors, *tree)
    allowed = int(min(quota, LIMIT))
    (is_complete, states), steps = run(call, allowed, "states" if allowed > BRIEF else None)
    return Outcome(is_complete, states, steps)
