"""Bracket the optimum of one knapsack by the cheapest means that suffices."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from refpk.knapsack.core import expanding_core
from refpk.knapsack.heaviest_first import heaviest_first
from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.rounded_up import rounded_up

Rivals: TypeAlias = Sequence[Callable[[Incumbent], Steps]]

HEAD_START = 20_000
"""The states that the expanding core may visit before its rivals join in."""
EVERY_RIVAL: Rivals = (heaviest_first, rounded_up)


class Bracket(NamedTuple):
    """What a search has shown."""

    items: list[int] | None
    """The best packing found, if it is worth more than the profit to beat."""
    value: int
    """Its profit, or else the profit to beat."""
    upper: int
    """No packing is worth more."""
    work: int


def bracket(
    lp: Relaxation,
    beat: int = -1,
    *,
    slack: int = 0,
    first: bool = False,
    quota: float = math.inf,
    rivals: Rivals = EVERY_RIVAL,
) -> Bracket:
    """Find the best packing worth more than `beat`, to within `slack`, or show that none is.

    It ends with `upper <= value + slack`, unless `quota` states do not suffice or `first` asks
    for any packing that beats `beat`. The searches take turns by the work they have done, so
    the result is reproducible, and costs at most a few times what the best of them would.

    >>> from refpk.scheme import Knapsack
    >>> bracket(Relaxation(Knapsack([1, 5, 5], [2, 9, 9], 10)))[:3]
    ([1, 2], 18, 18)
    """
    best = Incumbent(lp, beat, slack)
    if lp.profit > beat:
        best.value, best.toggled = lp.profit, ()
    if slack or first:
        best.offer(lp.filled())
    upper, work = lp.bound, 0
    searches = [expanding_core(best)] + [rival(best) for rival in rivals]
    spent = [-HEAD_START] + [0] * len(rivals)
    planned = [0] * len(searches)
    while upper > best.bar and not (first and best.value > beat):
        turn = spent.index(min(spent))
        if work + planned[turn] > quota:
            break
        work += planned[turn]
        cost = next(searches[turn], None)
        if cost is None:
            upper = min(upper, best.bar)
        else:
            planned[turn] = cost
            spent[turn] += cost
    return Bracket(best.items(), best.value, upper, work)
