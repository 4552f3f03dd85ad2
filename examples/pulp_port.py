"""PuLP, with the CBC that it ships, as a port.

refpk conform --plain --max-abs 1e4 -- python examples/pulp_port.py
"""

import json
import sys

import pulp


def solve(weights: list[int], profits: list[int], capacity: int) -> list[int]:
    model = pulp.LpProblem("port", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{i}", cat="Binary") for i in range(len(weights))]
    model += pulp.lpDot(profits, x)
    model += pulp.lpDot(weights, x) <= capacity
    if model.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=0)) != pulp.LpStatusOptimal:
        raise RuntimeError(f"CBC says {pulp.LpStatus[model.status]}")
    return [i for i, variable in enumerate(x) if (variable.value() or 0) > 0.5]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        items = solve(request["weights"], request["profits"], request["capacity"])
        print(json.dumps({"id": request["id"], "items": items}), flush=True)
