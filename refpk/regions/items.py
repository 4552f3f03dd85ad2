"""An instance with several parameters in integers, and the way back to the user's units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from operator import mul

from refpk.limits import reserve
from refpk.model.answer import Piece
from refpk.model.bitsets import Bits
from refpk.model.box import Corner, Plane
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, in_common_units, simplest


@dataclass(frozen=True)
class Items:
    """The intercepts and all slopes share one scale, so λ keeps its meaning."""

    index: list[int]
    """Each item's number in the instance."""
    weights: list[int]
    rows: list[Plane]
    """Each item's own plane."""
    capacity: int
    scale: int
    parameters: int

    @staticmethod
    def whole(instance: Instance, parameters: int, finer: int = 1) -> "Items":
        """Return every item, with profits in units `finer` than they need be."""
        items = instance.items
        weights, unit = in_common_units([item.weight for item in items])
        numbers, scale = in_common_units([x for i in items for x in (i.intercept, *i.slopes)])
        if finer > 1:
            numbers = [finer * number for number in numbers]
        width = 1 + parameters
        rows = [tuple(numbers[start : start + width]) for start in range(0, len(numbers), width)]
        capacity = math.floor(instance.capacity * unit)
        return Items([*range(len(items))], weights, rows, capacity, scale * finer, parameters)

    def fitting(self) -> "Items":
        """Drop the items that are heavier than the capacity."""
        fits = [weight <= self.capacity for weight in self.weights]
        index, weights = list(compress(self.index, fits)), list(compress(self.weights, fits))
        rows = list(compress(self.rows, fits))
        return Items(index, weights, rows, self.capacity, self.scale, self.parameters)

    def __len__(self) -> int:
        return len(self.index)

    def profits(self, corner: Corner) -> list[int]:
        reserve(len(self) * (32 + max(map(int.bit_length, corner)) // 8))
        return [sum(map(mul, corner, row)) for row in self.rows]

    def plane(self, positions: Iterable[int]) -> Plane:
        """Add up the items at these positions."""
        nothing = (0,) * (1 + self.parameters)
        return tuple(map(sum, zip(nothing, *map(self.rows.__getitem__, positions))))

    def unscaled(self, plane: Sequence[int]) -> tuple[Rational, ...]:
        if self.scale == 1:
            return tuple(plane)
        return tuple(simplest(Fraction(value, self.scale)) for value in plane)

    def piece(self, mask: int, plane: Plane, corners: Iterable[Corner] | None = None) -> Piece:
        intercept, *slopes = self.unscaled(plane)
        return Piece(None, None, Bits(mask), intercept, slopes, corners)
