"""The FPTAS of Kellerer and Pferschy, which gives §4 its bound.

Let t = ⌈2/ε⌉, and let z be the greedy packing's profit, so that z ≤ p* ≤ 2z.

1. An item is large if its profit is above z/t. In units of z/t², a profit between j·t and (j+1)·t
   is rounded down to a step of j, which loses less than a t-th of it. That leaves O(t log t)
   different profits. For each, keep only the lightest items that one packing can hold.
2. A table of at most 2t² entries gives the least weight for each total profit. All items of one
   profit enter it at once. Their sorted weights have convex sums, so the best predecessor moves
   only one way, and divide and conquer finds all predecessors in O(t² log t).
3. Each entry's remaining room is filled greedily with small items, which loses at most z/t.

The loss is at most 2p*/t ≤ ε·p*, and the time is O(n log n + min(n, t log t)·t² log t). Each step's
choices are kept to recover the packing, in O(t³ log t) space, where a recursion could use less.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate

from refpk.limits import checkpoint, limited
from refpk.model.numbers import Number
from refpk.model.scheme import Knapsack, positive_tolerance
from refpk.paper.greedy import prefix_or_single


@limited()
def kellerer_pferschy(
    weights: Iterable[Number], profits: Iterable[Number], capacity: Number, eps: Number
) -> tuple[int, ...]:
    """Return a packing within 1 - eps of the optimum, in O(n log n + log²(1/eps)/eps³).

    `weights` and `profits` have an entry for each item, and the packing lists item numbers.
    Raises InputError for a negative weight, or lists of different lengths.

    >>> kellerer_pferschy([1, 5, 5], [2, 9, 9], 10, "1/10")
    (1, 2)
    """
    knapsack = Knapsack.read(weights, profits, capacity)
    t = math.ceil(2 / positive_tolerance(eps, "kellerer-pferschy"))
    order = knapsack.by_efficiency()
    lower = knapsack.profit(prefix_or_single(knapsack))
    small = [i for i in order if knapsack.profits[i] * t <= lower]
    large = [i for i in order if knapsack.profits[i] * t > lower]

    lightest, steps = {0: 0}, []
    for profit, group in _reduced(knapsack, large, lower, t).items():
        loads = list(accumulate((knapsack.weights[i] for i in group), initial=0))
        lightest, counts = merge_equal_profits(lightest, profit, loads, knapsack.capacity)
        steps.append((profit, group, counts))

    loads = list(accumulate((knapsack.weights[i] for i in small), initial=0))
    gains = list(accumulate((knapsack.profits[i] for i in small), initial=0))
    fill = {p: bisect_right(loads, knapsack.capacity - w) - 1 for p, w in lightest.items()}
    total = max(fill, key=lambda p: p * lower + gains[fill[p]] * t * t)
    chosen = small[: fill[total]]
    for profit, group, counts in reversed(steps):
        chosen += group[: counts[total]]
        total -= profit * counts[total]
    return tuple(sorted(chosen))


def _reduced(knapsack: Knapsack, large: list[int], lower: int, t: int) -> dict[int, list[int]]:
    """Round large profits down to O(t log t) values, in units of lower/t²; keep what can count.

    Between j·t and (j+1)·t the values are j apart, so a profit loses less than a t-th.
    """
    groups = defaultdict(list)
    for item in sorted(large, key=knapsack.weights.__getitem__):
        units = knapsack.profits[item] * t * t // lower
        groups[units - units % t % (units // t)].append(item)
    # No packing is worth more than 2·lower, which is 2t² units.
    return {profit: group[: 2 * t * t // profit] for profit, group in groups.items()}


def merge_equal_profits(
    lightest: dict[int, int], profit: int, loads: list[int], capacity: int
) -> tuple[dict[int, int], dict[int, int]]:
    """Add a whole group of items of one profit, of which the lightest k weigh `loads[k]`.

    Return the least weight for each total profit that fits, and how many of the group it takes.
    """
    residues = defaultdict(list)
    for total in sorted(lightest):
        residues[total % profit].append(total)
    merged, counts = {}, {}
    for sources in residues.values():
        for total, source, weight in _row_minima(lightest, sources, profit, loads, capacity):
            if weight <= capacity:
                merged[total], counts[total] = weight, (total - source) // profit
    return merged, counts


def _row_minima(
    lightest: dict[int, int], sources: list[int], profit: int, loads: list[int], capacity: int
) -> Iterator[tuple[int, int, int]]:
    """Yield each reachable total with its best source and weight, in O(rows·log rows).

    `loads` is convex, so the best source never moves back as the total grows: settle the middle
    total, and each half need only look at its side of the sources.
    """
    most = len(loads) - 1

    def weight(total: int, source: int) -> int:
        count = (total - source) // profit
        # Items beyond the group's last are too heavy to fit, which keeps the loads convex.
        return lightest[source] + loads[min(count, most)] + max(0, count - most) * (capacity + 1)

    totals: list[int] = []
    for source in sources:
        start = max(source, totals[-1] + profit) if totals else source
        totals += range(start, source + most * profit + 1, profit)
    stack = [(0, len(totals), 0, len(sources) - 1)]
    while stack:
        checkpoint()
        top, bottom, first, last = stack.pop()
        if top < bottom:
            middle = (top + bottom) // 2
            total = totals[middle]
            reach = bisect_right(sources, total, first, last + 1)
            least, best = min((weight(total, sources[k]), k) for k in range(first, reach))
            yield total, sources[best], least
            stack += [(top, middle, first, best), (middle + 1, bottom, best, last)]
