"""Dichotomic search (Eisner and Severance), with items fixed over whole stretches on the way."""

from collections.abc import Callable
from itertools import compress, pairwise
from typing import NamedTuple, TypeAlias

from refpk.knapsack.solver import Solver
from refpk.model.lines import WHOLE_LINE, Span, crossing
from refpk.model.numbers import Rational
from refpk.model.points import Packing, Point, point_at


class Solved(NamedTuple):
    """The best packing known at a point, an upper bound on p* there, and their relative gap."""

    point: Point
    packing: Packing
    upper: int
    accuracy: Rational


SolveAt: TypeAlias = Callable[[Solver, Point, Packing], Solved]
"""It solves at a point, given a packing to beat."""


class Border(NamedTuple):
    """An end of a stretch. `fixings` marks what every packing as good there does with each item."""

    point: Point
    packing: Packing
    fixings: list[int] | None = None


class Stretch(NamedTuple):
    """The λ between two solves, with a solver of the items that are still open on it."""

    solver: Solver
    left: Border
    right: Border


def start(solver: Solver, span: Span, solve_at: SolveAt) -> tuple[list[Solved], list[Stretch]]:
    """Solve at the corners of the span. A tie there is harmless: a later solve finds the better."""
    points = span.corners
    if span == WHOLE_LINE and any(solver.problem.slopes):
        # The lines at the two infinities then cross, and that is a better place than 0.
        points = [point_at(span.lo), point_at(span.hi)]
    solves = [solve_at(solver, point, Packing()) for point in points]
    borders = [Border(solved.point, solved.packing) for solved in solves]
    return solves, [Stretch(solver, *pair) for pair in pairwise(borders)]


def next_point(stretch: Stretch) -> Point | None:
    """Return where the two packings cross, or None if one is as good at both ends."""
    _, left, right = stretch
    for own, other in ((left, right), (right, left)):
        if other.packing.at(own.point) >= own.packing.at(own.point):
            return None
    return crossing(left.packing, right.packing)


def divide(stretch: Stretch, solve_at: SolveAt) -> tuple[list[Solved], list[Stretch]]:
    """Solve where the two packings cross, and return the halves if a clearly better one shows."""
    solver, left, right = stretch
    if (point := next_point(stretch)) is None:
        return [], []
    solved, known = solve_at(solver, point, left.packing), left.packing.at(point)
    if known >= (1 - 2 * solved.accuracy) * solved.packing.at(point):
        return [solved], []
    middle = Border(point, solved.packing)
    if solver.has_relaxed(point):  # After a solve in machine integers, fixing would cost more.
        # A line below the known ones at both ends and at the crossing is below them throughout.
        at_crossing = solver.fixings(point, known)
        borders = (middle, left, right)
        fixings = [b.fixings or solver.fixings(b.point, b.packing.at(b.point)) for b in borders]
        marks = [a if a == b == c else 0 for a, b, c in zip(at_crossing, *fixings[1:])]
        keep = [not mark for mark in marks]
        middle, left, right = (
            border._replace(fixings=list(compress(own, keep)))
            for border, own in zip(borders, fixings)
        )
        solver = solver.fixed(marks)
    return [solved], [Stretch(solver, left, middle), Stretch(solver, middle, right)]
