"""The paper's FPTAS (§3.3)."""

from fractions import Fraction

from refpk.model.lines import Span
from refpk.model.problem import Problem
from refpk.paper.cells import Run, by_dynamic_program, solve_cells
from refpk.paper.critical import critical_values
from refpk.paper.half import half_approximation


def paper_fptas(problem: Problem, eps: Fraction, span: Span) -> Run:
    """Find packings within a factor 1 - eps of the optimum for every λ, in O(n⁴/eps²) (§3.3).

    φ estimates the optimum. Each profit is divided by eps·φ/n and rounded down, which changes it
    only at a few critical values of λ. Between two of those, one ordinary knapsack is left.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 3, -1), (1, 0, 1)])
    >>> [piece.items for piece in refpk.solve(instance, "1/10", "paper").pieces]
    [(0,), (1,)]
    """
    phi = half_approximation(problem, span=span)
    values = critical_values(problem, phi, eps)
    return solve_cells(problem, eps, phi, values, by_dynamic_program(problem, eps))
