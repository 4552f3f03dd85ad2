"""The evidence for one bound: that no packing of a knapsack earns more than a limit."""

import math
from collections.abc import Generator
from fractions import Fraction
from itertools import chain, zip_longest
from typing import Any, TypeAlias

from refpk.errors import InternalError, LimitError
from refpk.knapsack.counting import Tolls, flat_toll
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import reserve
from refpk.model.numbers import format_number
from refpk.model.points import Point
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from verify import checker
from verify.proofs.quick import quick_evidence

Evidence: TypeAlias = dict[str, Any]
Attempt: TypeAlias = Generator[int, None, Evidence | None]
"""A try at one bound. It yields the cost of each step, and returns its evidence if it holds."""

_HEAD_START = 20_000
_FEW = 30  # So few items need none of the rules of version 2, which an older checker lacks.


def evidence_for(knapsack: Knapsack, limit: int, size: int = 0) -> Evidence:
    """Return a bound's evidence that no packing of the knapsack earns more than `limit`.

    The limit must be true; if not, this raises InternalError or the checker rejects the evidence.
    Raise LimitError if any evidence would pass the checker's limits.
    `size` is as for `quick_evidence`.
    """
    return quick_evidence(knapsack, limit, size) or _evidence(Relaxation(knapsack), limit)


def subproblem_of(problem: Problem) -> checker.Subproblem:
    """Return a problem as the checker holds it."""
    packed = problem.packed.values
    return checker.Subproblem(problem.weights, problem.columns, problem.capacity, packed)


def listing_evidence(problem: checker.Subproblem, weighting: Point) -> Evidence:
    """A listing holds with any multiplier. The LP's leaves the fewest items open."""
    lp = Relaxation(Knapsack(problem.weights, problem.profits(weighting), problem.capacity))
    return {"weighting": list(weighting), "multiplier": format_number(Fraction(lp.price, lp.per))}


def _evidence(lp: Relaxation, limit: int) -> Evidence:
    """Let the checker's own state list try each kind of evidence in turn; the cheapest wins."""
    # The checker rounds the capacity down to the weights' gcd. With the same capacity the same
    # items are open here as there, so an order can be cut to the steps that the checker took.
    weights, profits, capacity = lp.knapsack
    if spare := capacity % (math.gcd(*(weights[i] for i in lp.order)) or 1):
        lp = Relaxation(lp.knapsack._replace(capacity=capacity - spare))
    multiplier: Evidence = {"multiplier": format_number(Fraction(lp.price, lp.per))}
    if lp.bound <= limit:
        return multiplier
    divisor = math.gcd(*(profits[i] for i in lp.order))
    needed = limit + 1 + (-limit - 1) % (divisor or 1)
    rules = {"divisor": divisor} if needed > limit + 1 and len(lp.order) > _FEW else {}
    inside, outside = lp.open_items(needed if rules else limit + 1)
    core = _outward(inside, outside)
    heaviest = sorted(core, key=weights.__getitem__, reverse=True)
    # Few states can afford to go against a large reduced cost, so this list stays short for long.
    costliest = lp.costliest_first(core)
    short = len(lp.order) // 4
    favourite = _attempt(lp, limit, {**multiplier, **rules, "order": costliest}, short)
    # The first three suit all but a few knapsacks, so the others get a smaller share of the work.
    prices = {
        favourite: 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": core}): 2,
        _tolled(lp, limit, needed if rules else limit + 1, rules): 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": heaviest}): 8,
        _rounded(lp, limit, {**multiplier, **rules, "order": heaviest}): 4,
    }
    spent = dict.fromkeys(prices, 0) | {favourite: -_HEAD_START}
    while spent:
        attempt = min(spent, key=spent.__getitem__)
        try:
            spent[attempt] += prices[attempt] * next(attempt)
        except StopIteration as result:
            if result.value is not None:
                return dict(result.value)
            del spent[attempt]
        except checker.Unreadable:
            del spent[attempt]
    raise LimitError("the proof would need a longer state list than the checker's limit")


def _outward(inside: list[int], outside: list[int]) -> list[int]:
    return [i for i in chain(*zip_longest(outside, reversed(inside))) if i is not None]


def _tolled(lp: Relaxation, limit: int, needed: int, rules: Evidence) -> Attempt:
    """Charge each item a toll, where the number of items is what the LP gets wrong."""
    yield len(lp.order)
    weights, profits, capacity = lp.knapsack
    useful = Knapsack([weights[i] for i in lp.order], [profits[i] for i in lp.order], capacity)
    toll, items, _ = yield from flat_toll(useful, needed, by_cases=False)
    if not toll:
        return None
    net = Relaxation(Tolls([toll] * len(lp.order), 0).net(useful))
    inside, outside = net.open_items(needed - toll * items)
    unpaid = [k for k, profit in enumerate(net.knapsack.profits) if profit <= 0]
    sides = net.sides(needed - toll * items)
    order = [lp.order[k] for k in _outward(inside, outside + [k for k in unpaid if not sides[k]])]
    evidence = {
        "multiplier": format_number(Fraction(net.price, net.per)),
        "toll": toll,
        "order": order,
    }
    return (yield from _attempt(lp, limit, {**evidence, **rules}))


def _attempt(lp: Relaxation, limit: int, evidence: Evidence, short: int = 0) -> Attempt:
    """A list of at most `short` states is no sign of bad evidence, so it is charged less."""
    (weights, profits, capacity), steps = lp.knapsack, 0
    try:
        for states in checker.replay(list(weights), list(profits), capacity, limit, evidence):
            if states[-1][1] > limit and "unit" not in evidence:
                raise InternalError("the checker finds a packing that the certifier has missed")
            if states[-1][1] > limit:
                return None
            reserve(300 * len(states))
            steps += 1
            charged = len(states) // 8 if len(states) <= short else len(states)
            yield 1 + charged + len(evidence["order"]) // 8
    except checker.Invalid:
        return None
    return {**evidence, "order": evidence["order"][:steps]}


def _rounded(lp: Relaxation, limit: int, evidence: Evidence) -> Attempt:
    """Round up to ever finer units. Items below one unit stay fractional, which costs one unit."""
    unit = limit - lp.knapsack.profit(lp.filled())
    while (unit := unit // 4) > 1:
        yield len(lp.order)
        order = [i for i in evidence["order"] if lp.knapsack.profits[i] >= unit]
        if found := (yield from _attempt(lp, limit, {**evidence, "order": order, "unit": unit})):
            return found
    return None
