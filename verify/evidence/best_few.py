"""Answers of refpk, confirmed by the certifier: the best few packings, and those for a sheet."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from refpk.errors import InternalError, LimitError, cause_of
from refpk.formats.answers.answer_json import streamed_answer
from refpk.formats.files import FilePath
from refpk.limits import limited, share_of_time
from refpk.model.answer import Answer
from refpk.model.box import Range
from refpk.model.instance import Instance
from verify.account import Account, Report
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
    no_proof: str | None = None
    """Why there is none, if one was asked for."""

    def account(self) -> Account:
        account = self.verdict.account()
        if self.answer.eps != self.answer.eps_at_least:
            why = "a limit was reached before better packings were found or ruled out"
            account.leave(why, what="search")
        if self.no_proof:
            account.leave(self.no_proof, what="proof")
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
    if report.verdict.verdict == "undecided":
        return replace(report, no_proof="the verdict is undecided")
    answer = report.answer
    try:
        proved = write_proof(instance, answer, report.verdict, path, max_pieces=most, kernel=kernel)
    except (LimitError, MemoryError) as error:
        return replace(report, no_proof=cause_of(error))
    return replace(report, proved=proved)
