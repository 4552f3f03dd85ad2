"""HiGHS as a port, with no relative gap allowed.

refpk conform --plain --max-abs 1e4 -- python examples/highs_port.py
"""

import json
import sys

import highspy


def solve(weights: list[int], profits: list[int], capacity: int) -> list[int]:
    model, n = highspy.Highs(), len(weights)
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    model.addVars(n, [0] * n, [1] * n)
    model.changeColsIntegrality(n, range(n), [highspy.HighsVarType.kInteger] * n)
    model.changeColsCost(n, range(n), profits)
    model.addRow(-highspy.kHighsInf, capacity, n, range(n), weights)
    model.setMaximize()
    model.run()
    if n and model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS says {model.getModelStatus()}")
    return [i for i, x in enumerate(model.getSolution().col_value) if x > 0.5]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        items = solve(request["weights"], request["profits"], request["capacity"])
        print(json.dumps({"id": request["id"], "items": items}), flush=True)
