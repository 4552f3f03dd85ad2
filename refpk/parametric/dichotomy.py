"""Eisner and Severance's dichotomy, with items fixed over whole stretches as it descends."""

from collections.abc import Callable
from itertools import compress, pairwise
from typing import NamedTuple, TypeAlias

from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Bracket
from refpk.lines import WHOLE_LINE, Packing, Point, Span, crossing
from refpk.numbers import Rational
from refpk.problem import Problem
from refpk.scheme import Knapsack

PointSolver: TypeAlias = Callable[[Relaxation, int, int], tuple[Bracket, Rational]]
"""(relaxation, profit to beat, profit already packed) to a bracket and its relative accuracy."""


class Probe(NamedTuple):
    """The best packing known at a point, and an upper bound on p* there."""

    point: Point
    packing: Packing
    upper: int
    accuracy: Rational


class Border(NamedTuple):
    """An end of a stretch. `sides` marks what every packing as good there does with each item."""

    point: Point
    packing: Packing
    sides: list[int]


class Stretch(NamedTuple):
    """The λ between two probes, with the items that are still open on it."""

    problem: Problem
    left: Border
    right: Border


def _relax(problem: Problem, point: Point) -> Relaxation:
    return Relaxation(Knapsack(problem.weights, problem.profits(point), problem.capacity))


def start(problem: Problem, span: Span, solver: PointSolver) -> tuple[list[Probe], list[Stretch]]:
    """Probe the corners of the span. A tie there is harmless: a later probe finds the better."""
    probes, borders = [], []
    # With any slope the lines at the two infinities cross, and that is a better probe than 0.
    for point in span.corners[:: 2 if span == WHOLE_LINE and any(problem.slopes) else 1]:
        lp = _relax(problem, point)
        found, accuracy = solver(lp, -1, 0)
        packing = problem.packing(found.items or [])
        probes.append(Probe(point, packing, found.upper, accuracy))
        borders.append(Border(point, packing, lp.sides(found.value)))
    return probes, [Stretch(problem, *pair) for pair in pairwise(borders)]


def next_point(stretch: Stretch) -> Point | None:
    """Return where the two packings cross, or None if one is as good at both ends."""
    _, left, right = stretch
    for own, other in ((left, right), (right, left)):
        if other.packing.at(own.point) >= own.packing.at(own.point):
            return None
    return crossing(left.packing, right.packing)


def clearly_better(probe: Probe, known: Packing) -> bool:
    """Say whether the probe's packing is reason to go on dividing."""
    return known.at(probe.point) < (1 - 2 * probe.accuracy) * probe.packing.at(probe.point)


def divide(stretch: Stretch, solver: PointSolver) -> tuple[list[Probe], list[Stretch]]:
    """Probe where the two packings cross, and return the halves if a clearly better one shows."""
    problem, left, right = stretch
    if (point := next_point(stretch)) is None:
        return [], []
    lp, packed = _relax(problem, point), problem.packed.at(point)
    known = left.packing.at(point)
    found, accuracy = solver(lp, known - packed, packed)
    packing = left.packing if found.items is None else problem.packing(found.items)
    probes = [Probe(point, packing, packed + found.upper, accuracy)]
    if not clearly_better(probes[0], left.packing):
        return probes, []

    # A line that is below the known ones at both ends and at the crossing is below throughout.
    marks = list(zip(left.sides, lp.sides(known - packed), right.sides))
    keep = [not (a and a == b == c) for a, b, c in marks]
    rest = problem.only(keep, [k for k, mark in enumerate(marks) if mark == (1, 1, 1)])
    left, middle, right = (
        border._replace(sides=list(compress(border.sides, keep)))
        for border in (left, Border(point, packing, lp.sides(found.value)), right)
    )
    return probes, [Stretch(rest, left, middle), Stretch(rest, middle, right)]
