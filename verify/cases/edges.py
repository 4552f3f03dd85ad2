"""Cases at the edge of a port's domain, aimed at the faults that making a port faster brings.

Each shape makes one quantity of a solver as large, or two as close, as numbers of a given size
allow, and lets the guarantee depend on it. `_at_edge` finds the greatest size that the domain
takes. Below, M is that size and n is the number of items.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from verify.cases.dice import Dice, DraftCase, Rows
from verify.cases.domain import Domain

_UNBOUNDED = 10**40
"""The size of numbers for a port that states no limit."""
_CROWD, _SMALLEST_CROWD = 20, 8
_MOST_LEVELS = 200  # The paper's scheme has n/ε levels, and its time grows with their square.


@dataclass(frozen=True)
class Edge:
    """What a shape is built from."""

    size: int
    count: int
    """How many items it may have."""
    eps: Fraction
    centre: Fraction
    """A λ inside the port's range, near which its close values lie."""


def _crowd(count: int, intercept: int, slope: int) -> Rows:
    """Return light items on one line but for the first, so that their sums share no factor."""
    odd = slope - 1 if slope > 0 else slope + 1
    rows = [(1, intercept, slope)] * count
    return [(1, intercept, odd), *rows[1:]] if rows and abs(slope) > 1 else rows


def _all_fit(rows: Rows) -> DraftCase:
    return len(rows), rows


