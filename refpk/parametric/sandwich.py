"""Few pieces: p* is held between known packings and chords.

docs/reference/methods.md has the argument.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

from refpk.errors import InternalError
from refpk.limits import checkpoint, progress
from refpk.model.box import Box
from refpk.model.lines import Segment, Span, place_of, upper_envelope
from refpk.model.numbers import End
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from refpk.parametric.dichotomy import Solved, divide, start
from refpk.parametric.outer import outer_approximation
from refpk.solvers import solver_for

# A solve of accuracy σ costs 4σ of ε: σ in the solve, 2σ in the rule that stops the dichotomy,
# and σ left over as slack for the certifier. Finer solves give fewer pieces where they are cheap.
_COARSE, _FINE = Fraction(1, 4), Fraction(1, 64)
_FINE_QUOTA = 15_000
_HUGE = 200_000  # With more items than this, no solve is cheap.


def sandwich(problem: Problem, eps: Fraction, span: Span, kernel: bool = True) -> list[Segment]:
    """Return few packings within a factor 1 - eps, from O(n²/eps) approximate knapsack solves.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 100, -1), (1, 101, 0), (1, 100, 1)])
    >>> len(refpk.solve(instance).pieces), len(refpk.solve(instance, "1/10").pieces)
    (3, 2)
    """
    if problem.may_lose:  # The argument by chords needs p* ≥ 0.
        return upper_envelope(outer_approximation(problem, eps, Box.of([span]), kernel), span)
    fine, coarse = eps * (_FINE if len(problem) <= _HUGE else 4 * _FINE), eps * _COARSE

    def solve_at(solver: Solver, point: Point, known: Packing) -> Solved:
        if estimate := solver.estimate(point):
            greedy, upper = estimate
            known = max(known, greedy, key=lambda packing: packing.at(point))
            if known.at(point) >= (1 - fine) * upper:
                return Solved(point, known, upper, fine)
        for accuracy, quota in ((fine, _FINE_QUOTA), (coarse, math.inf)):
            lower = known.at(point)
            found = solver.bound(point, lower, slack=max(0, int(accuracy * lower)), quota=quota)
            known = found.packing or known
            if found.upper <= found.value + accuracy * max(0, found.value):
                break
        return Solved(point, known, found.upper, accuracy)

    root = solver_for(problem, kernel)
    solves, stack = start(root, span, solve_at)
    while stack:
        progress("λ solved", len(solves))
        found, halves = divide(stack.pop(), solve_at)
        solves += found
        stack += halves
    solves.sort(key=lambda solved: place_of(solved.point))
    return upper_envelope(_fewest(_served(solves, eps), span), span)


def _served(solves: list[Solved], eps: Fraction) -> list[Segment]:
    """Return for each solve the interval around it on which its packing provably serves."""
    needs = [(solved.point, (1 - eps) * solved.upper / (1 - solved.accuracy)) for solved in solves]

    def reach(packing: Packing, outward: Iterable[int]) -> End:
        last: Point = (1, 0)
        spare = Fraction(0)
        for k in outward:
            checkpoint()
            point, need = needs[k]
            lack = need - packing.at(point)
            if lack > 0:
                # Between two solves p* lies below their chord, and the lack is linear.
                u, v = (lack * near + spare * far for near, far in zip(last, point))
                return v / u if u else place_of(last)
            last, spare = point, -lack
        return place_of(last)

    return [
        Segment(Span(reach(p, range(k, -1, -1)), reach(p, range(k, len(solves)))), p)
        for k, (_, p, _, _) in enumerate(solves)
    ]


def _fewest(served: list[Segment], span: Span) -> list[Packing]:
    """Cover the span with the fewest intervals: always the one that reaches furthest."""
    waiting = sorted(served, key=lambda segment: segment.span.lo, reverse=True)
    chosen: list[Packing] = []
    covered = span.lo
    while not chosen or covered < span.hi:
        options = []
        while waiting and waiting[-1].span.lo <= covered:
            options.append(waiting.pop())
        if not options:
            raise InternalError("the sandwich left a stretch of λ without a packing")
        (_, covered), packing = max(options, key=lambda segment: segment.span.hi)
        chosen.append(packing)
    return chosen
