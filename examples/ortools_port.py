"""OR-Tools' knapsack solver as a port.

    refpk conform --plain --nonnegative --max-sum 1e18 -- python examples/ortools_port.py [SOLVER]

SOLVER is a name in its SolverType, such as KNAPSACK_MULTIDIMENSION_CBC_MIP_SOLVER.
"""

import json
import sys

from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

KIND = sys.argv[1] if len(sys.argv) > 1 else "KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER"


def solve(weights: list[int], profits: list[int], capacity: int) -> list[int]:
    solver = KnapsackSolver(getattr(SolverType, KIND), "port")
    solver.init(profits, [weights], [capacity])
    solver.solve()
    return [i for i in range(len(weights)) if solver.best_solution_contains(i)]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        items = solve(request["weights"], request["profits"], request["capacity"])
        print(json.dumps({"id": request["id"], "items": items}), flush=True)
