"""A *side* holds the packings that agree with some fixings. Branching on an item gives two."""

import math
from typing import Any, NamedTuple

import numpy as np

from refpk.constrained.blocks import Blocks, Fixings
from refpk.constrained.changes import Changes
from refpk.constrained.costs import Costs
from refpk.constrained.forecast import forecast
from refpk.constrained.program import Program
from refpk.model.points import Point, dot
from refpk.model.problem import Problem
from refpk.model.solver import Table

_FRACTION = 1e-5


class Side(NamedTuple):
    blocks: Blocks
    program: Program
    fixings: Fixings
    options: Table
    """The options that agree with the fixings."""
    is_impossible: bool

    @staticmethod
    def whole(problem: Problem) -> "Side":
        blocks = Blocks(problem)
        options = np.arange(len(blocks.block))
        return Side(blocks, Program(problem, blocks), {}, options, blocks.is_impossible)

    def fixed(self, item: int, is_packed: bool) -> "Side":
        fixings = {**self.fixings, item: is_packed}
        options = self.options[self.blocks.agreeing(fixings, item)[self.options]]
        is_impossible = len(np.unique(self.blocks.block[options])) < len(self.blocks.items)
        return self._replace(fixings=fixings, options=options, is_impossible=is_impossible)


class Relaxed:
    """A side with its multipliers at one point. None of its packings earns more than `upper`."""

    def __init__(self, side: Side, point: Point) -> None:
        self.side, self.point = side, point
        self.lowest = -dot(tuple(map(abs, point)), side.blocks.value_sizes)
        """No packing earns less, so an `upper` below this shows that there is none."""
        self.upper, self.multipliers = self.lowest - 1, side.program.without_multipliers()
        if side.is_impossible:
            return
        suggested = side.program.multipliers(point, side.fixings)
        costs = Costs(side.blocks, side.options, point, suggested)
        if suggested.scale or costs.bound < 0:
            self.multipliers = suggested
        else:
            costs = self.costs()
        if self.multipliers.scale:
            self.upper = costs.bound // self.multipliers.scale

    def costs(self) -> Costs:
        return Costs(self.side.blocks, self.side.options, self.point, self.multipliers)

    def changes(self, threshold: int, objectives: bool) -> Changes:
        """Return the open changes, for a threshold from `lowest` to `upper`."""
        return Changes(self.costs(), threshold, objectives)

    def branched(self, changes: Changes) -> list["Relaxed"]:
        """Return the side without, and the side with, the heaviest item that the LP splits."""
        scale, of_rows, shares = self.multipliers
        splits = np.minimum(shares, 1 - shares)
        splits[list(self.side.fixings)] = 0
        blocks = self.side.blocks
        rates = [(rate, blocks.rows[row].terms) for rate, row in zip(of_rows, blocks.large) if rate]

        def weight(item: int) -> int:
            load = scale + sum(rate * abs(terms.get(item, 0)) for rate, terms in rates)
            return load * int(splits[item] / _FRACTION)

        split = np.flatnonzero(splits > _FRACTION).tolist()
        item = max(split, key=weight) if split else changes.first_item()
        return [Relaxed(self.side.fixed(item, way), self.point) for way in (False, True)]

    def effort(self, threshold: int) -> float:
        """Return the logarithm of the work that a whole search is forecast to take."""
        if self.upper < threshold:
            return -math.inf
        changes = self.changes(threshold, objectives=False)
        return forecast(changes).effort

    def record(self, threshold: int) -> dict[str, Any]:
        """Return the whole search down to a threshold, as a proof states it."""
        blocks, (scale, of_rows, _) = self.side.blocks, self.multipliers
        rows, first, second = {row for row, rate in enumerate(of_rows) if rate}, [], []
        if self.upper >= (threshold := max(threshold, self.lowest)):
            changes = self.changes(threshold, objectives=False)
            half = forecast(changes).half
            rows.update(changes.rows.tolist())
            first, second = (
                changes.blocks_between(0, half),
                changes.blocks_between(half, changes.whole.blocks),
            )
        is_open = {*first, *second}
        closed = [k for k, items in enumerate(blocks.items) if len(items) > 1 and k not in is_open]
        return {
            "scale": scale,
            "multipliers": [[blocks.large[row], of_rows[row]] for row in sorted(rows)],
            "blocks": [blocks.items[block] for block in (*first, *closed, *second)],
            "half": len(first),
        }
