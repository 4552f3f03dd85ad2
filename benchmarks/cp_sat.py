"""OR-Tools' CP-SAT on one core, as a peer for several constraints.

It cannot share a process with HiGHS. So it reads JSON, and prints its seconds and points as JSON.
"""

import json
import sys
import time

from ortools.sat.python import cp_model

Row = tuple[list[tuple[int, int]], int]
"""The items with their coefficients, and the limit."""


def points(
    columns: list[list[int]], rows: list[Row], seconds: float
) -> tuple[list[list[int]], bool]:
    """Return the optimum of one objective, or the front of two, and whether that is complete.

    The front comes from an ε-constraint loop, with one lexicographic solve for each point.
    """
    model, solver, found = cp_model.CpModel(), cp_model.CpSolver(), list[list[int]]()
    packed = [model.new_bool_var("") for _ in columns[0]]
    for terms, limit in rows:
        model.add(sum(factor * packed[item] for item, factor in terms) <= limit)
    values = [cp_model.LinearExpr.weighted_sum(packed, column) for column in columns]
    priority = 1 + sum(map(abs, columns[-1]))
    model.maximize(values[0] if len(values) == 1 else priority * values[0] + values[1])
    solver.parameters.num_workers, deadline = 1, time.perf_counter() + seconds
    while True:
        solver.parameters.max_time_in_seconds = max(0, deadline - time.perf_counter())
        if (status := solver.solve(model)) != cp_model.OPTIMAL:
            return found, status == cp_model.INFEASIBLE
        found.append([solver.value(value) for value in values])
        if len(values) == 1:
            return found, True
        model.add(values[1] > found[-1][1])


if __name__ == "__main__":
    asked, began = json.load(sys.stdin), time.perf_counter()
    found, is_complete = points(**asked)
    print(json.dumps([time.perf_counter() - began, found, is_complete]))
