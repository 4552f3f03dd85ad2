"""Values of λ inside a range that can be written with small numbers."""

import math
from fractions import Fraction

from refpk.model.lines import Span
from refpk.model.numbers import End


def simplest_inside(lo: End, hi: End) -> Fraction:
    """Return the fraction with the least denominator, and then the least size, between two ends.

    >>> simplest_inside(Fraction(3, 10), Fraction(1, 2))
    Fraction(1, 3)
    """
    if lo < 0 < hi:
        return Fraction(0)
    if hi <= 0:
        return -simplest_inside(-hi, -lo)
    terms = []  # of the continued fraction that the two ends share
    while (whole := math.floor(lo)) + 1 >= hi:
        terms.append(whole)
        lo, hi = 1 / Fraction(hi - whole), 1 / Fraction(lo - whole) if lo > whole else math.inf
    value = Fraction(whole + 1)
    for term in reversed(terms):
        value = term + 1 / value
    return value


def simplest_in(span: Span) -> Fraction:
    """Do likewise, but allow the ends too."""
    choices = [end for end in span if isinstance(end, Fraction)]
    if span.lo < span.hi:
        choices.append(simplest_inside(*span))
    return min(choices, key=lambda place: (place.denominator, abs(place)))


def evenly_spaced(span: Span, count: int) -> list[tuple[int, int]]:
    """Return so many points (u, v) strictly inside, spread over all of a bounded span."""
    lo, hi = span
    if isinstance(lo, float):
        lo = min(hi, Fraction(count // 2)) - count - 1
    if isinstance(hi, float):
        hi = max(lo + count + 1, 8 * lo)
    step = (hi - lo) / (count + 1)
    u, stride = math.ceil(1 / step), max(1, math.floor(step))
    return [(u, math.floor(lo * u) + k * stride) for k in range(1, count + 1)]


def closely_spaced(span: Span, count: int) -> list[tuple[int, int]]:
    """Return rising points with equal steps in u and in v. The last is the simplest of all."""
    v, u = simplest_inside(*span).as_integer_ratio()
    if isinstance(span.lo, float):
        return [(u, v - k) for k in reversed(range(count))]
    left = min(span.lo, simplest_inside(span.lo, Fraction(v, u)), key=lambda x: x.denominator)
    return [(u + k * left.denominator, v + k * left.numerator) for k in reversed(range(count))]


def widely_spaced(span: Span, count: int) -> list[tuple[int, int]]:
    """Return such points from near one end of a positive span to near the other.

    The middle one is the geometric mean of the outer two.
    """
    (u, v), *_, (u_last, v_last) = evenly_spaced(span, 400)
    pull = math.isqrt(v_last // v)
    shares = [(pull * (count - 1 - k), k) for k in range(count)] if count > 1 else [(pull, 1)]
    return [(left * u + right * u_last, left * v + right * v_last) for left, right in shares]
