"""A port with a true fault: it looks for new lines in floating point, with a tolerance.

docs/guides/campaign.md finds the fault and mends it.
"""

import json
import sys
from typing import Any

from port import Packing, best


def is_better(new: Packing, known: Packing, u: int, v: int) -> bool:
    at = v / u
    return new[0] + at * new[1] > (known[0] + at * known[1]) * (1 + 1e-9) + 1e-9


def solve(instance: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a bare set of packings; refpk lets the best one count at each λ."""
    found = [best(instance, 0, -1), best(instance, 1, 0), best(instance, 0, 1)]
    pairs = [(found[0], found[1]), (found[1], found[2])]
    while pairs:
        left, right = pairs.pop()
        u, v = right[1] - left[1], left[0] - right[0]
        if u > 0 and (new := best(instance, u, v)) not in found and is_better(new, left, u, v):
            found.append(new)
            pairs += [(left, new), (new, right)]
    return [{"items": packing[2]} for packing in found]


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], "pieces": solve(request["instance"])}), flush=True)
