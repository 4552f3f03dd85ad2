"""What an answer or a front claims beyond the statement of a valid proof.

What `certify` would judge in the reader's file must be proved. Anything else is only named.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from refpk.formats import compact
from refpk.formats.answers.answer_json import answer_document
from refpk.model.answer import Answer
from refpk.model.numbers import excerpt, format_number
from refpk.model.wording import counted
from verify import checker
from verify.account import Unchecked
from verify.checker import Statement
from verify.proofs.demands import Demand, holds_at, lines_of, values_in, wanted_box
from verify.verdicts.claims import is_bare


def unproved(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    """Name what the proof does not show, in its own answer or front and in the reader's."""
    return (_of_answers if proved.front is None else _of_fronts)(proof, proved, demand)


def _silent_on(subject: str, keys: list[str]) -> Iterator[Unchecked]:
    for key in dict.fromkeys(keys):
        yield Unchecked("key", f"the proof says nothing of the {subject}'s {excerpt(key)}", 1, True)


def _unread(entry: dict[str, Any], read: set[str], may_be_compact: bool) -> list[str]:
    packing = compact.KEYS if may_be_compact and compact.is_compact(entry) else ("items",)
    return [key for key in entry if key not in read and key not in packing]


def _of_answers(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    read = {"from", "to", "intercept", "slope"}
    if len(proved.box) > 1:
        read.add("slopes")
    documents = [(proof["answer"], checker.version_of(proof) >= 4)]
    if demand and demand.answer is not None:
        documents.append((answer_document(demand.answer, is_compact=True), True))
    keys: list[str] = []
    for document, may_be_compact in documents:
        for key in document:
            try:
                if not _follows(document, key, proved):
                    keys.append(key)
            except checker.Unreadable:
                yield Unchecked("key", f"the {key} of the proof's answer is no number", 1, False)
        for piece in document["pieces"]:
            keys += _unread(piece, read, may_be_compact)
    if demand and demand.answer is not None and _lacks_least_eps(demand.answer, proved, demand):
        keys = [key for key in keys if key != "eps_at_least"]
        least, pieces = demand.answer.eps_at_least or 0, counted(len(demand.answer.pieces), "piece")
        why = f"the answer states an eps_at_least of {format_number(least)} for {pieces}"
        yield Unchecked("claim", f"{why}, which the proof does not show", 1, waived=False)
    yield from _silent_on("answer", keys)


def _follows(answer: dict[str, Any], key: str, proved: Statement) -> bool:
    """Say whether what an answer has under a key follows from the statement, or claims nothing."""
    if key not in ("eps", "eps_at_least") or answer[key] is None:
        return key in ("format", "method", "pieces")
    eps = checker.number(answer, key)
    return holds_at(proved, eps) if key == "eps" else _is_least(eps, len(answer["pieces"]), proved)


def _is_least(eps: Fraction, pieces: int, proved: Statement) -> bool:
    """Say whether it is proved that no answer of so many pieces keeps a lower ε."""
    if proved.few is None or proved.fault:
        return eps == 0
    return 0 <= eps <= proved.few.eps_at_least and pieces <= proved.few.max_pieces


def _lacks_least_eps(answer: Answer, proved: Statement, demand: Demand) -> bool:
    """An `eps_at_least` is about the range of the pieces, or without ends the one that is asked."""
    if proved.fault or not answer.eps_at_least:
        return False
    is_for_less = is_bare(answer) and wanted_box(proved, demand) != proved.box
    return is_for_less or not _is_least(answer.eps_at_least, len(answer.pieces), proved)


def _of_fronts(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    front, theirs = proof["front"], demand.front if demand else None
    keys = [key for key in front if key != "points"]
    for point in front["points"]:
        keys += _unread(point, {"values"}, may_be_compact=True)
    if theirs and theirs.eps is not None and not holds_at(proved, theirs.eps):
        keys.append("eps")
    yield from _silent_on("front", keys)
    if proved.fault:
        return
    points = theirs.points if theirs else []
    if unread := sum(point.unread for point in points):
        why = "the points' further columns may hold them, but could not be read so"
        yield Unchecked("packing", why, unread, waived=False)
    if proved.eps and (marks := sum(point.extreme is not None for point in points)):
        why = "only a proof for eps = 0 shows which points are extreme"
        yield Unchecked("mark", why, marks, waived=False)
    in_proof = proved.front and proved.front.have_packings
    in_file = points and all(point.items is not None for point in points)
    if not (in_proof or in_file or _are_attained(proof)):
        why = "the proof gives only the points' values, which may lie beyond all packings"
        yield Unchecked("packing", why, len(front["points"]), waived=not demand)


def _are_attained(proof: Any) -> bool:
    """Say whether the proof has, for each of its points, a packing that equals or beats it."""
    if "attaining" not in proof:
        return False
    knapsack, points = checker.Knapsack(proof["instance"]), values_in(proof)
    lines = lines_of(knapsack, checker.get(proof, "attaining", list))
    if lines is None or len(lines) != len(points):
        return False
    pairs = (pair for point, line in zip(points, lines) for pair in zip(point, line))
    return all(x * knapsack.scale <= y for x, y in pairs)
