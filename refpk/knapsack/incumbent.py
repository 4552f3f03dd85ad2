"""What the searches of one knapsack share: the best packing so far, and the items still open."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from refpk.knapsack.relaxation import Relaxation
from refpk.model.scheme import Knapsack

Steps: TypeAlias = Iterator[int]
"""A search. It yields its next step's cost, in states, and ends when nothing beats `cutoff`."""


class Rest(NamedTuple):
    """The items that reduced costs leave open, most efficient first, as a knapsack of their own.

    Its weights and profits are positive, and its capacity is a multiple of the weights' gcd.
    """

    knapsack: Knapsack
    items: list[int]
    """Each one's number in the whole knapsack."""
    inside: int
    """So many of them, from the first on, are among the LP's whole items."""
    packed: int
    """The profit of the items that are fixed inside the knapsack."""
    divisor: int
    """The greatest common divisor of its profits: every packing of it earns a multiple of this."""


@dataclass(slots=True)
class Incumbent:
    """The profit to beat, and the packing that has it if it was found here."""

    lp: Relaxation
    value: int
    slack: int
    toggled: Iterable[int] | None = None
    """Where the packing differs from the LP's whole items."""

    @property
    def cutoff(self) -> int:
        """Only a packing worth more than this is still looked for."""
        return self.value + self.slack

    def rest(self) -> Rest:
        """Fix every item that all packings above the cutoff treat alike."""
        lp, (weights, profits, _) = self.lp, self.lp.knapsack
        inside, outside = lp.open_items(self.cutoff + 1)
        inside = [item for item in inside if weights[item]]
        items = inside + outside
        sizes, gains = [weights[i] for i in items], [profits[i] for i in items]
        room = lp.room + sum(sizes[: len(inside)])
        knapsack = Knapsack(sizes, gains, room - room % (math.gcd(*sizes) or 1))
        packed = lp.profit - sum(gains[: len(inside)])
        return Rest(knapsack, items, len(inside), packed, math.gcd(*gains) or 1)

    def needed(self, rest: Rest) -> int:
        """Return the least profit with which a packing of the rest passes the cutoff."""
        return max(0, (self.cutoff - rest.packed) // rest.divisor + 1) * rest.divisor

    def offer(self, items: list[int]) -> None:
        if (value := self.lp.knapsack.profit(items)) > self.value:
            self.value, self.toggled = value, self._toggle(items)

    def offer_of(self, rest: Rest, chosen: Iterable[int]) -> None:
        """Offer a packing of the rest, together with the items that are fixed inside."""
        chosen = set(chosen)
        if (value := rest.packed + rest.knapsack.profit(chosen)) > self.value:
            changed = chosen.symmetric_difference(range(rest.inside))
            self.value, self.toggled = value, [rest.items[k] for k in changed]

    def items(self) -> list[int] | None:
        return None if self.toggled is None else sorted(self._toggle(self.toggled))

    def _toggle(self, items: Iterable[int]) -> set[int]:
        return set(self.lp.order[: self.lp.split]).symmetric_difference(items)
