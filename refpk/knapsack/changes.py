"""A knapsack seen from its LP solution: the whole items, and the changes that may improve them."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from refpk.knapsack.relaxation import Relaxation
from refpk.limits import paced


class Change(NamedTuple):
    """Equal items that are packed together, or, with negative sums, removed together."""

    weight: int
    profit: int
    net: int
    items: list[int]


class Rates(NamedTuple):
    """A unit of room gains gain/per_gain at most; one of excess loses loss/per_loss at least."""

    gain: int = 0
    per_gain: int = 1
    loss: int = 1
    per_loss: int = 0


def changes_of(lp: Relaxation, profits: Sequence[int], goal: int) -> list[Change]:
    """List the changes after which the LP of net profits can still reach the goal.

    They go outward from the break item, packing and removing in turn.
    """
    weights, net, capacity = lp.knapsack
    unpaid = [i for i, profit in enumerate(net) if profit <= 0 and weights[i] <= capacity]
    gap = lp.gap(goal)

    def on_one_side(items: list[int], sign: int) -> Iterator[Change]:
        twins: dict[tuple[int, int, int], list[int]] = {}
        # Of items of one weight, a best packing changes the cheapest first, so their costs add up.
        costs: dict[int, int] = {}
        for i in paced(items):
            cost = costs.get(weights[i], 0) + abs(net[i] * lp.mu_den - weights[i] * lp.mu_num)
            costs[weights[i]] = cost
            if cost <= gap:
                twins.setdefault((weights[i], profits[i], net[i]), []).append(i)
        for (weight, profit, earned), group in twins.items():
            # Bundles of 1, 2, 4, … and the remainder make up every number of equal items.
            for power in range(len(group).bit_length()):
                bundle = group[2**power - 1 : 2 ** (power + 1) - 1]
                times = sign * len(bundle)
                yield Change(times * weight, times * profit, times * earned, bundle)

    packing = on_one_side(lp.order[lp.split :] + unpaid, 1)
    removing = on_one_side(lp.order[: lp.split][::-1], -1)
    return [change for change in chain(*zip_longest(packing, removing)) if change]


def rates_of(changes: list[Change]) -> list[Rates]:
    """Return the rates of the changes from each place in the list on, and from its end."""
    rates = [Rates()]
    for weight, _, net, _ in reversed(changes):
        gain, per_gain, loss, per_loss = rates[-1]
        if weight > 0:
            rates.append(Rates(max(0, net), weight, loss, per_loss))
        else:
            rates.append(Rates(gain, per_gain, -net, -weight))
    return rates[::-1]
