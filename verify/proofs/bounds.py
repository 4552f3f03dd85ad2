"""The evidence for one bound: that no packing of a knapsack earns more than a limit.

At most corners of a large instance, the LP's multiplier leaves a few dozen items undecided, and a
short state list settles them. `quick_evidence` finds those items with arrays. Elsewhere, several
kinds of evidence take turns.
"""

import math
from collections.abc import Generator
from fractions import Fraction
from itertools import accumulate, chain, zip_longest
from typing import Any, NamedTuple, TypeAlias

from refpk.errors import InternalError, LimitError
from refpk.keywords import keyword
from refpk.knapsack.counting import Penalties, cardinality_bound
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import checkpoint, reserve, seconds_left
from refpk.model.numbers import format_number
from refpk.model.points import Point
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from verify import checker

Evidence: TypeAlias = dict[str, Any]
Attempt: TypeAlias = Generator[int, None, Evidence | None]
"""A try at one bound. It yields the cost of each step, and returns its evidence if it holds."""

_HEAD_START = 20_000
_FEW = 30  # So few items need none of the rules of version 2, which an older checker lacks.
_MANY_ITEMS = _MOST_UNDECIDED = 300
# To look for other evidence takes many passes over the items, so more items excuse more states.
_STATES_AN_ITEM, _MOST_STATES = 25, 500_000
_LONG, _EFFORT = 20_000, 1_000_000
"""A bound is given up after so many states in long lists, unless the user says how long to try."""


def evidence_for(knapsack: Knapsack, limit: int, size: int = 0) -> Evidence:
    """Return a bound's evidence that no packing of the knapsack earns more than `limit`.

    The limit must be true; if not, this raises InternalError or the checker rejects the evidence.
    Raise LimitError if any evidence would pass the checker's limits, or is too long in coming.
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
    return {
        "weighting": list(weighting),
        "multiplier": format_number(Fraction(lp.mu_num, lp.mu_den)),
    }


def _evidence(lp: Relaxation, limit: int) -> Evidence:
    """Let the checker's own state list try each kind of evidence in turn; the cheapest wins."""
    # The checker rounds the capacity down to the weights' gcd. With the same capacity the same
    # items are open here as there, so an order can be cut to the steps that the checker took.
    weights, profits, capacity = lp.knapsack
    if spare := capacity % (math.gcd(*(weights[i] for i in lp.order)) or 1):
        lp = Relaxation(lp.knapsack._replace(capacity=capacity - spare))
    multiplier: Evidence = {"multiplier": format_number(Fraction(lp.mu_num, lp.mu_den))}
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
    rates = {
        favourite: 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": core}): 2,
        _with_cardinality(lp, limit, needed if rules else limit + 1, rules): 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": heaviest}): 8,
        _rounded(lp, limit, {**multiplier, **rules, "order": heaviest}): 4,
    }
    spent = dict.fromkeys(rates, 0) | {favourite: -_HEAD_START}
    left = _EFFORT if seconds_left() == math.inf else math.inf
    while spent:
        if left < 0:
            raise LimitError(
                "a bound takes millions of states, because so many packings earn almost the "
                f"optimum; to try for longer, give a {keyword('time_limit')}"
            )
        attempt = min(spent, key=spent.__getitem__)
        try:
            cost = next(attempt)
            spent[attempt] += rates[attempt] * cost
            left -= cost if cost > _LONG + len(weights) else 0
        except StopIteration as result:
            if result.value is not None:
                return dict(result.value)
            del spent[attempt]
        except checker.Unreadable:
            del spent[attempt]
    raise LimitError("the proof would need a longer state list than the checker's limit")


def _outward(inside: list[int], outside: list[int]) -> list[int]:
    return [i for i in chain(*zip_longest(outside, reversed(inside))) if i is not None]


