"""Why refuted points may have been meant otherwise. A hint never changes the verdict."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from operator import itemgetter
from typing import TYPE_CHECKING

from refpk.errors import LimitError
from refpk.formats.fronts.points import FrontPoint, opposite
from refpk.formats.fronts.rounding import is_rounding_of
from refpk.keywords import keyword
from refpk.limits import checkpoint
from refpk.model.bitsets import Bits, members
from refpk.model.instance import Instance
from refpk.model.numbers import Line, format_decimal, format_number, simplest
from refpk.model.problem import Problem
from verify.fronts.judging import Judge
from verify.fronts.report import Audit

if TYPE_CHECKING:
    from verify.fronts.pareto import ParetoJudge

_NEAR = Fraction(1, 10**4)  # No rounding moves a value by more than this share.


def hint_for(
    instance: Instance,
    points: list[FrontPoint],
    report: Audit,
    judge: "Judge | ParetoJudge",
    negated: bool,
) -> str | None:
    """Prefer a reading under which the points would pass."""
    hint = _sign_hint(points, negated)
    with suppress(LimitError, MemoryError):
        trusted = [point.line for point in points if point.items is None]
        faulty = report.beyond if report.eps else trusted
        hint = hint or _rounding_hint(faulty, judge.known_points(), len(instance.items))
        for advice, other in _other_readings(points, negated, Problem.whole(instance).scale):
            if judge.passes(other):
                return advice
    return hint


def _negating(negated: bool) -> str:
    return f"{'leave out' if negated else 'add'} {keyword('negated', True)}"


def _sign_hint(points: list[FrontPoint], negated: bool) -> str | None:
    """A heuristic's points would not pass with either sign, but the wrong one is plain to see."""
    values = [value for point in points for value in point.line]
    if not values or max(values) > 0 or min(values) == 0:
        return None
    cause = "once negated, no value is positive" if negated else "no value is positive"
    return f"{cause}, as in a minimiser's output; {_negating(negated)}."


def _rounding_hint(points: Sequence[Line], known: list[Line], terms: int) -> str | None:
    known, first = sorted(known), itemgetter(0)
    for point in sorted(set(points).difference(known)):
        checkpoint()
        size = Fraction(max(1, max(point), -min(point)))
        slack = _NEAR * size
        start = bisect_left(known, point[0] - slack, key=first)
        stop = bisect_right(known, point[0] + slack, key=first)
        for true in known[start:stop]:
            is_near = all(x - slack <= y <= x + slack for x, y in zip(point, true))
            if is_near and is_rounding_of(point, true, [size] * len(point), terms):
                values = ", ".join(map(format_decimal, point))
                return (
                    f"the point ({values}) misses a packing's values only by floating-point "
                    "rounding; give each point's packing, which is then judged in its place, or "
                    "write exact values."
                )
    return None


def _other_readings(
    points: list[FrontPoint], negated: bool, scale: int
) -> Iterator[tuple[str, list[FrontPoint]]]:
    negate = _negating(negated)
    yield f"it would pass if negated, as a minimiser's output is; {negate}.", opposite(points)
    if all(len(point.line) == 2 for point in points):
        swapped = [point._replace(line=point.line[::-1]) for point in points]
        swap = f"name its columns the other way round with {keyword('front_columns')}"
        yield f"it would pass with its objectives swapped; {swap}.", swapped
        yield f"it would pass if negated and swapped; {negate}, and {swap}.", opposite(swapped)
    if (rounded := [_on_the_grid(point, scale) for point in points]) != points:
        nearest = f"the nearest multiples of {format_number(Fraction(1, scale))}"
        yield f"it would pass with {nearest}; write its values with more digits.", rounded
    if any(point.items for point in points):
        lowered = list(map(_counted_from_one, points))
        yield f"it would pass if its items count from 1; add {keyword('first_item', 1)}.", lowered


def _on_the_grid(point: FrontPoint, scale: int) -> FrontPoint:
    values = (simplest(Fraction(round(value * scale), scale)) for value in point.line)
    return point._replace(line=tuple(values))


def _counted_from_one(point: FrontPoint) -> FrontPoint:
    items = members(point.items.mask) if isinstance(point.items, Bits) else point.items
    return point if items is None else point._replace(items=[item - 1 for item in items])
