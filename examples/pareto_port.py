"""A port for the whole Pareto front.

refpk conform --pareto -- python examples/pareto_port.py
"""

import json
import sys
from operator import add, ge


def undominated(states):
    """Drop each state that a lighter or equally heavy one matches in every objective."""
    kept, front = [], []
    for state in sorted(states, key=lambda state: (state[0], -sum(state[1]))):
        values = state[1]
        if not any(all(map(ge, other, values)) for other in front):
            front = [other for other in front if not all(map(ge, values, other))] + [values]
            kept.append(state)
    return kept


def solve(capacity, items):
    """Return a packing for each nondominated point, by the method of Nemhauser and Ullmann."""
    gains = [(item["intercept"], *(item.get("slopes") or [item["slope"]])) for item in items]
    states = [(0, (0,) * len(gains[0]) if gains else (), ())]  # weight, values and items
    for i, (item, gain) in enumerate(zip(items, gains)):
        grown = [
            (weight + item["weight"], tuple(map(add, values, gain)), (*chosen, i))
            for weight, values, chosen in states
            if weight + item["weight"] <= capacity
        ]
        states = undominated(states + grown)
    return [chosen for _, _, chosen in undominated((0, *state[1:]) for state in states)]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        pieces = [{"items": chosen} for chosen in solve(**request["instance"])]
        print(json.dumps({"id": request["id"], "pieces": pieces}), flush=True)
