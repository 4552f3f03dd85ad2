"""Every true breakpoint of p*."""

from fractions import Fraction

from refpk.compiled.accelerator import Accelerator
from refpk.knapsack.heaviest_first import heaviest_first
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Bracket, bracket
from refpk.limits import progress
from refpk.lines import Segment, Span, upper_envelope
from refpk.parametric.dichotomy import divide, start
from refpk.problem import Problem

NARROW = 2**16
"""Up to this weight, dominance alone keeps the core's state list short, and it needs no rival."""


def exact(problem: Problem, eps: Fraction, span: Span, kernel: bool = True) -> list[Segment]:
    """Return p* itself, with about two knapsack solves a piece (Eisner and Severance, 1976).

    >>> import refpk
    >>> refpk.solve(refpk.Instance(1, [(1, 3, -1), (1, 0, 1)])).breakpoints
    (Fraction(3, 2),)
    """
    rivals = () if max(problem.weights, default=0) <= NARROW else (heaviest_first,)

    def solver(lp: Relaxation, beat: int, packed: int) -> tuple[Bracket, int]:
        return bracket(lp, beat, rivals=rivals), 0

    accelerator = Accelerator(problem, alone=not rivals) if kernel else None
    probes, stack = start(problem, span, solver)
    packings = [probe.packing for probe in probes]
    while stack:
        progress("packings found", len(packings))
        stretch = stack.pop()
        found = accelerator.finish(stretch, len(packings)) if accelerator else None
        if found is None:
            probes, halves = divide(stretch, solver)
            found = [probes[0].packing] if halves else []
            stack += halves
        packings += found
    return upper_envelope(packings, span)
