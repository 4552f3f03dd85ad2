"""Cases whose optimum has many pieces, narrow ones or deep ones, inside the port's own range.

A piece is *needed* if the others lose more than ε somewhere on it. Where profits can be 0 inside
the range, the pieces next to such a λ are needed at any ε. With no negative numbers and λ ≥ 0 they
cannot be 0, so all profits are *lifted*, and only a few wide pieces are needed at a large ε.

Each function yields drafts of a given height, the best first. The domain may take none of them.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from refpk.model.lines import Span
from verify.cases.dice import Dice, DraftCase
from verify.cases.domain import Domain
from verify.cases.hard.places import closely_spaced, evenly_spaced, simplest_in, widely_spaced

_MOST_PARTS = 130
"""Bends are split into at most so many items, so that a sound port stays quick."""
_MORE_PARTS, _USUAL_DEPTH = 750, 14
"""More are worth their time up to this depth, which is beyond the usual limits of a dichotomy."""
_FINE = 10**6


def varying_axes(domain: Domain) -> list[int]:
    return [axis for axis, span in enumerate(domain.spans) if span.lo < span.hi]


def _is_lifted(domain: Domain, axis: int) -> bool:
    return domain.bars_negatives and domain.spans[axis].lo >= 0


def _stretch(domain: Domain, axis: int) -> Span:
    """Return the part of a parameter's range in which profits can be 0, or else all of it."""
    span = domain.spans[axis]
    if domain.bars_negatives and span.lo < 0:
        return span.within(Span(hi=Fraction(0)))
    return span


def _best_axis(domain: Domain) -> int:
    return min(reversed(varying_axes(domain)), key=lambda axis: _is_lifted(domain, axis))


def _along(domain: Domain, axis: int, lines: Sequence[tuple[int, int]]) -> list[tuple[int, ...]]:
    """Make items of weight 1. The other slopes are as small as may be, and bring no loss."""
    least, others = domain.least_slope, [s for k, s in enumerate(domain.spans) if k != axis]
    loss = max(0, math.ceil(-least * sum(map(simplest_in, others))))
    before, after = [least] * axis, [least] * (len(others) - axis)
    return [(1, a + loss, *before, b, *after) for a, b in lines]


def _one_of(domain: Domain, rows: list[tuple[int, ...]]) -> DraftCase:
    """Let one item fit. Copies make up the least number of items, since they change nothing."""
    return 1, rows + rows[-1:] * (domain.min_items - len(rows))


def _lift(domain: Domain, lines: Sequence[tuple[int, int]]) -> int:
    """Return what must be added to every intercept for the domain to take them."""
    if domain.bars_negatives:
        return max(0, domain.least_slope - min(a for a, _ in lines))
    return 0


def _as_lines(domain: Domain, axis: int, bends: Sequence[tuple[int, int]]) -> DraftCase:
    """Make an optimum whose slope rises by u at each λ = v/u, with an item for each piece."""
    lines = [(0, 0)]
    for u, v in bends:
        lines.append((lines[-1][0] - v, lines[-1][1] + u))
    if lift := _lift(domain, lines[1:]):
        lines = [(a + lift, b + domain.least_slope) for a, b in lines]
    else:
        del lines[0]  # That is the empty packing.
    return _one_of(domain, _along(domain, axis, lines))


def _as_sums(
    domain: Domain,
    axis: int,
    points: Sequence[tuple[int, int]],
    counts: Sequence[int],
    most_parts: int = _MOST_PARTS,
) -> Iterator[DraftCase]:
    """Make the same optimum from smaller numbers: items join the packing at each point."""
    lines: list[tuple[int, int]] = []
    for (u, v), count in zip(points, counts):
        most = (_largest(domain) - domain.least_slope) // max(u, abs(v))
        if most < 1 or len(lines) + count // most >= most_parts:
            return
        parts = [min(most, left) for left in range(count, 0, -most)]
        lines += [(-part * v, part * u) for part in parts]
    capacity = len(lines)
    if lift := _lift(domain, lines):  # Each item then takes the place of one that earns the lift.
        lines = [(a + lift, b + domain.least_slope) for a, b in lines + [(0, 0)] * capacity]
    yield capacity, _along(domain, axis, lines)


def _largest(domain: Domain) -> int:
    return domain.top or 10**40


def _times(points: Sequence[tuple[int, int]], counts: Sequence[int]) -> list[tuple[int, int]]:
    return [(count * u, count * v) for (u, v), count in zip(points, counts)]


