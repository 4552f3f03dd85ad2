"""The instances that a port promises to handle."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from refpk.errors import InputError, WrongType
from refpk.keywords import keyword
from refpk.model.box import Box, Ends, read_range
from refpk.model.instance import Instance, items_of
from refpk.model.lines import WHOLE_LINE, Span
from refpk.model.numbers import MAX_PARAMETERS, Rational, decimal_places, excerpt, rational
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.cases.signatures import with_keywords_of

MOST_ITEMS = 100_000
"""No case has more items than this."""
_MOST_DECIMALS = 30
_LEAST = {"max_items": 1, "max_abs": 1, "min_items": 0, "max_sum": 1, "decimals": 0}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What a port asks of the numbers in a case; docs/reference/ports.md explains each.

    By default they are integers of any size and sign, with weights of at least 1. These fields are
    the keywords of every public call that takes a domain.
    """

    max_items: int | None = None
    max_abs: int | None = None
    nonnegative: bool = False
    min_items: int = 0
    positive: bool = False
    all_fit: bool = False
    max_sum: int | None = None
    zero_weights: bool = False
    decimals: int = 0
    subset_sum: bool = False


@dataclass(frozen=True, kw_only=True)
class Domain(Limits):
    """The limits, and the range of λ. An *ordinary* knapsack has none, and stands at λ = 0.

    With `pareto` the answer is the whole front. Its weighted sums are the profits at λ ≥ 0.
    """

    span: Span | Box = WHOLE_LINE
    ordinary: bool = False
    pareto: bool = False

    @staticmethod
    @with_keywords_of(Limits)
    def read(
        *,
        plain: bool = False,
        pareto: bool = False,
        lo: Ends = None,
        hi: Ends = None,
        parameters: int = 1,
        **limits: Any,
    ) -> "Domain":
        """Check a caller's keywords. `plain` is the released name for ordinary knapsacks."""
        for name in limits.keys() - {field.name for field in fields(Limits)}:
            raise WrongType(f"the keyword {name!r} is unknown.")
        if not 1 <= (parameters := _whole(parameters, "parameters", 1)) <= MAX_PARAMETERS:
            raise InputError(
                f"{keyword('parameters')} is too large; the limit is {MAX_PARAMETERS}."
            )
        if plain and (lo is not None or hi is not None or parameters > 1):
            ends = f"{keyword('lo')}, {keyword('hi')} and {keyword('parameters')}"
            raise InputError(f"an ordinary knapsack has no λ, so {ends} do not apply.")
        if pareto and (plain or lo is not None or hi is not None):
            others = f"{keyword('plain', True)}, {keyword('lo')} or {keyword('hi')}"
            raise InputError(
                f"{keyword('pareto', True)} is the whole front, and takes no {others}."
            )
        if limits.get("subset_sum") and not plain:
            raise InputError(f"{keyword('subset_sum', True)} needs {keyword('plain', True)}.")
        for name, least in _LEAST.items():
            if name in limits and (limits[name] is not None or not least):
                limits[name] = _whole(limits[name], name, least)
        span = read_range(0 if plain or pareto else lo, 0 if plain else hi, parameters)
        domain = Domain(span=span, ordinary=plain, pareto=bool(pareto), **limits)
        domain._require_cases()
        return domain

    def _require_cases(self) -> None:
        for name, most in (("decimals", _MOST_DECIMALS), ("min_items", MOST_ITEMS)):
            if getattr(self, name) > most:
                raise InputError(f"{keyword(name)} is too large; the limit is {most:,}.")
        if objection := self.objection(self.simplest):
            raise InputError(f"the options rule out every case: the simplest has {objection}.")

    @cached_property
    def spans(self) -> list[Span]:
        """The range of each parameter."""
        return self.span.spans

    @cached_property
    def parameters(self) -> int:
        return len(self.spans)

    @cached_property
    def top(self) -> int | None:
        """No single number is beyond this."""
        return min(filter(None, (self.max_abs, self.max_sum)), default=None)

    @cached_property
    def bars_negatives(self) -> bool:
        return self.nonnegative or self.positive

    @cached_property
    def least_slope(self) -> int:
        return 1 if self.positive and not self.ordinary else 0

    @cached_property
    def most_items(self) -> int:
        """The most items that a generated case can have."""
        by_sum = self.max_sum and self.max_sum // (1 + self.parameters * self.least_slope)
        return min(filter(None, (self.max_items, by_sum, MOST_ITEMS)))

    @cached_property
    def simplest(self) -> Instance:
        """A case on which no sound port is slow."""
        return Instance(1, [(1, 1, [self.least_slope] * self.parameters)] * max(1, self.min_items))

    def takes_size(self, items: int) -> bool:
        return self.min_items <= items <= self.most_items

    def objection(self, instance: Instance) -> str | None:
        """Say why an instance lies outside the domain, if it does."""
        if objection := self._objection_to_content(instance):
            return objection
        return None if self.can_spell(instance) else "too many decimal places"

    def own_objection(self, instance: Instance) -> str | None:
        """Do so for refpk, which takes all rationals, and by default any number of parameters."""
        lenient = replace(self, zero_weights=True)
        if self.parameters == 1 and not self.ordinary:
            lenient = replace(lenient, span=read_range(None, None, instance.parameters))
        return lenient._objection_to_content(instance)

    def _objection_to_content(self, instance: Instance) -> str | None:
        items = instance.items
        if self.max_items is not None and len(items) > self.max_items:
            return f"more than {self.max_items} items"
        if len(items) < self.min_items:
            return f"fewer than {self.min_items} items"
        if items and instance.parameters != self.parameters:
            return counted(instance.parameters, "parameter")
        weights, profits = [item.weight for item in items], [item.intercept for item in items]
        if not self.ordinary:
            profits += [slope for item in items for slope in item.slopes]
        elif any(item.slope for item in items):
            return "a slope"
        return self._objection_to_numbers(instance.capacity, weights, profits)

    def _objection_to_numbers(
        self, capacity: Rational, weights: list[Rational], profits: list[Rational]
    ) -> str | None:
        sizes: list[Rational] = [max(profit, -profit) for profit in profits]
        if not self.zero_weights and 0 in weights:
            return "a weight of 0"
        if self.nonnegative and min(profits, default=0) < 0:
            return "negative data"
        if self.positive and min(profits, default=1) < 1:
            return "a profit below 1"
        if self.subset_sum and profits != weights:
            return "a profit that is not its item's weight"
        if self.all_fit and max(weights, default=0) > capacity:
            return "an item that does not fit"
        if self.max_abs and max([capacity, *weights, *sizes]) > self.max_abs:
            return f"a number beyond {excerpt(self.max_abs)}"
        if self.max_sum and max(capacity, sum(weights), sum(sizes)) > self.max_sum:
            return f"a sum beyond {excerpt(self.max_sum)}"
        return None

    def can_spell(self, instance: Instance) -> bool:
        """Say whether every number has at most as many decimal places as the port takes."""
        numbers = [x for i in instance.items for x in (i.weight, i.intercept, *i.slopes)]
        places = (decimal_places(x) for x in (instance.capacity, *numbers) if type(x) is not int)
        return all(count is not None and count <= self.decimals for count in places)


def _whole(given: object, name: str, least: int) -> int:
    value = rational(given, keyword(name))
    if not isinstance(value, int) or value < least:
        cause = f"{keyword(name)} is {excerpt(value)}"
        raise InputError(f"{cause}; expected a whole number from {least} up.")
    return value


def instance_of(capacity: Rational, columns: Sequence[Sequence[Rational]]) -> Instance:
    """Make an instance of the weights, the intercepts, and the slopes of each parameter."""
    weights, intercepts, *slopes = columns
    if len(slopes) == 1:
        return Instance(capacity, items_of(weights, intercepts, slopes[0]))
    return Instance(capacity, items_of(weights, intercepts, list(zip(*slopes))))


def as_subset_sum(instance: Instance) -> Instance:
    """Return the instance with each item's weight as its profit."""
    weights = [item.weight for item in instance.items]
    return instance_of(instance.capacity, [weights, weights, [0] * len(weights)])


def in_integers(instance: Instance) -> Instance:
    """Return the same problem in integer units."""
    whole = Problem.whole(instance)
    return instance_of(whole.capacity, [whole.weights, *whole.columns])
