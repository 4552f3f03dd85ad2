"""The record of a family of cases, and the form in which a family drafts a case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from verify.cases.domain import Domain

Rows: TypeAlias = Sequence[tuple[int, ...]]
"""Items as (weight, intercept, slope₁, …). The slopes that a row lacks are 0."""
DraftCase: TypeAlias = tuple[int, Rows]
"""A capacity and items in integers, not yet fitted to a domain."""
_Build = TypeVar("_Build")


class FixedCase(NamedTuple):
    name: str
    note: str | None
    draft: DraftCase


@dataclass(frozen=True)
class Family(Generic[_Build]):
    """A seed picks families by their places in a list, so the lists must keep their order."""

    name: str
    build: _Build
    note: str | None = None
    """The fault at which it is aimed."""
    share: int = 1
    """How often it is drawn, beside the others in its list."""
    needs_slopes: bool = False
    needs_several: bool = False
    at_the_edge: bool = False
    """True if it needs one parameter, and a limit on the numbers."""
    sum_reaches: int = 0
    """How large the domain must let a sum become."""
    is_hard: bool = False
    """True for a class of instances on which searches are slow."""

    def suits(self, domain: Domain) -> bool:
        if self.needs_slopes and domain.ordinary:
            return False
        if self.needs_several and domain.parameters == 1:
            return False
        if self.at_the_edge and (domain.parameters > 1 or domain.top is None):
            return False
        largest_sum = domain.max_sum or (domain.max_abs or self.sum_reaches) * domain.most_items
        return self.sum_reaches <= largest_sum


def by_share(families: Sequence[Family[_Build]]) -> list[Family[_Build]]:
    """Return a list to draw from, in which each family stands as often as its share says."""
    return [family for family in families for _ in range(family.share)]