def needed_pieces(d: Dice, count: int) -> Iterator[DraftCase]:
    """At ε = 0 the pieces touch a parabola. Above it, their slopes grow by a fixed factor."""
    domain, axis, growth = d.domain, _best_axis(d.domain), Fraction(1)
    if d.eps and _is_lifted(domain, axis):
        if count**2 * d.eps > 4:  # Some 1/√ε pieces are enough for any such optimum.
            return
        yield _as_lines(domain, axis, widely_spaced(domain.spans[axis], count - 1))
    elif d.eps:
        # With the factor c, two neighbours earn 2c/(c² + 1) of a piece where they cross.
        growth += Fraction(11, 10) * ((1 + _root(1 - (1 - d.eps) ** 2)) / (1 - d.eps) - 1)
        growth = 1 + (growth - 1).limit_denominator(math.ceil(100 / d.eps))
    points = evenly_spaced(_stretch(domain, axis), count - 1)
    counts = [math.ceil(growth**k) for k in range(count - 1)]
    if counts[-1] <= _largest(domain):
        yield _as_lines(domain, axis, _times(points, counts))
    if not d.eps:
        yield from _as_sums(domain, axis, points, counts)


def _root(value: Fraction) -> Fraction:
    """Return a square root to six digits or more."""
    top, bottom = value.as_integer_ratio()
    return Fraction(math.isqrt(top * bottom * _FINE**2), bottom * _FINE)


def deep_dichotomy(d: Dice, depth: int) -> Iterator[DraftCase]:
    """Each bend outweighs all before it, so that a split finds only the last piece but one.

    The piece that is found last lies next to the lowest profits, where it is needed most.
    """
    domain, axis = d.domain, _best_axis(d.domain)
    spacings = [closely_spaced, evenly_spaced]
    if d.eps and _is_lifted(domain, axis):
        if 2**depth * d.eps > 1:  # Each split at least halves what can still be lost.
            return
        spacings = [widely_spaced, evenly_spaced, closely_spaced]
    counts = [1, *(2**k for k in range(depth))]
    for spacing in spacings:
        points = spacing(_stretch(domain, axis), depth + 1)
        yield _as_lines(domain, axis, _times(points, counts))
        most_parts = _MORE_PARTS if depth <= _USUAL_DEPTH else _MOST_PARTS
        yield from _as_sums(domain, axis, points, counts, most_parts)


def narrow_piece(share: Fraction | None, d: Dice, size: int) -> Iterator[DraftCase]:
    """One needed piece is as narrow as numbers of this size allow.

    It lies at this share of the way through the range, or else anywhere.
    """
    axis = d.pick(varying_axes(d.domain))
    if d.eps and _is_lifted(d.domain, axis):
        yield from _lifted_peak(d, [axis], size, share)
        return
    stretch = _stretch(d.domain, axis)
    place = place_in(stretch, _share(d) if share is None else (30 * share + _share(d)) / 31)
    most = (size - 2) // (2 * max(1, math.ceil(abs(place))))
    if most > 1:
        # The next fraction after v/u with a denominator up to `most` lies 1/(u·u_next) away.
        v, u = place.limit_denominator(most).as_integer_ratio()
        u_next = most - (most + pow(v, -1, u)) % u
        v_next = (v * u_next + 1) // u
        if stretch.lo < Fraction(v, u) and Fraction(v_next, u_next) < stretch.hi:
            yield _as_lines(d.domain, axis, [(u, v), (u_next, v_next)])


