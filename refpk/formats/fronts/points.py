"""A list of objective points, with their packings if the file has them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.answers.answer_json import read_items
from refpk.formats.compact import Items
from refpk.formats.objectives import are_positions
from refpk.keywords import keyword
from refpk.model.constraint import item_numbers
from refpk.model.instance import Instance
from refpk.model.names import Names
from refpk.model.numbers import Line, Rational
from refpk.model.wording import counted


class FrontPoint(NamedTuple):
    line: Line
    """Its objectives, each exact: the intercept, and a slope for each parameter."""
    items: Items | list[int] | None = None
    unread: bool = False
    """No packing was read, but something that looks like one was passed over."""
    extreme: bool | None = None
    """Whether the file calls it an extreme supported point, if it says."""
    doubtful_line: int | None = None
    """Its line, if that may as well be a header that numbers the columns."""

    @property
    def stored_items(self) -> Items | None:
        return tuple(self.items) if isinstance(self.items, list) else self.items


class ListedFront(NamedTuple):
    points: list[FrontPoint]
    eps: Fraction | None = None
    """The ε within which the file claims to cover the whole front."""
    runs: Sequence[Sequence[int]] = ()
    """The positions of each run's points, if the file holds several runs."""


@dataclass(frozen=True)
class FrontOptions:
    instance: Instance
    columns: Sequence[int] | None = None
    """The objectives, counted from 1 among all of a line's columns or of a point's values."""
    objectives: Sequence[int] | None = None
    """Likewise, but among the objectives alone; they pick the instance's too."""
    decimal: str | None = None
    first_item: int = 0
    pareto: bool = False
    """Whether the points are judged as a whole front, so that claims about that are read."""

    @cached_property
    def names(self) -> Names:
        return Names(self.instance)

    @cached_property
    def called(self) -> frozenset[str | None]:
        return frozenset(item.name for item in self.instance.items)

    @property
    def wanted(self) -> int:
        """How many of a point's values are read."""
        return len(self.objectives) if self.objectives else 1 + self.instance.parameters

    def items(self, listed: object) -> list[int]:
        """Return the positions of the items that a file lists by number or by name."""
        numbers = item_numbers(read_items(listed, self.names, self.first_item))
        return [item - self.first_item for item in numbers]

    def picked(self, count: int, found: str = "") -> list[int]:
        """Return which of so many values are the objectives, from 0. `found` lists them."""
        wanted, chosen = self.wanted, self.columns or self.objectives
        fits = chosen is not None and len(chosen) == wanted and are_positions(chosen, count)
        # A front with just enough values is one of the chosen objectives alone.
        if self.columns is None and count == wanted and (count == 2 or not fits):
            return list(range(count))
        if chosen and fits:
            return [k - 1 for k in chosen]
        if self.columns:
            option = keyword("front_columns")
            raise InputError(f"{option} must name {wanted} different ones from 1 to {count}.")
        cause = f"the file has {counted(count, 'column')} of numbers{found}"
        cause += f", and the instance has {wanted} objectives"
        if count < wanted:
            raise InputError(f"{cause}.")
        raise InputError(
            f"{cause}; give their positions with {keyword('front_columns')}. Each point must have "
            "a row of its own."
        )


def as_line(values: Sequence[Rational]) -> tuple[Rational, ...]:
    """Return a point's values as intercept and slopes. One value alone has the slope 0."""
    return (values[0], 0) if len(values) == 1 else tuple(values)


def opposite(points: list[FrontPoint]) -> list[FrontPoint]:
    """Return a minimiser's points as ours."""
    return [point._replace(line=tuple(-value for value in point.line)) for point in points]
