"""The paper's cells with any traditional FPTAS inside (§4)."""

from fractions import Fraction

from refpk.errors import InputError
from refpk.model.constraint import item_numbers
from refpk.model.lines import Span
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack, Scheme
from refpk.paper.cells import Run, solve_cells
from refpk.paper.critical import critical_values
from refpk.paper.half import half_approximation
from refpk.paper.lawler import lawler


def combined_fptas(problem: Problem, eps: Fraction, span: Span, inner: Scheme = lawler) -> Run:
    """Find packings within a factor 1 - eps of the optimum, by O(n²/eps) calls of `inner` (§4).

    Each cell's knapsack is solved only approximately. Half of eps may be lost there, and the
    other half in scaling the profits.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 10, 0), (1, 0, 1)])
    >>> refpk.solve(instance, "1/2", "paper-combined", inner="kellerer-pferschy").at(99).items
    (1,)
    """

    def solver(knapsack: Knapsack) -> list[int]:
        weights, scaled, capacity = knapsack
        chosen = sorted(item_numbers(inner(list(weights), list(scaled), capacity, eps / 2)))
        known = set(chosen).intersection(range(len(weights)))
        if len(known) < len(chosen) or knapsack.weight(chosen) > capacity:
            raise InputError("the inner scheme returned items that are not a packing.")
        # A scaled profit of 0 may stand for a negative profit.
        return [item for item in chosen if scaled[item]]

    phi = half_approximation(problem, span=span)
    return solve_cells(problem, eps / 2, phi, critical_values(problem, phi, eps / 2), solver)
