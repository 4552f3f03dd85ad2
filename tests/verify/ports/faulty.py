"""Six sound solvers, and one realistic fault at a time: `python faulty.py SOLVER [FAULT]`."""

import json
import math
import struct
import sys
from fractions import Fraction
from functools import cmp_to_key, partial

SOLVER, FAULT = [*sys.argv[1:], "", ""][:2]


def wrapped(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def knapsack(weights, profits, capacity):
    """Return an optimal packing, from the list of undominated states."""
    if FAULT == "float32-profits":
        profits = [
            struct.unpack("f", struct.pack("f", min(max(p, -1e38), 1e38)))[0] for p in profits
        ]
    if FAULT == "double-weights":
        weights, capacity = [float(w) for w in weights], float(capacity)
    if FAULT == "double-profits":
        profits = [float(p) for p in profits]
    if FAULT == "whole-profits":
        profits = [math.floor(p) for p in profits]
    if FAULT == "sorts-by-efficiency":
        sorted(Fraction(p) / w for w, p in zip(weights, profits))
    if FAULT == "int32-total-weight" and wrapped(sum(weights), 32) <= capacity:
        return [i for i, p in enumerate(profits) if p > 0]
    if FAULT == "array-of-1024":
        weights = weights[:1024]
    states = [(0, 0, 0)]
    for i, (weight, profit) in enumerate(zip(weights, profits)):
        if profit <= 0:
            continue
        if FAULT == "drops-full-size-items" and weight >= capacity:
            continue
        bit = 1 << i % {"mask-32": 32, "mask-64": 64}.get(FAULT, 10**9)
        grown = [(w + weight, p + profit, mask | bit) for w, p, mask in states]
        if FAULT == "int32-sums":
            grown = [(w, wrapped(p, 32), mask) for w, p, mask in grown]
        if FAULT == "int32-weights":
            grown = [(wrapped(w, 32), p, mask) for w, p, mask in grown]
        merged, states = sorted(states + grown, key=lambda s: (s[0], -s[1])), []
        for state in merged:
            fits = state[0] <= capacity + (FAULT == "one-over") - (FAULT == "strict-capacity")
            if not states or (fits and state[1] > states[-1][1]):
                states.append(state)
        if FAULT == "beam" and len(states) > 24:
            states = states[:12] + states[-12:]
        if FAULT == "room-for-2000-states":
            states = states[:2000]
    chosen = [i for i, bit in enumerate(reversed(bin(states[-1][2]))) if bit == "1"]
    return chosen[: len(chosen) % 256] if FAULT == "count-in-a-byte" else chosen


def branch_and_bound(weights, profits, capacity):
    """Search depth first, by falling profit per weight."""
    order = [i for i, p in enumerate(profits) if p > 0 and weights[i] <= capacity]
    if FAULT == "order-in-doubles":
        order.sort(key=lambda i: -profits[i] / weights[i])
    else:
        order.sort(key=lambda i: -Fraction(profits[i], weights[i]))

    def bound(rest, room):
        if not rest:
            return 0
        weight, profit = weights[rest[0]], profits[rest[0]]
        if weight <= room:
            return profit + bound(rest[1:], room - weight)
        return (
            int(profit / weight * room) if FAULT == "truncated-bound" else profit * room // weight
        )

    best, stack = (0, []), [(order, capacity, 0, [])]
    while stack and best[0] < bound(order, capacity):
        rest, room, value, items = stack.pop()
        best = max(best, (value, items))
        if value + bound(rest, room) > best[0]:
            first, *rest = rest
            stack.append((rest, room, value, items))
            if weights[first] <= room:
                stack.append((rest, room - weights[first], value + profits[first], [*items, first]))
    return best[1]


def scheme(weights, profits, capacity, eps):
    """Lawler's scaling."""
    useful = [i for i, p in enumerate(profits) if p > 0 and weights[i] <= capacity]
    if not useful:
        return []
    top, n = max(profits[i] for i in useful), len(useful)
    top = {
        "scale-from-oversize": max(profits),
        "scale-from-abs": max(abs(p) for p, w in zip(profits, weights) if w <= capacity),
        "scale-from-sum": sum(profits[i] for i in useful) * 2,
        "twice-eps": 2 * top,
    }.get(FAULT, top)
    if FAULT == "int64-scaling":
        scaled = [wrapped(p * n * eps.denominator, 64) // (eps.numerator * top) for p in profits]
        return knapsack(weights, [s if p > 0 else 0 for s, p in zip(scaled, profits)], capacity)
    unit = eps * top / (1 if FAULT == "scale-without-n" else n)
    if FAULT == "integer-unit":
        unit = math.floor(unit)
    return knapsack(weights, [max(0, p) // unit for p in profits], capacity)


def less_efficient(weights, profits, i, j):
    return wrapped(profits[j] * weights[i], 64) - wrapped(profits[i] * weights[j], 64)


def subset_sum(weights, profits, capacity, eps):
    """Keep a packing for each sum. It never looks at the profits."""
    sums = {0: []}
    for i, weight in enumerate(weights):
        if FAULT == "shift-by-a-word" and weight % 64 == 0:
            continue
        grown = {s + weight: [*sums[s], i] for s in sums if s + weight <= capacity}
        sums = grown | sums
    return sums[max(sums)]


def greedy(weights, profits, capacity, eps):
    useful = [i for i, p in enumerate(profits) if p > 0 and weights[i] <= capacity]
    if FAULT == "full-last-word" and len(weights) % 512 == 0:
        useful = [i for i in useful if i < len(weights) - 64]
    if FAULT == "greedy-packs-losses":
        useful = [i for i, w in enumerate(weights) if w <= capacity]
    order = sorted(useful, key=lambda i: -Fraction(profits[i], weights[i]))
    if FAULT == "int64-cross-products":
        order = sorted(useful, key=cmp_to_key(partial(less_efficient, weights, profits)))
    if FAULT == "greedy-by-profit":
        order = sorted(useful, key=lambda i: -profits[i])
    chosen = []
    for i in order:
        if weights[i] <= capacity:
            chosen.append(i)
            capacity -= weights[i]
    singles = [] if FAULT == "greedy-without-single" else [[i] for i in useful]
    return max([chosen, *singles], key=lambda items: sum(profits[i] for i in items))


def parametric(instance):
    items = instance["items"]

    def best(u, v):
        profits = [u * item["intercept"] + v * item["slope"] for item in items]
        if FAULT == "int64-products":
            profits = [wrapped(p, 64) for p in profits]
        if FAULT == "lambda-as-a-double" and u:
            profits = [item["intercept"] + v / u * item["slope"] for item in items]
        if FAULT == "drops-negative-intercepts":
            profits = [p if item["intercept"] >= 0 else 0 for p, item in zip(profits, items)]
        chosen = knapsack([item["weight"] for item in items], profits, instance["capacity"])
        return *(sum(items[i][key] for i in chosen) for key in ("intercept", "slope")), chosen

    u = Fraction(1, 10**9) if FAULT == "big-m" else 0
    found = [best(1, 0) if FAULT == "nonnegative-lambda" else best(u, -1), best(1, 0), best(u, 1)]
    pairs = [(found[0], found[1], 0), (found[1], found[2], 0)]
    while pairs:
        left, right, depth = pairs.pop()
        u, v = right[1] - left[1], left[0] - right[0]
        if FAULT == "parallel-division":
            Fraction(v, u)
        if u <= 0 or (FAULT == "depth-limit" and depth > 2):
            continue
        if FAULT == "room-for-64-pieces" and len(found) >= 64:
            continue
        new, known = best(u, v), u * left[0] + v * left[1]
        margin = abs(known) // 10**9 if FAULT == "relative-gap" else 0
        if FAULT == "int64-totals":
            gains = wrapped(u * new[0] + v * new[1], 64) > wrapped(known, 64)
            margin = 0 if gains else math.inf
        if u * new[0] + v * new[1] > known + margin and new not in found:
            found.append(new)
            pairs += [(left, new, depth + 1), (new, right, depth + 1)]
    return pieces(found)


def is_taken_for_a_point(lo, hi):
    if FAULT == "breakpoints-equal-as-doubles":
        return float(lo) == float(hi)
    return FAULT == "merges-close-breakpoints" and hi < lo + Fraction(1, 10**12)


def pieces(found):
    result = []
    for (a, b), chosen in sorted(
        {line[:2]: line[2] for line in found}.items(), key=lambda e: e[0][1]
    ):
        lo = max((Fraction(c - a, b - d) for c, d, _ in found if d < b), default=-math.inf)
        hi = min((Fraction(c - a, b - d) for c, d, _ in found if d > b), default=math.inf)
        if lo < hi and all(c <= a for c, d, _ in found if d == b):
            if result and is_taken_for_a_point(lo, hi):
                result[-1]["to"] = str(hi)
            elif chosen or FAULT != "omits-empty-packing":
                spell = float if FAULT == "float-breakpoints" else str
                chosen = [i + (FAULT == "counts-from-one") for i in chosen]
                result.append({"from": spell(lo), "to": spell(hi), "items": chosen})
    return result


def main():
    last = []
    for line in sys.stdin:
        request = json.loads(
            line,
            parse_int=(lambda s: int(float(s))) if FAULT == "json-doubles" else int,
            parse_float=Fraction,
        )
        if SOLVER == "parametric":
            reply = {"pieces": parametric(request["instance"])}
        else:
            arguments = [request[key] for key in ("weights", "profits", "capacity")]
            solver = {"scheme": scheme, "greedy": greedy, "subset-sum": subset_sum}.get(SOLVER)
            exact = branch_and_bound if SOLVER == "search" else knapsack
            items = solver(*arguments, Fraction(request["eps"])) if solver else exact(*arguments)
            last = items or (last if FAULT == "stale-buffer" else [])
            reply = {"items": last}
            if FAULT == "profit-as-a-double":
                reply["profit"] = float(sum(request["profits"][i] for i in last))
        print(json.dumps({"id": request["id"], **reply}), flush=True)


if __name__ == "__main__":
    main()
