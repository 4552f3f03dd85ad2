"""Values of λ and profits as vectors of integers, for any number of parameters.

A *point* (u, v₁, …, vₖ) with u > 0 stands for λ = v/u. With u = 0 it is a direction, so an infinite
end needs no special case. In a packing's *values*, the intercept is followed by the slopes. The dot
product of the two is u times the profit at λ, or else how fast the profit grows in that direction.
In the words of multi-objective optimization, a point is a weighting and the product a weighted sum.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from refpk.model.numbers import End, Rational

Point: TypeAlias = tuple[int, ...]
Values: TypeAlias = tuple[int, ...]


def dot(point: Sequence[int], values: Sequence[int]) -> int:
    return sum(map(mul, point, values))


def point_at(*place: Rational | End) -> Point:
    """Return the point of a λ, in lowest terms. An infinite λ gives its direction."""
    if float in map(type, place):
        return (0, *((1 if x > 0 else -1) if isinstance(x, float) else 0 for x in place))
    finite: Any = place
    u = math.lcm(*[x.denominator for x in finite])
    return (u, *[x.numerator * (u // x.denominator) for x in finite])


class Packing(NamedTuple):
    """The values of a set of items, and the set as a bit mask. By default it is the empty one."""

    values: Values = (0, 0)
    mask: int = 0

    @property
    def intercept(self) -> int:
        return self.values[0]

    @property
    def slope(self) -> int:
        """The slope of the first parameter."""
        return self.values[1]

    def at(self, point: Point) -> int:
        return sum(map(mul, point, self.values))


class Found(NamedTuple):
    """What a search at one point has shown."""

    packing: Packing | None
    """The best packing found, if it earns more than the profit to beat."""
    value: int
    """Its profit, or else the profit to beat."""
    upper: int
    """No packing earns more."""
    work: int
    """The effort, in states of the interpreted code."""
