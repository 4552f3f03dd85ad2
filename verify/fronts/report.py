"""What the audit of a front has found, and its JSON."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from refpk.formats.answers.answer_json import piece_document
from refpk.formats.documents import coefficient
from refpk.keywords import keyword
from refpk.model.answer import Piece
from refpk.model.box import Box, Place, Range
from refpk.model.numbers import Line, format_number
from verify.account import Account, Report, Status
from verify.verdicts.verdict import formatted


@dataclass(repr=False)
class FrontReport(Report):
    """The audit of a list of objective points. It is true only if they pass it.

    A point is *extreme* if it alone is the best on some part of the range.
    """

    eps: Fraction
    span: Range
    points: int = 0
    taken_on_trust: int = 0
    """How many of the points came without a packing."""
    unread: int = 0
    """How many of those have further columns, which may hold one and were passed over."""
    extreme: list[Line] = field(default_factory=list)
    not_extreme: list[Line] = field(default_factory=list)
    missing: list[Piece] = field(default_factory=list)
    """Packings that the points lack. At ε > 0 it is one, at a λ where it is too much better."""
    missing_at: Place | None = None
    """At ε > 0, that λ."""
    true_count: int = 0
    """At ε = 0, how many extreme points there are."""
    beyond: list[Line] = field(default_factory=list)
    """Above p* at some λ of the range: no packing has these objective values."""
    wrong_packings: list[tuple[Line, str]] = field(default_factory=list)
    worst_ratio: Fraction | None = None
    hint: str | None = None
    """Another reading under which refuted points would pass."""
    is_compared: bool = False
    """Whether the search for missing packings came to its end."""
    is_bounded: bool = False
    """Whether every point without a packing was held against the exact optimum."""
    limit: str | None = None
    """The limit that was reached, if one was."""

    @property
    def has_fault(self) -> bool:
        return bool(self.missing or self.beyond or self.wrong_packings)

    @property
    def verdict(self) -> str:
        """One of "complete" (at ε = 0), "certified" (above it), "refuted" and "undecided"."""
        if self.status == Status.DONE:
            return "certified" if self.eps else "complete"
        return "refuted" if self.has_fault else "undecided"

    def account(self) -> Account:
        account = Account("front", 1)
        if self.has_fault:
            account.failed += 1
        elif self.is_compared:
            account.passed += 1
        elif self.limit:
            account.leave(self.limit)
        trusted = self.taken_on_trust
        account.leave(
            "the points came without them", trusted - self.unread, what="packing", waived=True
        )
        why = "the points' further columns were passed over, and may hold them"
        account.leave(why, self.unread, what="packing", waived=True)
        if not self.is_bounded:
            why = (
                "the exact optimum is out of reach, so a point may lie beyond it; give the "
                f"packings, or a longer {keyword('time_limit')}"
            )
            account.leave(why, trusted, what="point")
        return account

    def _document(self) -> dict[str, Any]:
        def listed(points: list[Line]) -> list[list[Any]]:
            return [[*map(coefficient, point)] for point in points]

        return {
            "format": "refpk-front/2" if isinstance(self.span, Box) else "refpk-front/1",
            "complete": bool(self),
            "from": formatted(self.span.lo),
            "to": formatted(self.span.hi),
            "missing": [piece_document(piece) for piece in self.missing],
            "missing_lambda": formatted(self.missing_at),
            "extreme": listed(self.extreme),
            "not_extreme": listed(self.not_extreme),
            "beyond": listed(self.beyond),
            "wrong_packings": [
                {"point": [*map(coefficient, line)], "reason": why}
                for line, why in self.wrong_packings
            ],
            "worst_ratio": formatted(self.worst_ratio),
            "verdict": self.verdict,
            "eps": format_number(self.eps),
            "taken_on_trust": self.taken_on_trust,
            "hint": self.hint,
        }
