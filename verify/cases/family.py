"""A case, and a family of cases that grow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.model.instance import Instance
from verify.cases.dice import Dice
from verify.cases.domain import Domain


@dataclass(frozen=True, eq=False)
class Family:
    """Cases of one kind at rising *heights*, which count their items or the search they need.

    They are sent on trial: a port gets higher ones while it stays quick, and slowness is no fault.
    """

    name: str
    build: Callable[[Dice, int], Instance | None]
    """It returns None if the domain does not take what it has drawn."""
    heights: Callable[[Domain, Fraction], Sequence[int]]
    """Those that suit a domain and an ε, if any."""
    quick: float
    """The mean time of a port that counts as quick on them, in seconds."""
    easy_up_to: float = 0
    """Up to this height no sound port is slow, so a timeout does count as a failure."""
    fixed_up_to: float = math.inf
    """Greater heights are left to campaigns."""
    draws: int = 1
    """How many cases the fixed set has at each height."""
    share: int = 1
    """Its part of a campaign's effort on large and hard cases."""


class Rung(NamedTuple):
    """One height of a family."""

    family: Family
    height: int

    def __str__(self) -> str:
        return f"{self.family.name}-{self.height}"


class Case(NamedTuple):
    """An instance that is due. It is made only if it is sent, since many are passed over."""

    name: str
    family: str
    make: Callable[[], Instance | InputError | None]
    """It returns the error of a file that is unreadable, or None as `Family.build` does."""
    rung: Rung | None = None
    path: Path | None = None
    is_drawn: bool = False
    """True for one of many random cases, which means nothing by itself."""
    note: str = ""
    """What its file says of it."""

    @staticmethod
    def of(name: str, instance: Instance | InputError, path: Path | None = None) -> "Case":
        note = instance.note if isinstance(instance, Instance) else None
        return Case(name, "fixed", lambda: instance, path=path, note=note or "")
