"""Solvers that are right until they reach a cap: `python shortcuts.py SHORTCUT CAP KEYWORDS`.

KEYWORDS are those of the port's domain, as JSON. Each reply is a bare set.
"""

import json
import math
import sys
from bisect import bisect_right
from fractions import Fraction
from functools import partial
from itertools import accumulate, count, pairwise, product
from operator import add, ge
from random import Random

import refpk
from refpk.knapsack.solver import KnapsackSolver
from refpk.model.bitsets import members
from refpk.model.points import Packing, dot, point_at
from refpk.model.problem import Problem
from verify.cases.domain import Domain
from verify.verdicts.cells import best_cells

# Below, an item is (weight, profit, its bit), and a state is the sum of some items.


def exact(items, capacity):
    rows = [(weight, profit, 0) for weight, profit, _ in items]
    found = KnapsackSolver(Problem.of(refpk.Instance(capacity, rows)), kernel=False).bound((1, 0))
    return sum(items[k][2] for k in members(found.packing.mask if found.packing else 0))


def by_efficiency(items):
    return sorted(items, key=lambda item: Fraction(-item[1], item[0]))


def split_of(items, capacity):
    return bisect_right(list(accumulate(item[0] for item in items)), capacity)


def merged(states, item, most=math.inf):
    weight, profit, bit = item
    grown = [(w + weight, p + profit, bits ^ bit) for w, p, bits in states if w + weight <= most]
    kept = []
    for state in sorted(states + grown):
        if kept and state[0] == kept[-1][0]:
            kept[-1] = state
        elif not kept or state[1] > kept[-1][1]:
            kept.append(state)
    return kept


