"""The greedy order as λ runs from -∞ to ∞, kept up to date by swapping neighbours (§2.2)."""

from bisect import bisect_right
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate
from typing import Any

from refpk.limits import checkpoint, reserve
from refpk.model.points import Packing
from refpk.model.problem import Problem

_STOP = -1
_SWAP, _TOGGLE = range(2)


def _plus(packing: Packing, item: Packing, sign: int = 1) -> Packing:
    (a, b), mask = item
    return Packing((packing.intercept + sign * a, packing.slope + sign * b), packing.mask ^ mask)


class Sweep:
    """The items by falling efficiency, which is profit per weight.

    A loop over a Sweep moves λ to the right, and pauses once in each interval on which the order
    does not change.

    The order holds one extra item of efficiency 0 that never fits. It halts the greedy packing
    at the first profit ≤ 0, and an item whose profit passes 0 simply swaps with it. Items of
    weight 0 have no efficiency; they are packed while their profit is positive.
    """

    def __init__(self, problem: Problem) -> None:
        from gmpy2 import mpq

        reserve(len(problem) * max(problem.index, default=0) // 4)
        self._ratio, self._capacity = mpq, problem.capacity
        self._weights = weights = [*problem.weights, problem.capacity + 1]
        self.lines = lines = [problem.packing([k]) for k in range(len(problem))] + [Packing()]
        # Efficiencies, not profits: the greedy order is by p/w. Equal ones go by item number.
        self._order = sorted(
            (k for k in range(_STOP, len(problem)) if weights[k]),
            key=lambda k: (mpq(lines[k].slope, weights[k]), mpq(-lines[k].intercept, weights[k])),
        )
        self._loads = list(accumulate((weights[k] for k in self._order), initial=0))
        self._prefixes = list(accumulate((lines[k] for k in self._order), _plus, initial=Packing()))
        self._events: list[tuple[Any, int, int, int, int]] = []
        for position in range(len(self._order) - 1):
            self._schedule(position)
        self.weightless = Packing()
        for k in (k for k in range(len(problem)) if not weights[k]):
            a, b = lines[k].values
            if (-b, a) > (0, 0):
                self.weightless = _plus(self.weightless, lines[k])
            if b:
                heappush(self._events, (mpq(-a, b), _TOGGLE, 0, k, k))

    def _schedule(self, position: int) -> None:
        """Note when the item after `position` overtakes the one at it, if ever."""
        if 0 <= position < len(self._order) - 1:
            i, j = self._order[position : position + 2]
            (ai, bi), (aj, bj) = self.lines[i].values, self.lines[j].values
            wi, wj = self._weights[i], self._weights[j]
            if (closing := bj * wi - bi * wj) > 0:
                when = self._ratio(ai * wj - aj * wi, closing)
                heappush(self._events, (when, _SWAP, position, i, j))

    def __iter__(self) -> Iterator["Sweep"]:
        order, events, now = self._order, self._events, None
        while events:
            checkpoint()
            when, kind, position, i, j = heappop(events)
            if kind == _SWAP and order[position : position + 2] != [i, j]:
                continue
            if when != now:
                yield self
                now = when
            if kind == _TOGGLE:
                sign = 1 if self.lines[i].slope > 0 else -1
                self.weightless = _plus(self.weightless, self.lines[i], sign)
                continue
            # A swap of neighbours changes just one prefix.
            order[position : position + 2] = j, i
            self._loads[position + 1] = self._loads[position] + self._weights[j]
            self._prefixes[position + 1] = _plus(self._prefixes[position], self.lines[j])
            self._schedule(position - 1)
            self._schedule(position + 1)
        yield self

    def greedy(self) -> Packing:
        """Return x' of §2.1: the items up to the first that does not fit or pay."""
        return _plus(self.weightless, self._prefixes[bisect_right(self._loads, self._capacity) - 1])

    def profitable(self) -> list[int]:
        """Return the items of positive weight and profit, most efficient first."""
        return self._order[: self._order.index(_STOP)]
