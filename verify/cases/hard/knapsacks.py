"""Knapsacks that need many states, many nodes, or items far from the break item.

In most of them a few *keys* fill the knapsack exactly, and are slightly less efficient than the
other items. Those cannot fill it, but no LP bound shows that, so they look better until the very
end. Without all the keys a packing loses more than ε, as long as ε is below 1/2. From there on the
greedy packing or the best single item is good enough.

Each function yields drafts of a given height, the best first. The domain may take none of them.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count, pairwise

from verify.cases.dice import Dice, DraftCase
from verify.cases.domain import Domain

_HALF = Fraction(1, 2)
_MOST_KEYS, _MOST_DECOYS = 8, 64
_MOST_SHIFT, _NOISE = 9, 7
_LOSS = 12  # From this on, an item of 9/10 of the capacity is less efficient than the blocker.


def _knapsack(domain: Domain, capacity: int, items: Sequence[tuple[int, int]]) -> DraftCase:
    """Make items of (weight, bonus), whose profit is their weight plus the bonus.

    If slopes cannot be 0 they follow the profits, so that the knapsack is the same at some λ.
    """
    least = domain.least_slope
    ends = [span.hi for span in domain.spans if isinstance(span.hi, Fraction)]
    is_bounded = len(ends) == domain.parameters
    factor = 1 + max(0, math.floor(-sum(ends))) if least and is_bounded else 1
    profits = [weight + (0 if domain.subset_sum else bonus) for weight, bonus in items]
    slopes = [[least * profit] * domain.parameters for profit in profits]
    return capacity, [(w, factor * p, *b) for (w, _), p, b in zip(items, profits, slopes)]


def _half_beyond(d: Dice, crumbs: list[int]) -> int:
    """Return a weight for two keys, such that the crumbs cannot make up for one."""
    spare = 1 - 2 * d.eps if d.eps < _HALF else 1 - d.eps
    return math.floor((sum(crumbs) + d.domain.min_items + 5) / spare) + 1


def _blocked(d: Dice, crumbs: list[int]) -> DraftCase:
    """The most efficient item leaves room for all the crumbs, and for neither of two keys.

    So the keys need a state with no crumbs, which is not the lightest, the richest or the most
    promising. One key stands at each end, so that this holds in the given order and in its reverse.
    """
    half = _half_beyond(d, crumbs)
    key, blocker, last = (half, -1), (half + 1, 2), (half + 1, -3)
    middle = [blocker, *((crumb, 0) for crumb in crumbs)]
    # With equal efficiencies, the given order is the one that a stable sort keeps.
    items = [*middle, key, key, last] if d.domain.subset_sum else [key, *middle, last, key]
    return _knapsack(d.domain, 2 * half, items)


def _crumbs_up_to(d: Dice, total: int) -> list[int]:
    """Return a few weights, in a random order, that add up to every number up to the total."""
    powers = [2**k for k in range(total.bit_length() - 1)]
    return d.shuffled([*powers, total - sum(powers)])


def light_states(d: Dice, states: int) -> Iterator[DraftCase]:
    """The crumbs add up to every number below `states`."""
    yield _blocked(d, _crumbs_up_to(d, states - 1))


def middle_states(d: Dice, states: int) -> Iterator[DraftCase]:
    """One key comes first, so its state lies amid the others while random crumbs keep adding more.

    Each time that a list is thinned out, it may be lost.
    """
    cuts = sorted({0, states, *(d.roll(1, states) for _ in range(states.bit_length() + 2))})
    crumbs = [end - start for start, end in pairwise(cuts)]
    half = _half_beyond(d, crumbs)
    items = [(half, 1), *((crumb, 0) for crumb in crumbs), (half + 1, -3), (half, -1)]
    if d.eps < _HALF:
        yield _knapsack(d.domain, 2 * half, items)


def many_nodes(d: Dice, crumbs: int) -> Iterator[DraftCase]:
    """Branch and bound tries every set of the crumbs before it drops the first item."""
    if d.eps < _HALF:
        yield _blocked(d, list(range(1, crumbs + 1)))
        yield _blocked(d, [1] * crumbs)


def far_item_dropped(d: Dice, crumbs: int) -> Iterator[DraftCase]:
    """The item that must go stands before all the crumbs, and the break item after them."""
    if d.eps < _HALF:
        yield _blocked(d, [1] * crumbs)


def _with_decoys(d: Dice, keys: int, excesses: list[int]) -> DraftCase:
    """Each decoy is a little heavier than a key, so that one fewer of them fits."""
    unused = (keys - 1) * (max(excesses) + 1) + d.domain.min_items
    weight = math.floor(unused / (1 - keys * d.eps)) + 1
    items = [(weight + excess, 1) for excess in excesses] + [(weight, 0)] * keys
    return _knapsack(d.domain, keys * weight, items)


def far_items_packed(d: Dice, decoys: int) -> Iterator[DraftCase]:
    """The break item is the second decoy, and the two keys stand after the last."""
    if d.eps < _HALF:
        for spread in (decoys, 10, 1):
            yield _with_decoys(d, 2, [1 + k % spread for k in range(decoys)])


def far_item_added(d: Dice, decoys: int) -> Iterator[DraftCase]:
    """With the least numbers that will do: the last item fills the gap that the first leaves."""
    if 4 * d.eps < 1:
        yield _knapsack(d.domain, 3, [(2, 1)] * decoys + [(1, 0)])


def heavy_states(d: Dice, states: int) -> Iterator[DraftCase]:
    """The decoys have about so many different sums, and come first by weight and by profit too."""
    for keys in range(_MOST_KEYS, 2, -1):
        decoys = next(n for n in count(keys) if math.comb(n, keys - 1) >= states)
        if keys * d.eps < 1 and decoys <= _MOST_DECOYS:
            spread = max(decoys, states // keys)
            yield _with_decoys(d, keys, [d.roll(1, spread) for _ in range(decoys)])


def one_needed_state(d: Dice, capacity: int) -> Iterator[DraftCase]:
    """Nearly every weight up to the capacity is a state, and one of them fits the last item.

    That state is the heaviest but a few, a light one, or any. A blocker stops greedy completions.
    """
    total = capacity - _LOSS - 2
    if not d.domain.subset_sum and capacity * d.eps < 1 and total > _LOSS**2:
        crumbs = _crumbs_up_to(d, total)
        state = d.pick((total - d.roll(1, _LOSS), total // 10, d.roll(total // 10, total)))
        items = [
            *((crumb, 0) for crumb in crumbs),
            (capacity, -_LOSS - 1),
            (capacity - state, -_LOSS),
        ]
        yield _knapsack(d.domain, capacity, items)


def one_exact_sum(d: Dice, size: int) -> Iterator[DraftCase]:
    """One set of so many random weights fills the knapsack, and all states look alike.

    With smaller weights several sets do, and then a little noise in the profits picks the best.
    """
    for shift in range(_MOST_SHIFT):
        heaviest, noise = max(2, 2**size >> shift), _NOISE if shift > 2 else 0
        weights = [d.roll(1 + heaviest // 8, heaviest) for _ in range(size)]
        # The set has the item that comes last in any usual order, so no search finds it early.
        packed = {0, size - 1, weights.index(min(weights)), weights.index(max(weights))}
        while len(packed) < size // 2:
            packed.add(d.roll(0, size - 1))
        capacity = sum(weights[k] for k in packed)
        if (1 + noise) * capacity * d.eps < 1:
            items = [(weight, noise * weight + d.roll(0, noise)) for weight in weights]
            yield _knapsack(d.domain, capacity, items)
