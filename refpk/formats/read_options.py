"""What a user may say about a file that the file does not say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from refpk.errors import InputError
from refpk.formats.tables.area import Area
from refpk.keywords import keyword
from refpk.model.numbers import Rational, excerpt

GivenColumns: TypeAlias = Mapping[str, str | int | Sequence[str | int]]
"""For each role a heading or a position from 1; for `slope`, perhaps a list of them."""
Amount: TypeAlias = Rational | str
"""It is still a text if only the table can show what it means, as with 1,500."""

SENSES = ("max", "min")


@dataclass(frozen=True)
class ReadOptions:
    capacity: Amount | None = None
    objectives: Sequence[int] | None = None
    index: int | None = None
    decimal: str | None = None
    summary_rows: str | None = None
    columns: GivenColumns | None = None
    sense: str | None = None
    default_sense: str | None = None
    """The sense of a model that states none."""
    sheet: str | None = None
    cells: Area | None = None
    hidden: str | None = None
    limits: Mapping[str, Amount] = field(default_factory=dict)
    """In place of `capacity`: an amount for each limited column. The first is the weight."""
    category_budgets: bool | None = None
    guessed: bool = False
    """The user has not named the format, so the line breaks must bear the guess out."""

    @property
    def names_columns(self) -> bool:
        return bool(self.columns or self.limits)

    def __post_init__(self) -> None:
        check_choice("decimal", self.decimal, (".", ","))
        check_choice("sense", self.sense, SENSES)
        check_choice("summary_rows", self.summary_rows, ("keep", "skip"))
        check_choice("hidden", self.hidden, ("keep", "skip"))


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse an option that is given, but is none of its choices."""
    if value is not None and value not in choices:
        known = " or ".join(f'"{choice}"' for choice in choices)
        raise InputError(f"{keyword(name)} is {excerpt(value)}; it must be {known}.")
