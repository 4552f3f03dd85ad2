"""`verify.check_proof`: run the checker, and hold what it accepts against the reader's demands."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.files import FilePath, label, placed, read_bytes
from refpk.formats.fronts.points import FrontOptions, opposite
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.reading import read, read_answer, read_front
from refpk.keywords import keyword
from refpk.limits import checkpoint, in_bulk, limited
from refpk.model.answer import Answer
from refpk.model.box import Box, Ends, read_range
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, Item
from refpk.model.numbers import Number, excerpt, format_number, tolerance
from verify import checker
from verify.account import Account, Report, Unchecked
from verify.proofs.demands import Demand, range_in, shortfalls
from verify.proofs.unproved import unproved
from verify.verdicts.verdict import formatted


@dataclass(frozen=True, repr=False)
class ProofReport(Report):
    """What a saved proof establishes. It is true only if the proof is valid and meets the demands.

    `statement` says what a valid proof proves, or else what is wrong with it.
    """

    result: Literal["valid", "insufficient", "invalid", "undecided"]
    statement: str
    proved: checker.Statement | None = None
    left_out: tuple[Unchecked, ...] = ()
    """The keys of the answer or the front of which the statement says nothing."""

    def account(self) -> Account:
        account = Account("proof", 1)
        if self.result == "valid":
            account.passed += 1
        elif self.result == "undecided":
            account.leave(self.statement)
        else:
            account.failed += 1
        for part in self.left_out:
            account.leave(part.why, part.count, what=part.what, waived=part.waived)
        return account

    def _document(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": "refpk-check/1", "result": self.result}
        document["statement"] = self.statement
        if self.proved is None:
            return document | dict.fromkeys(("claim", "eps", "from", "to", "digest"))
        claim, eps, digest, box, _, few, front = self.proved
        span = range_in(self.proved) if box else None
        if isinstance(span, Box):
            document["format"] = "refpk-check/2"
        ends = {"from": span and formatted(span.lo), "to": span and formatted(span.hi)}
        document |= {"claim": claim, "eps": format_number(eps), **ends, "digest": digest}
        if few is not None:
            document["max_pieces"] = few.max_pieces
            document["eps_at_least"] = format_number(few.eps_at_least)
            document["pieces"] = few.pieces
        if front is not None:
            document["format"] = "refpk-check/3"
            document |= {"points": front.number, "with_packings": front.have_packings}
        return document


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
    front: Any = None,
    negated: bool = False,
    front_columns: Sequence[int] | None = None,
    objectives: Sequence[int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    instance_file: FilePath | None = None,
) -> ProofReport:
    """Check a saved proof, and that it establishes what you demand.

    With no demand, any valid proof passes, even one that refutes its answer. An `answer` or a
    `front` passes only if `certify`, or `certify_front` with `pareto`, would pass it too.

    Parameters
    ----------
    path
        The proof's file.
    instance, answer
        What the proof must be about: the value itself, or its file.
    front
        The points that it must be about, in any form that `certify_front` takes.
    claim
        "certified" or "refuted". With `answer`, `front`, `eps`, `lo` or `hi`, the default is
        "certified". For a front, that means complete.
    eps, lo, hi
        The ε and the range for which the claim must hold. With one end, the other is infinite.
        With `answer` or `front`, the defaults are those of `certify`: the ε that it states, or
        else 0, and every λ.
    first_item
        The number that the file of the answer or the front gives the first item.
    negated, front_columns, objectives, decimal, encoding
        How to read the front, as for `certify_front`.
    time_limit, memory_limit
        In seconds and in MiB.
    instance_file
        The file that `instance` was read from, so that its keys are checked too.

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
    if answer is not None and front is not None:
        raise InputError(f"a proof is about {keyword('answer')} or {keyword('front')}; give one.")
    try:
        with limited(time_limit, memory_limit), in_bulk():
            if instance is not None and not isinstance(instance, Instance):
                instance_file, instance = instance, read(instance)
            read_range(lo, hi)  # A malformed demand is refused before the work.
            asked = None if eps is None else tolerance(eps)
            with placed(label(path)):
                proof = checker.parse(read_bytes(path))
            if instance_file is not None:
                _check_keys_in(instance_file, checker.version_of(proof))
            points = None
            if answer is not None and not isinstance(answer, Answer):
                known = _instance_in(proof) if instance is None else instance
                answer = read_answer(answer, first_item=first_item, instance=known)
            if front is not None:
                known = _instance_in(proof) if instance is None else instance
                options = FrontOptions(known, front_columns, objectives, decimal, first_item, True)
                points = read_front(front, options, encoding)
                points = points._replace(points=opposite(points.points)) if negated else points
            if asked is None and (subject := points or answer) is not None:
                asked = subject.eps or Fraction(0)
            demand = None
            if any(given is not None for given in (claim, eps, lo, hi, answer, front)):
                demand = Demand(claim or "certified", asked, lo, hi, answer, points)
            return _checked(proof, instance, demand)
    except LimitError as error:
        return ProofReport("undecided", cause_of(error))
    except checker.Unreadable as error:
        raise InputError(f"{path}: unreadable: {error}") from None


def _check_keys_in(path: FilePath, version: int) -> None:
    """Check the keys of a file in refpk's own JSON. A pipe cannot be read twice."""
    if path == "-" or not os.path.isfile(path):
        return
    try:
        document = checker.parse(read_bytes(path))
        first_items = checker.get(document, "items", list)[:1]
        checker.slope_columns(first_items, checker.parameters_of(first_items))
        for item in first_items:
            checker.number(item, "intercept")
    except checker.Unreadable:
        return  # It is in another of the formats that refpk reads.
    try:
        checker.check_keys(document, version)
    except checker.Unreadable as error:
        raise InputError(f"{path}: unreadable: {error}") from None


def _instance_in(proof: Any) -> Instance:
    """Return the proof's own instance. It gives the items' number and names."""
    document = checker.get(proof, "instance", dict)
    entries = checker.get(document, "items", list)
    slopes = zip(*checker.slope_columns(entries, checker.parameters_of(entries)))
    items = []
    for entry, own in zip(entries, slopes):
        weight, intercept = (checker.number(entry, key) for key in ("weight", "intercept"))
        name = entry["name"] if type(entry.get("name")) is str else None
        items.append(Item(weight, intercept, own, name))
    further = checker.inequalities_of(document, len(items)) if "constraints" in document else ()
    constraints = [
        Constraint(items=list(terms), coefficients=list(terms.values()), at_most=limit)
        for terms, limit in further
    ]
    return Instance(checker.number(document, "capacity"), items, constraints=constraints)


def _checked(proof: Any, instance: Instance | None, demand: Demand | None) -> ProofReport:
    digest = None if instance is None else checker.Knapsack(instance_document(instance)).digest
    try:
        proved = checker.statement_of(proof, digest, checkpoint)
    except checker.Invalid as error:
        is_blind = "does not follow" in error.reason and proof["instance"].get("constraints")
        hint = '; a bound without "cases" sees only the capacity' if is_blind else ""
        return ProofReport("invalid", f"{error}{hint}")
    sentence = checker.in_words(proved)
    if demand and (lacking := " and ".join(shortfalls(proof, proved, demand))):
        return ProofReport("insufficient", f"{lacking}; it proves that {sentence}", proved)
    return ProofReport("valid", sentence, proved, tuple(unproved(proof, proved, demand)))
