"""Needed pieces for a domain whose numbers are too small to give them by single items."""

import math
from fractions import Fraction

from refpk.model.instance import Instance
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.fitting import clamped
from verify.cases.hard import lines

_FEW_STEPS = 300


def _scale(domain: Domain, axis: int) -> Fraction:
    """Return how large a typical λ of the range is."""
    ends = (lines.place_in(domain.spans[axis], Fraction(k, 3)) for k in (1, 2))
    return max(map(abs, ends))


def has_coarse_pieces(domain: Domain) -> bool:
    """Say whether the breakpoints between single items are few and far apart in the range."""
    scales = (_scale(domain, axis) for axis in lines.varying_axes(domain))
    top = domain.top or math.inf
    return not domain.pareto and any(top <= _FEW_STEPS * max(x, 1 / x) for x in scales)


def crowded_range(d: Dice, size: int) -> Instance:
    """Light items fill the knapsack, and each of a few heavy ones replaces several of them.

    The light ones earn only by their slope, or in a range far from 0 by their intercept. So a
    breakpoint is a quotient of sums, which can be far greater or smaller than that of two numbers.
    """
    domain, axis = d.domain, d.pick(lines.varying_axes(d.domain))
    size = min(size, domain.max_items or size)
    least, heavies = domain.least_slope, d.roll(2, 3)
    top = max(1, min(domain.top or 1, (domain.max_sum or 2**99) // size))
    most = max(1, min(domain.top or 1, size - heavies) // heavies)
    is_far, centre = _scale(domain, axis) > 1, Fraction(d.roll(1, 999), 1000)
    sign = -1 if not domain.bars_negatives and lines.place_in(domain.spans[axis], centre) < 0 else 1
    light = (top, least) if is_far else (least, top)
    rows = []  # A heavy item's line crosses that of as many light ones near a place in the range.
    for _ in range(heavies):
        share = Fraction(d.roll(1, 999), 1000) if d.eps else centre
        place = sign * lines.place_in(domain.spans[axis], share) or Fraction(1)
        weight, free = d.roll(1, most), d.roll(least, d.pick((least, top)))
        a, b = (weight * value for value in light)
        if is_far:
            line = (free, b + round((a - free) / place))
        else:
            line = (a + round(place * (b - free)), free)
        rows.append((weight, *(max(least, value) for value in line)))
    capacity = sum(weight for weight, *_ in rows)
    rows += [(1, *light)] * capacity
    before, after = [least] * axis, [least] * (domain.parameters - axis - 1)
    items = [(w, a, *before, sign * b, *after) for w, a, b in rows]
    return clamped(domain, (capacity, items))
