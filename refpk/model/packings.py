"""What a packing is: distinct items of the instance, which keep its capacity and constraints."""

from collections import Counter, defaultdict

from refpk.model.bitsets import Bits, mask_within, members
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt, format_decimal, format_number
from refpk.model.points import Packing
from refpk.model.problem import Problem

_MOST_NAMED = 3


class NotAPacking(Exception):
    """`fault` is one word. The message goes on from a subject, such as "Piece 3"."""

    def __init__(self, fault: str, predicate: str) -> None:
        super().__init__(predicate)
        self.fault = fault


def _sum_against(total: str, side: str, limit: str) -> str:
    return f"its sum is {total}, and must be at {side} {limit}"


class Tally:
    """Adds up sets of items. A set mostly differs from the last in few, so only those count."""

    def __init__(self, instance: Instance, parameters: int = 1) -> None:
        self._instance, self.whole = instance, Problem.whole(instance, parameters)
        self._mask, self._sums = 0, [0] * (1 + len(self.whole.columns))
        self._rooms = [row.limit for row in self.whole.rows]
        self._terms = defaultdict[int, list[tuple[int, int]]](list)
        for number, row in enumerate(self.whole.rows):
            for item, factor in row.terms.items():
                self._terms[item].append((number, factor))

    def packing(self, items: Bits | tuple[int, ...]) -> Packing:
        """Return the items' packing, in the units of `whole`, or raise NotAPacking."""
        mask = mask_within(items, len(self.whole))
        if mask is None:
            raise self._why_no_set(members(items.mask) if isinstance(items, Bits) else items)
        added, removed = members(mask & ~self._mask), members(self._mask & ~mask)
        for k, column in enumerate((self.whole.weights, *self.whole.columns)):
            self._sums[k] += sum(map(column.__getitem__, added))
            self._sums[k] -= sum(map(column.__getitem__, removed))
        for sign, changed in ((1, added), (-1, removed)) if self._rooms else ():
            for item in changed:
                for number, factor in self._terms[item]:
                    self._rooms[number] -= sign * factor
        self._mask = mask
        weight, *values = self._sums
        if weight > self.whole.capacity:
            load = format_number(sum(self._instance.items[i].weight for i in members(mask)))
            room = format_number(self._instance.capacity)
            cause = f"is overweight: its items weigh {load}; the capacity is {room}"
            if self.whole.rows and "weight" in (self._instance.headings or {}):
                cause = f"breaks {self.whole.limits_called[0]}: {_sum_against(load, 'most', room)}"
            raise NotAPacking("overweight", cause)
        rows = zip(self.whole.rows, self._rooms)
        if broken := [
            row.constraint for row, left in rows if left < 0 and row.constraint is not None
        ]:
            raise self._broken(broken, mask)
        return Packing(tuple(values), mask)

    def _broken(self, positions: list[int], mask: int) -> NotAPacking:
        position, *others = dict.fromkeys(positions)
        constraint = self._instance.constraints[position]
        total = sum(factor for i, factor in constraint.terms(len(self.whole)) if mask >> i & 1)
        side, limit = "least", constraint.at_least or 0
        if constraint.at_most is not None and total > constraint.at_most:
            side, limit = "most", constraint.at_most
        how = _sum_against(format_decimal(total), side, format_decimal(limit))
        called = self._instance.constraint_called
        cause = f"breaks {called(position)}"
        if not (constraint.name and constraint.kind in ("required", "needs")):
            cause += f": {how}"
        if others:
            more = f", and {len(others) - _MOST_NAMED:,} more" if others[_MOST_NAMED:] else ""
            cause += f". It also breaks {', '.join(map(called, others[:_MOST_NAMED]))}{more}"
        return NotAPacking("broken-constraint", cause)

    def _why_no_set(self, items: tuple[int, ...]) -> NotAPacking:
        if min(items) < 0 or max(items) >= len(self.whole):
            unknown = excerpt(min(items) if min(items) < 0 else max(items))
            there = f"the instance has {len(self.whole)} items, counted from 0"
            return NotAPacking("unknown-item", f"packs the unknown item {unknown}; {there}")
        return NotAPacking("repeated-item", f"repeats item {Counter(items).most_common(1)[0][0]}")
