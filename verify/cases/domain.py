"""The instances that a port promises to handle."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refpk.errors import InputError
from refpk.model.instance import Instance, items_of
from refpk.model.lines import WHOLE_LINE, Point, Span
from refpk.model.numbers import Number, decimal_places, excerpt, spell
from refpk.model.problem import Problem

MOST_ITEMS = 100_000
"""No case has more items than this."""
_MOST_DECIMALS = 30
_LEAST = {"max_items": 1, "max_abs": 1, "min_items": 0, "max_sum": 1, "decimals": 0}
_SWITCHES = ("nonnegative", "plain", "positive", "all_fit", "zero_weights")


@dataclass(frozen=True)
class Domain:
    """By default: integers of any size and sign, with weights of at least 1.

    docs/reference/ports.md explains each field under the name of its flag.
    """

    max_items: int | None = None
    max_abs: int | None = None
    nonnegative: bool = False
    span: Span = WHOLE_LINE
    plain: bool = False
    min_items: int = 0
    positive: bool = False
    all_fit: bool = False
    max_sum: int | None = None
    zero_weights: bool = False
    decimals: int = 0

    @staticmethod
    def read(
        max_items: int | None,
        max_abs: int | None,
        nonnegative: bool,
        lo: Number | None,
        hi: Number | None,
        plain: bool,
        **more: Any,
    ) -> "Domain":
        if plain and (lo, hi) != (None, None):
            raise InputError("a plain knapsack has no λ, so --from and --to do not apply.")
        span = Span(Fraction(0), Fraction(0)) if plain else Span.read(lo, hi)
        domain = Domain(max_items, max_abs, nonnegative, span, plain, **more)
        for name, least in _LEAST.items():
            value = getattr(domain, name)
            if (value is not None or not least) and (type(value) is not int or value < least):
                flag = name.replace("_", "-")
                raise InputError(
                    f"{flag} is {excerpt(value)}; expected a whole number from {least} up."
                )
        for name, most in (("decimals", _MOST_DECIMALS), ("min_items", MOST_ITEMS)):
            if getattr(domain, name) > most:
                raise InputError(f"{name.replace('_', '-')} is too large; the limit is {most:,}.")
        if objection := domain.objection(domain.simplest):
            raise InputError(f"the options rule out every case: the simplest has {objection}.")
        return domain

    def flags(self, *names: str) -> list[str]:
        """Return these options, as far as they are set, as the command line takes them."""
        words = []
        for name in names:
            if value := getattr(self, name):
                words += [
                    "--" + name.replace("_", "-"),
                    *([] if name in _SWITCHES else [spell(value)]),
                ]
        return words

    @property
    def top(self) -> int | None:
        """No single number is beyond this."""
        return min(filter(None, (self.max_abs, self.max_sum)), default=None)

    @property
    def least_slope(self) -> int:
        return int(self.positive and not self.plain)

    @property
    def most_items(self) -> int:
        """The most items that a generated case can have."""
        by_sum = self.max_sum and self.max_sum // (1 + self.least_slope)
        return min(filter(None, (self.max_items, by_sum, MOST_ITEMS)))

    @property
    def simplest(self) -> Instance:
        """A case on which no sound port is slow."""
        return Instance(1, [(1, 1, self.least_slope)] * max(1, self.min_items))

    def objection(self, instance: Instance) -> str | None:
        """Say why an instance lies outside the domain, if it does."""
        items, capacity = instance.items, instance.capacity
        weights, slopes = [item.weight for item in items], [item.slope for item in items]
        profits = [item.intercept for item in items] + ([] if self.plain else slopes)
        numbers = [capacity, *weights, *profits]
        if self.max_items is not None and len(items) > self.max_items:
            return f"more than {self.max_items} items"
        if len(items) < self.min_items:
            return f"fewer than {self.min_items} items"
        if not self.zero_weights and 0 in weights:
            return "a weight of 0"
        if self.plain and any(slopes):
            return "a slope"
        if self.nonnegative and min(profits, default=0) < 0:
            return "negative data"
        if self.positive and min(profits, default=1) < 1:
            return "a profit below 1"
        if self.all_fit and max(weights, default=0) > capacity:
            return "an item that does not fit"
        if self.max_abs is not None and max(*numbers, -min(numbers)) > self.max_abs:
            return f"a number beyond {excerpt(self.max_abs)}"
        if (
            self.max_sum
            and max(capacity, sum(weights), sum(max(p, -p) for p in profits)) > self.max_sum
        ):
            return f"a sum beyond {excerpt(self.max_sum)}"
        return None if self.can_spell(instance) else "too many decimal places"

    def can_spell(self, instance: Instance) -> bool:
        """Say whether every number has at most as many decimal places as the port takes."""
        numbers = [x for i in instance.items for x in (i.weight, i.intercept, i.slope)]
        places = (decimal_places(x) for x in (instance.capacity, *numbers) if type(x) is not int)
        return all(count is not None and count <= self.decimals for count in places)


def in_integers(instance: Instance, at: Point | None = None) -> Instance:
    """Return the same problem in integer units; with `at`, the plain knapsack at that λ."""
    whole = Problem.whole(instance)
    lines = (whole.profits(at), [0] * len(whole)) if at else (whole.intercepts, whole.slopes)
    return Instance(whole.capacity, items_of(whole.weights, *lines))
