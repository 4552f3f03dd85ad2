"""`verify.check_proof`: run the checker, and hold what it accepts against the reader's demands."""

from dataclasses import dataclass
from typing import Any, Literal

from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.files import FilePath, label, placed, read_bytes
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.reading import read, read_answer
from refpk.keywords import keyword
from refpk.limits import checkpoint, limited
from refpk.model.answer import Answer
from refpk.model.box import Box, Ends, read_range
from refpk.model.instance import Instance
from refpk.model.numbers import Number, excerpt, format_number, tolerance
from verify import checker
from verify.account import Account, Report, Unchecked
from verify.proofs.demands import Demand, Statement, shortfalls, unproved
from verify.verdicts.verdict import formatted


@dataclass(frozen=True, repr=False)
class ProofReport(Report):
    """What a saved proof establishes. It is true only if the proof is valid and meets the demands.

    `statement` says what a valid proof proves, or else what is wrong with it.
    """

    result: Literal["valid", "insufficient", "invalid", "undecided"]
    statement: str
    proved: Statement | None = None
    left_out: tuple[Unchecked, ...] = ()
    """The answer's keys of which the statement says nothing."""

    def account(self) -> Account:
        account = Account("proof", 1)
        if self.result == "valid":
            account.passed += 1
        elif self.result == "undecided":
            account.leave(self.statement)
        else:
            account.failed += 1
        for part in self.left_out:
            account.leave(part.why, what=part.what, waived=part.waived)
        return account

    def _document(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": "refpk-check/1", "result": self.result}
        document["statement"] = self.statement
        if self.proved is None:
            return document | dict.fromkeys(("claim", "eps", "from", "to", "digest"))
        claim, eps, span, digest = self.proved
        if isinstance(span, Box):
            document["format"] = "refpk-check/2"
        ends = {"from": formatted(span.lo), "to": formatted(span.hi)}
        return document | {"claim": claim, "eps": format_number(eps), **ends, "digest": digest}


def check_proof(
    path: FilePath,
    *,
    instance: Instance | FilePath | None = None,
    answer: Answer | FilePath | None = None,
    claim: str | None = None,
    eps: Number | None = None,
    lo: Ends = None,
    hi: Ends = None,
    first_item: int = 0,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> ProofReport:
    """Check a saved proof, and that it establishes what you demand.

    With no demand, any valid proof passes, even one that refutes its answer.

    Parameters
    ----------
    path
        The proof's file.
    instance, answer
        What the proof must be about: the value itself, or its file.
    claim
        "certified" or "refuted". With `answer`, `eps`, `lo` or `hi`, the default is "certified".
    eps, lo, hi
        The ε and the range for which the claim must hold. With one end, the other is infinite.
        The default ε is the one that `answer` states.
    first_item
        The number that the answer's file gives the first item.
    time_limit, memory_limit
        In seconds and in MiB.

    Returns
    -------
    ProofReport
        At a limit its `result` is "undecided".

    Raises
    ------
    InputError
        If a file is unreadable, or a demand is malformed.
    """
    if claim not in (None, *checker.CLAIMS):
        raise InputError(f"{keyword('claim')} is {excerpt(claim)}; choose certified or refuted.")
    try:
        with limited(time_limit, memory_limit):
            if instance is not None and not isinstance(instance, Instance):
                instance = read(instance)
            if answer is not None and not isinstance(answer, Answer):
                answer = read_answer(answer, first_item=first_item, instance=instance)
            demand = None
            if any(given is not None for given in (claim, eps, lo, hi, answer)):
                read_range(lo, hi)  # A malformed range is refused before the work.
                asked = None if eps is None else tolerance(eps)
                if asked is None and answer is not None:
                    asked = answer.eps
                demand = Demand(claim or "certified", asked, lo, hi, answer)
            return _checked(path, instance, demand)
    except LimitError as error:
        return ProofReport("undecided", cause_of(error))
    except checker.Unreadable as error:
        raise InputError(f"{path}: unreadable: {error}") from None


def _checked(path: FilePath, instance: Instance | None, demand: Demand | None) -> ProofReport:
    digest = None if instance is None else checker.Knapsack(instance_document(instance)).digest
    with placed(label(path)):
        proof = checker.parse(read_bytes(path))
    try:
        sentence = checker.check(proof, digest, checkpoint)
    except checker.Invalid as error:
        return ProofReport("invalid", str(error))
    proved = Statement.of(proof, sentence)
    if demand and (lacking := " and ".join(shortfalls(proof, proved, demand))):
        return ProofReport("insufficient", f"{lacking}; it proves that {sentence}", proved)
    left_out = tuple(unproved(proof, proved, demand.answer if demand else None))
    return ProofReport("valid", sentence, proved, left_out)
