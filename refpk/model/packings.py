"""What a packing is: distinct items of the instance, whose weights sum to at most its capacity."""

from collections import Counter

from refpk.model.bitsets import Bits, mask_within, members
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt, format_number
from refpk.model.points import Packing
from refpk.model.problem import Problem


class NotAPacking(Exception):
    """`fault` is one word. The message goes on from a subject, such as "Piece 3"."""

    def __init__(self, fault: str, predicate: str) -> None:
        super().__init__(predicate)
        self.fault = fault


class Tally:
    """Adds up sets of items. A set mostly differs from the last in few, so only those count."""

    def __init__(self, instance: Instance, parameters: int = 1) -> None:
        self._instance, self.whole = instance, Problem.whole(instance, parameters)
        self._mask, self._sums = 0, [0] * (1 + len(self.whole.columns))

    def packing(self, items: Bits | tuple[int, ...]) -> Packing:
        """Return the items' packing, in the units of `whole`, or raise NotAPacking."""
        mask = mask_within(items, len(self.whole))
        if mask is None:
            raise self._why_no_set(members(items.mask) if isinstance(items, Bits) else items)
        added, removed = members(mask & ~self._mask), members(self._mask & ~mask)
        for k, column in enumerate((self.whole.weights, *self.whole.columns)):
            self._sums[k] += sum(map(column.__getitem__, added))
            self._sums[k] -= sum(map(column.__getitem__, removed))
        self._mask = mask
        weight, *values = self._sums
        if weight > self.whole.capacity:
            load = format_number(sum(self._instance.items[i].weight for i in members(mask)))
            room = format_number(self._instance.capacity)
            cause = f"is overweight: its items weigh {load}; the capacity is {room}"
            raise NotAPacking("overweight", cause)
        return Packing(tuple(values), mask)

    def _why_no_set(self, items: tuple[int, ...]) -> NotAPacking:
        if min(items) < 0 or max(items) >= len(self.whole):
            unknown = excerpt(min(items) if min(items) < 0 else max(items))
            there = f"the instance has {len(self.whole)} items, counted from 0"
            return NotAPacking("unknown-item", f"packs the unknown item {unknown}; {there}")
        return NotAPacking("repeated-item", f"repeats item {Counter(items).most_common(1)[0][0]}")
