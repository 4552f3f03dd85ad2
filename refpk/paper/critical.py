"""The critical values: the λ at which a scaled profit changes, found as in §3.2 and in §3.3.

Item i reaches level k where n·pᵢ(λ) = k·ε·φ(λ). Profits are clamped at 0, so levels start at 1,
and since φ ≥ pᵢ they end at n/ε. The finite ends of the set where φ = 0 are critical too.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import groupby

from refpk.limits import checkpoint, paced, reserve
from refpk.lines import Packing, Point, Segment
from refpk.numbers import End
from refpk.problem import Problem

_BYTES_PER_VALUE = 300


def _trend(item: Packing, segment: Segment) -> int:
    """Return the sign of dfᵢ/dλ on a segment of φ: that of bᵢ·α - aᵢ·β."""
    numerator = item.slope * segment.packing.intercept - item.intercept * segment.packing.slope
    return (numerator > 0) - (numerator < 0)


def _height(item: Packing, phi: Packing, place: End, factor: Fraction) -> Fraction:
    """Return the scaled profit before rounding. With a trend, φ = 0 means it has sunk to -∞."""
    point = Point.of(place)
    return factor * item.at(point) / phi.at(point) if phi.at(point) else Fraction(0)


def _levels(item: Packing, run: list[Segment], factor: Fraction) -> range:
    """Return the levels that the item passes on segments of one trend."""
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
    """Yield where the item reaches the level, unless it only does so in the limit."""
    checkpoint()
    top, bottom = factor.numerator, level * factor.denominator
    if closing := top * item.slope - bottom * phi.slope:
        yield Fraction(bottom * phi.intercept - top * item.intercept, closing)


def _items(problem: Problem) -> Iterator[Packing]:
    for intercept, slope in zip(problem.intercepts, problem.slopes):
        checkpoint()
        yield Packing(intercept, slope)


def _inside(values: set[Fraction], phi: list[Segment]) -> list[Fraction]:
    from gmpy2 import mpq

    for (_, hi), packing in phi[:-1]:
        if isinstance(hi, Fraction) and not packing.at(Point.of(hi)):
            values.add(hi)
    lo, hi = phi[0].span.lo, phi[-1].span.hi
    return sorted((value for value in paced(list(values)) if lo < value < hi), key=mpq)


def basic_critical_values(problem: Problem, phi: list[Segment], eps: Fraction) -> list[Fraction]:
    """Treat every segment of φ afresh: on one, each fᵢ is monotone (§3.2)."""
    factor, values = len(problem) / eps, set[Fraction]()
    for segment in phi:
        for item in _items(problem):
            if _trend(item, segment):
                for level in _levels(item, [segment], factor):
                    values.update(_meeting(item, segment.packing, level, factor))
    return _inside(values, phi)


def critical_values(problem: Problem, phi: list[Segment], eps: Fraction) -> list[Fraction]:
    """Split φ into each item's monotone runs, and find each level by binary search (§3.3)."""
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
