"""Upper bounds in polynomial time, from profits that are rounded up."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate

from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.limits import MIB, memory_left
from refpk.paper.profit_table import best_by_profit, fits_int64, table_bytes
from refpk.scheme import Knapsack

NEVER = 1 << 200
"""The cost of a step that memory does not allow, which leaves the field to the other searches."""


def rounded_up(best: Incumbent) -> Steps:
    """Solve with profits rounded up to ever finer units, until that optimum is below the bar.

    Each item gains less than a unit, so a bar that lies a factor 1 + δ above the optimum is
    reached with a table of O(n/δ) columns.
    """
    lp, knapsack = best.lp, best.lp.knapsack
    weights, profits, _ = knapsack
    unit = lp.bound // 64 + 1
    while True:
        yield 4 * len(lp.order)
        inside, outside = lp.open_items(best.bar + 1)
        packed = list(set(lp.order[: lp.split]).difference(inside))
        room, base = lp.room + knapsack.weight(inside), knapsack.profit(packed)
        # Items below one unit stay out of the table, and the bound takes them all.
        small = [i for i in inside + outside if profits[i] < unit]
        units = {i: -(-profits[i] // unit) for i in inside + outside if profits[i] >= unit}
        large = _lightest_of_each_profit(knapsack, units, room)
        scaled = Knapsack([weights[i] for i in large], [units[i] for i in large], room)
        most = bisect_right(list(accumulate(scaled.weights)), room)
        ceiling = (lp.bound - base) // unit + most
        # An entry in a row of machine integers costs a tiny part of a state. The rate favours
        # the table a little, since with slack it is sure to end.
        yield len(large) * (16 + ceiling // (3000 if fits_int64(scaled) else 8))
        while (size := table_bytes(scaled, ceiling)) > MIB and size > memory_left():
            yield NEVER
        chosen = best_by_profit(scaled, ceiling)
        packed += [large[k] for k in chosen]
        best.offer(packed + knapsack.fill(small, room - scaled.weight(chosen)))
        if base + unit * scaled.profit(chosen) + knapsack.profit(small) <= best.bar:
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
