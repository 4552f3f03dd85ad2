"""What the audit of a front has found, and its JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from refpk.formats.answers.answer_json import piece_document
from refpk.formats.documents import coefficient
from refpk.formats.fronts.points import FrontPoint
from refpk.keywords import keyword
from refpk.model.answer import Piece
from refpk.model.box import Box, Place, Range
from refpk.model.display import html_table
from refpk.model.numbers import Line, format_number
from refpk.model.wording import counted, number, place
from verify.account import Account, Report, Status
from verify.verdicts.verdict import formatted

Listed: TypeAlias = tuple[Line, Any]
"""A point, and what is shown beside it: a text, or something that has `items`, or None."""


class Audit(Report):
    """What the audits of a list of objective points share. One is true only if the points pass."""

    eps: Fraction
    values: list[Line]
    """The points, as they were read."""
    taken_on_trust: int
    """How many of them came without a packing."""
    unread: int
    """How many of those have further columns, which may hold one and were passed over."""
    beyond: list[Line]
    """The points that are impossible: no packing is as good."""
    wrong_packings: list[tuple[Line, str]]
    hint: str | None
    """Another reading of refuted points."""
    is_compared: bool
    """Whether the search for missing packings came to its end."""
    is_bounded: bool
    """Whether every point without a packing was held against the exact optimum."""
    limit: str | None
    """The limit that was reached, if one was."""
    missing: list[Any]
    """The packings that the points lack."""

    def take_in(self, points: Sequence[FrontPoint]) -> None:
        """Note the points that are judged. Not public API."""
        self.values = [point.line for point in points]
        self.taken_on_trust = sum(point.items is None for point in points)
        self.unread = sum(point.unread for point in points)

    def faulty_points(self) -> list[Line]:
        """Return the points that are faults by themselves. Not public API."""
        return [*self.beyond, *(line for line, _ in self.wrong_packings)]

    @property
    def has_fault(self) -> bool:
        return bool(self.missing or self.faulty_points())

    @property
    def finding(self) -> str:
        """The result in a sentence or two."""
        raise NotImplementedError

    def figures(self) -> list[tuple[str, str]]:
        """Return what was measured, as rows of a label and a text. Not public API."""
        raise NotImplementedError

    def sections(self) -> dict[str, list[Listed]]:
        """Return the lists of points that a report shows, by their titles. Not public API."""
        return {
            f"{self._lacking()}, each with a packing": [(p.values, p) for p in self.missing],
            "beyond the optimum, so no packing has them": [(line, None) for line in self.beyond],
            "with a wrong packing": list(self.wrong_packings),
        }

    def _lacking(self) -> str:
        return "missing"

    def run_table(self) -> list[list[str]]:
        """Return a header and a row for each of several runs, or nothing. Not public API."""
        return []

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
        why = (
            "the points' further columns may hold them, but could not be read so; head a list of "
            "items `items`, or a 0/1 vector `x`, or take those columns out"
        )
        account.leave(why, self.unread, what="packing")
        if not self.is_bounded:
            why = (
                "the exact optimum is out of reach, so a point may lie beyond it; give the "
                f"packings, or a longer {keyword('time_limit')}"
            )
            account.leave(why, trusted, what="point")
        return account

    def _document(self) -> dict[str, Any]:
        return {
            "complete": bool(self),
            "verdict": self.verdict,
            "eps": format_number(self.eps),
            "wrong_packings": [
                {"point": listed(line), "reason": why} for line, why in self.wrong_packings
            ],
            "taken_on_trust": self.taken_on_trust,
            "hint": self.hint,
        }

    def _repr_html_(self) -> str:
        rows = self.figures() + [("", str(part)) for part in self.unchecked]
        html = html_table(self.finding, [], rows + ([("hint", self.hint)] if self.hint else []))
        if runs := self.run_table():
            html += html_table("Each run alone", runs[0], runs[1:])
        return html

    def __repr__(self) -> str:
        hint = [f"hint: {self.hint}"] if self.hint else []
        return (
            f"<{type(self).__name__}: {' '.join([self.finding, *map(str, self.unchecked), *hint])}>"
        )


def listed(values: Line) -> list[int | str]:
    return list(map(coefficient, values))


@dataclass(repr=False)
class FrontReport(Audit):
    """The audit of a list of objective points against the weighted sums of a range of λ.

    A point is *extreme* if it alone is the best on some part of the range. `Audit` explains the
    fields that are not explained here.
    """

    eps: Fraction
    span: Range
    points: int = 0
    taken_on_trust: int = 0
    unread: int = 0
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
    """The least share of the optimum that the best of the possible points earns, over all λ."""
    hint: str | None = None
    is_compared: bool = False
    is_bounded: bool = False
    limit: str | None = None
    values: list[Line] = field(default_factory=list)
    ratio_at_least: Fraction | None = None
    """A lower bound on the worst ratio, which is known even where that is too costly to find."""

    @property
    def finding(self) -> str:
        if not self.is_compared:
            return f"{self.verdict}: the points were not compared with the optimum: {self.limit}."
        if self.eps:
            share = f"{format_number(1 - self.eps)} of the optimum"
            checked, found = "weighted sums", f"earns at least {share} for every λ in {self.span}"
            if self.missing:
                found = f"falls short of {share} at some λ in {self.span}"
            found = f"the best of the points {found}"
        else:
            true = counted(self.true_count, "extreme supported point")
            checked, have = "extreme points", self.true_count - len(self.missing)
            found = f"the file has {have:,} of the {true} on {self.span}"
        opening = "no extreme point is missing" if self.verdict == "complete" else self.verdict
        more = f"{keyword('pareto', True)} checks the whole Pareto front"
        return f"{opening}: {found}. Only {checked} were checked; {more}."

    def figures(self) -> list[tuple[str, str]]:
        if self.worst_ratio is None and self.ratio_at_least is not None:
            return [("worst ratio", f"at least {number(self.ratio_at_least, True)}")]
        return [("worst ratio", number(self.worst_ratio, True))]

    def sections(self) -> dict[str, list[Listed]]:
        others = [] if self.eps else self.not_extreme
        return super().sections() | {"not extreme": [(line, None) for line in others]}

    def _lacking(self) -> str:
        at = self.missing_at
        return "missing" if at is None else f"far better at λ = {place(at)}"

    def _document(self) -> dict[str, Any]:
        return {
            "format": "refpk-front/2" if isinstance(self.span, Box) else "refpk-front/1",
            **super()._document(),
            "from": formatted(self.span.lo),
            "to": formatted(self.span.hi),
            "missing": [piece_document(piece) for piece in self.missing],
            "missing_lambda": formatted(self.missing_at),
            "extreme": list(map(listed, self.extreme)),
            "not_extreme": list(map(listed, self.not_extreme)),
            "beyond": list(map(listed, self.beyond)),
            "worst_ratio": formatted(self.worst_ratio),
        }
