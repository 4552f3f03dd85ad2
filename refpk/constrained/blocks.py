"""Small rows, such as "at most one of these" or "this needs that", tie items into *blocks*.

A block's *options* are the choices of its items that keep those rows, so a free item has two. A
packing takes one option of each block. The rows that would make a block too large are *large*.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from refpk.compiled.admission import LIMIT, Sums
from refpk.limits import checkpoint, paced, reserve
from refpk.model.bitsets import members
from refpk.model.problem import Problem
from refpk.model.rows import Row
from refpk.model.solver import Table

Fixings: TypeAlias = Mapping[int, bool]
"""For some items, whether they are packed."""
MOST_OPTIONS, OPTIONS_PER_ITEM = 64, 2
"""A block may have so many options, and so many more for each of its items."""


@dataclass(frozen=True, eq=False)
class _Block:
    """Each option has a bit for each place in `items`."""

    items: list[int]
    options: list[int]


def _spare(row: Row) -> int:
    """Return how far the row's limit lies above its least sum."""
    return row.limit - sum(factor for factor in row.terms.values() if factor < 0)


def _uses(block: _Block, row: Row) -> list[int]:
    """Return how much of the row's spare each option uses up."""
    terms = [(k, row.terms[item]) for k, item in enumerate(block.items) if item in row.terms]
    least = sum(factor for _, factor in terms if factor < 0)
    return [sum(f for k, f in terms if option >> k & 1) - least for option in block.options]


def _joined(blocks: Iterable[_Block], row: Row) -> _Block | None:
    """Return the block that keeps the row, or None if it would have too many options."""
    items, partial = list[int](), [(0, _spare(row))]
    for block in blocks:
        checkpoint()
        choices = [(o << len(items), use) for o, use in zip(block.options, _uses(block, row))]
        partial = [(o | p, left - use) for o, left in partial for p, use in choices if use <= left]
        items += block.items
        if len(partial) > MOST_OPTIONS + OPTIONS_PER_ITEM * len(items):
            return None
    return _Block(items, [option for option, _ in partial])


def _tied(count: int, rows: Sequence[Row]) -> tuple[list[_Block], list[int]]:
    """Return the blocks of so many items, and the numbers of the large rows."""
    options = [[0, 1] for _ in range(count)]
    for row in rows:  # An item that uses more than the spare cannot go that way.
        spare = _spare(row)
        for item, factor in paced(list(row.terms.items())):
            if abs(factor) > spare:
                options[item] = [option for option in options[item] if option != (factor > 0)]
    block_of = [_Block([item], own) for item, own in enumerate(options)]
    large = []
    for number in sorted(range(len(rows)), key=lambda number: len(rows[number].terms)):
        row = rows[number]
        if _spare(row) >= sum(map(abs, row.terms.values())):
            continue  # Every choice keeps it.
        if joined := _joined(dict.fromkeys(block_of[item] for item in row.terms), row):
            for item in joined.items:
                block_of[item] = joined
        else:
            large.append(number)
    return list(dict.fromkeys(block_of)), sorted(large)


class Blocks:
    """The options of all blocks, as the rows of arrays. Those of one block stand together."""

    def __init__(self, problem: Problem) -> None:
        self.rows = [Row.of(dict(enumerate(problem.weights)), problem.capacity), *problem.rows]
        """Row 0 is the capacity."""
        blocks, self.large = _tied(len(problem), self.rows)
        self.items = [block.items for block in blocks]
        self.is_impossible = any(_spare(row) < 0 for row in self.rows)
        """Whether some row, or some block, shows that there is no packing."""
        self.is_impossible |= not all(block.options for block in blocks)
        if self.is_impossible:
            self.large = []

        held = [[b.items[k] for k in members(option)] for b in blocks for option in b.options]
        counts = list(map(len, held))
        self.block = np.repeat(np.arange(len(blocks)), [len(block.options) for block in blocks])
        """The block of each option."""
        self.held = held
        """The items of each option."""
        self._option = np.repeat(np.arange(len(held)), counts)
        self._item = np.array([item for own in held for item in own], np.int64)
        self._count, self._block_of = len(problem), np.empty(len(problem), np.int64)
        self._block_of[[item for own in self.items for item in own]] = np.repeat(
            np.arange(len(blocks)), list(map(len, self.items))
        )

        large = [self.rows[number] for number in self.large]
        self.value_sizes = Sums.of(problem).columns
        self.row_sizes = [sum(map(abs, row.terms.values())) for row in large]
        self.limits = [row.limit for row in large]
        self.is_small = max(*self.value_sizes, sum(self.row_sizes)) <= LIMIT
        reserve(24 * (len(self._item) + len(held)) * (len(large) + len(problem.columns)))
        by_item = np.zeros((len(problem), len(large)), np.int64 if self.is_small else object)
        for column, row in enumerate(large):
            by_item[list(row.terms), column] = list(row.terms.values())
        self._by_item = by_item
        self.sums = self.totals(by_item)
        """What each option adds to each large row."""
        self.values = self.totals(np.array(problem.columns, by_item.dtype).T)
        self.kind = np.arange(len(held))
        """Options have the same kind if they treat equal free items alike."""
        firsts: dict[tuple[int, ...], int] = {}
        for start, block in zip(np.searchsorted(self.block, range(len(blocks))).tolist(), blocks):
            if len(block.items) == 1 and len(block.options) == 2:
                numbers = *self.sums[start + 1].tolist(), *self.values[start + 1].tolist()
                self.kind[start : start + 2] -= start - firsts.setdefault(numbers, start)

    def totals(self, by_item: Table) -> Table:
        """Add up the items' rows of an array, for each option."""
        totals = np.zeros((len(self.block), *by_item.shape[1:]), by_item.dtype)
        np.add.at(totals, self._option, by_item[self._item])
        return totals

    def agreeing(self, fixings: Fixings, last: int) -> Table:
        """Mark the options that keep the last fixing, and what that forces in its large rows."""
        fixed, ways = list(fixings), np.zeros(self._count, np.int64)
        ways[fixed] = [1 if is_packed else -1 for is_packed in fixings.values()]
        rows = np.flatnonzero(self._by_item[last])
        terms, least = self._by_item[:, rows], np.minimum(self._by_item[:, rows], 0)
        least[fixed] = terms[fixed] * (ways[fixed, np.newaxis] > 0)
        spares = np.array(self.limits, terms.dtype)[rows] - least.sum(axis=0)
        is_out = np.where(ways, ways < 0, ((terms > spares) & (terms > 0)).any(axis=1))
        is_in = np.where(ways, ways > 0, ((-terms > spares) & (terms < 0)).any(axis=1))
        needed = np.bincount(self._block_of[is_in], minlength=len(self.items))
        has_in, has_out = self.totals(np.array([is_in, is_out], np.int64).T).T
        return (has_in == needed[self.block]) & (has_out == 0)

    def mask(self, options: Table) -> int:
        """Return the items of these options, as a bit mask."""
        is_chosen, is_packed = np.zeros(len(self.block), bool), np.zeros(self._count, bool)
        is_chosen[options] = True
        is_packed[self._item[is_chosen[self._option]]] = True
        return int.from_bytes(np.packbits(is_packed, bitorder="little").tobytes(), "little")
