"""What each option costs, against the Lagrangian bound at one weighting u.

With a multiplier μⱼ ≥ 0 on each large row, an option's *reduced profit* is u·y - Σ μⱼ·aⱼ. Its
*cost* is how far that falls short of its block's best. Let L be μ·b plus every block's best. Then

    u·y = L - (the costs of the chosen options) - Σ μⱼ·(the slack of row j).

No term is negative. So for a threshold T, only the options within the *gap* L - T are open.
"""

from functools import cached_property, reduce
from operator import xor
from typing import NamedTuple

import numpy as np

from refpk.compiled.admission import BITS, COST, LIMIT, LOSS, ROWS
from refpk.constrained.blocks import Blocks
from refpk.constrained.halves import Search
from refpk.constrained.program import Multipliers
from refpk.limits import reserve
from refpk.model.bitsets import mask_of, members
from refpk.model.points import Packing, Point, dot
from refpk.model.solver import Table

_GOLDEN = 0.6180339887


def _starts(groups: Table) -> Table:
    """Return where each run of equal numbers starts."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


class Costs:
    """The costs of some `options`, among which every block has one. `bound` is L, scaled."""

    def __init__(self, blocks: Blocks, options: Table, point: Point, given: Multipliers) -> None:
        self.blocks, self.options, self.multipliers = blocks, options, given
        norm = dot(tuple(map(abs, point)), blocks.value_sizes)
        size = max(1, given.scale) * max(1, norm) + dot(given.of_rows, blocks.row_sizes)
        self.kind = np.int64 if blocks.is_small and size <= LIMIT else object
        """Every number in a search is a sum of fewer than sixteen of that size."""
        self.rates = np.array(given.of_rows, self.kind)
        self.profits = blocks.values[options] @ np.array(point, self.kind)
        reduced = given.scale * self.profits - blocks.sums[options] @ self.rates
        self.block = blocks.block[options]
        best = np.maximum.reduceat(reduced, _starts(self.block))
        self.costs = best[self.block] - reduced
        self.bound = int(best.sum()) + dot(given.of_rows, blocks.limits)

    def of_change(self, rank: int) -> int:
        """Return the cost of the change of this rank, or of the last. Equal items count once."""
        _, firsts = np.unique(self.blocks.kind[self.options], return_index=True)
        free = len(np.unique(self.block[firsts]))
        return int(np.sort(self.costs[firsts])[: free + rank].max(initial=0))


class Core(NamedTuple):
    """The first so many `blocks`. They hold all combinations that cost less than `beyond`."""

    blocks: int
    beyond: int


class Changes:
    """A *base* of one free option in each block, and the open options as changes to it.

    The blocks that have a change come in the order of their cheapest. With `objectives`, a search
    tells packings apart by all their values, and otherwise by their weighted sum alone.
    """

    def __init__(self, costs: Costs, threshold: int, objectives: bool) -> None:
        self.costs, self.blocks = costs, costs.blocks
        self._threshold, self._objectives = threshold, objectives
        self.gap = costs.bound - costs.multipliers.scale * self._threshold
        places = np.flatnonzero(costs.costs <= self.gap)
        # Rounding a cost down is sound, and turns the multipliers' noise into ties. Ties go to what
        # the relaxation packs, and then in an order that mixes the items.
        grain = 1 + (sum(self.blocks.row_sizes) if any(costs.multipliers.of_rows) else 0)
        own = costs.costs[places] // grain * grain
        distances = self.blocks.totals(1 - 2 * costs.multipliers.shares)[costs.options[places]]
        block = costs.block[places]
        base = np.lexsort((distances, own > 0, block))[_starts(block)]
        kinds = self.blocks.kind[costs.options[places]]
        distances = distances - distances[base[block]] + kinds * _GOLDEN % 1 / 8

        order = np.argsort(distances)
        order = order[order != base[block[order]]]
        order = order[np.argsort(own[order], kind="stable")]
        ranks = np.empty(len(base), np.int64)
        ranks[block[order][::-1]] = np.arange(len(order))[::-1]
        order = order[np.argsort(ranks[block[order]], kind="stable")]

        # Equal changes to equal items count as one block, whose nth change makes the first n.
        is_repeated = np.diff(kinds[order], prepend=-1) == 0
        runs = np.maximum.accumulate(np.where(is_repeated, 0, np.arange(len(order))))
        times = np.arange(1, len(order) + 1) - runs
        is_open = own[order] * times <= self.gap
        order, self._times = order[is_open], times[is_open]

        starts = _starts(block[order])
        self.starts = np.append(starts[self._times[starts] == 1], len(order))
        """Where the changes of each block start, and where the last end."""
        self.prices = own[order] * self._times
        self._base, self._new, self._old = places[base], places[order], places[base[block[order]]]
        self.whole = Core(len(self.starts) - 1, self.gap + 1)
        self._flips: dict[int, int] = {}

        sums, chosen = self.blocks.sums, costs.options
        self._rooms = np.array(self.blocks.limits, costs.kind) - sums[chosen[self._base]].sum(
            axis=0
        )
        self._sums = self._times[:, np.newaxis] * (
            sums[chosen[self._new]] - sums[chosen[self._old]]
        )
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
        costs, blocks, end, rows = self.costs, self.blocks, self.starts[core.blocks], self.rows
        base, new, old = (costs.options[p] for p in (self._base, self._new[:end], self._old[:end]))
        times = self._times[:end, np.newaxis]
        values = ROWS + len(rows)
        bits = values + self._objectives * len(blocks.value_sizes)
        reserve(8 * end * (bits + end // BITS))
        table = np.zeros((end, bits + end // BITS + 1), costs.kind)
        first = np.zeros(table.shape[1], costs.kind)
        table[:, COST], table[:, ROWS:values] = self.prices[:end], self._sums[:end, rows]
        losses = costs.profits[self._old[:end]] - costs.profits[self._new[:end]]
        table[:, LOSS] = self._times[:end] * losses
        if self._objectives:
            table[:, values:bits] = times * (blocks.values[new] - blocks.values[old])
            first[values:bits] = blocks.values[base].sum(axis=0)
        numbers = np.arange(end)
        table[numbers, bits + numbers // BITS] = 1 << numbers % BITS
        allowed = [self.gap, self._base_profit - self._threshold, *self._rooms[rows]]
        rates = np.array([0, 0, *costs.rates[rows]], costs.kind)
        most_cost = max(0, core.beyond - 1)
        starts, scale = self.starts[: core.blocks + 1], costs.multipliers.scale
        room = np.array(allowed, costs.kind)
        return Search(table, starts, half, first, room, rates, bits, most_cost, scale)

    @cached_property
    def _base_profit(self) -> int:
        return int(self.costs.profits[self._base].sum())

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
