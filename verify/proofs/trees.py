"""Branch-and-bound trees that show that no packing earns a profit. VIPR has no other means."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from refpk.errors import InternalError, LimitError
from refpk.limits import checkpoint

MAX_DEPTH, MAX_NODES = 400, 2**19


class Pricing(NamedTuple):
    """One way to bound a leaf: the multiplier of an assumed count of items, and the net profits."""

    count_multiplier: int
    count_term: int
    row: int
    net: dict[int, int]
    order: list[int]
    """The items that pay, by net efficiency."""
    costly: list[int]
    """The items to branch on, by falling reduced cost."""


class Leaf(NamedTuple):
    """The LP bound of these net profits, with this multiplier, is low enough."""

    pricing: Pricing
    multiplier: Any


class Branch(NamedTuple):
    item: int
    without: "Tree"
    packed: "Tree"


Tree: TypeAlias = Leaf | Branch
Rule: TypeAlias = Callable[[int, set[int]], int]
"""From the break item and the items decided, to the item to branch on."""


class _TooLarge(Exception):
    pass


def smallest_tree(weights: Sequence[int], pricings: list[Pricing], room: int, needed: int) -> Tree:
    """Try three rules of branching with ever more nodes. Each is far the best on some class."""
    costly = pricings[0].costly
    heaviest = sorted(costly, key=weights.__getitem__, reverse=True)
    rules: list[Rule] = [
        lambda _, decided: next(j for j in costly if j not in decided),
        lambda _, decided: next(j for j in heaviest if j not in decided),
        lambda item, _: item,
    ]
    nodes = MAX_NODES >> 12
    while nodes <= MAX_NODES:
        for rule in rules:
            with suppress(_TooLarge):
                return _tree(weights, pricings, rule, nodes, room, needed)
        nodes *= 8
    limits = f"{MAX_NODES:,} nodes or a depth of {MAX_DEPTH}"
    raise LimitError(f"the VIPR export would be too large: a tree passes {limits}")


def _tree(
    weights: Sequence[int], pricings: list[Pricing], rule: Rule, nodes: int, room: int, needed: int
) -> Tree:
    from gmpy2 import mpq

    profits, decided = pricings[-1].net, set[int]()  # The last pricing assumes no count.

    def grow(room: int, needed: int, count: int) -> Tree:
        nonlocal nodes
        checkpoint()
        if (nodes := nodes - 1) < 0 or len(decided) > MAX_DEPTH:
            raise _TooLarge
        if room < 0:  # A large enough multiplier brings any bound down.
            return Leaf(pricings[-1], mpq(abs(needed) + 1 + sum(map(abs, profits.values()))))
        for pricing in pricings:
            left, bound, item = room, pricing.count_term - pricing.count_multiplier * count, None
            for j in (j for j in pricing.order if j not in decided):
                if weights[j] > left:
                    item = j
                    break
                left, bound = left - weights[j], bound + pricing.net[j]
            mu = mpq(0) if item is None else mpq(pricing.net[item], weights[item])
            if bound + left * mu < needed:
                return Leaf(pricing, mu)
        if item is None:
            raise InternalError("branch and bound finds a packing that the certifier has missed")
        decided.add(item := rule(item, decided))
        without = grow(room, needed, count)
        packed = grow(room - weights[item], needed - profits[item], count + 1)
        decided.remove(item)
        return Branch(item, without, packed)

    return grow(room, needed, 0)
