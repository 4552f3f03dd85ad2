"""docs/algorithm.md as a port, made faster in one wrong way: `python hasty.py [FAULT [TRACE]]`.

Its trace goes into the reply if TRACE is "reply", and else into that file.
"""

import json
import math
import sys
from fractions import Fraction
from itertools import combinations, pairwise


def wrapped(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def inside(lo, hi):
    if lo == -math.inf:
        return Fraction(0) if hi == math.inf else hi - 1
    return lo + 1 if hi == math.inf else (lo + hi) / 2


def greedy(items, room, at, fault):
    u, v = at.denominator, at.numerator
    order = sorted(items, key=lambda i: Fraction(-(u * i[1] + v * i[2]), i[0]))
    line = (0, 0)
    for w, a, b in order:
        if u * a + v * b <= 0 or (room := room - w) < 0:
            break
        line = (line[0] + a, line[1] + b)
    return tuple(wrapped(total, 32) for total in line) if fault == "phi-in-32-bits" else line


def half_approximation(items, capacity, fault):
    """Return φ as segments (from, to, intercept, slope)."""
    events = {Fraction(-a, b) for _, a, b in items if b}
    for (w, a, b), (x, c, d) in combinations(set(items), 2):
        if b * x != d * w:
            events.add(Fraction(c * w - a * x, b * x - d * w))
    cells = pairwise([-math.inf, *sorted(events), math.inf])
    lines = {(0, 0), *(item[1:] for item in items)}
    lines |= {greedy(items, capacity, inside(*cell), fault) for cell in cells}
    phi = []
    for b, a in sorted({b: a for a, b in sorted(lines)}.items()):
        start = -math.inf
        while phi and (start := Fraction(phi[-1][2] - a, b - phi[-1][3])) <= phi[-1][0]:
            phi.pop()
        if phi:
            phi[-1][1] = start
        phi.append([start, math.inf, a, b])
    return phi


def critical_values(items, phi, factor, fault):
    top, bottom = factor.as_integer_ratio()
    values = []
    for lo, hi, alpha, beta in phi:
        if hi != math.inf and alpha + hi * beta == 0:
            values.append(hi)
        for a, b in dict.fromkeys(item[1:] for item in items):
            if b * alpha == a * beta:
                continue
            ends = [scaled(a, b, alpha, beta, factor, end, "") for end in (lo, hi)]
            for k in range(max(1, min(ends)), min(max(ends), top // bottom) + 1):
                lead, closing = k * bottom * alpha - top * a, top * b - k * bottom * beta
                if fault == "critical-values-in-32-bits":
                    lead, closing = wrapped(lead, 32), wrapped(closing, 32)
                if closing and is_on_segment(at := Fraction(lead, closing), lo, hi, fault):
                    values.append(at)
    return in_order(list(dict.fromkeys(values)), fault)


def is_on_segment(at, lo, hi, fault):
    return lo < at < hi if fault == "open-segments" else lo <= at <= hi


def in_order(values, fault):
    if fault == "sorted-as-doubles":
        return sorted(values, key=float)
    if fault == "equal-as-doubles":
        return list({float(value): value for value in sorted(values)}.values())
    gap = Fraction(1, 10**9) if fault == "merged-within-1e-9" else 0
    kept = []
    for value in sorted(values):
        if not kept or value - kept[-1] > gap:
            kept.append(value)
    return kept


def scaled(a, b, alpha, beta, factor, at, fault):
    if fault == "scaled-in-doubles":
        profit, phi = a + float(at) * b, alpha + float(at) * beta
        return int(float(factor) * profit / phi) if min(profit, phi) > 0 else 0
    v, u = (1 if at > 0 else -1, 0) if isinstance(at, float) else at.as_integer_ratio()
    top, bottom = factor.numerator * (u * a + v * b), factor.denominator * (u * alpha + v * beta)
    if bits := {"scaled-in-64-bits": 64, "scaled-in-128-bits": 128}.get(fault):
        top, bottom = wrapped(top, bits), wrapped(bottom, bits)
    return top // bottom if min(top, bottom) > 0 else 0


def best_by_profit(items, profits, capacity, longest):
    lightest = {0: (0, ())}
    for k, profit in enumerate(profits):
        for total, (weight, chosen) in list(lightest.items()) if profit else ():
            weight += items[k][0]
            if (
                total + profit <= longest
                and weight < lightest.get(total + profit, (capacity + 1,))[0]
            ):
                lightest[total + profit] = weight, (*chosen, k)
    return lightest[max(lightest)][1]


def solve(capacity, all_items, eps, fault=""):
    """Return the pieces and the trace. An item is (weight, intercept, slope)."""
    numbers = [k for k, item in enumerate(all_items) if item[0] <= capacity]
    items = [all_items[k] for k in numbers]
    factor, phi = len(items) / eps, half_approximation(items, capacity, fault)
    values, pieces, cells = critical_values(items, phi, factor, fault), [], []
    for lo, hi in pairwise([-math.inf, *values, math.inf]):
        at = inside(lo, hi)
        alpha, beta = next(segment[2:] for segment in phi if at <= segment[1])
        profits = [scaled(a, b, alpha, beta, factor, at, fault) for _, a, b in items]
        if fault == "scaled-in-a-byte":
            profits = [profit % 256 for profit in profits]
        longest = 1023 if fault == "table-of-1024" else math.inf
        chosen = [numbers[k] for k in best_by_profit(items, profits, capacity, longest)]
        cells.append({"lambda": str(at), "scaled_profits": profits, "items": chosen})
        if pieces and pieces[-1]["items"] == chosen:
            pieces[-1]["to"] = str(hi)
        else:
            pieces.append({"from": str(lo), "to": str(hi), "items": chosen})
    return pieces, {"n": len(items), "critical_values": list(map(str, values)), "cells": cells}


def main(fault="", trace_to=None):
    for line in sys.stdin:
        request = json.loads(line)
        instance = request["instance"]
        items = [(i["weight"], i["intercept"], i["slope"]) for i in instance["items"]]
        pieces, trace = solve(instance["capacity"], items, Fraction(request["eps"]), fault)
        reply = {"id": request["id"], "pieces": pieces}
        if trace_to == "reply":
            reply["trace"] = trace
        elif trace_to:
            with open(trace_to, "w") as file:
                json.dump(trace, file)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
