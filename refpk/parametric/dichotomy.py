"""Eisner and Severance's dichotomy, with items fixed over whole stretches as it descends."""

from collections.abc import Callable
from itertools import compress, pairwise
from typing import NamedTuple, TypeAlias

from refpk.knapsack.solver import Solver
from refpk.model.lines import WHOLE_LINE, Packing, Point, Span, crossing
from refpk.model.numbers import Rational


class Probe(NamedTuple):
    """The best packing known at a point, an upper bound on p* there, and their relative gap."""

    point: Point
    packing: Packing
    upper: int
    accuracy: Rational


Prober: TypeAlias = Callable[[Solver, Point, Packing], Probe]
"""It solves at a point, given a packing to beat."""


class Border(NamedTuple):
    """An end of a stretch. `sides` marks what every packing as good there does with each item."""

    point: Point
    packing: Packing
    sides: list[int] | None = None


class Stretch(NamedTuple):
    """The λ between two probes, with a solver of the items that are still open on it."""

    solver: Solver
    left: Border
    right: Border


def start(solver: Solver, span: Span, prober: Prober) -> tuple[list[Probe], list[Stretch]]:
    """Probe the corners of the span. A tie there is harmless: a later probe finds the better."""
    points = span.corners
    if span == WHOLE_LINE and any(solver.problem.slopes):
        # The lines at the two infinities then cross, and that is a better probe than 0.
        points = [Point.of(span.lo), Point.of(span.hi)]
    probes = [prober(solver, point, Packing()) for point in points]
    borders = [Border(probe.point, probe.packing) for probe in probes]
    return probes, [Stretch(solver, *pair) for pair in pairwise(borders)]


def next_point(stretch: Stretch) -> Point | None:
    """Return where the two packings cross, or None if one is as good at both ends."""
    _, left, right = stretch
    for own, other in ((left, right), (right, left)):
        if other.packing.at(own.point) >= own.packing.at(own.point):
            return None
    return crossing(left.packing, right.packing)


def divide(stretch: Stretch, prober: Prober) -> tuple[list[Probe], list[Stretch]]:
    """Probe where the two packings cross, and return the halves if a clearly better one shows."""
    solver, left, right = stretch
    if (point := next_point(stretch)) is None:
        return [], []
    probe, known = prober(solver, point, left.packing), left.packing.at(point)
    if known >= (1 - 2 * probe.accuracy) * probe.packing.at(point):
        return [probe], []
    middle = Border(point, probe.packing)
    if solver.has_relaxed(point):  # After a probe in machine integers, fixing would cost more.
        # A line below the known ones at both ends and at the crossing is below them throughout.
        at_crossing = solver.sides(point, known)
        borders = (middle, left, right)
        sides = [b.sides or solver.sides(b.point, b.packing.at(b.point)) for b in borders]
        marks = [a if a == b == c else 0 for a, b, c in zip(at_crossing, *sides[1:])]
        keep = [not mark for mark in marks]
        middle, left, right = (
            border._replace(sides=list(compress(side, keep)))
            for border, side in zip(borders, sides)
        )
        solver = solver.fixed(marks)
    return [probe], [Stretch(solver, left, middle), Stretch(solver, middle, right)]
