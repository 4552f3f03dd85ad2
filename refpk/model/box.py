"""The range of any number of parameters: a `Span` for one, and a `Box` for several."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.model.lines import WHOLE_LINE, Span
from refpk.model.numbers import MAX_PARAMETERS, End, Number, Rational, is_list
from refpk.model.points import Point
from refpk.model.wording import counted

Ends: TypeAlias = Number | Sequence[Number | None] | None
"""What a caller may give for one side of a range: a value for all parameters, or a list."""
Place: TypeAlias = End | tuple[End, ...]
"""A λ as users see it: a number for one parameter, and a tuple for several."""


class Box(NamedTuple):
    """A closed interval for each parameter. Ends may be infinite, or equal."""

    lo: tuple[End, ...]
    hi: tuple[End, ...]

    @staticmethod
    def of(spans: Sequence[Span]) -> "Box":
        return Box(tuple(span.lo for span in spans), tuple(span.hi for span in spans))

    @property
    def spans(self) -> list[Span]:
        return list(map(Span, self.lo, self.hi))

    @property
    def dimension(self) -> int:
        """The dimension of its corners: one more than the number of parameters that vary."""
        return 1 + sum(lo < hi for lo, hi in self.spans)

    @property
    def inner_point(self) -> tuple[Fraction, ...]:
        return tuple(span.inner_point for span in self.spans)

    def parts(self) -> Iterator["Box"]:
        """Cut each parameter that has no finite end at 0, so that every part has corners."""
        halves = Span(hi=Fraction(0)), Span(lo=Fraction(0))
        choices = [halves if span == WHOLE_LINE else (span,) for span in self.spans]
        return map(Box.of, product(*choices))

    def __str__(self) -> str:
        return " × ".join(map(str, self.spans))


Range: TypeAlias = Span | Box


def range_of(spans: Sequence[Span]) -> Range:
    return spans[0] if len(spans) == 1 else Box.of(spans)


def place_in(span: Range, point: Point) -> Place:
    """Return a point's λ. Of a direction, the parameters that move in it are infinite."""
    u, *numerators = point
    place: list[End] = []
    for v, interval in zip(numerators, span.spans):
        if u:
            place.append(Fraction(v, u))
        elif v:
            place.append(math.inf if v > 0 else -math.inf)
        else:
            place.append(interval.inner_point)
    return place[0] if len(place) == 1 else tuple(place)


def restricted(line: Sequence[Rational], span: Range) -> tuple[Rational, ...]:
    """Return numbers that two lines share exactly if they are equal on the whole range."""
    intercept, *slopes = line
    free = [slope for slope, (lo, hi) in zip(slopes, span.spans) if lo < hi]
    fixed = [slope * Fraction(lo) for slope, (lo, hi) in zip(slopes, span.spans) if lo == hi]
    return (intercept + sum(fixed), *free)


def _listed(ends: Any) -> list[Any] | None:
    """Return the ends that a caller has listed, or None for one value that stands for all."""
    if isinstance(ends, str):
        return ends.split(",") if "," in ends else None
    return list(ends) if is_list(ends) else None


def read_range(lo: object, hi: object, parameters: int | None = None) -> Range:
    """Return the range that a user asked for: a Span for one parameter, and else a Box.

    Each of `lo` and `hi` is None, one value for every parameter, or a list. Where the number of
    `parameters` is not known, the lists tell it.

    >>> print(read_range("0,-inf", 1, 2))
    [0, 1] × (-inf, 1]
    """
    lists = {"lo": _listed(lo), "hi": _listed(hi)}
    count = parameters or max(len(ends or "?") for ends in lists.values())
    for name, ends in lists.items():
        if ends is not None and (len(ends) != count or count > MAX_PARAMETERS):
            cause = f"{keyword(name)} has {counted(len(ends), 'value')}"
            wanted = counted(min(count, MAX_PARAMETERS), "parameter")
            raise InputError(f"{cause}, for {wanted}; give one value for each, or one for all.")
    spans = list(map(Span.read, lists["lo"] or [lo] * count, lists["hi"] or [hi] * count))
    return range_of(spans)
