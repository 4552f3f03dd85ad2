"""The critical values: the λ at which a scaled profit changes, found as in §3.2 and in §3.3.

Item i's scaled profit is ⌊fᵢ⌋, with fᵢ = n·pᵢ/(ε·φ). It changes where fᵢ reaches a whole number,
which we call a level. Negative profits count as 0, so levels start at 1, and since φ ≥ pᵢ they end
at n/ε. The finite ends of the interval on which φ = 0 are critical too. `factor` is always n/ε.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import groupby

from refpk.limits import checkpoint, paced, reserve
from refpk.model.lines import Segment
from refpk.model.numbers import End
from refpk.model.points import Packing, point_at
from refpk.model.problem import Problem

_BYTES_PER_VALUE = 300


def _trend(item: Packing, segment: Segment) -> int:
    """Return 1 if fᵢ rises on this segment of φ, -1 if it falls, and 0 if it is constant."""
    numerator = item.slope * segment.packing.intercept - item.intercept * segment.packing.slope
    if numerator == 0:
        return 0
    return 1 if numerator > 0 else -1


def _height(item: Packing, phi: Packing, place: End, factor: Fraction) -> Fraction:
    """Return fᵢ. Toward a point with φ = 0 it sinks to -∞, and 0 is as far below every level."""
    point = point_at(place)
    return factor * item.at(point) / phi.at(point) if phi.at(point) else Fraction(0)


def _levels(item: Packing, run: list[Segment], factor: Fraction) -> range:
    """Return the levels that fᵢ passes on neighbouring segments, on which it moves one way."""
    first, last = run[0], run[-1]
    low, high = sorted(
        (
            _height(item, first.packing, first.span.lo, factor),
            _height(item, last.packing, last.span.hi, factor),
        )
    )
    levels = range(max(1, math.ceil(low)), math.floor(high) + 1)
    reserve((levels.stop - levels.start) * _BYTES_PER_VALUE)
    return levels


def _meeting(item: Packing, phi: Packing, level: int, factor: Fraction) -> Iterator[Fraction]:
    """Yield the λ at which fᵢ reaches the level, unless it only approaches it at infinity."""
    checkpoint()
    top, bottom = factor.numerator, level * factor.denominator
    if closing := top * item.slope - bottom * phi.slope:
        yield Fraction(bottom * phi.intercept - top * item.intercept, closing)


def _items(problem: Problem) -> Iterator[Packing]:
    for intercept, slope in zip(problem.intercepts, problem.slopes):
        checkpoint()
        yield Packing((intercept, slope))


def _inside(values: set[Fraction], phi: list[Segment]) -> list[Fraction]:
    """Add the ends of the interval on which φ = 0, keep what is inside the range, and sort."""
    from gmpy2 import mpq

    for (_, hi), packing in phi[:-1]:
        if isinstance(hi, Fraction) and not packing.at(point_at(hi)):
            values.add(hi)
    lo, hi = phi[0].span.lo, phi[-1].span.hi
    return sorted((value for value in paced(list(values)) if lo < value < hi), key=mpq)


def basic_critical_values(problem: Problem, phi: list[Segment], eps: Fraction) -> list[Fraction]:
    """Find the levels that each fᵢ passes on each segment of φ, where it moves one way (§3.2)."""
    factor, values = len(problem) / eps, set[Fraction]()
    for segment in phi:
        for item in _items(problem):
            if _trend(item, segment):
                for level in _levels(item, [segment], factor):
                    values.update(_meeting(item, segment.packing, level, factor))
    return _inside(values, phi)


def critical_values(problem: Problem, phi: list[Segment], eps: Fraction) -> list[Fraction]:
    """Join the segments on which fᵢ moves one way, and find each level by binary search (§3.3)."""
    factor, values = len(problem) / eps, set[Fraction]()
    for item in _items(problem):
        for trend, segments in groupby(phi, key=partial(_trend, item)):
            if trend:
                run = list(segments)
                joints = [trend * _height(item, s.packing, s.span.hi, factor) for s in run[:-1]]
                for level in _levels(item, run, factor):
                    segment = run[bisect_left(joints, trend * level)]
                    values.update(_meeting(item, segment.packing, level, factor))
    return _inside(values, phi)
