"""All that `refpk solve` does: solve, certify what calls for that, and save the results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from refpk.errors import InputError, InternalError, LimitError
from refpk.formats.answers.answer_json import streamed_answer
from refpk.formats.answers.trace_json import trace_document
from refpk.formats.documents import write_document
from refpk.formats.files import FilePath
from refpk.formats.outputs import JSON, check_outputs, write_or_keep
from refpk.formats.writing import ANSWER_SUFFIXES, names_a_workbook, require_compactable, write
from refpk.keywords import keyword
from refpk.limits import limited, share_of_time
from refpk.methods import choose, solve
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_instance, require_one
from refpk.model.box import Ends, Place, Range
from refpk.model.instance import Instance
from refpk.model.numbers import Number, format_number, is_list, rational
from refpk.model.scheme import Scheme
from refpk.model.wording import counted
from refpk.paper.trace import traced
from verify.account import Account, Report, attempt
from verify.proofs.prover import write_proof
from verify.verdicts.certifier import judge
from verify.verdicts.verdict import Verdict, formatted

_SECONDS_FOR_A_SHEET = 60


@dataclass(repr=False)
class SolveReport(Report):
    """An `answer` on the range `span`. It is true if all that was asked for came about."""

    answer: Answer
    span: Range
    at: Place | None = None
    """The one λ, if only one was asked for."""
    is_compact: bool = False
    verdict: Verdict | None = None
    """The certifier's verdict on the best few packings."""
    proved: str | None = None
    """The statement of the proof, if one was saved."""
    lacking: dict[str, str] = field(default_factory=dict)
    """Under "proof", why there is none, if one was asked for."""
    unwritten: list[str] = field(default_factory=list)
    """The errors of outputs that failed only after the work."""

    def account(self) -> Account:
        if self.verdict is None:
            account = Account("answer", 1)
            account.passed += 1
        else:
            account = self.verdict.account()
            if self.answer.eps != self.answer.eps_at_least:
                why = "a limit was reached before better packings were found or ruled out"
                account.leave(why, what="search")
        for what, why in self.lacking.items():
            account.leave(why, what=what)
        account.leave_unwritten(self.unwritten)
        return account

    def _document(self) -> dict[str, Any]:
        document = streamed_answer(self.answer, self.is_compact)
        if self.at is not None and self.verdict is None:
            profit = self.answer.at(self.at).profit(self.at)
            document |= {"lambda": formatted(self.at), "profit": format_number(profit)}
        return document


def solve_with_evidence(
    instance: Instance,
    eps: Number | None = None,
    method: str | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    at: Ends = None,
    inner: str | Scheme | None = None,
    max_pieces: int | None = None,
    output: FilePath | None = None,
    compact: bool = False,
    lambda_name: str | None = None,
    trace: FilePath | None = None,
    proof: FilePath | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> SolveReport:
    """Do all that the command `refpk solve` does.

    Parameters
    ----------
    instance, eps, method, lo, hi, inner, max_pieces, kernel, time_limit, memory_limit
        As for `refpk.solve`. With `max_pieces`, the answer is also certified.
    at
        One λ, in place of `lo` and `hi`.
    output, compact, lambda_name
        A file for the answer, and how to write it, as for `refpk.write`.
    trace
        A file for each step of one of the paper's methods.
    proof
        With `max_pieces`, a file for the proof that no so many packings do better.

    Returns
    -------
    SolveReport
        It is false if an output failed, or if a limit left `max_pieces` or its proof open.

    Raises
    ------
    InputError
        If an argument is malformed, or an output is known in advance to be unwritable.
    LimitError
        At a limit, if there is no answer yet.

    >>> solve_with_evidence(Instance(1, [(1, 3, -1), (1, 0, 1)]), at=2).to_dict()["profit"]
    '2'
    """
    require_instance(instance)
    check_outputs([(output, ANSWER_SUFFIXES), (trace, JSON), (proof, JSON)], [])
    if compact and output:
        require_compactable(output, Answer)
    choice, few = choose(eps or 0, method, inner, kernel), keyword("max_pieces")
    if max_pieces is not None and (trace or eps is not None):
        others = f"{keyword('eps')} and {keyword('trace')}"
        raise InputError(f"{few} finds the least eps; leave out {others}.")
    if proof is not None and max_pieces is None:
        cause = f"{keyword('proof')} goes with {few}"
        raise InputError(f"{cause}; for other answers use certify {keyword('proof')}.")
    span = range_for(instance, lo, hi) if at is None else _one_lambda(instance, at, lo, hi)
    unwritten: list[str] = []

    def save(path: FilePath | None, write_to: Callable[[FilePath], None]) -> None:
        if path and (error := write_or_keep(path, write_to)):
            unwritten.append(error)

    with limited(time_limit, memory_limit):
        if trace is None:
            options: dict[str, Any] = {"inner": inner, "max_pieces": max_pieces, "kernel": kernel}
            answer = solve(instance, eps or 0, method, lo=span.lo, hi=span.hi, **options)
        else:
            answer, phi, steps = traced(instance, *choice, require_one(span, "a trace"))
            save(trace, partial(write_document, document=trace_document(phi, steps)))
        report = SolveReport(answer, span, None if at is None else span.lo, compact)
        if max_pieces is not None:
            report.verdict = _own_verdict(instance, report, kernel)
        is_sheet = output and names_a_workbook(output)
        verdict = _verdict_for_a_sheet(instance, report, kernel) if is_sheet else None
        how: dict[str, Any] = {"compact": compact, "lambda_name": lambda_name, "verdict": verdict}
        save(output, partial(write, answer, instance=instance, **how))
        report.unwritten = unwritten
        if proof is not None and report.verdict is not None:
            with attempt("proof", report.lacking, report.unwritten):
                if report.verdict.verdict == "undecided":
                    raise LimitError("the verdict is undecided")
                report.proved = write_proof(
                    instance, answer, report.verdict, proof, max_pieces=max_pieces, kernel=kernel
                )
    return report


def _one_lambda(instance: Instance, at: Any, lo: Ends, hi: Ends) -> Range:
    name = keyword("at")
    values = at.split(",") if isinstance(at, str) else at if is_list(at) else [at]
    for value in values:
        rational(value, name)
    if lo is not None or hi is not None:
        raise InputError(f"{name} names one λ; leave out {keyword('lo')} and {keyword('hi')}.")
    if instance.items and len(values) not in (1, instance.parameters):
        wanted = counted(instance.parameters, "parameter")
        raise InputError(f"{name} has {len(values)} values, for {wanted}.")
    return range_for(instance, at, at)


def _own_verdict(instance: Instance, report: SolveReport, kernel: bool) -> Verdict:
    answer = report.answer
    verdict = judge(instance, answer, answer.eps or Fraction(0), report.span, kernel=kernel)
    if verdict.verdict == "refuted":
        raise InternalError(f"refpk's own answer is refuted: {verdict.reason}")
    return verdict


def _verdict_for_a_sheet(instance: Instance, report: SolveReport, kernel: bool) -> Verdict:
    """A sheet says whether its answer is certified, so that is tried for a while."""
    if report.verdict is not None:
        return report.verdict
    with limited(share_of_time(1 / 2) or _SECONDS_FOR_A_SHEET):
        return _own_verdict(instance, report, kernel)
