"""The main search: lists of states that grow from the LP solution (after Pisinger's minknap).

A state is that solution with some changes made. It is dropped if another is no heavier and earns
no less, or if a bound shows that the changes still undecided cannot make it good enough. The time
does not depend on the size of the capacity.

Where that bound is weak, each item is charged a *toll*, and the search works on the net profits.
The *refund* is the most that a packing of interest pays in tolls; `counting` finds both.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from refpk.knapsack.changes import Change, Rates, changes_of, rates_of
from refpk.knapsack.counting import Tolls, flat_toll, layers
from refpk.knapsack.incumbent import Incumbent, Rest, Steps
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import paced, reserve
from refpk.model.bitsets import members

State: TypeAlias = tuple[int, int, int, int]
"""(weight - capacity, -profit, net profit, a bit a change). Sorted, it follows all that beat it."""

_STEP_COST = 8
_SHORT = 32


def expanding_core(best: Incumbent) -> Steps:
    """Search with ordinary profits, and if that does not end soon, start again with tolls."""
    rest = best.rest()
    allowed = 32 * len(rest.items) + 4000
    for cost in grow(best, rest, None):
        if (allowed := allowed - cost) < 0:
            yield from tolled_core(best)
            return
        yield cost


def tolled_core(best: Incumbent) -> Steps:
    """Search with the tolls that give the best bound."""
    rest = best.rest()
    if found := layers(rest.knapsack):
        distance, heights = found
        most = Incumbent(Relaxation(rest.knapsack._replace(profits=heights)), -1, 0)
        yield from grow(most, most.rest(), None)
        tolls = Tolls([distance * height for height in heights], distance * most.value)
    else:
        toll, count, _ = yield from flat_toll(rest.knapsack, best.needed(rest))
        tolls = Tolls([toll] * len(rest.items), toll * count)
    yield from grow(best, rest, tolls if tolls.refund else None)


class _States:
    """One list, by rising weight and rising profit, with the changes that it has decided."""

    def __init__(self, start: State, hoped: list[Change], price: int, per: int) -> None:
        self.states, self._made = [start], list[Change]()
        # The second bound is the ordinary one: μ = price/per, and every undecided change is made
        # that gains more than μ times its weight. It is left out, with μ = 0, if there is no toll.
        self._price, self._per = price, per
        self._hope = sum(map(self._gain, hoped)) if price else 0

    def _gain(self, change: Change) -> int:
        return max(0, change.profit * self._per - change.weight * self._price)

    def forgo(self, change: Change) -> None:
        self._hope -= self._gain(change)

    def branch(self, change: Change, rates: Rates, needed: int, goal: int) -> None:
        """Keep each state with and without the change, unless it is beaten or cannot win."""
        old, (weight, profit, net, _), bit = self.states, change, 1 << len(self._made)
        bits_a_state = weight.bit_length() + 2 * needed.bit_length() + len(self._made)
        reserve(len(old) * (250 + bits_a_state // 7))
        merged = old + [
            (w + weight, q - profit, n + net, mask | bit) for w, q, n, mask in paced(old)
        ]
        merged.sort()
        gain, per_gain, loss, per_loss = rates
        price, per, hope = self._price, self._per, self._hope
        kept, richest = [], 1
        for state in paced(merged):
            excess, negated, earned, _ = state
            if negated < richest:
                richest = negated
                if excess > 0:
                    alive = (earned - goal) * per_loss >= excess * loss
                else:
                    alive = (earned - goal) * per_gain >= excess * gain
                if alive and (not price or (negated + needed) * per + excess * price <= hope):
                    kept.append(state)
        self.states = kept
        self._made.append(change)

    def richest_within(self, excess: int) -> State | None:
        place = bisect_left(self.states, (excess + 1,))
        return self.states[place - 1] if place else None

    def changed(self, state: State) -> Iterator[int]:
        *_, history = state
        return (item for step in members(history) for item in self._made[step].items)


def grow(best: Incumbent, rest: Rest, tolls: Tolls | None) -> Steps:
    """Decide the changes from both ends, in two lists, and join the two when they meet.

    The near list takes the changes next to the break item. The far list takes the others, which
    cost so much that few of them combine.
    """
    knapsack, refund = rest.knapsack, tolls.refund if tolls else 0
    lp = Relaxation(tolls.net(knapsack) if tolls else knapsack)
    needed, whole = best.needed(rest), lp.order[: lp.split]
    changes = changes_of(lp, knapsack.profits, needed - refund)
    rates, at_break = rates_of(changes), Rates(lp.price, lp.per, lp.price, lp.per)
    whole_profit = knapsack.profit(whole)
    start = (-lp.room, -whole_profit, lp.profit, 0)
    gross_price = best.lp.price if tolls else 0
    near = _States(start, changes, gross_price, best.lp.per)
    far = _States(start, changes, gross_price, best.lp.per)

    def pair(weight: int, profit: int, items: Iterable[int]) -> None:
        """Offer the best packing that these further changes make of a near state."""
        if state := near.richest_within(-weight):
            _, negated_profit, _, _ = state
            if rest.packed + profit - negated_profit > best.value:
                changed = [*near.changed(state), *items]
                best.offer_of(rest, set(whole).symmetric_difference(changed))

    front, back = 0, len(changes)  # The changes between them are undecided.
    due = 4 * len(changes)  # After so many more states, the lists are joined to find a packing.
    while True:
        pair(0, 0, ())
        if due < 0 or front == back:
            due = 8 * (back - front) + 4 * len(far.states) + len(near.states)
            for weight, profit, _, items in changes[front:back]:
                pair(weight, profit, items)
            for state in paced(far.states):
                excess, negated_profit, _, _ = state
                pair(excess + lp.room, -negated_profit - whole_profit, far.changed(state))
        needed = best.needed(rest)
        if front == back or lp.bound + refund < needed or not (near.states and far.states):
            return
        if len(near.states) > max(_SHORT, 2 * len(far.states)):
            back -= 1
            states, change, later = far, changes[back], at_break
        else:
            front += 1
            states, change, later = near, changes[front - 1], rates[front]
        states.forgo(change)
        if change.weight * lp.price - change.net * lp.per <= lp.gap(needed - refund):
            yield len(states.states) + _STEP_COST
            due -= len(states.states)
            states.branch(change, later, needed, needed - refund)
