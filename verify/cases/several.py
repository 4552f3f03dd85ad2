"""Families of small instances with several parameters, aimed at the geometry of their cells."""

from fractions import Fraction
from itertools import product
from operator import mul

from refpk.model.lines import Span
from refpk.model.points import point_at
from verify.cases.dice import Dice, DraftCase
from verify.cases.traps import TRAPS

_MOST_CELLS = 256


def _slopes(d: Dice, size: int) -> list[int]:
    return [d.around(size) for _ in range(d.domain.parameters)]


def _few(d: Dice, least: int) -> int:
    """The corners multiply with each parameter, so more parameters get fewer items."""
    return d.count(least, max(least, 10 - d.domain.parameters))


def _packed(d: Dice, planes: list[tuple[int, ...]]) -> DraftCase:
    """Give planes small weights; often just one of them fits."""
    capacity, rows = d.knapsack([(0, 0)] * len(planes))
    return capacity, [(row[0], *plane) for row, plane in zip(rows, planes)]


def _through(place: list[Fraction], slopes: list[int], height: int) -> tuple[int, ...]:
    """Return a plane that has these slopes, times a common factor, and a height at the place."""
    u, *values = point_at(*place)
    return (height - sum(map(mul, slopes, values)), *(u * slope for slope in slopes))


def _inside(d: Dice) -> list[Fraction]:
    return [span.inner_point for span in d.domain.spans]


def signed_planes(d: Dice) -> DraftCase:
    size = d.pick((1, 3, 20, 1000))
    return _packed(d, [(d.around(size), *_slopes(d, size)) for _ in range(_few(d, 1))])


def one_corner(d: Dice) -> DraftCase:
    """Many cells meet at one point, or just miss it."""
    place, height, miss = _inside(d), d.roll(0, 40), d.pick((0, 0, 1))
    count = _few(d, d.domain.parameters + 2)
    return _packed(
        d, [_through(place, _slopes(d, 3), height + d.roll(0, miss)) for _ in range(count)]
    )


def independent_choices(d: Dice) -> DraftCase:
    """Everything fits, so that each item cuts the range in two, and the cuts cross."""
    rows = [(1, *_through(_inside(d), _slopes(d, 2), d.around(2))) for _ in range(_few(d, 2))]
    return len(rows), rows


def thin_cell(d: Dice) -> DraftCase:
    """A plane lies just above the mean of two others, so its cell is a thin slab."""
    size, place = d.large(64), _inside(d)
    height = size * d.roll(1, 3)
    first, second = (_through(place, [2 * s for s in _slopes(d, size)], height) for _ in range(2))
    mean = [(x + y) // 2 for x, y in zip(first, second)]
    return 1, [(1, *first), (1, *second), (1, mean[0] + d.pick((1, 1, 0, -1)), *mean[1:])]


def tiny_cell(d: Dice) -> DraftCase:
    """A plane lies just above the point where others meet, which rise in all directions."""
    size, place, count = d.large(64), _inside(d), d.domain.parameters
    lift = 1 if d.domain.bars_negatives else 0
    tilts = [[int(k == axis) for k in range(count)] for axis in range(count)] + [[-1] * count]
    height = 4 * count * size * lift + d.pick((1, size))
    planes = [_through(place, [size * (t + lift) for t in tilt], height) for tilt in tilts]
    planes.append(_through(place, [size * lift] * count, height + d.pick((1, 1, 0))))
    return 1, [(1, *plane) for plane in planes]


def touching_a_wall(d: Dice) -> DraftCase:
    """A cell only touches a wall or a corner of the range, or barely reaches into it."""
    size, place = d.pick((1, 3, d.large(64))), _inside(d)
    own = _slopes(d, 3)
    other = list(own)
    for axis, (lo, hi) in enumerate(d.domain.spans):
        ends = [(end, sign) for end, sign in ((lo, -1), (hi, 1)) if isinstance(end, Fraction)]
        if ends and (axis == 0 or d.roll(0, 1)):
            place[axis], outward = d.pick(ends)
            other[axis] += outward * size
    height = d.roll(1, 9) * size
    planes = [_through(place, own, height), _through(place, other, height + d.pick((0, 1, -1)))]
    return _packed(d, [*planes, (d.around(3), *own)])  # The last one ties at infinity.


def dependent_objectives(d: Dice) -> DraftCase:
    """One objective is 0, a copy of another, or a sum of others."""
    count = 1 + d.domain.parameters
    which, factors = d.roll(0, count - 1), [d.pick((0, 0, 1, 2, -1)) for _ in range(count)]
    factors[which], planes = 0, []
    for _ in range(_few(d, 2)):
        plane = [d.around(9) for _ in range(count)]
        plane[which] = sum(map(mul, factors, plane))
        planes.append(tuple(plane))
    return _packed(d, planes)


def grid_of_cells(d: Dice) -> DraftCase:
    """One item fits, and each is the best on its own square: four cells meet at each corner."""
    side, rest = d.roll(2, 4), [0] * (d.domain.parameters - 2)
    planes = [
        _through(_inside(d), [2 * x, 2 * y, *rest], 40 - x * x - y * y)
        for x, y in product(range(side), repeat=2)
    ]
    return 1, [(1, *plane) for plane in planes]


def huge_corners(d: Dice) -> DraftCase:
    """The corners are determinants, which outgrow machine integers long before the data does."""
    size = d.large()
    return _packed(d, [(d.around(size), *_slopes(d, size)) for _ in range(_few(d, 3))])


def along_one_parameter(d: Dice) -> DraftCase:
    """A trap for one parameter, laid along one direction."""
    capacity, rows = d.pick(TRAPS)(d)
    direction = [d.pick((0, 1, 1, 2)) for _ in range(d.domain.parameters)]
    return capacity, [(w, a, *(b * factor for factor in direction)) for w, a, b in rows]


def many_cells(d: Dice, size: int) -> DraftCase:
    """Each item cuts the range across one parameter, into a grid of up to some 200 cells."""
    spans, needs_lift = d.domain.spans, d.domain.bars_negatives
    each = max(k for k in range(1, _MOST_CELLS) if (k + 1) ** len(spans) <= _MOST_CELLS)
    planes = []
    for step, (axis, span) in product(range(1, each + 1), enumerate(spans)):
        near = span.within(Span(span.inner_point - 1, span.inner_point + 1))
        lo, hi = Fraction(near.lo), Fraction(near.hi)
        v, u = (lo + (hi - lo) * step / (each + 1)).as_integer_ratio()
        planes.append([-v, *(u if k == axis else 0 for k in range(len(spans)))])
    planes = planes[: max(1, size // 2) if needs_lift else size]
    capacity = len(planes)
    # The rest earn nothing. With them the knapsack is always full, so all profits can be lifted.
    planes += [[0] * (1 + len(spans))] * (size - capacity)
    lift = max(0, -min(plane[0] for plane in planes)) + 1 if needs_lift else 0
    return capacity, [(1, *(x + lift for x in plane)) for plane in planes]


SEVERAL_TRAPS = (
    signed_planes,
    one_corner,
    independent_choices,
    thin_cell,
    tiny_cell,
    touching_a_wall,
    dependent_objectives,
    grid_of_cells,
    huge_corners,
    along_one_parameter,
)
