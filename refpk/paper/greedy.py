"""The traditional 1/2-approximation (§2.1)."""

from collections.abc import Iterable

from refpk.knapsack.relaxation import Relaxation
from refpk.numbers import Number
from refpk.scheme import Knapsack


def greedy(
    weights: Iterable[Number], profits: Iterable[Number], capacity: Number, eps: Number = "1/2"
) -> tuple[int, ...]:
    """Return a packing worth at least half the optimum, in O(n log n) (§2.1).

    It is the better of the most efficient items, up to the first that does not fit or pay, and
    the most profitable item alone. `eps` completes the common signature and changes nothing.

    >>> greedy([1, 1, 1, 1], [1, 1, 1, -5], 4)
    (0, 1, 2)
    """
    return tuple(sorted(prefix_or_single(Relaxation(Knapsack.read(weights, profits, capacity)))))


def prefix_or_single(lp: Relaxation) -> list[int]:
    """Return the greedy packing; on a tie the prefix wins, and of single items the first."""
    profits = lp.knapsack.profits
    best = max(lp.order, key=lambda item: (profits[item], -item), default=None)
    return [best] if best is not None and profits[best] > lp.profit else lp.order[: lp.split]
