"""An ordinary knapsack, and the one signature of the schemes that solve it."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refpk.errors import InputError
from refpk.limits import checkpoint, paced
from refpk.model.numbers import Number, in_common_units, rational, tolerance

Scheme: TypeAlias = Callable[[Sequence[int], Sequence[int], int, Fraction], Iterable[int]]
"""(weights, profits, capacity, eps) to the positions of a packing within 1 - eps."""


class Knapsack(NamedTuple):
    """An ordinary 0-1 knapsack in integers. Profits have any sign."""

    weights: Sequence[int]
    profits: Sequence[int]
    capacity: int

    @staticmethod
    def read(weights: Iterable[Number], profits: Iterable[Number], capacity: Number) -> "Knapsack":
        """Check a caller's numbers and scale them to integers."""
        sizes, unit = in_common_units(rational(weight, "a weight") for weight in weights)
        values, _ = in_common_units(rational(profit, "a profit") for profit in profits)
        room = math.floor(rational(capacity, "capacity") * unit)
        if len(sizes) != len(values):
            raise InputError(f"there are {len(sizes)} weights but {len(values)} profits.")
        if min(sizes, default=0) < 0 or room < 0:
            raise InputError("weights and the capacity cannot be negative.")
        return Knapsack(sizes, values, room)

    def useful(self) -> list[int]:
        """Return the items that fit and have a positive profit."""
        weights, capacity = self.weights, self.capacity
        return [i for i, p in enumerate(self.profits) if p > 0 and weights[i] <= capacity]

    def by_efficiency(self) -> list[int]:
        """Return the useful items by falling profit per weight; weightless first, ties in order."""
        (weights, profits, _), items = self, self.useful()
        # Unequal ratios differ by at least 1/(w·w'), so these floors keep their exact order.
        shift = 2 * max(weights, default=0).bit_length()
        keys = {i: (profits[i] << shift) // weights[i] for i in paced(items) if weights[i]}
        checkpoint()
        weightless = [i for i in items if not weights[i]] if len(keys) < len(items) else []
        return weightless + sorted(keys, key=keys.__getitem__, reverse=True)

    def fill(self, items: Iterable[int], room: int) -> list[int]:
        """Return, of the items in turn, each one that still fits."""
        weights, taken = self.weights, []
        for item in items:
            if weights[item] <= room:
                room -= weights[item]
                taken.append(item)
        return taken

    def profit(self, items: Iterable[int]) -> int:
        return sum(map(self.profits.__getitem__, items))

    def weight(self, items: Iterable[int]) -> int:
        return sum(map(self.weights.__getitem__, items))


def positive_tolerance(eps: Number, method: str) -> Fraction:
    """Read the ε of an approximation scheme, which cannot be exact."""
    value = tolerance(eps)
    if not value:
        raise InputError(f"{method} needs an eps above 0, such as 1/10.")
    return value
