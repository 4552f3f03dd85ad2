"""Find the combinations of changes that fit, by meeting in the middle (Horowitz and Sahni, 1974).

A *state* is a sum of changes, with at most one of each block. Each half of the blocks gives a list
of states. One list is cut up as in a k-d tree. A state of the other, an *asker*, is compared only
with the parts whose bounding box may hold a partner for it.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from refpk.compiled.admission import COST, LOSS, ROWS
from refpk.limits import checkpoint, reserve
from refpk.model.solver import Table

_FEW_PAIRS = 2**12


class Search(NamedTuple):
    """A state's columns are its cost, the weighted sum that it loses, and its sums in the rows.

    Then come its objective values, if those are asked for, and last a bit for each of its changes.
    """

    changes: Table
    starts: Table
    """Where the changes of each block start, and where the last end."""
    half: int
    """The number of blocks in the first half."""
    base: Table
    """The state with no change."""
    room: Table
    """The most that each of the first columns may sum to."""
    rates: Table
    """What a unit of unused room costs in each of those columns."""
    bits: int
    """The first column of bits."""
    most_cost: int
    """The most that the state of one half may cost."""
    scale: int
    """A unit of the weighted sum is worth so much cost."""


class GaveUp(Exception):
    """The search has passed a limit on its size."""


def _may_fit(rooms: Table, low: Table, high: Table, rates: Table) -> Table:
    """Mark the rooms in which something between `low` and `high` may fit, within the gap."""
    slack = np.maximum(rooms - high, 0) @ rates
    return (low <= rooms).all(axis=-1) & (low[..., COST] + slack <= rooms[..., COST])


def _distinct(states: Table, bits: int) -> Table:
    """Of the states that differ only in their profit and their changes, keep the best."""
    states = states[np.argsort(states[:, LOSS], kind="stable")]
    # The hash only brings equal states together, so it does no harm that int64 wraps around.
    factors = [pow(1_000_003, column, 2**61 - 1) for column in range(ROWS, bits)]
    hashes = states[:, ROWS:bits] @ np.array(factors, states.dtype)
    states = states[np.argsort(hashes, kind="stable")]
    is_new = np.ones(len(states), bool)
    is_new[1:] = (states[1:, ROWS:bits] != states[:-1, ROWS:bits]).any(axis=1)
    return states[is_new]


class Halves:
    """One run of a search. `spend` is told each step's work, and may raise GaveUp."""

    def __init__(self, search: Search, most_states: int, spend: Callable[[int], None]) -> None:
        self._search, self._most_states, self._spend = search, most_states, spend
        self._room, self._size = search.room.copy(), len(search.room)
        sums, starts = search.changes[:, : self._size], search.starts[:-1]
        self._lows = np.minimum(np.minimum.reduceat(sums, starts), 0)
        self._highs = np.maximum(np.maximum.reduceat(sums, starts), 0)

    def _listed(self, first: Table, blocks: range) -> Table:
        """Return the states of some blocks that the others may complete. The costliest go first."""
        search, size = self._search, self._size
        low, high = self._lows.sum(axis=0), self._highs.sum(axis=0)
        states, distinct = first[np.newaxis], 16
        for block in reversed(blocks):
            low, high = low - self._lows[block], high - self._highs[block]
            parts = [states]
            for change in search.changes[search.starts[block] : search.starts[block + 1]]:
                reserve(3 * states.size * (8 if states.dtype == np.int64 else 48))
                parts.append(states[states[:, COST] <= search.most_cost - change[COST]] + change)
                if sum(map(len, parts)) > 2 * self._most_states:
                    raise GaveUp
            states = np.concatenate(parts)
            self._spend(len(states))
            states = states[_may_fit(self._room - states[:, :size], low, high, search.rates)]
            if len(states) >= min(2 * distinct, self._most_states):
                states = _distinct(states, search.bits)
                distinct = len(states)
            if len(states) > self._most_states:
                raise GaveUp
        return states

    def fitting(self) -> Iterator[Table]:
        """Yield the states of all blocks that fit the room, some at a time."""
        search, size = self._search, self._size
        partners = self._listed(np.zeros_like(search.base), range(search.half))
        askers = self._listed(search.base, range(search.half, len(search.starts) - 1))
        stack, weights = [(partners, askers)] if len(partners) else [], self._weights(partners)
        while stack:
            checkpoint()
            partners, askers = stack.pop()
            self._spend(len(partners) + len(askers) + 100)
            sums, rooms = partners[:, :size], self._room - askers[:, :size]
            low, high = sums.min(axis=0), sums.max(axis=0)
            goes_on = _may_fit(rooms, low, high, search.rates)
            askers, rooms = askers[goes_on], rooms[goes_on]
            widest = ((high - low) * weights).argmax()
            if len(partners) * len(askers) <= _FEW_PAIRS or low[widest] == high[widest]:
                yield from self._pairs(partners, askers, rooms)
            else:
                is_low = sums[:, widest] <= (low[widest] + high[widest]) // 2
                stack += [(partners[~is_low], askers), (partners[is_low], askers)]

    def _weights(self, partners: Table) -> Table:
        """Return what a unit of each column counts for a cut. Its whole range counts as the gap."""
        sums = partners[:, : self._size]
        ranges = sums.max(axis=0, initial=0) - sums.min(axis=0, initial=0)
        weights = np.maximum(self._search.rates, (self._search.most_cost + 1) // (ranges + 1) + 1)
        weights[COST], weights[LOSS] = 1, 0
        return weights

    def _pairs(self, partners: Table, askers: Table, rooms: Table) -> Iterator[Table]:
        step = _FEW_PAIRS // len(partners) + 1
        for start in range(0, len(askers), step):
            checkpoint()
            fits = (partners[:, : self._size] <= rooms[start : start + step, np.newaxis]).all(
                axis=2
            )
            self._spend(fits.size // 4)
            asker, partner = np.nonzero(fits)
            if len(asker):
                yield askers[start + asker] + partners[partner]

    def best(self) -> Iterator[Table]:
        """Yield better and better states. After each, only a greater weighted sum fits."""
        for states in self.fitting():
            state = states[states[:, LOSS].argmin()]
            if (gain := self._room[LOSS] + 1 - state[LOSS]) > 0:
                self._room[LOSS] -= gain
                self._room[COST] -= gain * self._search.scale
                yield state