def _close_lines(e: Edge) -> tuple[tuple[int, int], tuple[int, int]]:
    """Return two rising lines whose zeros are about 1/M² apart; the first has the earlier zero.

    Fractions v/u and v'/u' are that close if u·v' − u'·v = 1. The centre has such a neighbour,
    and adding the centre's two parts to the neighbour's gives the next one.
    """
    v, u = e.centre.as_integer_ratio()
    u_near = pow(v, -1, u)
    v_near = (v * u_near - 1) // u
    steps = max(1, e.size // max(u, abs(v)))
    first, second = ((-(v_near + k * v), u_near + k * u) for k in (steps, steps + 1))
    return first, second


def _close_zeros(e: Edge) -> DraftCase:
    return _all_fit([(1, *line) for line in _close_lines(e)])


def _narrow_overlap(e: Edge) -> DraftCase:
    first, (a, b) = _close_lines(e)
    return _all_fit([(1, *first), (1, -a, -b)])


def _thin_piece(e: Edge) -> DraftCase:
    return _all_fit([*_close_zeros(e)[1], *[(1, e.size, 0)] * (e.count - 2)])


def _nearest_breakpoint(e: Edge) -> DraftCase:
    return max(1, e.count - 1), [(max(1, e.count - 1), 1, 0), *_crowd(e.count - 1, 0, e.size)]


def _farthest_breakpoint(e: Edge) -> DraftCase:
    return max(1, e.count - 1), [(max(1, e.count - 1), 0, 1), *_crowd(e.count - 1, e.size, 0)]


def _largest_products(e: Edge) -> DraftCase:
    """A crowd falls to 0 at the centre, and one item on a very different line takes over.

    It passes every level on the way. So critical values have parts of about n²·M/ε, and a profit
    there is a multiple of a determinant of about n·M².
    """
    (a, b), _ = _close_lines(e)
    last = (1, e.size - 1, e.size if e.centre >= 0 else -e.size)
    return _all_fit([*_crowd(e.count - 1, -a, -b), last])


def _largest_positive_products(e: Edge) -> DraftCase:
    return _all_fit([*_crowd(e.count - 1, e.size, 1), (1, 1, e.size)])


def _largest_levels(e: Edge) -> DraftCase:
    """Two items cross on a narrow interval, so a critical value that is a little off misses it.

    The other items only raise n, and with it the two parts of each critical value.
    """
    return 1, [*_narrow_overlap(e)[1], *[(1, 0, 0)] * (e.count - 2)]


def _opposed_crowds(e: Edge) -> DraftCase:
    half = e.count // 2
    rows = [*_crowd(half, e.size, 1), *_crowd(e.count - half, 2, e.size)]
    return e.count - half, rows


def _unit_on_top(e: Edge) -> DraftCase:
    return _all_fit([(1, e.size, 0)] * (e.count - 1) + [(1, 1, 0)])


def _just_beyond_eps(e: Edge) -> DraftCase:
    return 2, [(1, math.ceil((1 - e.eps) * e.size) - 1, 0), (2, e.size, 0)]


def _fits_by_a_unit(e: Edge) -> DraftCase:
    """The two fit exactly, and a third that is a unit heavier must stay out."""
    worth = math.ceil(2 / (1 - e.eps))
    return e.size, [(e.size - 1, worth, 0), (1, worth, 0), (2, worth + 1, 0)]


def _heaviest_sum(e: Edge) -> DraftCase:
    return e.size, [(e.size - k, 1 + k, 0) for k in range(e.count)]


def _largest_cross_products(e: Edge) -> DraftCase:
    """Each heavy item alone fills the knapsack, and earns little more than one light item."""
    size, heavy = e.size, max(1, e.count // 3)
    parts = max(1, e.count - heavy)
    rows = [(size - k * size // (5 * parts * heavy), size - k, 0) for k in range(heavy)]
    return size, rows + [(size // parts, size - heavy - k, 0) for k in range(parts)]


def _closest_efficiencies(e: Edge) -> DraftCase:
    """The greedy packing is one unit short of the optimum, which just reaches the usual bound."""
    half = e.size // 2
    return 2 * half, [(2 * half - 1, 2 * half - 1, 0), (half, half, 0), (half, half, 0)]


def _closest_rivals(e: Edge) -> DraftCase:
    """Only one fits, and their profits per weight differ by 1/M². A bound hides the second."""
    return e.size, [(e.size - 1, e.size - 2, 0), (e.size, e.size - 1, 0)]


Shape: TypeAlias = Callable[[Edge], DraftCase]


def _at_edge(shape: Shape, domain: Domain, edge: Edge) -> DraftCase | None:
    """Build it with the greatest size, up to the edge's, that the domain takes, if any does."""
    if _is_within(domain, draft := shape(edge)):
        return draft
    found, low, high = None, 2, edge.size
    while high - low > 1:
        middle = (low + high) // 2
        if _is_within(domain, draft := shape(replace(edge, size=middle))):
            found, low = draft, middle
        else:
            high = middle
    return found


_SLOPED: list[Shape] = [
    # For λ in floating point or within a tolerance, or a large number that stands for infinity
    _close_zeros,
    _narrow_overlap,
    _thin_piece,
    _nearest_breakpoint,
    _farthest_breakpoint,
    # For overflow or rounding in a profit at a fraction λ
    _largest_products,
    _largest_positive_products,
    _largest_levels,
    _opposed_crowds,
]
_FLAT: list[Shape] = [
    # For overflow or rounding in sums of profits, in sums of weights, and in profits per weight
    _unit_on_top,
    _just_beyond_eps,
    _fits_by_a_unit,
    _heaviest_sum,
    _largest_cross_products,
    _closest_efficiencies,
    _closest_rivals,
]


def _is_within(domain: Domain, draft: DraftCase) -> bool:
    """Say whether the numbers are small enough, with room for the 1 that may replace each 0."""
    capacity, rows = draft
    rows = rows[: domain.most_items]
    weights = [weight for weight, _, _ in rows]
    profits = [abs(number) for _, a, b in rows for number in (a, b)]
    if domain.top and max([capacity, *weights, *profits]) > domain.top:
        return False
    padding = max(0, domain.min_items - len(rows))
    lifted = profits.count(0) + 2 * padding if domain.positive else 0
    total = max(sum(weights) + padding, sum(profits) + lifted)
    return domain.max_sum is None or total <= domain.max_sum


def _centre(domain: Domain) -> Fraction:
    """Return a simple λ inside the range. Near ±1, close zeros are hardest to tell apart.

    Without negative numbers, all zeros lie at or below 0, so that side comes first.
    """
    (span,) = domain.spans
    middle = span.inner_point
    simple = [middle.limit_denominator(10**digits) for digits in range(7)]
    choices = [Fraction(-1), Fraction(1), Fraction(-1, 2), Fraction(1, 2), *simple]
    return next((choice for choice in choices if span.lo < choice < span.hi), middle)


def widest_edge(domain: Domain, eps: Fraction) -> Edge:
    """Return the edge of the domain, with no more items than a sound port is quick on."""
    crowd = _CROWD
    if eps and not domain.ordinary:
        crowd = max(_SMALLEST_CROWD, min(_CROWD, math.floor(_MOST_LEVELS * eps)))
    return Edge(domain.top or _UNBOUNDED, min(crowd, domain.most_items), eps, _centre(domain))


def _shapes(domain: Domain) -> list[Shape]:
    return _FLAT if domain.ordinary else _SLOPED + _FLAT


def _has_wrong_signs(domain: Domain, draft: DraftCase) -> bool:
    is_negative = any(min(a, b) < 0 for _, a, b in draft[1])
    return is_negative and domain.bars_negatives


def _mirrored(draft: DraftCase) -> DraftCase:
    """Return the instance for −λ."""
    return draft[0], [(w, a, -b) for w, a, b in draft[1]]


def _variants(domain: Domain, shape: Shape, edge: Edge) -> Iterator[tuple[str, DraftCase]]:
    """A sort that cannot tell two values apart keeps their order, so both orders are needed."""
    name = "edge" + shape.__name__.replace("_", "-")
    if draft := _at_edge(shape, domain, edge):
        yield name, draft
        if len(draft[1]) <= 3:
            yield f"{name}-reversed", (draft[0], draft[1][::-1])
    opposite = replace(edge, centre=-edge.centre)
    if shape in _SLOPED and (draft := _at_edge(shape, domain, opposite)):
        yield f"{name}-mirrored", _mirrored(draft)


@lru_cache(maxsize=8)
def edge_cases(domain: Domain, eps: Fraction) -> dict[str, DraftCase]:
    """Return each shape that suits the domain, at its very edge, by its name."""
    cases: dict[str, DraftCase] = {}
    for shape in _shapes(domain):
        for name, draft in _variants(domain, shape, widest_edge(domain, eps)):
            if draft not in cases.values() and not _has_wrong_signs(domain, draft):
                cases[name] = draft
    return cases


def large_products(d: Dice, count: int) -> DraftCase:
    """Return the largest products that so many items allow."""
    edge = replace(widest_edge(d.domain, d.eps), count=count)
    shape = _largest_positive_products if d.domain.bars_negatives else _largest_products
    return _at_edge(shape, d.domain, edge) or shape(edge)


def draw_edge(d: Dice) -> DraftCase:
    """Return a shape at or near the edge, with any number of items in any order."""
    domain, edge = d.domain, widest_edge(d.domain, d.eps)
    size = d.pick((edge.size, edge.size, d.large()))
    size -= d.roll(0, size // d.pick((2, 100, size + 1)))
    edge = replace(edge, size=size, count=d.roll(min(2, edge.count), edge.count))
    variants = [draft for _, draft in _variants(domain, d.pick(_shapes(domain)), edge)]
    suitable = [draft for draft in variants if not _has_wrong_signs(domain, draft)]
    capacity, rows = d.pick(suitable or [_unit_on_top(edge)])
    return capacity, d.shuffled(rows)
