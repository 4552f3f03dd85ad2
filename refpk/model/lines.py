"""One parameter: intervals of the λ-axis, lines over it, and their upper envelope."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refpk.errors import InputError
from refpk.limits import paced
from refpk.model.numbers import End, Line, end, format_number
from refpk.model.points import Packing, Point, point_at


def place_of(point: Point) -> End:
    """Return the λ of a point of one parameter."""
    u, v = point
    if u:
        return Fraction(v, u)
    return math.inf if v > 0 else -math.inf


class Span(NamedTuple):
    """A closed λ-interval, which may be unbounded."""

    lo: End = -math.inf
    hi: End = math.inf

    @staticmethod
    def read(lo: object, hi: object) -> "Span":
        """Return the range that a user asked for; None leaves a side open."""
        span = Span(
            -math.inf if lo is None else end(lo, "from"),
            math.inf if hi is None else end(hi, "to"),
        )
        if span.lo > span.hi:
            raise InputError(f"the range {span} is reversed; from must not be above to.")
        if span.empty:
            raise InputError(f"the range {span} holds no λ.")
        return span

    @property
    def spans(self) -> list["Span"]:
        """The interval of each parameter, as in a `Box`."""
        return [self]

    @property
    def empty(self) -> bool:
        return self.lo > self.hi or (self.lo == self.hi and isinstance(self.lo, float))

    @property
    def inner_point(self) -> Fraction:
        """The middle; one step inside where a side is unbounded; 0 on the whole line."""
        if isinstance(self.lo, float):
            return Fraction(0) if isinstance(self.hi, float) else self.hi - 1
        return self.lo + 1 if isinstance(self.hi, float) else (self.lo + self.hi) / 2

    @property
    def corners(self) -> list[Point]:
        """The points at which a concave function is ≥ 0 exactly when it is so throughout."""
        if self.lo == self.hi:
            return [point_at(self.lo)]
        whole = isinstance(self.lo, float) and isinstance(self.hi, float)
        return [point_at(self.lo), *([(1, 0)] if whole else []), point_at(self.hi)]

    def within(self, other: "Span") -> "Span":
        return Span(max(self.lo, other.lo), min(self.hi, other.hi))

    def __str__(self) -> str:
        left = "(" if isinstance(self.lo, float) else "["
        right = ")" if isinstance(self.hi, float) else "]"
        return f"{left}{format_number(self.lo)}, {format_number(self.hi)}{right}"


WHOLE_LINE = Span()


class Segment(NamedTuple):
    """A stretch of the λ-axis with one packing."""

    span: Span
    packing: Packing


def height(segments: list[Segment], place: End) -> int:
    """Return the value, as `Packing.at` counts it, of the segment that holds the place."""
    segment = segments[bisect_left(segments, place, key=lambda segment: segment.span.hi)]
    return segment.packing.at(point_at(place))


def crossing(flat: Packing, steep: Packing) -> Point:
    """Return where the steeper line overtakes the other, in lowest terms."""
    u, v = steep.slope - flat.slope, flat.intercept - steep.intercept
    common = math.gcd(u, v)
    return u // common, v // common


def where_reached(own: Line, rival: Line, share: Fraction, span: Span) -> Span:
    """Return the part of the span on which one line is at least a share of another."""
    a, b = (mine - share * theirs for mine, theirs in zip(own, rival))
    if b:
        return span.within(Span(lo=-a / b) if b > 0 else Span(hi=-a / b))
    return span if a >= 0 else Span(Fraction(1), Fraction(0))


def upper_envelope(packings: Iterable[Packing], span: Span = WHOLE_LINE) -> list[Segment]:
    """Return the best packing for each λ; of several on one line, the first.

    No segment has zero length, unless the span itself has.
    """
    highest: dict[int, Packing] = {}
    for packing in packings:
        rival = highest.get(packing.slope)
        if rival is None or packing.intercept > rival.intercept:
            highest[packing.slope] = packing
    hull: list[Packing] = []
    for slope in paced(sorted(highest)):
        a, b = highest[slope].values
        while len(hull) > 1:
            (a0, b0), (a1, b1) = hull[-2].values, hull[-1].values
            if (a0 - a1) * (b - b1) < (a1 - a) * (b1 - b0):
                break
            hull.pop()
        hull.append(highest[slope])
    ends: list[End] = [
        Fraction(flat.intercept - steep.intercept, steep.slope - flat.slope)
        for flat, steep in pairwise(hull)
    ]
    first = bisect_right(ends, span.lo)
    last = max(first, bisect_left(ends, span.hi))
    ends = [span.lo, *ends[first:last], span.hi]
    return [Segment(Span(*pair), packing) for pair, packing in zip(pairwise(ends), hull[first:])]