def small_cell(d: Dice, size: int) -> Iterator[DraftCase]:
    """One needed cell is small along every parameter, and touches no wall of the range."""
    domain, axes = d.domain, varying_axes(d.domain)
    if d.eps and (lifted := [axis for axis in axes if _is_lifted(domain, axis)]) == axes:
        yield from _lifted_peak(d, lifted, size, None)
        return
    if d.eps:
        axes = [axis for axis in axes if axis not in lifted]
    # Beside the plane 0, one plane rises along each axis. Their mean, plus 1, is the cell's.
    count, planes = len(axes) + 1, [[0] * (1 + domain.parameters)]
    for axis in axes:
        place = place_in(_stretch(domain, axis), _share(d))
        slope = size // (2 * count * max(1, math.ceil(abs(place))))
        planes.append(_plane(domain, -count * round(place * slope), {axis: count * slope}))
    mean = [sum(column) // count for column in zip(*planes)]
    planes.append([mean[0] + 1, *mean[1:]])
    lift, least = _lift(domain, [(plane[0], 0) for plane in planes]), domain.least_slope
    yield _one_of(domain, [(1, a + lift, *(b + least for b in slopes)) for a, *slopes in planes])


def _plane(domain: Domain, intercept: int, slopes: dict[int, int]) -> list[int]:
    return [intercept, *(slopes.get(axis, 0) for axis in range(domain.parameters))]


def _share(d: Dice) -> Fraction:
    return Fraction(d.roll(10**40, 31 * 10**40), 32 * 10**40 + 1)


def place_in(span: Span, share: Fraction) -> Fraction:
    """Return a λ in the range, or in the part of it that needs the smallest numbers."""
    nearest = Fraction(max(span.lo, min(span.hi, Fraction(0))))
    reach = 1 + abs(nearest)
    lo, hi = span.within(Span(nearest - reach, nearest + reach))
    return Fraction(lo + share * (hi - lo))


def _by_ratio(lo: Fraction, hi: Fraction, share: Fraction) -> Fraction:
    """Return the value at about this share of the way from lo to hi, on a logarithmic scale."""
    for _ in range(8):
        middle = _root(lo * hi).limit_denominator(_FINE * math.ceil(1 / lo))
        if share < Fraction(1, 2):
            hi, share = middle, 2 * share
        else:
            lo, share = middle, 2 * share - 1
    return lo + share * (hi - lo)


def _lifted_peak(
    d: Dice, axes: list[int], size: int, share: Fraction | None
) -> Iterator[DraftCase]:
    """A flat plane meets one through 0 for each axis, and there the last earns just over ε more.

    That one is about a multiple of the sum of the others, which makes its cell the smallest.
    """
    domain, least, gain = d.domain, d.domain.least_slope, 1 / (1 - d.eps)
    part = gain / (len(axes) + 1)
    if part >= 1:
        return
    # The cell reaches by about this factor from its centre.
    spread = part / (1 - len(axes) * part) if len(axes) * part < 1 else Fraction(2)
    spread *= 1 + d.eps / 16
    place = dict(enumerate(map(simplest_in, domain.spans)))
    for axis in axes:
        span = domain.spans[axis]
        lo = max(Fraction(span.lo) * spread, Fraction(2, size))
        hi = Fraction(min(span.hi / spread, Fraction(size, 2)))
        if hi < lo:
            return
        # An even grid is coarsest, as a ratio, at the start of the range.
        drawn = _share(d) ** d.pick((1, 4))
        place[axis] = _by_ratio(lo, hi, drawn if share is None else share)
    flat = math.floor((size - least) * min([Fraction(1), *(place[axis] for axis in axes)]))
    steep = {axis: math.floor(flat / place[axis]) for axis in axes}
    if not all(steep.values()):
        return
    flat = max(math.ceil(steep[axis] * place[axis]) for axis in axes)
    place |= {axis: Fraction(flat, steep[axis]) for axis in axes}
    common = least * (1 + sum(place.values()))  # What raising every number to `least` adds.
    needed = gain * (flat + common) - common
    # Whole numbers are coarse, so the slopes make up for the intercept, and it again for them.
    tilt = (needed - round(part * flat)) / (len(axes) * flat)
    slopes = {axis: math.floor(tilt * steep[axis]) + 1 for axis in axes}
    intercept = math.floor(needed - sum(slopes[axis] * place[axis] for axis in axes)) + 1
    planes = [
        _plane(domain, flat, {}),
        _plane(domain, intercept, slopes),
        *(_plane(domain, 0, {axis: steep[axis]}) for axis in axes),
    ]
    yield _one_of(domain, [(1, *(x + least for x in plane)) for plane in planes])


def unsupported_points(d: Dice, count: int) -> Iterator[DraftCase]:
    """No point covers another, and no weighted sum prefers any but the two outer ones."""
    values = [d.domain.least_slope]
    while len(values) < count and values[-1] <= _largest(d.domain):
        values.append(math.floor(values[-1] / (1 - d.eps)) + 1)
    values[-1] += 1
    if len(values) == count:
        lines = list(zip(values, reversed(values)))
        yield _one_of(d.domain, _along(d.domain, _best_axis(d.domain), lines))


def doubling_points(d: Dice, count: int) -> Iterator[DraftCase]:
    """Each of so many items trades another power of two between two objectives."""
    counts = [2**k for k in range(count)]
    if not d.eps:
        yield from _as_sums(d.domain, _best_axis(d.domain), [(1, 1)] * count, counts)
