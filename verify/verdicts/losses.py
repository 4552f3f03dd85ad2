"""Where the worst ratio of one parameter can lie if a piece makes a loss, though p* ≥ 0.

A negative ratio is lowest where p* is small. That may be at a breakpoint of p* inside the piece,
or beside a λ at which p* is 0.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refpk.model.lines import WHOLE_LINE, Span, crossing, place_of, where_reached
from refpk.model.numbers import End
from refpk.model.points import Packing, Point, point_at
from verify.verdicts.bounds import Bounds
from verify.verdicts.cells import Claim


class Candidate(NamedTuple):
    """A point where the infimum may lie, and what the answer earns there.

    With `toward`, the piece and p* both leave 0 there, and `earned` is how fast the piece does.
    """

    point: Point
    earned: int
    toward: Point | None = None


class NoInfimum(Exception):
    """The ratio has no lower bound, or finding the candidates is out of reach."""


def candidates_with_losses(
    bounds: Bounds, claims: Sequence[Claim], end: int
) -> Iterator[Candidate]:
    """Cut each claim where p* becomes 0, and look at the stretches on which p* > 0."""
    flat = _where_zero(bounds, end)
    zeros = [] if flat.empty else [place for place in flat if isinstance(place, Fraction)]

    def is_positive(place: End) -> bool:
        if isinstance(place, float):
            return _paying(bounds, point_at(place), end) is not None
        return not flat.lo <= place <= flat.hi

    for span, line, _ in claims:
        cuts = {*map(place_of, span.corners), *(x for x in zeros if span.lo < x < span.hi)}
        for lo, hi in list(pairwise(sorted(cuts))) or [span]:
            if not is_positive(Span(lo, hi).inner_point):
                continue
            left, right = point_at(lo), point_at(hi)
            for point, other in ((left, right), (right, left)):
                if is_positive(place_of(point)):
                    yield Candidate(point, line.at(point))
                elif line.at(point) < 0:
                    raise NoInfimum
                else:
                    yield Candidate(point, line.at(other), other)
            if min(line.at(left), line.at(right)) < 0:
                for point in _breakpoints(bounds, left, right, end):
                    if is_positive(place_of(point)):
                        yield Candidate(point, line.at(point))


def _paying(bounds: Bounds, point: Point, end: int) -> Packing | None:
    """Return a packing with a profit at the point, if there is one."""
    found = bounds.search(point, 0, end - bounds.work, first=True)
    if found.packing is None and found.upper > 0:
        raise NoInfimum
    return found.packing


def _where_zero(bounds: Bounds, end: int) -> Span:
    """Return the λ at which p* = 0: cut the line by each packing that pays at a corner."""
    span = WHOLE_LINE
    while not span.empty:
        finds = (_paying(bounds, corner, end) for corner in span.corners)
        if (paying := next(filter(None, finds), None)) is None:
            break
        span = where_reached((0, 0), paying.values, Fraction(1), span)
    return span


def _breakpoints(bounds: Bounds, left: Point, right: Point, end: int) -> Iterator[Point]:
    def optimum(point: Point) -> Packing:
        found = bounds.search(point, -1, end - bounds.work)
        if found.upper > found.value or bounds.work > end:
            raise NoInfimum
        return found.packing or bounds.solver.any_packing()

    stack = [(optimum(left), optimum(right))]
    while stack:
        flat, steep = stack.pop()
        if flat.slope < steep.slope:
            point = crossing(flat, steep)
            if (best := optimum(point)).at(point) > flat.at(point):
                stack += [(flat, best), (best, steep)]
            else:
                yield point
