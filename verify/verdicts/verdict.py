"""What the certifier says, and its JSON."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from refpk.model.box import Box, Place, Range
from refpk.model.display import brief, html_table, short_repr
from refpk.model.lines import Span
from refpk.model.numbers import format_number
from refpk.model.points import Point
from refpk.model.wording import number, place
from verify.account import Account, Report, Unchecked


@dataclass(frozen=True)
class Witness:
    """At λ = `at`, the piece earns less than 1 - ε times what `better_items` earn."""

    at: Place
    piece: int
    better_items: tuple[int, ...]

    __repr__ = short_repr


@dataclass(frozen=True)
class Verdict(Report):
    """The judgement of an answer on the range [lo, hi]. It is true only if it is "certified".

    With several parameters, its ends and each λ are tuples.
    """

    verdict: Literal["certified", "refuted", "undecided"]
    eps: Fraction
    lo: Place
    hi: Place
    reason: str
    fault: str | None = None
    """One word for what is wrong with a refuted answer."""
    witness: Witness | None = None
    worst_ratio: Fraction | None = None
    worst_at: Place | None = None
    """Where the worst ratio is reached, or approached."""
    ratio_at_least: Fraction | None = None
    open_at: Place | None = None
    """The λ that an undecided verdict leaves open."""
    bare: bool = False
    """True if the answer states no breakpoints, so that refpk chose them."""
    hint: str | None = None
    """Another reading under which a refuted answer would pass."""
    eps_source: Literal["option", "answer", "default"] = field(default="option", compare=False)
    """Where `eps` came from."""
    worst_corner: Point | None = field(default=None, compare=False)
    """`worst_at` as (u, v₁, …, vₖ) for λ = v/u. Where u = 0, this gives the exact direction."""
    left: tuple[Unchecked, ...] = field(default=(), compare=False)
    """What the answer states beside its guarantee, and was not confirmed."""

    @property
    def range(self) -> Range:
        """The range from `lo` to `hi`. Not public API."""
        ends: Any = self.lo, self.hi
        return Box(*ends) if isinstance(self.lo, tuple) else Span(*ends)

    def account(self) -> Account:
        account = Account("answer", 1)
        if self.verdict == "certified":
            account.passed += 1
        elif self.verdict == "refuted":
            account.failed += 1
        elif self.open_at is None:
            account.leave("a limit was reached before any λ was decided")
        else:
            account.leave(f"a limit was reached with λ = {place(self.open_at, False)} still open")
        for part in self.left:
            account.leave(part.why, part.count, what=part.what, waived=part.waived)
        return account

    def _document(self) -> dict[str, Any]:
        return verdict_document(self) | {"eps_source": self.eps_source}

    def __repr__(self) -> str:
        facts = ["verdict", "eps", "lo", "hi", "fault", "worst_ratio", "witness", "open_at", "hint"]
        if self.bare:
            facts.append("bare")
        values = {key: getattr(self, key) for key in facts}
        shown = (f"{key}={brief(value)}" for key, value in values.items() if value is not None)
        return f"Verdict({', '.join(shown)})"

    def _repr_html_(self) -> str:
        rows = [("reason", self.reason), ("eps", number(self.eps))]
        if self.worst_ratio is not None:
            rows.append(("worst ratio", number(self.worst_ratio)))
        if self.witness:
            rows.append(("better items", brief(self.witness.better_items)))
        if self.hint:
            rows.append(("hint", self.hint))
        return html_table(self.verdict, [], rows)


def stopped(eps: Fraction, span: Range, cause: str) -> Verdict:
    """Return the verdict of a run that reached a limit before any λ was decided."""
    reason = f"Every λ in {span} is open: {cause}. A higher limit may settle it."
    return Verdict("undecided", eps, span.lo, span.hi, reason)


def formatted(value: Place | None) -> str | list[str] | None:
    if isinstance(value, tuple):
        return [format_number(entry) for entry in value]
    return None if value is None else format_number(value)


def witness_document(witness: Witness) -> dict[str, Any]:
    at, piece, better = witness.at, witness.piece, witness.better_items
    return {"lambda": formatted(at), "piece": piece, "better_items": list(better)}


def verdict_document(verdict: Verdict) -> dict[str, Any]:
    document = {
        "format": "refpk-verdict/1",
        "verdict": verdict.verdict,
        "eps": format_number(verdict.eps),
        "from": formatted(verdict.lo),
        "to": formatted(verdict.hi),
        "reason": verdict.reason,
        "fault": verdict.fault,
        "worst_ratio": formatted(verdict.worst_ratio),
        "worst_lambda": formatted(verdict.worst_at),
        "ratio_at_least": formatted(verdict.ratio_at_least),
        "open_lambda": formatted(verdict.open_at),
        "bare": verdict.bare,
        "hint": verdict.hint,
        "witness": None if verdict.witness is None else witness_document(verdict.witness),
    }
    if isinstance(verdict.range, Box):
        return document | {"format": "refpk-verdict/2", "worst_corner": verdict.worst_corner}
    return document
