"""A verdict with what backs it up: a proof, VIPR files, independent solvers, the paper's lemmas."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from refpk.errors import InputError, LimitError, require_type
from refpk.formats.files import FilePath
from refpk.formats.outputs import JSON, check_outputs
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, refuse_constraints, require_answer, require_instance
from refpk.model.box import Ends, Range
from refpk.model.instance import Instance
from refpk.model.numbers import Number, tolerance
from refpk.model.scheme import Scheme
from verify.account import Account, Report, attempt
from verify.evidence.stated import LEAST_EPS, certify
from verify.proofs.prover import write_proof
from verify.proofs.vipr_export import check_target, export_vipr
from verify.selfcheck.cross_check import confirm_verdict, confirmed_optimum
from verify.selfcheck.lemmas import Lemma, check_lemmas, confirm_lemmas
from verify.selfcheck.symbolic import check_identity, identities
from verify.verdicts.verdict import Verdict, stopped

_LEMMA_EPS = Fraction(1, 10)
_NOUNS = {
    "cross_check": "cross-check",
    "lemmas": "check of the lemmas",
    "proof": "proof",
    "vipr": "VIPR export",
}


@dataclass(repr=False)
class Certification(Report):
    """A `verdict` on an `answer`, and the evidence that was asked for.

    It is true only if the answer is certified and all that evidence came about.
    """

    verdict: Verdict
    answer: Answer | None = None
    oracles: list[str] | None = None
    """The independent solvers that ran and agree."""
    lemmas: list[Lemma] | None = None
    proof: FilePath | None = None
    vipr: Path | None = None
    vipr_bounds: int = 0
    lacking: dict[str, str] = field(default_factory=dict)
    """Why there is no result, for each kind of evidence that was asked for and has none."""
    unwritten: list[str] = field(default_factory=list)
    """The errors of outputs that failed only once the verdict was known."""

    @property
    def lemma_eps(self) -> Fraction:
        """The ε at which the lemmas are measured. They say nothing at 0."""
        return self.verdict.eps or _LEMMA_EPS

    def account(self) -> Account:
        account = self.verdict.account()
        for key, why in self.lacking.items():
            account.leave(why, what=_NOUNS[key])
        account.leave_unwritten(self.unwritten)
        return account

    def _document(self) -> dict[str, Any]:
        results: dict[str, object] = {
            "cross_check": self.oracles,
            "lemmas": self.lemmas and [lemma._asdict() for lemma in self.lemmas],
            "proof": self.proof and str(self.proof),
            "vipr": self.vipr and str(self.vipr),
        }
        asked = {key: it for key, it in results.items() if it is not None or key in self.lacking}
        return self.verdict._document() | asked

    def _attempt(self, key: str) -> AbstractContextManager[None]:
        return attempt(key, self.lacking, self.unwritten)

    def _cross_check(self, instance: Instance, answer: Answer) -> None:
        with self._attempt("cross_check"):
            self.oracles, optimum = confirmed_optimum(instance, self.verdict.range)
            confirm_verdict(instance, answer, self.verdict, optimum)
            if not self.oracles:
                raise LimitError("the instance is too large for the independent solvers")

    def _measure_lemmas(self, instance: Instance) -> None:
        with self._attempt("lemmas"):
            lemmas = [*check_lemmas(instance, self.lemma_eps), *map(check_identity, identities())]
            confirm_lemmas(lemmas)
            self.lemmas = lemmas

    def _prove(self, instance: Instance, answer: Answer, path: FilePath, kernel: bool) -> None:
        with self._attempt("proof"):
            if self.verdict.verdict == "undecided":
                raise LimitError("the verdict is undecided")
            write_proof(instance, answer, self.verdict, path, kernel=kernel)
            self.proof = path

    def _export(self, instance: Instance, answer: Answer, folder: Path) -> None:
        with self._attempt("vipr"):
            if not self.verdict:
                raise LimitError("only a certified answer has bounds to export")
            self.vipr_bounds = export_vipr(instance, answer, self.verdict, folder)
            self.vipr = folder


def certify_with_evidence(
    instance: Instance,
    answer: Answer | None = None,
    eps: Number | None = None,
    *,
    method: str | None = None,
    inner: str | Scheme | None = None,
    lo: Ends = None,
    hi: Ends = None,
    proof: FilePath | None = None,
    vipr: FilePath | None = None,
    cross_check: bool = False,
    lemmas: bool = False,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Certification:
    """Do all that the command `refpk certify` does.

    Parameters
    ----------
    instance, answer, eps, lo, hi, kernel, time_limit, memory_limit
        As for `certify`. Without an answer, the instance is solved first.
    method, inner
        How to solve it, as for `refpk.solve`.
    proof, vipr
        A file for the verdict's proof, and a folder for its bounds as VIPR certificates.
    cross_check, lemmas
        Whether to confirm the verdict with independent solvers, and to measure the paper's lemmas.

    Returns
    -------
    Certification
        At a limit it is false, and its `unchecked` says what is lacking.

    Raises
    ------
    InputError
        If an argument is malformed, or an output is known in advance to be unwritable.
    """
    require_instance(instance)
    check_outputs([(proof, JSON)], [])
    if lemmas or vipr is not None:
        refuse_constraints(instance, option := keyword("lemmas" if lemmas else "vipr"))
        if instance.parameters > 1:
            raise InputError(f"{option} takes one parameter, but there are {instance.parameters}.")
    if vipr is not None:
        check_target(Path(vipr))
    if answer is not None and (method or inner):
        raise InputError(f"{keyword('method')} solves the instance; leave it out with an answer.")
    with limited(time_limit, memory_limit):
        solves = answer is None
        try:
            if answer is None:
                answer = solve(instance, eps or 0, method, lo=lo, hi=hi, inner=inner, kernel=kernel)
        except LimitError as error:
            return unanswered(
                eps, range_for(instance, lo, hi), f"{error} before there was an answer"
            )
        verdict = certify(instance, answer, eps, lo=lo, hi=hi, kernel=kernel)
        if solves and eps is None and not answer.eps:
            verdict = replace(verdict, eps_source="default")
        result = Certification(verdict, answer)
        if verdict.fault == LEAST_EPS:  # All evidence is about the guarantee, and would mislead.
            wanted = {"cross_check": cross_check, "lemmas": lemmas, "proof": proof, "vipr": vipr}
            why = f"the answer is refuted by its {LEAST_EPS} alone"
            result.lacking = {key: why for key, is_wanted in wanted.items() if is_wanted}
            return result
        if cross_check:
            result._cross_check(instance, answer)
        if lemmas:
            result._measure_lemmas(instance)
        if proof is not None:
            result._prove(instance, answer, proof, kernel)
        if vipr is not None:
            result._export(instance, answer, Path(vipr))
    return result


def unanswered(eps: Number | None, span: Range, cause: str) -> Certification:
    """Return the result of a run that reached a limit before any λ was decided."""
    verdict = stopped(tolerance(eps or 0), span, cause)
    return Certification(replace(verdict, eps_source="default" if eps is None else "option"))


def write_vipr(
    instance: Instance,
    answer: Answer,
    verdict: Verdict,
    path: FilePath,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Certification:
    """Save the bounds that certify an answer as VIPR certificates, with an index.

    Parameters
    ----------
    instance, answer, verdict
        As for `write_proof`. The verdict gives ε and the range.
    path
        A folder that is new, empty, or an earlier export.
    time_limit, memory_limit
        In seconds and in MiB.

    Returns
    -------
    Certification
        It is false, and nothing is written, unless the answer is certified and the export is
        within the limits.

    Raises
    ------
    InputError
        If the folder holds other files, or cannot be written.
    """
    require_type(verdict, Verdict, "verdict", "the Verdict that verify.certify returns")
    require_answer(answer)
    limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
    # A verdict that is handed in may be about another answer, so only its question is taken.
    return certify_with_evidence(
        instance, answer, verdict.eps, lo=verdict.lo, hi=verdict.hi, vipr=path, **limits
    )


def cross_check(
    instance: Instance, answer: Answer | None = None, eps: Number | None = None, **options: Any
) -> Certification:
    """Certify an answer, and confirm the verdict with solvers that share no code with ours.

    Parameters
    ----------
    instance, answer, eps, options
        As for `certify_with_evidence`.

    Returns
    -------
    Certification
        Its `oracles` name the solvers that ran. It is false if the instance is too large for both.

    Raises
    ------
    InputError
        If an argument is malformed.
    RuntimeError
        If they disagree with the certifier, which is a fault of refpk.

    >>> cross_check(Instance(1, [(1, 3, -1), (1, 0, 1)])).oracles
    ['enumeration', 'longest-path']
    """
    return certify_with_evidence(instance, answer, eps, cross_check=True, **options)
