"""Upper bounds in polynomial time, from profits that are rounded up."""

from collections import Counter

from refpk.knapsack.counting import most_items
from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.model.scheme import Knapsack
from refpk.paper.profit_table import best_by_profit, fits_int64


def rounded_up(best: Incumbent) -> Steps:
    """Solve with profits rounded up to ever finer units, until that optimum is below the cutoff.

    Each item gains less than a unit, so a cutoff that lies a factor 1 + δ above the optimum is
    reached with a table of O(n/δ) columns.
    """
    lp = best.lp
    unit = lp.bound // 64 + 1
    while True:
        yield 4 * len(lp.order)
        rest = best.rest()
        weights, profits, room = knapsack = rest.knapsack
        # Items below one unit stay out of the table, and the bound takes them all.
        small = [i for i, profit in enumerate(profits) if profit < unit]
        units = {i: -(-profit // unit) for i, profit in enumerate(profits) if profit >= unit}
        large = _lightest_of_each_profit(knapsack, units, room)
        scaled = Knapsack([weights[i] for i in large], [units[i] for i in large], room)
        ceiling = (lp.bound - rest.packed) // unit + most_items(scaled)
        # An entry in a row of machine integers costs a tiny part of a state. The rate favours
        # the table a little, since with slack it is sure to end.
        yield len(large) * (16 + ceiling // (3000 if fits_int64(scaled) else 8))
        chosen = best_by_profit(scaled, ceiling)
        filling = knapsack.fill(small, room - scaled.weight(chosen))
        best.offer_of(rest, [large[k] for k in chosen] + filling)
        if rest.packed + unit * scaled.profit(chosen) + knapsack.profit(small) <= best.cutoff:
            return
        unit = max(1, unit // 3)


def _lightest_of_each_profit(knapsack: Knapsack, units: dict[int, int], room: int) -> list[int]:
    """Of equal profits a best packing takes the lightest, so keep only as many as fit."""
    loads, kept = Counter[int](), []
    for item in sorted(units, key=knapsack.weights.__getitem__):
        loads[units[item]] += knapsack.weights[item]
        if loads[units[item]] <= room:
            kept.append(item)
    return kept
