"""The instances that a port promises to handle."""

from dataclasses import dataclass
from fractions import Fraction

from refpk.errors import InputError
from refpk.instance import Instance
from refpk.lines import WHOLE_LINE, Point, Span
from refpk.numbers import Number, excerpt
from refpk.problem import Problem


@dataclass(frozen=True)
class Domain:
    """Integers with weights of at least 1, and these bounds. A plain port sees slopes of 0."""

    max_items: int | None = None
    max_abs: int | None = None
    nonnegative: bool = False
    span: Span = WHOLE_LINE
    plain: bool = False

    @staticmethod
    def read(
        max_items: int | None,
        max_abs: int | None,
        nonnegative: bool,
        lo: Number | None,
        hi: Number | None,
        plain: bool,
    ) -> "Domain":
        for name, value in (("max-items", max_items), ("max-abs", max_abs)):
            if value is not None and (type(value) is not int or value < 1):
                raise InputError(f"{name} is {excerpt(value)}; expected a whole number from 1 up.")
        if plain and (lo, hi) != (None, None):
            raise InputError("a plain knapsack has no λ, so --from and --to do not apply.")
        span = Span(Fraction(0), Fraction(0)) if plain else Span.read(lo, hi)
        return Domain(max_items, max_abs, nonnegative, span, plain)

    def objection(self, instance: Instance) -> str | None:
        """Say why an integer instance lies outside the domain, if it does."""
        items = instance.items
        profits = [value for item in items for value in (item.intercept, item.slope)]
        if self.max_items is not None and len(items) > self.max_items:
            return f"more than {self.max_items} items"
        if any(item.weight < 1 for item in items):
            return "a weight of 0"
        if self.plain and any(item.slope for item in items):
            return "a slope"
        if self.nonnegative and min(profits, default=0) < 0:
            return "negative data"
        numbers, top = [instance.capacity, *(item.weight for item in items), *profits], self.max_abs
        if top is not None and not all(-top <= number <= top for number in numbers):
            return f"a number beyond {excerpt(top)}"
        return None


def in_integers(instance: Instance, at: Point | None = None) -> Instance:
    """Return the same problem in integer units; with `at`, the plain knapsack at that λ."""
    whole = Problem.whole(instance)
    lines = (whole.profits(at), [0] * len(whole)) if at else (whole.intercepts, whole.slopes)
    return Instance(whole.capacity, zip(whole.weights, *lines))
