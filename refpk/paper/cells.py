"""What the paper's three schemes share: solving one ordinary knapsack in each cell.

A cell is an open interval between two critical values, so no scaled profit changes inside it.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from refpk.limits import progress
from refpk.model.lines import Segment, Span, height
from refpk.model.numbers import End
from refpk.model.points import point_at
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.paper.profit_table import best_by_profit


class Cell(NamedTuple):
    """An open interval between critical values, its scaled profits and the items chosen."""

    span: Span
    scaled: list[int]
    chosen: list[int]


class Run(NamedTuple):
    """The steps of one of the paper's schemes. A cell is solved when `cells` reaches it."""

    scaling_eps: Fraction
    phi: list[Segment]
    critical_values: list[Fraction]
    cells: Iterator[Cell]


def scaled_profits(problem: Problem, phi: list[Segment], eps: Fraction, at: Fraction) -> list[int]:
    """Return ⌊n·pᵢ/(ε·φ)⌋ for each item, or 0 for one whose profit is not positive."""
    top, bottom = len(problem) * eps.denominator, eps.numerator * height(phi, at)
    return [top * p // bottom if p > 0 else 0 for p in problem.profits(point_at(at))]


def cells_between(values: list[Fraction], phi: list[Segment]) -> list[Span]:
    ends: list[End] = [phi[0].span.lo, *values, phi[-1].span.hi]
    return [Span(*pair) for pair in pairwise(ends)]


def by_dynamic_program(problem: Problem, eps: Fraction) -> Callable[[Knapsack], list[int]]:
    """Return the exact solver of §3.1: a packing's scaled profit is at most 2n/ε."""
    ceiling = 2 * len(problem) // eps
    return lambda knapsack: best_by_profit(knapsack, ceiling)


def solve_cells(
    problem: Problem,
    eps: Fraction,
    phi: list[Segment],
    values: list[Fraction],
    solver: Callable[[Knapsack], list[int]],
) -> Run:
    """Scale the profits at an inner point of each cell, and solve that knapsack."""

    def cells() -> Iterator[Cell]:
        for done, span in enumerate(cells_between(values, phi)):
            progress("cells", done, len(values) + 1)
            scaled = scaled_profits(problem, phi, eps, span.inner_point)
            yield Cell(span, scaled, solver(Knapsack(problem.weights, scaled, problem.capacity)))

    return Run(eps, phi, values, cells())


def merged(problem: Problem, cells: Iterable[Cell]) -> list[Segment]:
    """Join neighbours whose packings have one line. A cell's guarantee holds at its ends too."""
    segments: list[Segment] = []
    for span, _, chosen in cells:
        packing = problem.packing(chosen)
        if segments and segments[-1].packing[:2] == packing[:2]:
            (lo, _), packing = segments.pop()
            span = Span(lo, span.hi)
        segments.append(Segment(span, packing))
    return segments
