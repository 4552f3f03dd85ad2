"""The traditional 1/2-approximation (§2.1)."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from refpk.model.numbers import Number
from refpk.model.scheme import Knapsack


def greedy(
    weights: Iterable[Number], profits: Iterable[Number], capacity: Number, eps: Number = "1/2"
) -> tuple[int, ...]:
    """Return a packing worth at least half the optimum, in O(n log n) (§2.1).

    Take the items by falling profit per weight, up to the first that does not fit or has no
    positive profit. Return those, or the most profitable item alone if that earns more.
    `eps` is ignored; it is there so that all solvers for one λ can be called alike.

    `weights` and `profits` have an entry for each item, and the packing lists item numbers.
    Raises InputError for a negative weight, or lists of different lengths.

    >>> greedy([1, 1, 1, 1], [1, 1, 1, -5], 4)
    (0, 1, 2)
    """
    return tuple(sorted(prefix_or_single(Knapsack.read(weights, profits, capacity))))


def prefix_or_single(knapsack: Knapsack) -> list[int]:
    """Return the greedy packing; on a tie the prefix wins, and of single items the first."""
    order = knapsack.by_efficiency()
    loads = list(accumulate(knapsack.weights[item] for item in order))
    prefix = order[: bisect_right(loads, knapsack.capacity)]
    singles = ([item] for item in sorted(order))
    return max([prefix, *singles], key=knapsack.profit)
