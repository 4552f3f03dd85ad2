"""Find the states of a listing that an earlier one equals or beats in every objective."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import ge

from refpk.limits import paced
from refpk.model.points import Values

_RIVALS = 16


def unbeaten(vectors: list[Values], widths: list[int | None]) -> Iterator[bool]:
    """Say of each vector whether no earlier one is as good. It may miss some that are.

    The states are all within the gap, so one beats another by `widths` at most. None is no limit.
    """
    return _by_staircase(vectors) if len(widths) == 2 else _by_grid(vectors, widths)


def _by_staircase(vectors: list[Values]) -> Iterator[bool]:
    """Keep the best pairs so far, with rising first values and so with falling second ones."""
    firsts: list[int] = []
    seconds: list[int] = []
    for first, second in paced(vectors):
        start = bisect_left(firsts, first)
        is_new = start == len(firsts) or seconds[start] < second
        if is_new:
            end = bisect_right(firsts, first, start)
            while start and seconds[start - 1] <= second:
                start -= 1
            firsts[start:end], seconds[start:end] = [first], [second]
        yield is_new


def _by_grid(vectors: list[Values], widths: list[int | None]) -> Iterator[bool]:
    """Compare each vector only with the last few in its cell of a grid."""
    cells: dict[Values, list[Values]] = {}
    for vector in paced(vectors):
        cell = tuple([value // width if width else 0 for value, width in zip(vector, widths)])
        rivals = cells.setdefault(cell, [])
        is_new = not any(all(map(ge, rival, vector)) for rival in reversed(rivals[-_RIVALS:]))
        if is_new:
            rivals.append(vector)
        yield is_new
