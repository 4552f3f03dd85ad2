"""The solver that suits a problem."""

from refpk.knapsack.solver import KnapsackSolver
from refpk.model.problem import Problem
from refpk.model.solver import Solver


def solver_for(problem: Problem, kernel: bool = True) -> Solver:
    if not problem.rows:
        return KnapsackSolver(problem, kernel)
    from refpk.constrained.solver import ConstrainedSolver  # It needs numpy, which loads slowly.

    return ConstrainedSolver.of(problem, kernel)
