"""The best few packings, with their worst ratio confirmed by the certifier."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refpk.errors import InternalError
from refpk.formats.answers.answer_json import answer_document
from refpk.model.answer import Answer
from refpk.model.box import Range
from refpk.model.instance import Instance
from verify.account import Account, Report
from verify.verdicts.certifier import judge
from verify.verdicts.verdict import Verdict


@dataclass(frozen=True, repr=False)
class BestFewReport(Report):
    """It is true if the answer's ratio is certified, and no so many packings have a better one."""

    answer: Answer
    verdict: Verdict
    is_compact: bool = False

    def account(self) -> Account:
        account = self.verdict.account()
        if self.answer.eps != self.answer.eps_at_least:
            why = "a limit was reached before better packings were found or ruled out"
            account.leave(why, what="search")
        return account

    def _document(self) -> dict[str, Any]:
        return answer_document(self.answer, self.is_compact)


def confirmed(instance: Instance, answer: Answer, span: Range, kernel: bool) -> BestFewReport:
    """Certify what `refpk.solve` has returned for `max_pieces`."""
    verdict = judge(instance, answer, answer.eps or Fraction(0), span, kernel=kernel)
    if verdict.verdict == "refuted":
        raise InternalError(f"the best few packings are refuted: {verdict.reason}")
    return BestFewReport(answer, verdict)
