"""A list of states that decides the heaviest items first."""

from bisect import bisect_right
from itertools import accumulate

from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.limits import paced, reserve
from refpk.model.bitsets import members


def heaviest_first(best: Incumbent) -> Steps:
    """Search by falling weight, bounding each state by the LP over the items still undecided.

    Where efficiencies are nearly equal and weights span many magnitudes, few states can still
    fill the knapsack, although a core around the break item would keep them all.
    """
    yield len(best.lp.order)
    rest = best.rest()
    weights, profits, capacity = rest.knapsack
    waiting = list(range(len(weights)))
    order = sorted(waiting, key=weights.__getitem__, reverse=True)
    size = 200 + (capacity.bit_length() + best.lp.bound.bit_length()) // 7
    best.offer_of(rest, ())
    states = [(-capacity, 0, 0)]  # weight - capacity, -profit, a bit for each item decided
    for step, item in enumerate(order):
        yield 2 * len(states) + len(waiting) // 2
        reserve(len(states) * (size + step // 7))
        waiting.remove(item)
        loads = list(accumulate(map(weights.__getitem__, waiting), initial=0))
        gains = list(accumulate(map(profits.__getitem__, waiting), initial=0))
        weight, profit, bit = weights[item], profits[item], 1 << step
        states += [(w + weight, q - profit, mask | bit) for w, q, mask in paced(states)]
        kept, found, value, richest = [], None, best.value - rest.packed, 1
        for state in paced(sorted(states)):
            excess, negated, mask = state
            if excess > 0:
                break
            if negated < richest:
                richest = negated
                whole = bisect_right(loads, -excess) - 1
                filled = gains[whole] - negated
                if filled > value:
                    found, value = (mask, whole), filled
                if whole < len(waiting):
                    part, room = waiting[whole], -excess - loads[whole]
                    if room * profits[part] > (value + best.slack - filled) * weights[part]:
                        kept.append(state)
        if found is not None:
            best.offer_of(rest, [order[k] for k in members(found[0])] + waiting[: found[1]])
        if not (states := kept):
            return
