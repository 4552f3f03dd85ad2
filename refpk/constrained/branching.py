"""Branch and bound, in which each side is searched by meeting in the middle.

A side's search first takes only its cheapest changes, its *core*. That finds good packings, which
narrow the gap, and shows that all others cost at least as much as the next change. The core grows
until it holds all open changes, unless two sides are forecast to be less work.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import Any

import numpy as np

from refpk.constrained.changes import Changes
from refpk.constrained.forecast import forecast
from refpk.constrained.running import STEPS_PER_STATE, outcome_of
from refpk.constrained.sides import Relaxed
from refpk.limits import progress
from refpk.model.points import Found, Packing

SHORT, LONG = math.log(2**11), math.log(2**13)
"""Efforts: a short search is made at once, and before a long one branching is considered."""
_FIRST_CORE, _MANY_ROWS = 16, 12
_WORK_PER_SIDE, _MANY_SIDES = 3000, 100


@dataclass
class _Leaf:
    relaxed: Relaxed
    upper: int
    core: int = 0
    """The number of changes that have been searched."""

    def __lt__(self, other: "_Leaf") -> bool:
        return self.upper > other.upper


def easier_sides(
    relaxed: Relaxed, changes: Changes, threshold: int, gain: float = 1
) -> list[Relaxed]:
    """Return two sides if they are forecast to divide the work by `gain`, or else none."""
    sides = relaxed.branched(changes)
    if len(changes.rows) > _MANY_ROWS:
        return sides  # The relaxation then prunes much better than the tree.
    both = np.logaddexp(sides[0].effort(threshold), sides[1].effort(threshold))
    return sides if both + math.log(gain) <= forecast(changes).effort else []


class BranchAndBound:
    """The search for the best packing that earns more than `cutoff`, to within `slack`."""

    def __init__(self, root: Relaxed, cutoff: int, slack: int, kernel: bool) -> None:
        self._slack, self._kernel, self._lowest = slack, kernel, root.lowest
        self._packing: Packing | None = None
        self._value, self._work = cutoff, 0
        self._open, self._closed = [_Leaf(root, root.upper)], list[_Leaf]()

    @property
    def _threshold(self) -> int:
        return max(self._lowest, self._value + self._slack + 1)

    def run(self, first: bool, quota: float) -> Found:
        """Go depth first until a packing is found, and then always to the highest bound."""
        while self._open and (not self._work or self._work <= quota):
            if len(self._closed) > _MANY_SIDES:
                progress("sides searched", len(self._closed))
            is_diving = self._packing is None
            leaf = self._open.pop() if is_diving else heappop(self._open)
            if leaf.upper < self._threshold:
                self._closed.append(leaf)
            elif is_diving:
                self._open += self._advanced(leaf, quota)
                if self._packing is not None:
                    heapify(self._open)
            else:
                for part in self._advanced(leaf, quota):
                    heappush(self._open, part)
            if first and self._packing is not None:
                break
        upper = max(leaf.upper for leaf in (*self._open, *self._closed))
        return Found(self._packing, self._value, upper, self._work)

    def _advanced(self, leaf: _Leaf, quota: float) -> list[_Leaf]:
        """Search a larger core, or branch. Return the leaves that result, the best one last."""
        relaxed, threshold = leaf.relaxed, self._threshold
        changes = relaxed.changes(threshold, objectives=False)
        self._work += _WORK_PER_SIDE + len(relaxed.side.options)
        size, core, plan = len(changes), changes.whole, forecast(changes)
        if plan.effort > SHORT:
            core = changes.core(size := max(_FIRST_CORE, leaf.core + leaf.core // 4 + 2))
            plan = forecast(changes, core)
        if (
            leaf.core
            and plan.effort > LONG
            and (sides := easier_sides(relaxed, changes, threshold))
        ):
            return self._leaves(sides, leaf)

        search = changes.search(core, plan.half)
        steps = STEPS_PER_STATE * max(_WORK_PER_SIDE, quota - self._work)
        outcome = outcome_of(search, None, steps, self._kernel, plan.is_brief)
        self._work += outcome.steps // STEPS_PER_STATE
        for state in outcome.states.tolist():
            self._packing = changes.packing(state[search.bits :])
            self._value = self._packing.at(relaxed.point)
        if not outcome.is_complete:
            return [leaf] if self._work > quota else self._leaves(relaxed.branched(changes), leaf)
        beyond = (changes.costs.bound - core.beyond) // relaxed.multipliers.scale
        return [_Leaf(relaxed, min(leaf.upper, max(beyond, self._value)), max(1, size))]

    def _leaves(self, sides: list[Relaxed], parent: _Leaf) -> list[_Leaf]:
        leaves = [_Leaf(side, min(side.upper, parent.upper)) for side in sides]
        return sorted(leaves, key=lambda leaf: leaf.relaxed.upper)

    def records(self) -> Iterator[dict[str, Any]]:
        """After a run that found nothing, yield its branches and searches, in preorder."""
        stack = [(0, [leaf.relaxed for leaf in self._closed])]
        while stack:
            depth, leaves = stack.pop()
            if len(leaves) == 1:
                yield leaves[0].record(self._threshold)
                continue
            item = list(leaves[0].side.fixings)[depth]
            yield {"branch": item}
            for way in (True, False):
                stack.append((depth + 1, [x for x in leaves if x.side.fixings[item] == way]))
