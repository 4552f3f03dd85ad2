"""The table w(k, p) of §3.1: the least weight with which the first k items earn exactly p."""

from refpk.limits import checkpoint, reserve
from refpk.model.numbers import INT64_MAX
from refpk.model.scheme import Knapsack


def table_bytes(knapsack: Knapsack, ceiling: int) -> int:
    """Return the memory that `best_by_profit` takes, at most."""
    entry = 8 if fits_int64(knapsack) else 48 + knapsack.capacity.bit_length() // 7
    return (ceiling + 1) * (2 * entry + 1 + len(knapsack.weights) // 8)


def fits_int64(knapsack: Knapsack) -> bool:
    """An entry is at most W + 1, and a weight of at most W is added to it."""
    return 2 * knapsack.capacity + 1 <= INT64_MAX


def best_by_profit(knapsack: Knapsack, ceiling: int) -> list[int]:
    """Return an optimal packing in O(n·ceiling), given that none is worth more than `ceiling`.

    Of the optimal packings it is the lightest; of those, the one that leaves out the last item
    if any does, then the one before, and so on. An item of profit 0 is never packed.

    >>> best_by_profit(Knapsack([2, 1, 1, 3], [3, 2, 2, 4], 3), 10)
    [0, 1]
    """
    import numpy as np

    weights, profits, capacity = knapsack
    items = knapsack.useful()
    ceiling = min(ceiling, knapsack.profit(items))
    reserve(table_bytes(knapsack, ceiling))
    lightest = np.full(ceiling + 1, capacity + 1, np.int64 if fits_int64(knapsack) else object)
    lightest[0] = reach = 0
    decisions = []
    for item in items:
        checkpoint()
        profit = profits[item]
        reach = min(ceiling, reach + profit)
        without = lightest[profit : reach + 1]
        packed = lightest[: len(without)] + weights[item]
        decisions.append(np.packbits(packed < without).tobytes())
        np.minimum(without, packed, out=without)

    total, chosen = int(np.flatnonzero(lightest <= capacity)[-1]), []
    for item, taken in zip(reversed(items), reversed(decisions)):
        rest = total - profits[item]
        if rest >= 0 and taken[rest // 8] & (128 >> rest % 8):
            chosen.append(item)
            total = rest
    return chosen[::-1]
