"""Bound p* at many points, a little longer each round, so that a hard one hides no easy fault."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from refpk.errors import LimitError, cause_of
from refpk.limits import progress

_FIRST_QUOTA = 50_000


class Bracketed(Protocol):
    """The best profit that a search has reached, and one that no packing exceeds."""

    @property
    def value(self) -> int: ...

    @property
    def upper(self) -> int: ...


_Point = TypeVar("_Point")
_Found = TypeVar("_Found", bound=Bracketed)


class Unsettled(NamedTuple, Generic[_Point, _Found]):
    """A point with the search that beat its limit, or else with the cause of its staying open."""

    point: _Point
    found: _Found | None
    cause: str = ""


def in_rounds(
    allowed: Sequence[tuple[_Point, int]],
    search: Callable[[_Point, int, float], _Found],
    most: float,
    settled: int = 0,
) -> Unsettled[_Point, _Found] | None:
    """Show that p* is at most what is allowed at each point, with `most` states for each.

    `search` is given a point, the profit to beat and a quota of states. `settled` points have been
    dealt with before, and count as progress.
    """
    waiting, total = list(allowed), settled + len(allowed)
    stuck: Unsettled[_Point, _Found] | None = None
    quota = min(most, _FIRST_QUOTA)
    while waiting:
        later: list[tuple[_Point, int]] = []
        for done, (point, limit) in enumerate(waiting, total - len(waiting)):
            try:
                progress("points certified", done - len(later), total)
                found = search(point, limit, quota)
            except (LimitError, MemoryError) as error:
                stuck = stuck or Unsettled(point, None, cause_of(error))
                continue
            if found.value > limit:
                return Unsettled(point, found)
            if found.upper > limit and quota < most:
                later.append((point, limit))
            elif found.upper > limit:
                stuck = stuck or Unsettled(point, None, f"the limit of {most:,} states was reached")
        waiting = later
        quota = most if len(later) == 1 else min(most, 8 * quota)
    return stuck
