"""Write the evidence for a verdict. Whatever is returned, the checker has accepted."""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from refpk.errors import InputError, InternalError, LimitError, require_type
from refpk.formats.answers.answer_json import answer_document
from refpk.formats.documents import render
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.writing import check_suffix
from refpk.keywords import keyword
from refpk.limits import MIB, in_bulk, limited, progress
from refpk.model.answer import Answer
from refpk.model.arguments import require_answer, require_instance
from refpk.model.box import Box, Range
from refpk.model.instance import Instance
from refpk.model.lines import place_of
from refpk.model.numbers import excerpt, format_number
from refpk.model.points import Point
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify import checker
from verify.proofs.bounds import Evidence, evidence_for
from verify.proofs.cones import cones_of
from verify.verdicts.cells import Cells, Regions
from verify.verdicts.claims import cells_of, is_bare, true_lines
from verify.verdicts.verdict import Verdict, formatted, witness_document

_LARGE, _FEW_PASSES = 500_000, 5
"""From so many pieces times items, a proof takes the rules of version 4 that save repetition."""


def write_proof(
    instance: Instance,
    answer: Answer,
    verdict: Verdict,
    path: FilePath,
    *,
    max_pieces: int | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> str:
    """Save a proof of a "certified" or "refuted" verdict, and return the statement it proves.

    A certified answer's `eps_at_least` is proved too, if it holds on the verdict's range.

    Parameters
    ----------
    instance, answer, verdict
        What `certify` was given, and what it returned.
    path
        The file to write. The checker has accepted the proof before it is saved.
    max_pieces
        The number of pieces for which `eps_at_least` must hold. The default is the answer's own.
    kernel, time_limit, memory_limit
        As for `certify`.

    Raises
    ------
    InputError
        If the verdict is undecided, `max_pieces` do better, or the file cannot be written.
    LimitError
        At a limit, or if the proof would pass the checker's limits.
    """
    require_instance(instance)
    require_answer(answer)
    require_type(verdict, Verdict, "verdict", "the Verdict that verify.certify returns")
    check_suffix(path, (".json",))
    if max_pieces is not None and (type(max_pieces) is not int or max_pieces < 1):
        cause = f"{keyword('max_pieces')} is {excerpt(max_pieces)}"
        raise InputError(f"{cause}; expected a whole number of at least 1.")
    with limited(time_limit, memory_limit), in_bulk():
        data, statement = proof_of(instance, answer, verdict, max_pieces, kernel)
    write_bytes(path, data)
    return statement


def proof_of(
    instance: Instance,
    answer: Answer,
    verdict: Verdict,
    max_pieces: int | None = None,
    kernel: bool = True,
) -> tuple[bytes, str]:
    if verdict.verdict == "undecided":
        raise InputError("an undecided verdict has no proof.")
    if verdict.fault == "eps_at_least":
        raise InputError("a proof cannot refute an answer by its eps_at_least alone.")
    evidence: Evidence = {}
    if verdict.verdict == "certified":
        few = _of_few(instance, answer, verdict.range, max_pieces, kernel)
        answer, evidence = _certified(instance, answer, verdict, kernel)
        evidence |= few
    elif verdict.witness:
        evidence["witness"] = witness_document(verdict.witness)
    is_compact = _is_large(instance, len(answer.pieces))
    return checked(
        {
            "format": _format(instance, verdict, evidence, is_compact),
            "claim": verdict.verdict,
            "eps": format_number(verdict.eps),
            "from": formatted(verdict.lo),
            "to": formatted(verdict.hi),
            "instance": instance_document(instance),
            "answer": answer_document(_without_corners(answer), is_compact),
            **evidence,
        }
    )


def checked(document: dict[str, Any]) -> tuple[bytes, str]:
    """Return a proof's bytes, and the statement that the checker finds them to prove."""
    data = (render(document) + "\n").encode(errors="backslashreplace")
    if len(data) > checker.MAX_BYTES:
        raise LimitError(f"the proof would pass the limit of {checker.MAX_BYTES // MIB} MiB")
    steps = count(1)
    try:
        proof = checker.parse(data)
        return data, checker.check(proof, pulse=lambda: progress("steps checked", next(steps)))
    except checker.Unreadable as error:
        raise LimitError(f"the proof would pass the checker's limits: {error}") from None
    except checker.Invalid as error:
        raise InternalError(f"the checker rejects the verdict's proof: {error}") from None


def _is_large(instance: Instance, passes: int) -> bool:
    return passes > _FEW_PASSES and passes * len(instance.items) > _LARGE


def _without_corners(answer: Answer) -> Answer:
    """The checker ignores the corners that pieces state, so a proof does not repeat them."""
    if all(piece.corners is None for piece in answer.pieces):
        return answer
    return Answer([replace(p, corners=None) for p in answer.pieces], answer.eps, answer.method)


def _format(instance: Instance, verdict: Verdict, evidence: Evidence, is_compact: bool) -> str:
    """Return the oldest format that has all the rules in use."""
    one, second, several, fourth, fifth = checker.FORMATS
    if instance.constraints:
        return fifth
    if is_compact or "reductions" in evidence or "few" in evidence:
        return fourth
    if isinstance(verdict.range, Box):
        return several
    has_new_rules = any(
        "toll" in bound or "divisor" in bound for bound in evidence.get("bounds", ())
    )
    return second if has_new_rules else one


def _of_few(
    instance: Instance, answer: Answer, span: Range, most: int | None, kernel: bool
) -> Evidence:
    if not answer.eps_at_least or isinstance(span, Box):
        return {}
    from verify.proofs.stops import stops_evidence  # It needs numpy, which is slow to import.

    few = stops_evidence(instance, span, most or len(answer.pieces), answer.eps_at_least, kernel)
    if few is None and most is not None:
        cause = f"{counted(most, 'packing')} can keep an eps below the answer's eps_at_least"
        raise InputError(f"on {span}, {cause}.")
    return {} if few is None else {"few": few}


def _certified(
    instance: Instance, answer: Answer, verdict: Verdict, kernel: bool
) -> tuple[Answer, Evidence]:
    """Return the answer as the proof states it, and a bound at each corner of its cells."""
    span = verdict.range
    whole = Problem.whole(instance, len(span.spans))
    cells = cells_of(answer, true_lines(instance, answer, span), span)
    may_reduce = _is_large(instance, len(cells.corners))
    bounds, shared = _bounds(whole, cells, verdict.eps, may_reduce, kernel)
    if isinstance(cells, Regions):
        listed = [{"corner": list(corner), **bound} for corner, bound in bounds.items()]
        return answer, {**shared, "bounds": listed, "cones": list(cones_of(cells))}
    if is_bare(answer):
        pieces = [replace(answer.pieces[k], lo=lo, hi=hi) for (lo, hi), _, k in cells.claims]
        answer = Answer(pieces, answer.eps, answer.method)
    listed = [{"lambda": format_number(place_of(at)), **bound} for at, bound in bounds.items()]
    return answer, {**shared, "bounds": listed}


def _bounds(
    whole: Problem, cells: Cells, eps: Fraction, may_reduce: bool, kernel: bool
) -> tuple[dict[Point, Evidence], Evidence]:
    """Return each corner's evidence, in the corners' order, and the reductions that they share."""
    limits, reductions = cells.limits(eps), list[Evidence]()
    if whole.rows:
        from verify.proofs.searches import bounds_evidence  # It needs numpy, a slow import.

        found = bounds_evidence(whole, limits, kernel)
    elif may_reduce:
        from verify.proofs.reductions import Reductions  # It needs numpy, which is slow to import.

        prover = Reductions(whole, cells)
        found, reductions = prover.bounds(limits), prover.listed
    else:
        found = ((at, evidence_for(whole.knapsack(at), limit)) for at, limit in limits.items())
    bounds: dict[Point, Evidence] = {corner: {} for corner in limits}
    for done, (corner, evidence) in enumerate(found, 1):
        progress("bounds proved", done, len(limits))
        bounds[corner] = evidence
    return bounds, {"reductions": reductions} if reductions else {}
