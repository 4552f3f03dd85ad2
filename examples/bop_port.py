"""OR-Tools' solver for Boolean programs, BOP, as a port. It is allowed no gap.

    refpk conform --plain --corpus examples/findings/three-short.json -- python examples/bop_port.py

It needs the package ortools.
"""

import json
import sys

from ortools.linear_solver.pywraplp import MPSolverParameters, Solver


def solve(weights: list[int], profits: list[int], capacity: int) -> list[int] | None:
    """Return the items, unless the solver does not call them optimal."""
    solver, parameters = Solver.CreateSolver("BOP"), MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    packed = [solver.BoolVar(f"x{i}") for i in range(len(weights))]
    solver.Add(solver.Sum([w * x for w, x in zip(weights, packed)]) <= capacity)
    solver.Maximize(solver.Sum([p * x for p, x in zip(profits, packed)]))
    if solver.Solve(parameters) != solver.OPTIMAL:
        return None
    return [i for i, x in enumerate(packed) if x.solution_value() > 0.5]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        items = solve(request["weights"], request["profits"], request["capacity"])
        reply = {"skip": "no optimum was proved"} if items is None else {"items": items}
        print(json.dumps({"id": request["id"], **reply}), flush=True)
