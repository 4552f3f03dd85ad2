"""Bounds for many corners, which share the work of fixing items.

The corners are halved again and again. Where the line of one piece is nearly best on a whole box
around a group of them, a *reduction* fixes most items for that group.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from refpk.limits import checkpoint
from refpk.model.numbers import format_number
from refpk.model.points import Point, Values, dot
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from verify import checker
from verify.proofs.bounds import Evidence, evidence_for, subproblem_of
from verify.verdicts.cells import Cells

_GRID = 2**24
_CORNERS_A_VERTEX = 3  # With fewer, a reduction costs more than it saves.
_FEW_ITEMS = 100
_SHRINKING = 0.5


class _Box(NamedTuple):
    """A cone whose vertices lie on a grid. At `axis`, `low` and `high` have the grid's unit."""

    axis: int
    low: Point
    high: Point

    @staticmethod
    def around(corners: list[Point], axis: int, unit: int) -> "_Box":
        """A part of the corners gives a box inside that of all."""
        columns = [[(c[j] * unit, abs(c[axis])) for c in corners] for j in range(len(corners[0]))]
        low = tuple(min(x // by for x, by in column) for column in columns)
        high = tuple(max(-(-x // by) for x, by in column) for column in columns)
        return _Box(axis, low, high)

    def vertices(self) -> list[Point]:
        return list(product(*(sorted({*ends}) for ends in zip(self.low, self.high))))

    def shares(self, corner: Point) -> Evidence:
        """Write a corner as a sum of vertices: each side is cut in the ratio of the corner's."""
        over, by = abs(self.low[self.axis]), abs(corner[self.axis])
        shares, whole = [by], 1
        for x, low, high in zip(corner, self.low, self.high):
            if low < high:
                cut = Fraction(x * over - low * by, (high - low) * by)
                parts = cut.denominator - cut.numerator, cut.numerator
                shares = [share * part for share in shares for part in parts]
                whole *= cut.denominator
        common = math.gcd(over * whole, *shares)
        return {"shares": [share // common for share in shares], "over": over * whole // common}


class _Rest:
    """The open items, also as floats. Those only suggest; the checker's integers decide."""

    def __init__(self, exact: checker.Subproblem) -> None:
        self.exact, self.size = exact, len(exact.weights)

    def at(self, corner: Point) -> Knapsack:
        return Knapsack(self.exact.weights, self.exact.profits(corner), self.exact.capacity)

    @cached_property
    def _floats(self) -> Any:
        return np.array([self.exact.weights, *self.exact.columns], float)

    def forecast(self, vertices: list[Point], line: Values) -> tuple[list[Fraction], float]:
        """Return the LP's multiplier at each vertex, and the share of items that stay open."""
        try:
            with np.errstate(all="ignore"):
                multipliers, fixings = zip(*(self._sides(vertex, line) for vertex in vertices))
        except OverflowError:
            return [], 1
        return list(multipliers), float(np.mean(abs(sum(fixings)) < len(vertices)))

    def _sides(self, vertex: Point, line: Values) -> tuple[Fraction, Any]:
        """Return the multiplier, and 1 for each item that it fixes in and -1 for each fixed out."""
        exact, weights = self.exact, self._floats[0]
        profits = np.array(vertex, float) @ self._floats[1:]
        greedy = np.argsort(-profits / weights)
        whole = np.searchsorted(np.cumsum(weights[greedy]), float(exact.capacity), side="right")
        multiplier = Fraction(0)
        if whole < self.size and exact.weights[split := greedy[whole]]:
            profit = dot(vertex, [column[split] for column in exact.columns])
            multiplier = Fraction(max(0, profit), exact.weights[split])
        reduced = profits - float(multiplier) * weights
        target = dot(vertex, line) - dot(vertex, exact.packed) + 1
        gap = float(multiplier * exact.capacity - target) + reduced[reduced > 0].sum()
        return multiplier, np.sign(reduced) * (abs(reduced) > gap)


class _Scope(NamedTuple):
    """A reduction, with its position in the proof."""

    position: int
    box: _Box
    reduction: checker.Reduction
    rest: _Rest

    def holding(self, corner: Point) -> Evidence:
        return {"within": self.position, **self.box.shares(corner)}


class Reductions:
    """`bounds` yields the evidence for each corner. It rests on the reductions in `listed`."""

    def __init__(self, whole: Problem, cells: Cells) -> None:
        self._whole, self._cells = whole, cells
        self._fitting = _Rest(subproblem_of(whole).fitting())
        self._sizes = [1 + sum(map(abs, column)) for column in self._fitting.exact.columns]
        self.listed: list[Evidence] = []

    def bounds(self, limits: dict[Point, int]) -> Iterator[tuple[Point, Evidence]]:
        for (axis, _), corners in self._by_greatest_entry(list(limits)).items():
            for corner, scope in self._scopes(corners, axis, None):
                if scope is None:
                    yield corner, evidence_for(self._whole.knapsack(corner), limits[corner])
                    continue
                limit = limits[corner] - dot(corner, scope.rest.exact.packed)
                evidence = evidence_for(scope.rest.at(corner), limit, len(self._whole))
                yield corner, scope.holding(corner) | evidence

    def _by_greatest_entry(self, corners: list[Point]) -> dict[tuple[int, bool], list[Point]]:
        """Corners whose greatest entry has the same place and sign lie in one bounded box."""
        groups = defaultdict(list)
        for corner in corners:
            axis = max(range(len(corner)), key=lambda j: abs(corner[j]) * self._sizes[j])
            groups[axis, corner[axis] > 0].append(corner)
        return groups

    def _scopes(
        self, corners: list[Point], axis: int, scope: _Scope | None
    ) -> Iterator[tuple[Point, _Scope | None]]:
        """Yield each corner with the innermost reduction that holds it."""
        checkpoint()
        box = _Box.around(corners, axis, _GRID * (max(self._sizes) // self._sizes[axis]))
        rest = scope.rest if scope else self._fitting
        are_few = len(corners) < max(2, _CORNERS_A_VERTEX * len(box.vertices()))
        if are_few or rest.size < _FEW_ITEMS:
            yield from ((corner, scope) for corner in corners)
            return
        widest = max(range(len(box.low)), key=lambda j: (box.high[j] - box.low[j]) * self._sizes[j])
        corners = sorted(corners, key=lambda corner: Fraction(corner[widest], abs(corner[axis])))
        half = len(corners) // 2
        scope = self._reduced(box, corners[half], scope) or scope
        yield from self._scopes(corners[:half], axis, scope)
        yield from self._scopes(corners[half:], axis, scope)

    def _reduced(self, box: _Box, middle: Point, outer: _Scope | None) -> _Scope | None:
        """Add a reduction on the box, if that is likely to fix enough items."""
        rest = outer.rest if outer else self._fitting
        line = self._cells.lines[self._cells.corners[middle]].values
        vertices = box.vertices()
        multipliers, share_left = rest.forecast(vertices, line)
        if share_left > _SHRINKING:
            return None
        corners = []
        for vertex, multiplier in zip(vertices, multipliers):
            shares = outer.box.shares(vertex) if outer else {}
            priced = {"multiplier": format_number(multiplier)}
            corners.append({"corner": list(vertex), **shares, **priced})
        entry: Evidence = {"line": list(line), "corners": corners}
        reduction = checker.reduce(self._fitting.exact, outer.reduction if outer else None, entry)
        if reduction.subproblem.capacity < 0:
            return None
        self.listed.append({"within": outer.position, **entry} if outer else entry)
        return _Scope(len(self.listed) - 1, box, reduction, _Rest(reduction.subproblem))
