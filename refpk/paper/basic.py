"""The paper's FPTAS before its improved analysis (§3.2)."""

from fractions import Fraction

from refpk.model.lines import Span
from refpk.model.problem import Problem
from refpk.paper.cells import Run, by_dynamic_program, solve_cells
from refpk.paper.critical import basic_critical_values
from refpk.paper.half import half_approximation


def basic_fptas(problem: Problem, eps: Fraction, span: Span) -> Run:
    """Find packings within a factor 1 - eps of the optimum for every λ (§3.2).

    It gives the same answer as §3.3, but looks for critical values on each segment of φ in turn.
    The paper bounds its time by O(n⁶/eps²).

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 10, 0), (1, 0, 1)])
    >>> refpk.solve(instance, "1/2", "paper-basic").breakpoints
    (Fraction(10, 1),)
    """
    phi = half_approximation(problem, span=span)
    values = basic_critical_values(problem, phi, eps)
    return solve_cells(problem, eps, phi, values, by_dynamic_program(problem, eps))
