"""Answers of refpk, confirmed by the certifier: the best few packings, and those for a sheet."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from refpk.errors import InternalError, LimitError
from refpk.formats.answers.answer_json import streamed_answer
from refpk.formats.files import FilePath
from refpk.limits import limited, share_of_time
from refpk.model.answer import Answer
from refpk.model.box import Range
from refpk.model.instance import Instance
from verify.account import Account, Report, attempt
from verify.proofs.prover import write_proof
from verify.verdicts.certifier import judge
from verify.verdicts.verdict import Verdict

_SECONDS_FOR_A_SHEET = 60


@dataclass(frozen=True, repr=False)
class BestFewReport(Report):
    """It is true if the answer's ratio is certified, and no so many packings have a better one."""

    answer: Answer
    verdict: Verdict
    is_compact: bool = False
    proved: str | None = None
    """The statement of the proof, if one was saved."""
    lacking: dict[str, str] = field(default_factory=dict)
    """Under "proof", why there is none, if one was asked for."""
    unwritten: list[str] = field(default_factory=list)

    def account(self) -> Account:
        account = self.verdict.account()
        if self.answer.eps != self.answer.eps_at_least:
            why = "a limit was reached before better packings were found or ruled out"
            account.leave(why, what="search")
        for what, why in self.lacking.items():
            account.leave(why, what=what)
        account.leave_unwritten(self.unwritten)
        return account

    @property
    def in_words(self) -> str:
        if self.verdict and not self:
            return "certified, but whether it is the best is undecided"
        return self.verdict.verdict

    def _document(self) -> dict[str, Any]:
        return streamed_answer(self.answer, self.is_compact)


def confirmed(instance: Instance, answer: Answer, span: Range, kernel: bool) -> BestFewReport:
    """Certify what `refpk.solve` has returned for `max_pieces`."""
    return BestFewReport(answer, _own_verdict(instance, answer, span, kernel))


def tried(instance: Instance, answer: Answer, span: Range, kernel: bool) -> Verdict:
    """Certify any answer of `refpk.solve` for a sheet that shows it, if that is soon done."""
    with limited(share_of_time(1 / 2) or _SECONDS_FOR_A_SHEET):
        return _own_verdict(instance, answer, span, kernel)


def _own_verdict(instance: Instance, answer: Answer, span: Range, kernel: bool) -> Verdict:
    verdict = judge(instance, answer, answer.eps or Fraction(0), span, kernel=kernel)
    if verdict.verdict == "refuted":
        raise InternalError(f"refpk's own answer is refuted: {verdict.reason}")
    return verdict


def with_proof(
    report: BestFewReport, instance: Instance, most: int, path: FilePath, kernel: bool
) -> BestFewReport:
    """Save a proof of both the answer's ε and its `eps_at_least`."""
    answer, verdict = report.answer, report.verdict
    with attempt("proof", report.lacking, report.unwritten):
        if verdict.verdict == "undecided":
            raise LimitError("the verdict is undecided")
        proved = write_proof(instance, answer, verdict, path, max_pieces=most, kernel=kernel)
        return replace(report, proved=proved)
    return report
