"""Bounds from counting items (after Martello, Pisinger and Toth, 1999).

Charge each item a toll. If no packing of interest pays more than a known refund, then its profit
is at most its *net* profit plus that refund. Where profits follow weights closely, the LP of the
net profits is far tighter than the ordinary one.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Generator, Sequence
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from refpk.knapsack.relaxation import Relaxation
from refpk.scheme import Knapsack

_LAYER_TRIES, _MOST_LAYERS = 12, 16
_MOST_TRIES = 256


class Tolls(NamedTuple):
    tolls: Sequence[int]
    refund: int

    def net(self, knapsack: Knapsack) -> Knapsack:
        return knapsack._replace(profits=[p - t for p, t in zip(knapsack.profits, self.tolls)])


def most_items(knapsack: Knapsack) -> int:
    """Return how many items fit at most: the lightest."""
    return bisect_right(list(accumulate(sorted(knapsack.weights))), knapsack.capacity)


def fewest_items(knapsack: Knapsack, needed: int) -> int:
    """Return how many items it takes at least to earn `needed`: the most profitable."""
    return bisect_left(list(accumulate(sorted(knapsack.profits, reverse=True), initial=0)), needed)


def flat_toll(knapsack: Knapsack, needed: int) -> Generator[int, None, tuple[int, int]]:
    """Return the best toll ν for all items alike and its count, or (0, 0) if none helps much.

    Where the LP packs more items than can fit, ν > 0 and the count is `most_items`. Where it packs
    fewer than it takes to earn `needed`, ν < 0 and the count is `fewest_items`. The bound is
    convex in ν, and least where the LP of the net profits packs just that count.
    """
    lp, n = Relaxation(knapsack), len(knapsack.weights)
    sign, count = 1, most_items(knapsack)
    if count > lp.split:
        sign, count = -1, fewest_items(knapsack, needed)
    if not lp.room or not lp.price or (sign < 0 and count <= lp.split):
        return 0, 0
    best, least, low, high = 0, lp.bound, 0, None
    for _ in range(_MOST_TRIES):
        if high == low + 1 or least < needed:
            break
        yield 2 * n
        size = 2 * low + lp.price // 16 + 1 if high is None else (low + high) // 2
        tried = Relaxation(Tolls([sign * size] * n, 0).net(knapsack))
        if (bound := tried.bound + sign * size * count) < least:
            best, least = sign * size, bound
        low, high = (low, size) if (tried.split < count) == (sign > 0) else (size, high)
    return (best, count) if 4 * (least - needed) < 3 * (lp.bound - needed) else (0, 0)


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
