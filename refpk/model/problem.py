"""An instance in integers, as the solvers see it, and the way back to the user's units."""

import math
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, compress

from refpk.limits import reserve
from refpk.model.answer import Piece
from refpk.model.bitsets import Bits, mask_of
from refpk.model.instance import Instance
from refpk.model.lines import Segment
from refpk.model.numbers import End, Line, in_common_units, simplest
from refpk.model.points import Packing, Point, Values
from refpk.model.rows import Row, rows_of
from refpk.model.scheme import Knapsack

_ready: dict[int, "Problem"] = {}
"""The problem of each living instance that has been solved, by the instance's id."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Items in columns, which nobody changes. Values share one scale, so λ keeps its meaning."""

    index: list[int]
    """Each item's number in the instance."""
    weights: list[int]
    columns: list[list[int]]
    """The intercepts, and then the slopes of each parameter."""
    capacity: int
    scale: int
    packed: Packing
    """Items that are already in the knapsack; `capacity` is what they leave."""
    rows: tuple[Row, ...] = ()
    """The further constraints. A problem that has some keeps every item, and has none packed."""
    limits_called: tuple[str, ...] = ()
    """How a message names the capacity, and then each of the instance's constraints."""

    @staticmethod
    def whole(instance: Instance, parameters: int = 1) -> "Problem":
        """Return every item, in order. `parameters` counts only if there are no items to tell."""
        if not instance.items:
            return _in_integers(instance, [[] for _ in range(1 + parameters)])
        if id(instance) not in _ready:
            intercepts = [item.intercept for item in instance.items]
            _ready[id(instance)] = _in_integers(instance, [intercepts, *instance.slope_columns()])
            weakref.finalize(instance, _ready.pop, id(instance), None)
        return _ready[id(instance)]

    @staticmethod
    def of(instance: Instance, parameters: int = 1) -> "Problem":
        """Return the items that fit, as the paper assumes."""
        return Problem.whole(instance, parameters).fitting()

    def fitting(self) -> "Problem":
        """Drop oversize items. Dividing the weights by their gcd tightens every LP bound."""
        return self if self._reduced is None else self._reduced

    @cached_property
    def _reduced(self) -> "Problem | None":
        if self.rows:
            return None
        rest = self
        if max(self.weights, default=0) > self.capacity:
            rest = self.only([weight <= self.capacity for weight in self.weights])
        if (common := math.gcd(*rest.weights)) > 1:
            weights = [weight // common for weight in rest.weights]
            rest = replace(rest, weights=weights, capacity=self.capacity // common)
        return None if rest is self else rest

    def only(self, keep: Sequence[bool], pack: Sequence[int] = ()) -> "Problem":
        """Keep the marked items open, and put the items at the positions `pack` in for good."""
        return Problem(
            list(compress(self.index, keep)),
            list(compress(self.weights, keep)),
            [list(compress(column, keep)) for column in self.columns],
            self.capacity - sum(map(self.weights.__getitem__, pack)),
            self.scale,
            self.packing(pack),
        )

    @property
    def may_lose(self) -> bool:
        """Whether the empty set is no packing, so that p* may be negative."""
        return any(row.limit < 0 for row in self.rows)

    def with_lines(self, lines: Sequence[Line]) -> tuple["Problem", list[Packing]]:
        """Return the problem and somebody's lines, in units in which both are whole."""
        finer = math.lcm(*{(x * self.scale).denominator for line in lines for x in line})
        problem = self
        if finer > 1:
            columns = [[finer * x for x in column] for column in self.columns]
            problem = replace(self, columns=columns, scale=finer * self.scale)
        return problem, [Packing(tuple(int(x * problem.scale) for x in line)) for line in lines]

    def __len__(self) -> int:
        return len(self.index)

    @property
    def intercepts(self) -> list[int]:
        return self.columns[0]

    @property
    def slopes(self) -> list[int]:
        """The slopes of the first parameter."""
        return self.columns[1]

    def profits(self, point: Point) -> list[int]:
        reserve(len(self) * (32 + max(map(int.bit_length, point)) // 4))
        u, v, *further = point
        profits = [u * a + v * b for a, b in zip(self.intercepts, self.slopes)]
        for factor, column in zip(further, self.columns[2:]):
            profits = [profit + factor * x for profit, x in zip(profits, column)]
        return profits

    def knapsack(self, point: Point) -> Knapsack:
        return Knapsack(self.weights, self.profits(point), self.capacity)

    def packing(self, positions: Sequence[int]) -> Packing:
        """Return the items at these positions together with those already packed."""
        sums = (
            sum(map(column.__getitem__, positions), start)
            for column, start in zip(self.columns, self.packed.values)
        )
        return Packing(tuple(sums), self.packed.mask | mask_of([self.index[k] for k in positions]))

    def unscaled(self, values: Values) -> Line:
        if self.scale == 1:
            return values
        return tuple(simplest(Fraction(value, self.scale)) for value in values)

    def piece(
        self,
        packing: Packing,
        lo: End | None = None,
        hi: End | None = None,
        corners: Iterable[Point] | None = None,
    ) -> Piece:
        intercept, *slopes = self.unscaled(packing.values)
        return Piece(lo, hi, Bits(packing.mask), intercept, slopes, corners)

    def pieces(self, segments: Iterable[Segment]) -> list[Piece]:
        return [self.piece(packing, lo, hi) for (lo, hi), packing in segments]


def _in_integers(instance: Instance, columns: Sequence[Sequence[Fraction | int]]) -> Problem:
    weights, unit = in_common_units([item.weight for item in instance.items])
    numbers, scale = in_common_units(chain(*columns))
    n, capacity = len(weights), math.floor(instance.capacity * unit)
    scaled = [numbers[k * n : (k + 1) * n] for k in range(len(columns))]
    empty, rows = Packing((0,) * len(columns)), tuple(rows_of(instance))
    heading = (instance.headings or {}).get("weight")
    called = (
        f'the limit on "{heading}"' if heading else "the capacity",
        *map(instance.constraint_called, range(len(instance.constraints))),
    )
    return Problem([*range(n)], weights, scaled, capacity, scale, empty, rows, called)