def _with_cardinality(lp: Relaxation, limit: int, needed: int, rules: Evidence) -> Attempt:
    """Add a cardinality constraint, where the number of items is what the LP gets wrong."""
    yield len(lp.order)
    weights, profits, capacity = lp.knapsack
    useful = Knapsack([weights[i] for i in lp.order], [profits[i] for i in lp.order], capacity)
    count_multiplier, items, _ = yield from cardinality_bound(useful, needed, by_cases=False)
    if not count_multiplier:
        return None
    net = Relaxation(Penalties([count_multiplier] * len(lp.order), 0).net(useful))
    inside, outside = net.open_items(needed - count_multiplier * items)
    unpaid = [k for k, profit in enumerate(net.knapsack.profits) if profit <= 0]
    fixings = net.fixings(needed - count_multiplier * items)
    order = [lp.order[k] for k in _outward(inside, outside + [k for k in unpaid if not fixings[k]])]
    evidence = {
        "multiplier": format_number(Fraction(net.mu_num, net.mu_den)),
        "toll": count_multiplier,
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


# The usual case


class _Core(NamedTuple):
    """What the first three steps of a bound leave."""

    multipliers: checker.Multipliers
    start: checker.State
    undecided: dict[int, checker.Item]


def quick_evidence(knapsack: Knapsack, limit: int, size: int = 0) -> Evidence | None:
    """Return evidence that no packing earns more than `limit`, or None if none is found quickly.

    The limit must be true. If it is not, the checker rejects whatever is returned. If the
    knapsack is what a reduction has left, `size` counts the items of the whole instance.
    """
    size = size or len(knapsack.weights)
    core = _core(knapsack, limit + 1) if size >= _MANY_ITEMS else None
    if core is None:
        return None
    multipliers, _, undecided = core
    order = _costly_and_heavy_first(undecided)
    most_states = min(_STATES_AN_ITEM * size, _MOST_STATES)
    # The whole order settles any true bound, so it needs a trial only if it might take long.
    # The worst case is far from the usual one, and gets more room.
    if _states_at_worst([undecided[i].weight for i in order]) > 3 * most_states:
        steps = _steps_needed(core, order, limit + 1, most_states)
        if steps is None:
            return None
        order = order[:steps]
    return {
        "multiplier": format_number(Fraction(multipliers.mu_num, multipliers.mu_den)),
        "order": order,
    }


def _costly_and_heavy_first(items: dict[int, checker.Item]) -> list[int]:
    """Few states can afford to go against a large reduced profit, or to make up a large weight."""
    costliest = max([abs(item.reduced) for item in items.values()], default=0)
    heaviest = max([item.weight for item in items.values()], default=0)
    ranks = {i: 2 * abs(r) * heaviest + weight * costliest for i, (weight, _, r) in items.items()}
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def _states_at_worst(weights: list[int]) -> int:
    """Each decision at most doubles the list, and no two of its states have the same room."""
    return sum(min(2**k, load + 1) for k, load in enumerate(accumulate(weights), start=1))


def _steps_needed(core: _Core, order: list[int], target: int, most_states: int) -> int | None:
    steps = spent = 0
    try:
        for states in checker.search(core.start, core.undecided, order, core.multipliers, target):
            checkpoint()
            steps += 1
            spent += len(states)
            if spent > most_states:
                return None
    except checker.Invalid:
        return None
    return steps


def _core(knapsack: Knapsack, target: int) -> _Core | None:
    """Take the checker's first three steps with the LP's multiplier, if this is the usual case."""
    import numpy as np

    size = len(knapsack.weights)
    try:
        weights = np.fromiter(knapsack.weights, np.int64, size)
        profits = np.fromiter(knapsack.profits, np.int64, size)
    except OverflowError:
        return None
    if knapsack.capacity >= 2**62:
        return None
    numbers = np.flatnonzero((profits > 0) & (weights <= knapsack.capacity))
    weights, profits = weights[numbers], profits[numbers]
    heaviest, richest = int(weights.max(initial=1)), int(profits.max(initial=1))
    if max(heaviest * richest, size * heaviest, size * richest) >= 2**62:
        return None
    if int(weights.sum()) <= knapsack.capacity or np.gcd.reduce(profits) > 1:
        return None
    capacity = knapsack.capacity - knapsack.capacity % int(np.gcd.reduce(weights))
    # Floats only suggest the multiplier. Any other would be as sound.
    greedy = np.argsort(weights / profits)
    split = greedy[np.searchsorted(np.cumsum(weights[greedy]), capacity, side="right")]
    mu_num, mu_den = Fraction(int(profits[split]), int(weights[split])).as_integer_ratio()
    reduced = profits * mu_den - weights * mu_num
    room = capacity - int(weights[reduced > 0].sum())
    gap = room * mu_num + (int(profits[reduced > 0].sum()) - target) * mu_den
    if not 0 <= gap < 2**62:
        return None
    packed, free = reduced > gap, np.flatnonzero(abs(reduced) <= gap)
    if len(free) > _MOST_UNDECIDED:
        return None
    start = capacity - int(weights[packed].sum()), int(profits[packed].sum()), int(packed.sum())
    items = map(checker.Item, *(column[free].tolist() for column in (weights, profits, reduced)))
    return _Core(
        checker.Multipliers(mu_num, mu_den, 0, 0), start, dict(zip(numbers[free].tolist(), items))
    )
