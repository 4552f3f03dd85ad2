"""The options that are open within a gap, as changes to a *base* that has one of each block."""

from functools import cached_property, reduce
from operator import xor
from typing import NamedTuple

import numpy as np

from refpk.compiled.admission import BITS, COST, LOSS, ROWS
from refpk.constrained.costs import Costs, starts_of
from refpk.constrained.halves import Search
from refpk.limits import reserve
from refpk.model.bitsets import mask_of, members
from refpk.model.points import Packing
from refpk.model.solver import Table

_GOLDEN = 0.6180339887


class Core(NamedTuple):
    """The first so many `blocks`. They hold all combinations that cost less than `beyond`."""

    blocks: int
    beyond: int


def _in_order(prices: Table, block: Table, distances: Table, kinds: Table) -> tuple[Table, Table]:
    """Return the base, and the other options: block by block, in the order of their cheapest.

    Ties go to what is near the relaxation's solution, and then in an order that mixes the kinds.
    """
    base = np.lexsort((distances, prices > 0, block))[starts_of(block)]
    others = np.argsort(distances - distances[base[block]] + kinds * _GOLDEN % 1 / 8)
    others = others[others != base[block[others]]]
    others = others[np.argsort(prices[others], kind="stable")]
    ranks = np.full(len(base), len(others))
    np.minimum.at(ranks, block[others], np.arange(len(others)))
    return base, others[np.argsort(ranks[block[others]], kind="stable")]


def _places_in_runs(kinds: Table) -> Table:
    """Number the entries of each run of equal kinds, from 1."""
    starts = starts_of(kinds)
    return np.arange(1, len(kinds) + 1) - np.repeat(starts, np.diff(starts, append=len(kinds)))


class Changes:
    """The changes for one threshold. Those of one block stand together, the cheapest first.

    Equal changes to equal items count as one block, whose nth change makes the first n of them.
    With `objectives`, a search tells packings apart by all their values, and otherwise by their
    weighted sum alone.
    """

    def __init__(self, costs: Costs, threshold: int, objectives: bool) -> None:
        self.costs, self.blocks = costs, costs.blocks
        self._threshold, self._objectives = threshold, objectives
        self.gap = costs.bound - costs.multipliers.scale * threshold
        places = np.flatnonzero(costs.costs <= self.gap)
        options, block = costs.options[places], costs.block[places]
        # Rounding a cost down is sound, and turns the multipliers' noise into ties.
        grain = 1 + (sum(self.blocks.row_sizes) if any(costs.multipliers.of_rows) else 0)
        prices, kinds = costs.costs[places] // grain * grain, self.blocks.kind[options]
        distances = self.blocks.totals(1 - 2 * costs.multipliers.shares)[options]
        base, new = _in_order(prices, block, distances, kinds)

        times = _places_in_runs(kinds[new])
        is_open = prices[new] * times <= self.gap
        new, self._times = new[is_open], times[is_open]
        old, starts = base[block[new]], starts_of(block[new])
        self.starts = np.append(starts[self._times[starts] == 1], len(new))
        """Where the changes of each block start, and where the last end."""
        self.prices = prices[new] * self._times
        self.whole = Core(len(self.starts) - 1, self.gap + 1)
        self._base, self._new, self._old = places[base], places[new], places[old]
        self._flips: dict[int, int] = {}

        sums = self.blocks.sums[options]
        self._rooms = np.array(self.blocks.limits, costs.kind) - sums[base].sum(axis=0)
        self._sums = self._times[:, np.newaxis] * (sums[new] - sums[old])
        most = np.maximum(np.maximum.reduceat(self._sums, self.starts[:-1]), 0).sum(axis=0)
        is_priced = (costs.rates > 0) & (self._sums != 0).any(axis=0)
        self.rows = np.flatnonzero(is_priced | (most > self._rooms))
        """The large rows that matter: those that the changes may break, or whose slack costs."""

    def __len__(self) -> int:
        return len(self.prices)

    def core(self, size: int) -> Core:
        """Return what a search of so many of the cheapest changes covers."""
        if size >= len(self):
            return self.whole
        order = np.argsort(self.prices, kind="stable")
        blocks = np.searchsorted(self.starts, order[:size].max(), side="right")
        return Core(int(blocks), int(self.prices[order[size]]))

    def blocks_between(self, start: int, end: int) -> list[int]:
        """Return the numbers of the blocks of these ranks, the costliest first."""
        places = self._new[self.starts[start] : self.starts[end]]
        return list(dict.fromkeys(self.costs.block[places[::-1]].tolist()))

    def first_item(self) -> int:
        """Return an item that the cheapest change packs or leaves out."""
        return self._flipped(0).bit_length() - 1

    def search(self, core: Core, half: int) -> Search:
        """Return the search of a core, whose first `half` blocks make one list."""
        costs, values, end = self.costs, self.blocks.values, self.starts[core.blocks]
        new, old, times = self._new[:end], self._old[:end], self._times[:end]
        objectives = ROWS + len(self.rows)
        bits = objectives + (values.shape[1] if self._objectives else 0)
        reserve(8 * end * (bits + end // BITS))
        table = np.zeros((end, bits + end // BITS + 1), costs.kind)
        base, numbers = np.zeros(table.shape[1], costs.kind), np.arange(end)
        table[:, COST] = self.prices[:end]
        table[:, LOSS] = times * (costs.profits[old] - costs.profits[new])
        table[:, ROWS:objectives] = self._sums[:end, self.rows]
        if self._objectives:
            gains = values[costs.options[new]] - values[costs.options[old]]
            table[:, objectives:bits] = times[:, np.newaxis] * gains
            base[objectives:bits] = values[costs.options[self._base]].sum(axis=0)
        table[numbers, bits + numbers // BITS] = 1 << numbers % BITS

        may_lose = int(costs.profits[self._base].sum()) - self._threshold
        return Search(
            changes=table,
            starts=self.starts[: core.blocks + 1],
            half=half,
            base=base,
            room=np.array([self.gap, may_lose, *self._rooms[self.rows]], costs.kind),
            rates=np.array([0, 0, *costs.rates[self.rows]], costs.kind),
            bits=bits,
            most_cost=max(0, core.beyond - 1),
            scale=costs.multipliers.scale,
        )

    @cached_property
    def _base_mask(self) -> int:
        return self.blocks.mask(self.costs.options[self._base])

    def _flipped(self, change: int) -> int:
        if change not in self._flips:
            options = self.costs.options[[self._new[change], self._old[change]]]
            new, old = (mask_of(self.blocks.held[option]) for option in options)
            self._flips[change] = new ^ old
        return self._flips[change]

    def _marked(self, words: list[int]) -> list[int]:
        """Return the single changes that a state's columns of bits stand for."""
        marks = members(sum(word << BITS * place for place, word in enumerate(words)))
        return [last - back for last in marks for back in range(self._times[last])]

    def mask(self, words: list[int]) -> int:
        """Return the items of a state, from its columns of bits."""
        return reduce(xor, map(self._flipped, self._marked(words)), self._base_mask)

    def packing(self, words: list[int]) -> Packing:
        chosen, new = self._base.copy(), self._new[self._marked(words)]
        chosen[self.costs.block[new]] = new
        values = self.blocks.values[self.costs.options[chosen]].sum(axis=0)
        return Packing(tuple(values.tolist()), self.mask(words))
