"""What became of one case, and the judging of a port's answer."""

from collections.abc import Callable
from fractions import Fraction
from typing import Literal, NamedTuple

from refpk.answer import Answer
from refpk.instance import Instance
from refpk.limits import limited
from refpk.lines import Span
from verify.verdicts.certifier import judge
from verify.verdicts.verdict import Verdict

QUOTA = 5_000_000
"""The states that judging may take at one λ. A count, unlike a clock, is reproducible."""


class Outcome(NamedTuple):
    status: Literal["passed", "failed", "undecided", "skipped", "unreadable"]
    kind: str = ""
    """One word for the way in which the port failed."""
    reason: str = ""
    stderr: str = ""
    verdict: Verdict | None = None


class Misbehaviour(Exception):
    """The port gave no answer that could be judged."""

    def __init__(self, kind: str, reason: str, stderr: str = "") -> None:
        super().__init__(reason)
        self.outcome = Outcome("failed", kind, reason, stderr)


def outcome_of(ask: Callable[[], Answer], instance: Instance, eps: Fraction, span: Span) -> Outcome:
    """Judge by the guarantee alone, so that another equally good packing passes."""
    try:
        answer = ask()
    except Misbehaviour as failure:
        return failure.outcome
    with limited():
        verdict = judge(instance, answer, eps, span, QUOTA)
    if verdict.verdict == "refuted":
        reason = verdict.reason
        if verdict.witness and len(better := verdict.witness.better_items) <= 20:
            reason += f" Better items: {list(better)}."
        return Outcome("failed", verdict.fault or "", reason, verdict=verdict)
    if verdict:
        return Outcome("passed", verdict=verdict)
    return Outcome("undecided", reason=verdict.reason, verdict=verdict)
