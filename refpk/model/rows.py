"""The constraints in integers: each limit is a *row*, whose packed terms sum to at most that."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from refpk.model.instance import Instance
from refpk.model.numbers import Rational, in_common_units


class Row(NamedTuple):
    """Whole coefficients with no common divisor, by item, and the most that they may sum to."""

    terms: dict[int, int]
    limit: int
    constraint: int | None = None
    """The position of the constraint from which it comes."""

    @staticmethod
    def of(terms: dict[int, Rational], limit: Rational, constraint: int | None = None) -> "Row":
        """Scale a row. Rounding its limit down then loses no packing, and tightens the LP."""
        whole, scale = in_common_units(terms.values())
        common = math.gcd(*whole) or 1
        reduced = {item: factor // common for item, factor in zip(terms, whole) if factor}
        return Row(reduced, limit * scale // common, constraint)


def rows_of(instance: Instance) -> Iterator[Row]:
    """Yield a row for each `at_most`, and a negated one for each `at_least`, in that order."""
    for position, constraint in enumerate(instance.constraints):
        terms = dict(constraint.terms(len(instance.items)))
        if constraint.at_most is not None:
            yield Row.of(terms, constraint.at_most, position)
        if constraint.at_least is not None:
            negated = {item: -factor for item, factor in terms.items()}
            yield Row.of(negated, -constraint.at_least, position)
