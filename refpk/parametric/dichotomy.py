"""Dichotomic search (Eisner and Severance): solve where the packings found so far cross."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from refpk.model.lines import WHOLE_LINE, Span, crossing
from refpk.model.numbers import Rational
from refpk.model.points import Packing, Point, point_at
from refpk.model.solver import Border, Solver


class Solved(NamedTuple):
    """The best packing known at a point, an upper bound on p* there, and their relative gap."""

    point: Point
    packing: Packing
    upper: int
    accuracy: Rational


SolveAt: TypeAlias = Callable[[Solver, Point, Packing], Solved]
"""It solves at a point, given a packing to beat."""


class Stretch(NamedTuple):
    """The λ between two solves, with a solver for it."""

    solver: Solver
    left: Border
    right: Border


def start(solver: Solver, span: Span, solve_at: SolveAt) -> tuple[list[Solved], list[Stretch]]:
    """Solve at the corners of the span. A tie there is harmless: a later solve finds the better."""
    known = solver.any_packing()
    if span == WHOLE_LINE and any(solver.problem.slopes):
        # If the lines at the two infinities cross, that is a better place than 0.
        solves = [solve_at(solver, point_at(end), known) for end in span]
        if solves[0].packing.slope == solves[1].packing.slope:
            solves.insert(1, solve_at(solver, (1, 0), known))
    else:
        solves = [solve_at(solver, point, known) for point in span.corners]
    borders = [(solved.point, solved.packing) for solved in solves]
    return solves, [Stretch(solver, *pair) for pair in pairwise(borders)]


def next_point(stretch: Stretch) -> Point | None:
    """Return where the two packings cross, or None if one is as good at both ends."""
    _, (start, left), (end, right) = stretch
    if right.at(start) >= left.at(start) or left.at(end) >= right.at(end):
        return None
    return crossing(left, right)


def divide(stretch: Stretch, solve_at: SolveAt) -> tuple[list[Solved], list[Stretch]]:
    """Solve where the two packings cross, and return the halves if a clearly better one shows."""
    solver, left, right = stretch
    if (point := next_point(stretch)) is None:
        return [], []
    solved, known = solve_at(solver, point, left[1]), left[1].at(point)
    if known >= (1 - 2 * solved.accuracy) * solved.packing.at(point):
        return [solved], []
    middle = point, solved.packing
    solver = solver.narrowed(left, middle, right)
    return [solved], [Stretch(solver, left, middle), Stretch(solver, middle, right)]
