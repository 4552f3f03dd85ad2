"""The one source of chance for cases, which serves seeded runs and hypothesis alike.

Low rolls give simple instances, which is what lets hypothesis shrink them.
"""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import TypeAlias, TypeVar

from verify.cases.domain import Domain

Rows: TypeAlias = Sequence[tuple[int, ...]]
"""Items as (weight, intercept, slope₁, …). The slopes that a row lacks are 0."""
DraftCase: TypeAlias = tuple[int, Rows]
"""A capacity and items in integers, not yet fitted to a domain."""
_T = TypeVar("_T")

WORDS = (2**7, 2**8, 2**15, 2**16, 2**24, 2**31, 2**32, 2**53, 2**63, 2**64, 2**127)
_DECADES = (10**3, 10**4, 10**6, 10**7, 10**9, 10**10, 10**12, 10**15, 10**18, 10**30)


@dataclass(frozen=True)
class Dice:
    """A source of integers, with what the families should know of the port."""

    roll: Callable[[int, int], int]
    domain: Domain
    eps: Fraction
    random_bytes: Callable[[int], bytes] | None = None
    """A quicker source for many rolls at once, if there is one."""

    @staticmethod
    def seeded(seed: str, domain: Domain, eps: Fraction) -> "Dice":
        source = Random(seed)
        bits = source.getrandbits

        def roll(least: int, most: int) -> int:
            # This is three times as fast as `randint`, and the spare bits make it as good as even.
            count = most - least + 1
            return least + bits(count.bit_length() + 12) % count

        return Dice(roll, domain, eps, source.randbytes)

    def rolls(self, least: int, most: int, count: int) -> list[int]:
        if self.random_bytes is None or (choices := most - least + 1) > 2**24:
            return [self.roll(least, most) for _ in range(count)]
        words = struct.unpack(f"<{count}I", self.random_bytes(4 * count))
        return [least + word % choices for word in words]

    def one_in(self, count: int) -> bool:
        return self.roll(1, count) == count

    def pick(self, options: Sequence[_T]) -> _T:
        return options[self.roll(0, len(options) - 1)]

    def shuffled(self, values: Sequence[_T]) -> list[_T]:
        left = list(values)
        return [left.pop(self.roll(0, len(left) - 1)) for _ in values]

    def around(self, size: int) -> int:
        """Return 0 … size, or a negative of those where the domain has them."""
        return self.roll(0 if self.domain.nonnegative else -size, size)

    def count(self, least: int, most: int) -> int:
        most = min(most, self.domain.max_items or most)
        return self.roll(min(least, most), most)

    def large(self, headroom: int = 1, among: Sequence[int] = WORDS + _DECADES) -> int:
        """Return a notorious magnitude that still lies in the domain when multiplied."""
        if self.domain.top is None:
            return self.pick(among)
        top = max(1, self.domain.top // headroom)
        return self.pick([*(size for size in among if size < top), top, top])

    def capacity(self, rows: Rows) -> int:
        """Return a capacity at, or one off, the weight of some of the items; or any."""
        weights = [row[0] for row in rows]
        if self.one_in(4):
            return self.roll(0, sum(weights) + 1)
        return max(0, sum(w for w in weights if self.roll(0, 1)) + self.pick((0, 0, -1, 1)))

    def knapsack(self, lines: Sequence[tuple[int, int]]) -> DraftCase:
        """Give lines small weights; often just one of them fits."""
        heaviest = self.pick((0, 1, 3, 10))
        rows = [(self.roll(1, heaviest or 1), a, b) for a, b in lines]
        return self.capacity(rows) if heaviest else 1, rows
