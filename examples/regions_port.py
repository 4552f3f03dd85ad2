"""A port for two parameters from 0 to 1, in floating point. It is right only on small numbers.

refpk conform --parameters 2 --from 0 --to 1 --max-items 20 -- python examples/regions_port.py
"""

import json
import sys

TOLERANCE = 1e-9
SQUARE = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]


def profit(items, packing, at):
    x, y = at
    chosen = [items[i] for i in packing]
    return sum(i["intercept"] + x * i["slopes"][0] + y * i["slopes"][1] for i in chosen)


def best_packing(items, capacity, at):
    states = [(0, 0.0, ())]  # Weight, profit and items, by rising weight and profit.
    for i, item in enumerate(items):
        gain = profit(items, [i], at)
        packed = [(w + item["weight"], p + gain, (*chosen, i)) for w, p, chosen in states]
        merged, states = sorted(states + packed, key=lambda state: (state[0], -state[1])), []
        for state in merged:
            if state[0] <= capacity and (not states or state[1] > states[-1][1]):
                states.append(state)
    return states[-1][2]


def cell(items, packing, rivals):
    """Cut the square down to the polygon on which no rival beats the packing."""
    polygon = SQUARE
    for rival in rivals:
        leads = [profit(items, packing, at) - profit(items, rival, at) for at in polygon]
        ends, polygon = list(zip(polygon, leads)), []
        for (at, lead), (to, next_lead) in zip(ends, ends[1:] + ends[:1]):
            if lead >= 0:
                polygon.append(at)
            if lead * next_lead < 0:
                share = lead / (lead - next_lead)
                polygon.append(tuple(a + share * (b - a) for a, b in zip(at, to)))
    return polygon


def solve(items, capacity):
    """Solve at the corners of each packing's cell, until no corner gives a better one."""
    found, waiting = [()], [()]
    while waiting:
        packing = waiting.pop()
        for at in cell(items, packing, found):
            best, known = best_packing(items, capacity, at), profit(items, packing, at)
            if best not in found and profit(items, best, at) > known + TOLERANCE * (1 + abs(known)):
                found.append(best)
                waiting += [packing, best]
                break
    return found


for line in sys.stdin:
    request = json.loads(line)
    packings = solve(request["instance"]["items"], request["instance"]["capacity"])
    pieces = [{"items": packing} for packing in packings]
    print(json.dumps({"id": request["id"], "pieces": pieces}), flush=True)
