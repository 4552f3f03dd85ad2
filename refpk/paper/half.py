"""The parametric 1/2-approximation φ (§2.2)."""

from fractions import Fraction
from itertools import chain

from refpk.model.lines import WHOLE_LINE, Segment, Span, upper_envelope
from refpk.model.problem import Problem
from refpk.paper.sweep import Sweep


def half_approximation(
    problem: Problem, eps: Fraction = Fraction(1, 2), span: Span = WHOLE_LINE
) -> list[Segment]:
    """Return φ: convex, and between p*/2 and p* for every λ, in O(n² log n) (§2.2).

    At each λ, φ is the best of these: the empty packing, any single item, and any packing that
    the greedy method chooses for some λ. p* is the optimum.

    >>> import refpk
    >>> instance = refpk.Instance(3, [(3, 10, 1), (1, 0, 1), (1, 0, 1), (1, 0, 1)])
    >>> refpk.solve(instance, method="half").at(100).profit(100)
    300
    """
    sweep = Sweep(problem)
    *singles, nothing = sweep.lines
    return upper_envelope(chain([nothing], (now.greedy() for now in sweep), singles), span)
