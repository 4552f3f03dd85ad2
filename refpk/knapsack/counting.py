"""Lagrangian bounds from a cardinality constraint (after Martello, Pisinger and Toth, 1999).

Subtract the constraint's multiplier ν from each item's profit, which leaves its *net* profit. If at
most k items fit, no packing pays more than ν·k in such penalties. So a packing's profit is at most
its net profit plus that term. A negative ν works alike where a good packing needs at least k items.
Where profits follow weights closely, the LP of the net profits is far tighter than the ordinary
one. The code calls ν `count_multiplier`, and ν·k `count_term`. A proof stores ν as "toll".
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Generator, Sequence
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from refpk.knapsack.relaxation import Relaxation
from refpk.model.scheme import Knapsack

_LAYER_TRIES, _MOST_LAYERS = 12, 16
_MOST_TRIES = 256


class Penalties(NamedTuple):
    penalties: Sequence[int]
    count_term: int

    def net(self, knapsack: Knapsack) -> Knapsack:
        return knapsack._replace(profits=[p - t for p, t in zip(knapsack.profits, self.penalties)])


def most_items(knapsack: Knapsack) -> int:
    """Return how many items fit at most: the lightest."""
    return bisect_right(list(accumulate(sorted(knapsack.weights))), knapsack.capacity)


def fewest_items(knapsack: Knapsack, needed: int) -> int:
    """Return how many items it takes at least to earn `needed`: the most profitable."""
    return bisect_left(list(accumulate(sorted(knapsack.profits, reverse=True), initial=0)), needed)


class CardinalityBound(NamedTuple):
    """A multiplier, and the bound that it gives for packings of a certain size.

    A positive one holds for at most so many `items`, and a negative one for at least so many.
    """

    count_multiplier: int
    items: int
    bound: int


def cardinality_bound(
    knapsack: Knapsack, needed: int, by_cases: bool = True
) -> Generator[int, None, CardinalityBound]:
    """Return a multiplier that holds for every packing worth `needed`; it may be 0.

    The LP packs k items and a fraction, but a packing has at most k or at least k + 1. One of the
    two may be ruled out: by `most_items`, by `fewest_items` or, `by_cases`, by its own bound.
    """
    lp = Relaxation(knapsack)
    none = CardinalityBound(0, 0, lp.bound)
    few = best_count_multiplier(lp, 1, lp.split, needed)
    many = best_count_multiplier(lp, -1, lp.split + 1, needed)
    if not lp.room or not lp.mu_num:
        return none
    if most_items(knapsack) <= lp.split:
        return (yield from few)
    if fewest_items(knapsack, needed) > lp.split:
        return (yield from many)
    if not by_cases:
        return none
    at_most, at_least = (yield from few), (yield from many)
    if at_most.bound < needed:
        return at_least
    return at_most if at_least.bound < needed else none


def best_count_multiplier(
    lp: Relaxation, sign: int, count: int, needed: int
) -> Generator[int, None, CardinalityBound]:
    """The bound is convex in ν, and least where the LP of net profits packs the count."""
    n, best = len(lp.knapsack.weights), CardinalityBound(0, count, lp.bound)
    low, high = 0, None  # The best size of ν lies between these.
    for _ in range(_MOST_TRIES):
        if high == low + 1 or best.bound < needed:
            break
        yield n
        size = 2 * low + lp.mu_num // 16 + 1 if high is None else (low + high) // 2
        tried = Relaxation(Penalties([sign * size] * n, 0).net(lp.knapsack))
        if (bound := tried.bound + sign * size * count) < best.bound:
            best = CardinalityBound(sign * size, count, bound)
        low, high = (low, size) if (tried.split < count) == (sign > 0) else (size, high)
    return best


def layers(knapsack: Knapsack) -> tuple[int, list[int]] | None:
    """Find whole numbers with profit = rate·weight + distance·layer, for a few different layers.

    Return the distance and each item's layer. The layers' sum then takes the place of the count.

    >>> layers(Knapsack([1, 2, 6], [21, 22, 36], 7))
    (10, [2, 2, 3])
    """
    items = list(zip(knapsack.weights, knapsack.profits))
    for (w0, p0), (w1, p1) in islice(pairwise(items), _LAYER_TRIES):
        if w0 != w1 and (p1 - p0) % (w1 - w0) == 0 and (rate := (p1 - p0) // (w1 - w0)) > 0:
            above = [p - rate * w for w, p in items]
            distance = math.gcd(*above)
            if 0 <= min(above) < max(above) <= _MOST_LAYERS * distance:
                return distance, [height // distance for height in above]
    return None
