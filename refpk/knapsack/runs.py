"""Bound p* at many points at once, by fixing items over whole runs of them.

Take a run of corners, and let G be the higher of its first and its last line. G is linear from
the first corner to where those lines cross, and from there to the last corner. So a packing that
earns at most G at these three points earns at most G at every corner between. If reduced costs
show that of every packing that treats an item one way, the item is fixed the other way.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from refpk.compiled.admission import Sums
from refpk.limits import progress
from refpk.model.lines import crossing, place_of
from refpk.model.points import Point
from refpk.model.solver import Obligation

if TYPE_CHECKING:
    from refpk.knapsack.solver import KnapsackSolver

_SHORT = 4
_ITEMS_PER_CORNER = 2000  # Fewer corners than that lie too far apart to fix anything.
_QUOTA = 50_000
_CORNERS_PER_SOLVE = 3  # With items fixed, so many cost as much as one solve of all items.


def sweep(
    solver: "KnapsackSolver", corners: list[Obligation], quota: float
) -> Iterator[tuple[Point, int]]:
    """Yield an upper bound on p* for corners, with a short search at each.

    It stops early where a packing earns more than a corner allows.
    """
    if len(corners) <= max(_SHORT, len(solver.problem) // _ITEMS_PER_CORNER):
        return
    corners = sorted(corners, key=lambda corner: place_of(corner.point))
    if kernel := solver.kernel(expected=len(corners) // _CORNERS_PER_SOLVE):
        admitted = [corner for corner in corners if _is_admitted(kernel.sums, corner)]
        uppers = kernel.sweep(admitted, solver.portfolio.compiled_quota) if admitted else []
        yield from ((c.point, upper) for c, upper in zip(admitted, uppers) if upper >= 0)
        if len(admitted) == len(corners) or -1 in uppers:
            return
        corners = [corner for corner in corners if not _is_admitted(kernel.sums, corner)]

    floors = dict.fromkeys((corner.point for corner in corners), 0)
    stack, done = [(solver, corners)], 0
    while stack:
        solver, run = stack.pop()
        if len(run) > _SHORT:
            solver = _narrowed(solver, run, floors)
            stack += [(solver, run[len(run) // 2 :]), (solver, run[: len(run) // 2])]
            continue
        for point, _, most in run:
            progress("points certified", done := done + 1, len(corners))
            found = solver.bound(point, most, first=True, quota=min(quota, _QUOTA))
            if found.packing is not None:
                return
            yield point, max(floors[point], found.upper)


def _is_admitted(sums: Sums, corner: Obligation) -> bool:
    return sums.admit(corner.point) and sums.admit_line(corner.line)


def _narrowed(
    solver: "KnapsackSolver", run: list[Obligation], floors: dict[Point, int]
) -> "KnapsackSolver":
    """Fix what G allows. `floors` keeps the most that a packing so excluded earns at each point."""
    (start, first, _), (end, last, _) = run[0], run[-1]

    def higher(point: Point) -> int:
        return max(first.at(point), last.at(point))

    crosses = first.slope < last.slope and last.at(start) <= first.at(start)
    if not crosses or last.at(end) < first.at(end) or any(higher(p) > most for p, _, most in run):
        return solver
    for point, _, _ in run:
        floors[point] = max(floors[point], higher(point))
    fixings = (solver.fixings(p, higher(p) + 1) for p in (start, crossing(first, last), end))
    return solver.fixed([a if a == b == c else 0 for a, b, c in zip(*fixings)])
