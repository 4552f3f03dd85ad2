"""`refpk certify`."""

from refpk.cli.certify_front import FrontFlags, certify_front
from refpk.cli.ending import Outputs
from refpk.cli.evidence import Evidence, Extras, gather
from refpk.cli.flags import (
    JSON,
    AnswerPath,
    AsJson,
    Everything,
    FirstItem,
    InstancePath,
    Solving,
    check_outputs,
)
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, Status, complain, item_list, say, table
from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.documents import write_document
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import spell, tolerance
from refpk.model.wording import counted, number
from verify.proofs.vipr_export import check_target
from verify.verdicts import certifier
from verify.verdicts.certifier import stopped
from verify.verdicts.verdict import Verdict, verdict_document

_STATUS = {"certified": Status.DONE, "refuted": Status.REFUTED, "undecided": Status.LIMIT}
_SOURCES = {"option": "from --eps", "answer": "the answer's own", "default": "the default"}


def certify(
    path: InstancePath,
    solving: Solving,
    evidence: Evidence,
    flags: FrontFlags,
    reading: Reading,
    answer_path: AnswerPath = None,
    first_item: FirstItem = 0,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Decide whether an answer keeps its guarantee for every λ.

    The guarantee is to earn at least 1 - eps times the optimum. The exit status is 0 if it holds,
    1 if it does not, and 3 if a limit was reached first.
    """
    if flags.front is not None:
        if answer_path or evidence != Evidence() or solving.method:
            raise InputError("--front takes no ANSWER, --method or evidence options.")
        return certify_front(path, flags, solving, reading, first_item, as_json, everything)
    if flags != FrontFlags():
        raise InputError("--negated and --front-columns describe a front; name it with --front.")
    check_outputs([(evidence.proof, JSON)], [path, answer_path])
    if evidence.vipr:
        check_target(evidence.vipr)
    span, eps, extras = solving.span, tolerance(solving.asked), Extras()
    source, instance, answer = "default" if solving.eps is None else "option", None, None

    def show(verdict: Verdict) -> None:
        if as_json:
            write_document("-", verdict_document(verdict) | {"eps_source": source} | extras.keys)
        else:
            _print(instance, answer, verdict, source, extras, everything)

    outputs = Outputs([evidence.proof, evidence.vipr])
    with solving.limits(outputs, lambda cause: show(stopped(eps, span, cause))):
        try:
            instance = reading.instance(path)
            answer = solving.answer_or_given(instance, answer_path, first_item)
        except (LimitError, MemoryError) as error:
            verdict = stopped(eps, span, f"{cause_of(error)} before there was an answer")
        else:
            if solving.eps is None and answer.eps is not None and (answer.eps or answer_path):
                eps, source = answer.eps, "answer"
            verdict = certifier.certify(
                instance, answer, eps, lo=span.lo, hi=span.hi, kernel=not solving.no_kernel
            )
            extras = gather(instance, answer, verdict, evidence)
    if first_item and verdict.verdict == "refuted":
        extras.rows.append(("numbering", "This report counts items from 0, unlike the answer."))
    show(verdict)
    for line in extras.unfinished:
        complain(line)
    outputs.warn_of_older()
    return Status.LIMIT if verdict and extras.unfinished else _STATUS[verdict.verdict]


def _print(
    instance: Instance | None,
    answer: Answer | None,
    verdict: Verdict,
    source: str,
    extras: Extras,
    everything: bool,
) -> None:
    say(f"{verdict.verdict}: {verdict.reason}")
    rows = [("eps", f"{number(verdict.eps, True)} ({_SOURCES[source]})")]
    if answer is not None:
        method = f", method {answer.method}" if answer.method else ""
        rows.append(("answer", counted(len(answer.pieces), "piece") + method))
    if verdict.worst_ratio is not None:
        at = verdict.worst_at
        where = f" as λ → {spell(at)}" if isinstance(at, float) else f" at λ = {number(at, True)}"
        rows.append(("worst ratio", number(verdict.worst_ratio, True) + where * (at is not None)))
    elif verdict.ratio_at_least is not None:
        proved = number(verdict.ratio_at_least, True)
        rows.append(("worst ratio", f"at least {proved}; the exact value is out of reach"))
    if verdict.witness and instance and answer:
        own, better = answer.pieces[verdict.witness.piece].items, verdict.witness.better_items
        full = everything or max(len(own), len(better)) <= ITEMS_ALONE
        rows += [
            ("witness", f"λ = {number(verdict.witness.at, True)}"),
            (f"piece {verdict.witness.piece}", item_list(instance, own, full)),
            ("better items", item_list(instance, better, full) + "; --all lists them" * (not full)),
        ]
    rows += [("hint", verdict.hint)] if verdict.hint else []
    table(rows + extras.rows, "  ")
    if extras.lemmas:
        say()
        table([("lemma", "measured", "bound"), *(lemma[:3] for lemma in extras.lemmas)], "  ")
