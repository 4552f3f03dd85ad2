"""What the certifier says, and its JSON."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from refpk.model.display import brief, html_table, short_repr
from refpk.model.numbers import End, spell
from refpk.model.wording import number


@dataclass(frozen=True)
class Witness:
    """At λ = `at`, the piece earns less than 1 - ε times what `better_items` earn."""

    at: Fraction
    piece: int
    better_items: tuple[int, ...]

    __repr__ = short_repr


@dataclass(frozen=True)
class Verdict:
    """The judgement of an answer on the range [lo, hi]. It is true only if it is "certified"."""

    verdict: Literal["certified", "refuted", "undecided"]
    eps: Fraction
    lo: End
    hi: End
    reason: str
    fault: str | None = None
    """One word for what is wrong with a refuted answer."""
    witness: Witness | None = None
    worst_ratio: Fraction | None = None
    worst_at: End | None = None
    """Where the worst ratio is reached, or approached."""
    ratio_at_least: Fraction | None = None
    open_at: End | None = None
    """The λ that an undecided verdict leaves open."""
    bare: bool = False
    """True if the answer states no breakpoints, so that refpk chose them."""
    hint: str | None = None
    """Another reading under which a refuted answer would pass."""

    def __bool__(self) -> bool:
        return self.verdict == "certified"

    def __repr__(self) -> str:
        facts = ["verdict", "eps", "lo", "hi", "fault", "worst_ratio", "witness", "open_at", "hint"]
        shown = (
            f"{key}={brief(value)}" for key in facts if (value := getattr(self, key)) is not None
        )
        return f"Verdict({', '.join(shown)}{', bare=True' * self.bare})"

    def _repr_html_(self) -> str:
        rows = [("reason", self.reason), ("eps", number(self.eps))]
        rows += [] if self.worst_ratio is None else [("worst ratio", number(self.worst_ratio))]
        rows += [("better items", brief(self.witness.better_items))] if self.witness else []
        return html_table(self.verdict, [], rows + ([("hint", self.hint)] if self.hint else []))


def spelled(value: End | None) -> str | None:
    return None if value is None else spell(value)


def witness_document(witness: Witness) -> dict[str, Any]:
    at, piece, better = witness.at, witness.piece, witness.better_items
    return {"lambda": spell(at), "piece": piece, "better_items": list(better)}


def verdict_document(verdict: Verdict) -> dict[str, Any]:
    return {
        "format": "refpk-verdict/1",
        "verdict": verdict.verdict,
        "eps": spell(verdict.eps),
        "from": spell(verdict.lo),
        "to": spell(verdict.hi),
        "reason": verdict.reason,
        "fault": verdict.fault,
        "worst_ratio": spelled(verdict.worst_ratio),
        "worst_lambda": spelled(verdict.worst_at),
        "ratio_at_least": spelled(verdict.ratio_at_least),
        "open_lambda": spelled(verdict.open_at),
        "bare": verdict.bare,
        "hint": verdict.hint,
        "witness": None if verdict.witness is None else witness_document(verdict.witness),
    }