def one_a_bucket(states, cap, _):
    width = (states[-1][0] - states[0][0]) // cap + 1
    return list({state[0] // width: state for state in states}.values())


KEEPING = {
    "lightest": lambda states, cap, _: states[:cap],
    "richest": lambda states, cap, _: states[-cap:],
    "both-ends": lambda states, cap, _: states[: cap // 2] + states[-cap // 2 :],
    "promising": lambda states, cap, bound: sorted(sorted(states, key=bound)[-cap:]),
    "thinned": lambda states, cap, _: [states[k * len(states) // cap] for k in range(cap)],
    "random": lambda states, cap, _: sorted(Random(0).sample(states, cap)),
    "buckets": one_a_bucket,
}
ORDERS = {
    "given": list,
    "efficient": by_efficiency,
    "heavy": lambda items: sorted(items, reverse=True),
}


def capped_list(order, keep, cap, items, capacity):
    """Nemhauser and Ullmann's list, with a bound, and with the best packing kept aside."""
    items, states, best = order(items), [(0, 0, 0)], (0, 0, 0)
    rates = list(accumulate((Fraction(p, w) for w, p, _ in reversed(items)), max, initial=0))
    for item, rate in zip(items, reversed(rates[:-1])):
        price, per = rate.as_integer_ratio()

        def bound(state, price=price, per=per):
            return state[1] * per + (capacity - state[0]) * price

        states = merged(states, item, capacity)
        best = max(best, *states[-1:], (0, 0, 0), key=lambda state: state[1])
        states = [state for state in states if bound(state) >= (best[1] + 1) * per]
        states = keep(states, cap, bound) if len(states) > cap else states
    return best[2]


def capped_core(keep, cap, items, capacity):
    """Pisinger's expanding core, which adds and removes items in turn."""
    items = by_efficiency(items)
    first = end = split_of(items, capacity)
    best = tuple(map(sum, zip((0, 0, 0), *items[:first])))
    states = [best]
    for step in count():
        if not states or (first, end) == (0, len(items)):
            return best[2]
        if end < len(items) and (step % 2 == 0 or not first):
            states, end = merged(states, items[end]), end + 1
        else:
            (weight, profit, bit), first = items[first - 1], first - 1
            states = merged(states, (-weight, -profit, bit))
        fitting = bisect_right(states, (capacity + 1,))
        best = max(best, states[fitting - 1] if fitting else best, key=lambda state: state[1])
        gaining, losing = [*items[end : end + 1], (1, 0)][0], items[first - 1] if first else None

        def bound(state, gaining=gaining, losing=losing):
            rate = gaining if state[0] <= capacity else losing
            return state[1] + (capacity - state[0]) * rate[1] // rate[0] if rate else -1

        states = [state for state in states if bound(state) > best[1]]
        states = keep(states, cap, bound) if len(states) > cap else states


def nearest_in_order(items, split, size):
    first = max(0, min(split - size // 2, len(items) - size))
    return set(range(len(items))[first : first + size])


def least_reduced_costs(items, split, size):
    per, price, _ = items[split]
    costs = [abs(profit * per - weight * price) for weight, profit, _ in items]
    return set(sorted(range(len(items)), key=lambda k: (costs[k], abs(k - split)))[:size])


def fixed_core(choose, size, items, capacity):
    items = by_efficiency(items)
    split = split_of(items, capacity)
    core = choose(items, split, size) if split < len(items) else ()
    packed = [item for k, item in enumerate(items[:split]) if k not in core]
    room = capacity - sum(item[0] for item in packed)
    chosen = exact([item for k, item in enumerate(items) if k in core], room)
    return chosen + sum(item[2] for item in packed)


def limited_nodes(cap, items, capacity):
    items, waiting, best = by_efficiency(items), [(0, 0, 0, 0)], (0, 0)
    for _ in range(cap + len(items)):
        if not waiting:
            break
        k, weight, profit, bits = waiting.pop()
        best = max(best, (profit, bits))
        if k < len(items) and profit + (capacity - weight) * items[k][1] // items[k][0] > best[0]:
            waiting.append((k + 1, weight, profit, bits))
            if weight + items[k][0] <= capacity:
                waiting.append((k + 1, *map(add, (weight, profit, bits), items[k])))
    return best[1]


AT_ONE_POINT = {
    **{f"states-core-{name}": partial(capped_core, keep) for name, keep in KEEPING.items()},
    **{
        f"states-{first}-{name}": partial(capped_list, order, keep)
        for (first, order), (name, keep) in product(ORDERS.items(), KEEPING.items())
    },
    "core-in-order": partial(fixed_core, nearest_in_order),
    "core-by-reduced-cost": partial(fixed_core, least_reduced_costs),
    "nodes": limited_nodes,
}


def packing_at(knapsack, instance, point):
    items = [(i.weight, dot(point, i.values), 1 << k) for k, i in enumerate(instance.items)]
    useful = [item for item in items if item[1] > 0 and item[0] <= instance.capacity]
    bits = knapsack(useful, instance.capacity)
    chosen = [instance.items[k].values for k in members(bits)]
    return Packing(tuple(map(sum, zip([0] * len(point), *chosen))), bits)


def at_corners(best, span, rounds=math.inf, most=math.inf):
    """Solve where the known packings meet, level by level. With one parameter it is a dichotomy."""
    found, solved = [Packing((0,) * (1 + len(span.spans)))], set()
    for level in count():
        cells = best_cells(found, span)
        optima = [(best(corner), corner) for corner in cells.corners if corner not in solved]
        new = [*{it for it, corner in optima if it.at(corner) > cells.earned(corner)}]
        if not new or level > rounds or len(found) > most:
            return found
        found, solved = found + new, solved | cells.corners.keys()


def sampled(shares, cap, best, span):
    """Solve on a grid of about `cap` points, and at the corners. An open side ends at ±100."""
    each, axes = max(2, round(cap ** (1 / len(span.spans)))), []
    for lo, hi in span.spans:
        lo = min(hi, 100) - 200 if lo == -math.inf else lo
        hi = lo + 200 if hi == math.inf else hi
        axes.append({lo + (hi - lo) * Fraction(share) for share in shares(each)})
    return at_corners(best, span, 0) + [best(point_at(*place)) for place in product(*axes)]


def halving(cap, best, span):
    """Halve a bounded range wherever its two ends differ, `cap` times at most."""
    (lo, hi), found = span, at_corners(best, span, 0)
    places = [max(lo, min(hi, 100) - 200), min(hi, max(lo, -100) + 200)]
    known = {place: best(point_at(place)) for place in map(Fraction, places)}
    for _ in range(cap):
        ends = pairwise(sorted(known))
        middles = [(a + b) / 2 for a, b in ends if known[a].values != known[b].values]
        known |= {middle: best(point_at(middle)) for middle in middles}
    return found + list(known.values())


OVER_THE_RANGE = {
    "grid-even": partial(sampled, lambda n: [Fraction(k, n - 1) for k in range(n)]),
    "grid-middles": partial(sampled, lambda n: [Fraction(2 * k + 1, 2 * n) for k in range(n)]),
    "grid-geometric": partial(sampled, lambda n: [0, *(1e-3 ** (k / n) for k in range(n - 1))]),
    "halving": halving,
    "depth": lambda cap, best, span: at_corners(best, span, rounds=cap),
    "pieces": lambda cap, best, span: at_corners(best, span, most=cap),
}


def undominated(states):
    kept, front = [], []
    for state in sorted(states, key=lambda state: (state[0], -sum(state[1]))):
        if not any(all(map(ge, other, state[1])) for other in front):
            front = [other for other in front if not all(map(ge, state[1], other))] + [state[1]]
            kept.append(state)
    return kept


def front_by_states(keep, cap, instance):
    states = [(0, (0,) * (1 + instance.parameters), 0)]
    for k, item in enumerate(instance.items):
        room = instance.capacity - item.weight
        grown = [
            (weight + item.weight, tuple(map(add, values, item.values)), bits | 1 << k)
            for weight, values, bits in states
            if weight <= room
        ]
        states = undominated(states + grown)
        states = keep(states, cap, None) if len(states) > cap else states
    return [members(bits) for *_, bits in undominated((0, *state[1:]) for state in states)]


def front_of_core(size, instance):
    """Leave open only the items near the break item of the objectives' sum."""
    items = by_efficiency((i.weight, sum(i.values), k) for k, i in enumerate(instance.items))
    split = split_of(items, instance.capacity)
    core = sorted(nearest_in_order(items, split, size))
    packed, numbers = items[: min(core, default=0)], [items[k][2] for k in core]
    room = instance.capacity - sum(item[0] for item in packed)
    front = refpk.pareto_front(refpk.Instance(room, [instance.items[k] for k in numbers]))
    return [[*(item[2] for item in packed), *(numbers[k] for k in p.items)] for p in front]


def front_in_steps(steps, instance):
    """Ask for the first objective in so many equal steps, as an ε-constraint loop may."""
    front = refpk.pareto_front(instance).points
    lo, hi = front[0].values[0], front[-1].values[0]
    return list({(p.values[0] - lo) * steps // (hi - lo or 1): p.items for p in front}.values())


def thinned_front(cap, instance):
    front = [point.items for point in refpk.pareto_front(instance)]
    return KEEPING["thinned"](front, cap, None) if len(front) > cap else front


OF_THE_FRONT = {
    "front-extreme": lambda _, instance: [
        p.items for p in refpk.pareto_front(instance) if p.extreme
    ],
    "front-thinned": thinned_front,
    "front-in-steps": front_in_steps,
    "front-of-core": front_of_core,
    **{
        f"front-states-{name}": partial(front_by_states, KEEPING[name])
        for name in ("lightest", "richest", "thinned")
    },
}


def packings(shortcut, cap, domain, instance):
    if shortcut in OF_THE_FRONT:
        return OF_THE_FRONT[shortcut](cap, instance)
    if shortcut in OVER_THE_RANGE:
        found = OVER_THE_RANGE[shortcut](cap, partial(packing_at, exact, instance), domain.span)
    else:
        best = partial(packing_at, partial(AT_ONE_POINT[shortcut], cap), instance)
        found = [best((1, 0))] if domain.ordinary else at_corners(best, domain.span)
    return [members(bits) for bits in {packing.mask for packing in found}]


def main(shortcut, cap, keywords):
    domain = Domain.read(**json.loads(keywords))
    for request in map(json.loads, sys.stdin):
        if domain.ordinary:
            capacity, rows = request["capacity"], zip(request["weights"], request["profits"])
            rows = [(weight, profit, 0) for weight, profit in rows]
        else:
            capacity, items = request["instance"]["capacity"], request["instance"]["items"]
            rows = [(i["weight"], i["intercept"], i.get("slopes", i.get("slope"))) for i in items]
        found = packings(shortcut, int(cap), domain, refpk.Instance(capacity, rows))
        reply = (
            {"items": found[0]} if domain.ordinary else {"pieces": [{"items": x} for x in found]}
        )
        print(json.dumps({"id": request["id"], **reply}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
