"""Two small packages as ports: `python examples/packages_port.py mt1|mt2|bb|hs`.

mt1 and mt2 are methods of mknapsack; bb and hs are the two solvers of knapsack-pip.
"""

import importlib
import json
import os
import sys

NAME = sys.argv[-1]


def solve(weights: list[int], profits: list[int], capacity: int) -> list[int]:
    if NAME in ("bb", "hs"):
        kind = f"{NAME.upper()}Knapsack"
        solver = getattr(importlib.import_module(f"knapsack01.{kind}"), kind)
        _, vector = solver(capacity, profits, weights).maximize()
    else:
        from mknapsack import solve_single_knapsack

        exact = {"require_exact": 1} if NAME == "mt2" else {}
        vector = solve_single_knapsack(profits, weights, capacity, NAME, exact)
    return [i for i, packed in enumerate(vector) if packed]


if __name__ == "__main__":
    # Whatever a library prints goes to standard error, and so cannot pass for a reply.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for line in sys.stdin:
        request = json.loads(line)
        weights, profits, capacity = request["weights"], request["profits"], request["capacity"]
        if NAME.startswith("mt") and sum(weights) <= capacity:
            reply: dict[str, object] = {"skip": "mknapsack wants items that do not all fit"}
        else:
            reply = {"items": solve(weights, profits, capacity)}
        print(json.dumps({"id": request["id"], **reply}), file=replies, flush=True)
