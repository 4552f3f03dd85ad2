"""`refpk certify`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Annotated

from refpk.cli.certify_front import FrontFlags, certify_front
from refpk.cli.ending import conclude
from refpk.cli.flags import AnswerPath, AsJson, Everything, FirstItem, InstancePath, Solving, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, item_list, say, table
from refpk.errors import InputError
from refpk.formats.file_writer import require_writable
from refpk.formats.outputs import JSON, check_outputs
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import format_number, tolerance
from refpk.model.wording import counted, number, place
from verify.evidence.certification import Certification, certify_with_evidence, unanswered
from verify.selfcheck.cross_check import oracles_for
from verify.verdicts.verdict import Verdict, Witness

_SOURCES = {"option": "from --eps", "answer": "the answer's own", "default": "the default"}
Rows = list[tuple[str, str]]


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


def certify(
    path: InstancePath,
    solving: Solving,
    evidence: Evidence,
    flags: FrontFlags,
    reading: Reading,
    answer_path: AnswerPath = None,
    first_item: FirstItem = 0,
    reference: Annotated[
        str | None,
        option("--reference", "R1,R2,…", "With --pareto, the hypervolume's reference point."),
    ] = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Decide whether an answer keeps its guarantee for every λ.

    The guarantee is to fall short of the optimum by at most eps times its absolute value. The exit
    status is 0 if it holds, 1 if it does not, and 3 if a limit was reached first.
    """
    if flags.front is not None:
        if answer_path or evidence != Evidence(evidence.proof) or solving.method or solving.inner:
            raise InputError("--front takes no ANSWER, --method or evidence options but --proof.")
        check_outputs([(evidence.proof, JSON)], [path, flags.front])
        return certify_front(
            path,
            flags,
            solving,
            reading,
            first_item,
            reference,
            evidence.proof,
            as_json,
            everything,
        )
    if flags != FrontFlags() or reference is not None:
        options = "--pareto, --reference, --negated and --front-columns"
        raise InputError(f"{options} describe a front; name it with --front.")
    check_outputs([(evidence.proof, JSON)], [path, answer_path])
    if evidence.vipr is not None and evidence.vipr.parent.is_dir() and not evidence.vipr.is_dir():
        require_writable(evidence.vipr)
    span, eps = solving.span, None if solving.eps is None else tolerance(solving.eps)
    instance = cache(partial(reading.instance, path))

    def judge() -> Certification:
        answer = solving.given(instance(), answer_path, first_item)
        return certify_with_evidence(
            instance(), answer, eps, **solving.keywords(), **vars(evidence)
        )

    def show(result: Certification) -> int:
        return conclude(result, as_json, partial(_print, instance, result, first_item, everything))

    limits = solving.limits(evidence.proof, evidence.vipr)
    return limits.run(judge, show, partial(unanswered, eps, span))


def _print(
    instance: Callable[[], Instance], result: Certification, first_item: int, everything: bool
) -> None:
    verdict, answer = result.verdict, result.answer
    say(f"{verdict.verdict}: {verdict.reason}")
    rows = [("eps", f"{number(verdict.eps, True)} ({_SOURCES[verdict.eps_source]})")]
    if answer is not None:
        method = f", method {answer.method}" if answer.method else ""
        rows.append(("answer", counted(len(answer.pieces), "piece") + method))
    rows += _ratio_rows(verdict)
    if verdict.witness and answer:
        rows += _witness_rows(instance(), answer, verdict.witness, everything)
    if verdict.hint:
        rows.append(("hint", verdict.hint))
    rows += _evidence_rows(result)
    if first_item and verdict.verdict == "refuted" and not instance().origin.ids:
        rows.append(("numbering", "This report counts items from 0, unlike the answer."))
    table(rows, "  ")
    if result.lemmas:
        say()
        measured = [(lemma.statement, lemma.measured, lemma.bound) for lemma in result.lemmas]
        table([("lemma", "measured", "bound"), *measured], "  ")


def _ratio_rows(verdict: Verdict) -> Rows:
    if verdict.worst_ratio is not None:
        text = number(verdict.worst_ratio, True)
        if isinstance(verdict.worst_at, float):
            text += f" as λ → {format_number(verdict.worst_at)}"
        elif verdict.worst_corner and not verdict.worst_corner[0]:
            text += f" as λ goes far in the direction {place(verdict.worst_corner[1:])}"
        elif verdict.worst_at is not None:
            text += f" at λ = {place(verdict.worst_at)}"
        return [("worst ratio", text)]
    if verdict.ratio_at_least is not None:
        proved = number(verdict.ratio_at_least, True)
        return [("worst ratio", f"at least {proved}; the exact value is out of reach")]
    return []


def _witness_rows(instance: Instance, answer: Answer, witness: Witness, everything: bool) -> Rows:
    own, better = answer.pieces[witness.piece].items, witness.better_items
    in_full = everything or max(len(own), len(better)) <= ITEMS_ALONE
    more = "" if in_full else "; --all lists them"
    return [
        ("witness", f"λ = {place(witness.at)}"),
        (f"piece {witness.piece}", item_list(instance, own, in_full)),
        ("better items", item_list(instance, better, in_full) + more),
    ]


def _evidence_rows(result: Certification) -> Rows:
    rows = []
    if result.oracles is not None:
        for name in oracles_for(result.verdict.range):
            rows.append(
                (name, "ran, and agrees" if name in result.oracles else "not run: too large")
            )
    if result.lemmas:
        rows.append(("lemmas", f"all hold, at eps = {format_number(result.lemma_eps)}"))
    if result.proof:
        rows.append(("proof", str(result.proof)))
    if result.vipr:
        rows.append(("vipr", f"{counted(result.vipr_bounds, 'bound')} in {result.vipr}"))
    return rows
