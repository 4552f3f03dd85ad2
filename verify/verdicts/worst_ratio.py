"""The infimum of profit / p* over the λ where p* > 0.

On a cell where the piece makes no loss, it lies at a corner. `losses` has the other cells.
Where p* < 0 the ratio is 1 - ε for the least ε that is kept, and that too is worst at a corner.
"""

from fractions import Fraction
from typing import NamedTuple

from refpk.errors import LimitError
from refpk.limits import progress
from refpk.model.guarantee import most_allowed, ratio_to
from refpk.model.points import Found, Packing, Point
from verify.verdicts.bounds import Bounds
from verify.verdicts.cells import Cells
from verify.verdicts.losses import Candidate, NoInfimum, candidates_with_losses

QUOTA = 1_500_000
"""The states, a second or two, that the exact ratio may cost once the verdict is known."""


class Worst(NamedTuple):
    ratio: Fraction | None = None
    at: Point | None = None
    at_least: Fraction | None = None
    lowest: tuple[Point, Packing] | None = None
    """The corner of the lowest ratio seen, with the packing that shows it."""


def worst_ratio(bounds: Bounds, cells: Cells) -> Worst:
    """Return the exact worst ratio if the quota and the limits allow, and else a bound on it."""
    end = bounds.work + QUOTA + 20 * len(bounds.problem)
    try:
        floors = {c: _floor(bounds, c, end) for c in _candidates(bounds, cells, end)}
    except (NoInfimum, LimitError, MemoryError):
        return Worst()
    ratio, at, lowest = Fraction(1), None, None
    for done, candidate in enumerate(sorted(floors, key=floors.__getitem__)):
        if floors[candidate] >= ratio:
            break
        point, earned, toward = candidate
        try:
            progress("worst ratio: points", done, len(floors))
            found = _search(bounds, candidate, _cutoff(bounds, earned, ratio), end - bounds.work)
        except (LimitError, MemoryError):
            return Worst(None, None, floors[candidate], lowest)
        if found.packing is not None and ratio_to(found.value, earned) < ratio:
            ratio, at = ratio_to(found.value, earned), point
            if toward is None and point in cells.corners:
                lowest = point, found.packing
        # Where the piece earns 0, any packing with a profit settles the ratio.
        is_settled = found.upper <= found.value or (earned == 0 and found.value > 0)
        if not is_settled:
            return Worst(None, None, floors[candidate], lowest)
    return Worst(ratio, at, ratio, lowest)


def _candidates(bounds: Bounds, cells: Cells, end: int) -> list[Candidate]:
    at_corners = [Candidate(corner, cells.earned(corner)) for corner in cells.corners]
    if all(candidate.earned >= 0 for candidate in at_corners):
        return at_corners
    if bounds.problem.may_lose:
        for point, earned, _ in at_corners:  # A loss beside a gain of p* has no useful ratio.
            most = -1 if earned < 0 else 0
            if earned > 0 or bounds.upper.get(point, 1) <= most:
                continue
            if bounds.search(point, most, end - bounds.work, first=True).upper > most:
                raise NoInfimum
        return at_corners
    if cells.claims:
        return list(candidates_with_losses(bounds, cells.claims, end))
    raise NoInfimum


def _cutoff(bounds: Bounds, earned: int, ratio: Fraction) -> int:
    """Return what a packing must beat to show a lower ratio."""
    if earned > 0 or (earned < 0 and bounds.problem.may_lose):
        return most_allowed(earned, 1 - ratio)
    return 0


def _search(bounds: Bounds, candidate: Candidate, cutoff: int, quota: int) -> Found:
    if quota < 0:
        raise LimitError("the quota is spent")
    if candidate.toward:
        return bounds.growth(candidate.point, candidate.toward, quota)
    return bounds.search(candidate.point, cutoff, quota)


def _floor(bounds: Bounds, candidate: Candidate, end: int) -> Fraction:
    """Return a ratio that the candidate's cannot be below, with little or no search."""
    if candidate.earned < 0 and not bounds.problem.may_lose:
        return Fraction(candidate.earned)  # p* is at least 1 in these units.
    upper = None if candidate.toward else bounds.upper.get(candidate.point)
    if upper is None:
        if bounds.work > end:
            return Fraction(0)
        upper = _search(bounds, candidate, 0, 0).upper
    return ratio_to(upper, candidate.earned) if upper else Fraction(1)
