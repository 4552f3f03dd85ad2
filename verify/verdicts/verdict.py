"""What the certifier says, and its JSON."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from refpk.numbers import End, spell


@dataclass(frozen=True)
class Witness:
    """At λ = `at`, the piece earns less than 1 - ε times what `better_items` earn."""

    at: Fraction
    piece: int
    better_items: tuple[int, ...]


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

    def __bool__(self) -> bool:
        return self.verdict == "certified"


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
        "witness": None if verdict.witness is None else witness_document(verdict.witness),
    }
