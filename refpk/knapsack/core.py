"""The main search: lists of states that grow from the LP solution (after Pisinger's minknap).

A state is that solution with some changes made. It is dropped if another is no heavier and earns
no less, or if a bound shows that the changes still undecided cannot make it good enough. The time
does not depend on the size of the capacity.

Where that bound is weak, the search starts again on the net profits that `counting` gets from a
cardinality constraint.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from refpk.knapsack.changes import Change, Rates, changes_of, rates_of
from refpk.knapsack.counting import Penalties, cardinality_bound, layers
from refpk.knapsack.incumbent import Incumbent, Rest, Steps
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import paced, reserve
from refpk.model.bitsets import members

State: TypeAlias = tuple[int, int, int, int]
"""(weight - capacity, -profit, net profit, a bit a change). Sorted, it follows all that beat it."""

_STEP_COST = 8
_SHORT = 32


def expanding_core(best: Incumbent) -> Steps:
    """Search with ordinary profits, and if that does not end soon, start again with net ones."""
    rest = best.rest()
    allowed = 32 * len(rest.items) + 4000
    for cost in grow(best, rest, None):
        if (allowed := allowed - cost) < 0:
            yield from penalised_core(best)
            return
        yield cost


def penalised_core(best: Incumbent) -> Steps:
    """Search with the penalties that give the best bound."""
    rest = best.rest()
    if found := layers(rest.knapsack):
        distance, heights = found
        most = Incumbent(Relaxation(rest.knapsack._replace(profits=heights)), -1, 0)
        yield from grow(most, most.rest(), None)
        penalties = Penalties([distance * height for height in heights], distance * most.value)
    else:
        count_multiplier, count, _ = yield from cardinality_bound(rest.knapsack, best.needed(rest))
        penalties = Penalties([count_multiplier] * len(rest.items), count_multiplier * count)
    yield from grow(best, rest, penalties if penalties.count_term else None)


class _States:
    """One list, by rising weight and rising profit, with the changes that it has decided."""

    def __init__(self, start: State, hoped: list[Change], mu_num: int, mu_den: int) -> None:
        self.states, self._made = [start], list[Change]()
        # The second bound is the ordinary one: every undecided change is made that gains more than
        # μ times its weight. It is left out, with μ = 0, if there are no penalties.
        self._mu_num, self._mu_den = mu_num, mu_den
        self._hope = sum(map(self._gain, hoped)) if mu_num else 0

    def _gain(self, change: Change) -> int:
        return max(0, change.profit * self._mu_den - change.weight * self._mu_num)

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
        mu_num, mu_den, hope = self._mu_num, self._mu_den, self._hope
        kept, richest = [], 1
        for state in paced(merged):
            excess, negated, earned, _ = state
            if negated < richest:
                richest = negated
                if excess > 0:
                    alive = (earned - goal) * per_loss >= excess * loss
                else:
                    alive = (earned - goal) * per_gain >= excess * gain
                if alive and (not mu_num or (negated + needed) * mu_den + excess * mu_num <= hope):
                    kept.append(state)
        self.states = kept
        self._made.append(change)

    def richest_within(self, excess: int) -> State | None:
        place = bisect_left(self.states, (excess + 1,))
        return self.states[place - 1] if place else None

    def changed(self, state: State) -> Iterator[int]:
        *_, history = state
        return (item for step in members(history) for item in self._made[step].items)


def grow(best: Incumbent, rest: Rest, penalties: Penalties | None) -> Steps:
    """Decide the changes from both ends, in two lists, and join the two when they meet.

    The near list takes the changes next to the break item. The far list takes the others, which
    cost so much that few of them combine.
    """
    knapsack, count_term = rest.knapsack, penalties.count_term if penalties else 0
    lp = Relaxation(penalties.net(knapsack) if penalties else knapsack)
    needed, whole = best.needed(rest), lp.order[: lp.split]
    changes = changes_of(lp, knapsack.profits, needed - count_term)
    rates, at_break = rates_of(changes), Rates(lp.mu_num, lp.mu_den, lp.mu_num, lp.mu_den)
    whole_profit = knapsack.profit(whole)
    start = (-lp.room, -whole_profit, lp.profit, 0)
    gross_mu_num = best.lp.mu_num if penalties else 0
    near = _States(start, changes, gross_mu_num, best.lp.mu_den)
    far = _States(start, changes, gross_mu_num, best.lp.mu_den)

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
        if front == back or lp.bound + count_term < needed or not (near.states and far.states):
            return
        if len(near.states) > max(_SHORT, 2 * len(far.states)):
            back -= 1
            states, change, later = far, changes[back], at_break
        else:
            front += 1
            states, change, later = near, changes[front - 1], rates[front]
        states.forgo(change)
        if change.weight * lp.mu_num - change.net * lp.mu_den <= lp.gap(needed - count_term):
            yield len(states.states) + _STEP_COST
            due -= len(states.states)
            states.branch(change, later, needed, needed - count_term)
