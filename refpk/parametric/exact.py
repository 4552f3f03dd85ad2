"""Every true breakpoint of p*."""

from fractions import Fraction

from refpk.limits import progress
from refpk.model.lines import Segment, Span, upper_envelope
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from refpk.parametric.dichotomy import Solved, Stretch, divide, next_point, start
from refpk.solvers import solver_for

_ITEMS_PER_SOLVE = 4
"""The dichotomy costs about one solve of all items for so many in which its two ends differ."""


def exact(problem: Problem, eps: Fraction, span: Span, kernel: bool = True) -> list[Segment]:
    """Return p* itself, with about two knapsack solves a piece (Eisner and Severance, 1976).

    >>> import refpk
    >>> refpk.solve(refpk.Instance(1, [(1, 3, -1), (1, 0, 1)])).breakpoints
    (Fraction(3, 2),)
    """
    solver = solver_for(problem, kernel)
    solves, stack = start(solver, span, _optimum)
    packings = [solved.packing for solved in solves]
    solver.expect((packings[0].mask ^ packings[-1].mask).bit_count() // _ITEMS_PER_SOLVE)
    while stack:
        for stretch in _left_by_solver(stack.pop(), packings):
            progress("packings found", len(packings))
            solves, halves = divide(stretch, _optimum)
            packings += [solves[0].packing] if halves else []
            stack += halves
    return upper_envelope(packings, span)


def _optimum(solver: Solver, point: Point, known: Packing) -> Solved:
    found = solver.bound(point, known.at(point))
    return Solved(point, found.packing or known, found.upper, 0)


def _left_by_solver(stretch: Stretch, packings: list[Packing]) -> list[Stretch]:
    """Let the solver add what packings it can find at once, and return the parts that remain."""
    if next_point(stretch) is None:
        return []
    solver, left, right = stretch
    optima, undone = solver.optima_between(left, right)
    packings += [packing for _, packing in optima[2:]]
    return [Stretch(solver, optima[i], optima[j]) for i, j in undone]
