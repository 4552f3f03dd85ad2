"""The options of `refpk certify` that back a verdict up."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from refpk.cli.flags import option
from refpk.errors import LimitError, cause_of
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import spell
from refpk.model.wording import counted
from verify.proofs.prover import write_proof
from verify.proofs.vipr_export import export_vipr
from verify.selfcheck.cross_check import ORACLES, confirm_verdict, confirmed_optimum
from verify.selfcheck.lemmas import Lemma, check_lemmas, confirm_lemmas
from verify.selfcheck.symbolic import check_identity, identities
from verify.verdicts.verdict import Verdict

_LEMMA_EPS = Fraction(1, 10)


@dataclass(frozen=True)
class Evidence:
    proof: Annotated[str | None, option("--proof", "FILE", "Save a proof of the verdict.")] = None
    vipr: Annotated[
        Path | None, option("--vipr", "DIR", "Save each bound as a certificate for a VIPR checker.")
    ] = None
    cross_check: Annotated[
        bool, option("--cross-check", None, "Confirm the verdict with two independent solvers.")
    ] = False
    lemmas: Annotated[
        bool, option("--lemmas", None, "Measure the paper's lemmas on this instance.")
    ] = False


@dataclass
class Extras:
    """What the evidence options have produced, for people and as JSON."""

    rows: list[tuple[str, str]] = field(default_factory=list)
    lemmas: list[Lemma] = field(default_factory=list)
    keys: dict[str, Any] = field(default_factory=dict)
    unfinished: list[str] = field(default_factory=list)


def gather(instance: Instance, answer: Answer, verdict: Verdict, evidence: Evidence) -> Extras:
    """Do what the options ask. A disagreement raises before any verdict is printed."""
    extras = Extras()

    def cross_check() -> list[str]:
        ran, optimum = confirmed_optimum(instance)
        confirm_verdict(instance, answer, verdict, optimum)
        for name in ORACLES:
            extras.rows.append((name, "ran, and agrees" if name in ran else "not run: too large"))
        return ran

    def lemmas() -> list[dict[str, Any]]:
        eps = verdict.eps or _LEMMA_EPS
        extras.lemmas = [*check_lemmas(instance, eps), *map(check_identity, identities())]
        confirm_lemmas(extras.lemmas)
        extras.rows.append(("lemmas", f"all hold, at eps = {spell(eps)}"))
        return [lemma._asdict() for lemma in extras.lemmas]

    def proof() -> str | None:
        if verdict.verdict == "undecided" or not evidence.proof:
            raise LimitError("the verdict is undecided")
        write_proof(instance, answer, verdict, evidence.proof)
        extras.rows.append(("proof", evidence.proof))
        return evidence.proof

    def vipr() -> str:
        if not verdict or not evidence.vipr:
            raise LimitError("only a certified answer has bounds to export")
        count = export_vipr(instance, answer, verdict, evidence.vipr)
        extras.rows.append(("vipr", f"{counted(count, 'bound')} in {evidence.vipr}"))
        return str(evidence.vipr)

    for step in (cross_check, lemmas, proof, vipr):
        if getattr(evidence, name := step.__name__):
            try:
                extras.keys[name] = step()
            except (LimitError, MemoryError) as error:
                extras.keys[name] = None
                extras.unfinished.append(
                    f"--{name.replace('_', '-')} gave nothing: {cause_of(error)}."
                )
    return extras
