"""An instance in integers, as the solvers see it, and the way back to the user's units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress

from refpk.errors import InputError
from refpk.limits import reserve
from refpk.model.answer import Piece
from refpk.model.bitsets import Bits, mask_of
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Point, Segment
from refpk.model.numbers import Rational, in_common_units, simplest


@dataclass(frozen=True, slots=True)
class Problem:
    """Items in columns. Intercepts and slopes share one scale, so λ keeps its meaning."""

    index: list[int]
    """Each item's number in the instance."""
    weights: list[int]
    intercepts: list[int]
    slopes: list[int]
    capacity: int
    scale: int
    packed: Packing
    """Items that are already in the knapsack; `capacity` is what they leave."""

    @staticmethod
    def whole(instance: Instance) -> "Problem":
        """Return every item, in the instance's order."""
        if instance.parameters > 1:
            raise InputError(
                f"this takes one parameter, but the instance has {instance.parameters}."
            )
        items, n = instance.items, len(instance.items)
        weights, unit = in_common_units([item.weight for item in items])
        profits, scale = in_common_units([i.intercept for i in items] + [i.slope for i in items])
        capacity = math.floor(instance.capacity * unit)
        return Problem([*range(n)], weights, profits[:n], profits[n:], capacity, scale, Packing())

    @staticmethod
    def of(instance: Instance) -> "Problem":
        """Return the items that fit, as the paper assumes."""
        return Problem.whole(instance).fitting()

    def fitting(self) -> "Problem":
        """Drop oversize items. Dividing the weights by their gcd tightens every LP bound."""
        rest = self
        if max(self.weights, default=0) > self.capacity:
            rest = self.only([weight <= self.capacity for weight in self.weights])
        if (common := math.gcd(*rest.weights)) <= 1:
            return rest
        weights = [weight // common for weight in rest.weights]
        return replace(rest, weights=weights, capacity=self.capacity // common)

    def only(self, keep: Sequence[bool], pack: Sequence[int] = ()) -> "Problem":
        """Keep the marked items open, and put the items at the positions `pack` in for good."""
        return Problem(
            list(compress(self.index, keep)),
            list(compress(self.weights, keep)),
            list(compress(self.intercepts, keep)),
            list(compress(self.slopes, keep)),
            self.capacity - sum(map(self.weights.__getitem__, pack)),
            self.scale,
            self.packing(pack),
        )

    def __len__(self) -> int:
        return len(self.index)

    def profits(self, point: Point) -> list[int]:
        u, v = point
        reserve(len(self.index) * (32 + (u.bit_length() + v.bit_length()) // 8))
        return [u * a + v * b for a, b in zip(self.intercepts, self.slopes)]

    def packing(self, positions: Sequence[int]) -> Packing:
        """Return the items at these positions together with those already packed."""
        return Packing(
            self.packed.intercept + sum(map(self.intercepts.__getitem__, positions)),
            self.packed.slope + sum(map(self.slopes.__getitem__, positions)),
            self.packed.mask | mask_of([self.index[k] for k in positions]),
        )

    def unscaled(self, value: int) -> Rational:
        return value if self.scale == 1 else simplest(Fraction(value, self.scale))

    def pieces(self, segments: Iterable[Segment]) -> list[Piece]:
        return [
            Piece(lo, hi, Bits(mask), self.unscaled(intercept), self.unscaled(slope))
            for (lo, hi), (intercept, slope, mask) in segments
        ]
