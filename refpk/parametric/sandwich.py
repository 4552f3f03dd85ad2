"""Few pieces: p* is held between known packings and chords.

docs/reference/methods.md has the argument.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from refpk.compiled.bulk import Bulk
from refpk.errors import InternalError
from refpk.knapsack.search import Portfolio
from refpk.knapsack.solver import Solver
from refpk.limits import checkpoint, progress
from refpk.model.lines import Packing, Point, Segment, Span, upper_envelope
from refpk.model.numbers import End
from refpk.model.problem import Problem
from refpk.parametric.dichotomy import Probe, divide, start

# A probe of accuracy σ costs 4σ of ε: σ in the solve, 2σ in the rule that stops the dichotomy,
# and σ left over as slack for the certifier. Finer probes give fewer pieces where they are cheap.
_COARSE, _FINE = Fraction(1, 4), Fraction(1, 64)
_FINE_QUOTA = 15_000
_HUGE = 200_000  # With more items than this, no probe is cheap.


def sandwich(problem: Problem, eps: Fraction, span: Span, kernel: bool = True) -> list[Segment]:
    """Return few packings within a factor 1 - eps, from O(n²/eps) approximate knapsack solves.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 100, -1), (1, 101, 0), (1, 100, 1)])
    >>> len(refpk.solve(instance).pieces), len(refpk.solve(instance, "1/10").pieces)
    (3, 2)
    """
    fine, coarse = eps * (_FINE if len(problem) <= _HUGE else 4 * _FINE), eps * _COARSE
    bulk = lru_cache(1)(lambda solver: Bulk.of(solver.problem))

    def prober(solver: Solver, point: Point, known: Packing) -> Probe:
        compiled = solver.kernel()
        if not (compiled and compiled.sums.admit(point)) and (arrays := bulk(solver)):
            greedy, upper = arrays.greedy_and_bound(point)
            known = max(known, greedy, key=lambda packing: packing.at(point))
            if known.at(point) >= (1 - fine) * upper:
                return Probe(point, known, upper, fine)
        for accuracy, quota in ((fine, _FINE_QUOTA), (coarse, math.inf)):
            lower = known.at(point)
            found = solver.bracket(point, lower, slack=max(0, int(accuracy * lower)), quota=quota)
            known = found.packing or known
            if found.upper <= found.value + accuracy * max(0, found.value):
                break
        return Probe(point, known, found.upper, accuracy)

    root = Solver(problem, Portfolio(kernel))
    probes, stack = start(root, span, prober)
    while stack:
        progress("λ probed", len(probes))
        found, halves = divide(stack.pop(), prober)
        probes += found
        stack += halves
    probes.sort(key=lambda probe: probe.point.place)
    return upper_envelope(_fewest(_served(probes, eps), span), span)


def _served(probes: list[Probe], eps: Fraction) -> list[Segment]:
    """Return for each probe the interval around it on which its packing provably serves."""
    needs = [(probe.point, (1 - eps) * probe.upper / (1 - probe.accuracy)) for probe in probes]

    def reach(packing: Packing, outward: Iterable[int]) -> End:
        last, spare = Point(1, 0), Fraction(0)
        for k in outward:
            checkpoint()
            point, need = needs[k]
            lack = need - packing.at(point)
            if lack > 0:
                # Between two probes p* lies below their chord, and the lack is linear.
                u, v = lack * last.u + spare * point.u, lack * last.v + spare * point.v
                return v / u if u else last.place
            last, spare = point, -lack
        return last.place

    return [
        Segment(Span(reach(p, range(k, -1, -1)), reach(p, range(k, len(probes)))), p)
        for k, (_, p, _, _) in enumerate(probes)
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
