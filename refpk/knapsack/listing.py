"""List the packings whose weighted sum reaches a threshold, up to dominance.

With a multiplier μ on the capacity, an item's reduced profit is r = p - μ·w. Start from the items
with r > 0. Changing an item costs |r|, unused room costs μ a unit, and these costs may not pass the
gap between the Lagrangian bound and the threshold. So few items are open. Two passes decide them.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import compress
from operator import add
from typing import NamedTuple, TypeAlias

from refpk.knapsack.dominance import unbeaten
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import paced, reserve
from refpk.model.points import Packing, Point, Values
from refpk.model.problem import Problem


class _Change(NamedTuple):
    """Packing an item, or with negative numbers removing it."""

    cost: int
    weight: int
    profit: int
    values: Values
    bit: int


Completion: TypeAlias = tuple[int, int]
"""The weight over the capacity, and the weighted sum that is lacking to the threshold."""
State: TypeAlias = tuple[int, int, Values, int]
"""The same two numbers, and the packing's values and items."""


def listing(
    problem: Problem,
    weighting: Point,
    threshold: int,
    gives_way: Callable[[int], bool] = lambda _: False,
) -> list[Packing] | None:
    """Return packings that equal or dominate every one with a weighted sum of `threshold` or more.

    `gives_way` is told the work of each step, in states. If it says yes, the result is None.

    >>> import refpk
    >>> problem = Problem.of(refpk.Instance(1, [(1, 5, 0), (1, 2, 2), (1, 1, 1), (1, 0, 5)]))
    >>> sorted(packing.values for packing in listing(problem, (1, 1), 4))
    [(0, 5), (2, 2), (5, 0)]
    """
    lp = Relaxation(problem.knapsack(weighting))
    (weights, profits, capacity), multiplier = lp.knapsack, lp.mu_num // lp.mu_den
    reduced = [profit - multiplier * weight for weight, profit in zip(weights, profits)]
    paying = [k for k, gain in enumerate(reduced) if gain > 0]
    first = problem.packing(paying)
    excess, lack = lp.knapsack.weight(paying) - capacity, threshold - first.at(weighting)
    gap = -lack - multiplier * excess
    if gap < 0:
        return []
    changes = []
    for k, gain in enumerate(reduced):
        if abs(gain) <= gap:
            sign, bit = -1 if gain > 0 else 1, 1 << problem.index[k]
            values = tuple(sign * column[k] for column in problem.columns)
            changes.append(_Change(abs(gain), sign * weights[k], sign * profits[k], values, bit))
    changes.sort()

    completions = [[(excess, lack)]]
    for step in _completions((excess, lack), changes, multiplier, gap):
        if gives_way(len(step)):
            return None
        completions.append(step)
    widths = [gap // factor + 1 if factor else None for factor in weighting]
    states = _completed([(excess, lack, *first)], completions.pop(), excess, lack)
    for _, weight, profit, values, bit in reversed(changes):
        if gives_way(8 * len(states)):
            return None
        reserve(len(states) * (500 + len(problem) // 7))
        states += [
            (e + weight, short - profit, tuple(map(add, y, values)), mask ^ bit)
            for e, short, y, mask in paced(states)
        ]
        states = _completed(states, completions.pop(), excess, lack)
        states.sort()
        states = list(compress(states, unbeaten([y for _, _, y, _ in states], widths)))
    return [Packing(values, mask) for _, _, values, mask in states]


def _completions(
    start: Completion, changes: list[_Change], multiplier: int, gap: int
) -> Iterator[list[Completion]]:
    """Pass 1: for each k from 1, yield the best that the k cheapest changes do at each weight."""
    # With the later changes, a unit of room gains so much at most, and one of excess loses so much.
    gain, loss, later = 0, multiplier + gap + 1, [(0, multiplier + gap + 1, gap + 1)]
    for cost, weight, *_ in reversed(changes):
        if weight > 0:
            gain = max(gain, multiplier - cost // weight)
        elif weight < 0:
            loss = min(loss, multiplier + cost // -weight)
        later.append((gain, loss, cost))
    later.pop()

    kept = [start]
    for _, weight, profit, _, _ in changes:
        (gain, loss, cheapest), old = later.pop(), kept
        reserve(len(old) * 300)
        kept, least = [], None
        for excess, lack in paced(sorted(old + [(e + weight, x - profit) for e, x in old])):
            if least is None or lack < least:
                least = lack
                is_done = excess <= 0 and lack <= 0
                can_afford_more = lack + multiplier * excess + cheapest <= 0
                can_fit = lack + excess * (loss if excess > 0 else gain) <= 0
                if is_done or (can_afford_more and can_fit):
                    kept.append((excess, lack))
        yield kept


def _completed(
    states: list[State], completions: list[Completion], excess: int, lack: int
) -> list[State]:
    """Pass 2: keep the states that reach the threshold with their best completion.

    A state and a completion both count the `excess` and the `lack` of the start.
    """
    kept = []
    for state in paced(states):
        own_excess, own_lack, _, _ = state
        if place := bisect_left(completions, (excess - own_excess + 1,)):
            _, rest = completions[place - 1]
            if own_lack + rest <= lack:
                kept.append(state)
    return kept
