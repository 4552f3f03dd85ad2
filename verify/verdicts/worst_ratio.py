"""The infimum of profit / p* over the λ where p* > 0."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refpk.errors import LimitError
from refpk.knapsack.solver import Found
from refpk.limits import paced, progress
from refpk.model.lines import Packing, Point, Span, crossing
from refpk.model.numbers import End
from refpk.model.problem import Problem
from verify.verdicts.bounds import Bounds
from verify.verdicts.claims import Claim

QUOTA = 1_500_000
"""The states, a second or two, that the exact ratio may cost once the verdict is known."""


class Worst(NamedTuple):
    ratio: Fraction | None = None
    at: End | None = None
    at_least: Fraction | None = None
    evidence: tuple[Point, Claim, Packing] | None = None
    """The point of the lowest ratio seen, with the packing that shows it."""


class _Candidate(NamedTuple):
    """A place where the infimum may lie. With `toward`, both lines leave 0 there together."""

    claim: Claim
    point: Point
    toward: Point | None = None

    @property
    def earned(self) -> int:
        return self.claim.line.at(self.toward or self.point)


class _NoInfimum(Exception):
    """The ratio has no lower bound, or finding the candidates is out of reach."""


def worst_ratio(bounds: Bounds, claims: list[Claim]) -> Worst:
    """Return the exact worst ratio if the quota and the limits allow, and what is proved."""
    end = bounds.work + QUOTA + 20 * len(bounds.problem)
    try:
        queue = [(_at_least(bounds, c, end), c) for c in _candidates(bounds, claims, end)]
    except (_NoInfimum, LimitError, MemoryError):
        return Worst()
    queue.sort(key=lambda entry: entry[0])
    ratio, where, evidence = Fraction(1), None, None
    for done, (floor, candidate) in enumerate(queue):
        if floor >= ratio:
            break
        if (found := _settled(bounds, candidate, ratio, end, (done, len(queue)))) is None:
            return Worst(None, None, floor, evidence)
        if found.packing is not None and (seen := Fraction(candidate.earned, found.value)) < ratio:
            ratio, where = seen, candidate.point.place
            if not candidate.toward:
                evidence = candidate.point, candidate.claim, found.packing
    return Worst(ratio, where, ratio, evidence)


def _search(bounds: Bounds, candidate: _Candidate, beat: int, quota: int) -> Found:
    if candidate.toward:
        return bounds.growth(candidate.point, candidate.toward, quota)
    return bounds.search(candidate.point, beat, quota)


def _at_least(bounds: Bounds, candidate: _Candidate, end: int) -> Fraction:
    """Return a ratio that the candidate's cannot be below, with little or no search."""
    upper = None if candidate.toward else bounds.upper.get(candidate.point)
    if candidate.earned < 0:
        return Fraction(candidate.earned)  # p* is at least 1 in these units.
    if upper is None and bounds.work > end:
        return Fraction(0)
    return Fraction(candidate.earned, upper or _search(bounds, candidate, -1, 0).upper)


def _settled(
    bounds: Bounds, candidate: _Candidate, ratio: Fraction, end: int, place: tuple[int, int]
) -> Found | None:
    """Find the packing that lowers the ratio most, if any does. None means: out of reach."""
    earned = candidate.earned
    if bounds.work > end:
        return None
    try:
        progress("worst ratio: points", *place)
        found = _search(bounds, candidate, earned // ratio if earned > 0 else -1, end - bounds.work)
    except (LimitError, MemoryError):
        return None
    # Where the piece earns 0, any packing with a profit settles the ratio.
    is_settled = found.upper <= found.value or (not earned and found.value)
    return found if is_settled else None


def _where_zero(problem: Problem) -> Span:
    """Return the λ at which p* = 0, which are those at which no single item pays."""
    lo, hi = Point(0, -1), Point(0, 1)
    for a, b in zip(paced(problem.intercepts), problem.slopes):
        if b > 0 and hi.u * a + hi.v * b > 0:
            hi = Point(b, -a)
        elif b < 0 and lo.u * a + lo.v * b > 0:
            lo = Point(-b, a)
        if (not b and a > 0) or lo.v * hi.u > hi.v * lo.u:
            return Span(Fraction(1), Fraction(0))
    return Span(lo.place, hi.place)


def _candidates(bounds: Bounds, claims: list[Claim], end: int) -> Iterator[_Candidate]:
    """Where a line is ≥ 0, the ratio is least at an end of a stretch on which p* > 0."""
    flat = _where_zero(bounds.problem)

    def positive(place: End) -> bool:
        if isinstance(place, float):
            point = Point.of(place)
            return any(point.v * slope > 0 for slope in bounds.problem.slopes)
        return not flat.lo <= place <= flat.hi

    zeros = [] if flat.empty else [place for place in flat if isinstance(place, Fraction)]
    for claim in claims:
        cuts = {point.place for point in claim.span.corners}
        cuts.update(zero for zero in zeros if claim.span.lo < zero < claim.span.hi)
        for lo, hi in list(pairwise(sorted(cuts))) or [claim.span]:
            if not positive(Span(lo, hi).inner_point):
                continue
            left, right = Point.of(lo), Point.of(hi)
            for place, point, other in ((lo, left, right), (hi, right, left)):
                if positive(place):
                    yield _Candidate(claim, point)
                elif claim.line.at(point) < 0:
                    raise _NoInfimum
                else:
                    yield _Candidate(claim, point, other)
            if min(claim.line.at(left), claim.line.at(right)) < 0:
                # A negative ratio can be least inside, but then at a breakpoint of p*.
                inner = _breakpoints(bounds, left, right, end)
                yield from (_Candidate(claim, point) for point in inner if positive(point.place))


def _breakpoints(bounds: Bounds, left: Point, right: Point, end: int) -> Iterator[Point]:
    def optimum(point: Point) -> Packing:
        found = bounds.search(point, -1, end - bounds.work)
        if found.upper > found.value or bounds.work > end:
            raise _NoInfimum
        return found.packing or Packing()

    stack = [(optimum(left), optimum(right))]
    while stack:
        flat, steep = stack.pop()
        if flat.slope < steep.slope:
            point = crossing(flat, steep)
            if (best := optimum(point)).at(point) > flat.at(point):
                stack += [(flat, best), (best, steep)]
            else:
                yield point
