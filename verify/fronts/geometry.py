"""What the audit of a front needs to know of its points, for one parameter or for several."""

from fractions import Fraction
from typing import NamedTuple, Protocol

from refpk.model.answer import Answer, Piece
from refpk.model.numbers import Line

QUOTA_FOR_BOUND = 20_000


class Sorting(NamedTuple):
    """The points by how they stand to the exact answer, and its pieces that no point has."""

    extreme: list[Line]
    not_extreme: list[Line]
    beyond: list[Line]
    missing: list[Piece]


class Comparison(NamedTuple):
    """The points' worst ratio, and a packing that beats them all by too much at a λ, if any."""

    worst_ratio: Fraction | None
    better: Piece | None = None
    at: Fraction | tuple[Fraction, ...] | None = None


class Geometry(Protocol):
    def clearly_beyond(self, lines: list[Line]) -> list[Line]:
        """Return those of some points that a quick bound puts above p*, where they are the best."""

    def compare(self, lines: list[Line], eps: Fraction) -> Comparison:
        """Let the best of some points count at each λ. Raise LimitError if that stays open."""

    def sort_out(self, optimum: Answer, points: list[Line]) -> Sorting:
        """Hold distinct points against the exact answer."""
