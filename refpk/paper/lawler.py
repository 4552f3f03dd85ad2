"""Lawler's scaling FPTAS (§3.1)."""

from collections.abc import Iterable

from refpk.limits import limited
from refpk.model.numbers import Number
from refpk.model.scheme import Knapsack, positive_tolerance
from refpk.paper.greedy import prefix_or_single
from refpk.paper.profit_table import best_by_profit


@limited()
def lawler(
    weights: Iterable[Number], profits: Iterable[Number], capacity: Number, eps: Number
) -> tuple[int, ...]:
    """Return a packing within a factor 1 - eps of the optimum, in O(n²/eps) (§3.1).

    Profits are rounded down to multiples of eps/n times the greedy profit. That costs the best
    packing less than eps of its profit, and leaves numbers small enough for a table.

    `weights` and `profits` have an entry for each item, and the packing lists item numbers.
    Raises InputError for a negative weight, or lists of different lengths.

    >>> lawler([1, 5, 5], [2, 9, 9], 10, "1/10")
    (1, 2)
    """
    knapsack, eps = Knapsack.read(weights, profits, capacity), positive_tolerance(eps, "lawler")
    lower = knapsack.profit(prefix_or_single(knapsack))
    if not lower:
        return ()
    n = sum(weight <= knapsack.capacity for weight in knapsack.weights)
    scaled = [n * eps.denominator * p // (eps.numerator * lower) for p in knapsack.profits]
    return tuple(best_by_profit(knapsack._replace(profits=scaled), 2 * n // eps))
