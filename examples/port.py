"""An exact port in Python.  Try:  refpk conform -- python examples/port.py"""

import json
import sys
from fractions import Fraction
from typing import Any

Packing = tuple[int, int, list[int]]  # intercept, slope, items


def best(instance: dict[str, Any], u: int, v: int) -> Packing:
    """Solve at λ = v/u, keeping the packings that no lighter one beats. u = 0 is an infinity."""
    items = instance["items"]
    states = [(0, 0, 0)]  # weight, -profit, and a bit for each item that is packed
    for i, item in enumerate(items):
        weight, profit = item["weight"], u * item["intercept"] + v * item["slope"]
        if profit > 0:
            room = instance["capacity"] - weight
            grown = [(w + weight, q - profit, bits | 1 << i) for w, q, bits in states if w <= room]
            merged, states = sorted(states + grown), []
            for state in merged:
                if not states or state[1] < states[-1][1]:
                    states.append(state)
    chosen = [i for i, bit in enumerate(reversed(bin(states[-1][2]))) if bit == "1"]
    return (
        sum(items[i]["intercept"] for i in chosen),
        sum(items[i]["slope"] for i in chosen),
        chosen,
    )


def solve(instance: dict[str, Any]) -> list[dict[str, Any]]:
    """Solve where two optimal lines cross: that is a breakpoint, or a new line appears."""
    left, waiting = best(instance, 0, -1), [best(instance, 0, 1), best(instance, 1, 0)]
    pieces, start = [], "-inf"
    while waiting:
        right = waiting[-1]
        u, v = right[1] - left[1], left[0] - right[0]
        if u == 0:  # Parallel lines: the higher one counts.
            left = max(left, waiting.pop())
            continue
        middle = best(instance, u, v)
        if u * middle[0] + v * middle[1] > u * left[0] + v * left[1]:
            waiting.append(middle)
        else:
            pieces.append({"from": start, "to": str(Fraction(v, u)), "items": left[2]})
            left, start = waiting.pop(), str(Fraction(v, u))
    return [*pieces, {"from": start, "to": "inf", "items": left[2]}]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], "pieces": solve(request["instance"])}), flush=True)
