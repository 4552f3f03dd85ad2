"""What an answer or a front claims beyond the statement of a valid proof."""

from collections.abc import Iterator
from typing import Any

from refpk.formats import compact
from refpk.formats.answers.answer_json import answer_document
from refpk.model.numbers import excerpt, format_number
from verify import checker
from verify.account import Unchecked
from verify.proofs.demands import Demand, Statement


def unproved(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    """Name what the proof does not show, in its own answer or front and in the reader's."""
    yield from (_of_answers if proved.front is None else _of_fronts)(proof, proved, demand)
    is_about_a_file = demand and (demand.answer is not None or demand.front is not None)
    if (
        demand
        and is_about_a_file
        and demand.eps is None
        and proved.eps
        and proved.claim == "certified"
    ):
        why = f"none was demanded or stated, and the proof is only for {format_number(proved.eps)}"
        yield Unchecked("eps", why, 1, True)


def _silent_on(subject: str, keys: list[str]) -> Iterator[Unchecked]:
    for key in dict.fromkeys(keys):
        yield Unchecked("key", f"the proof says nothing of the {subject}'s {excerpt(key)}", 1, True)


def _unread(entry: dict[str, Any], read: set[str], may_be_compact: bool) -> list[str]:
    packing = compact.KEYS if may_be_compact and compact.is_compact(entry) else ("items",)
    return [key for key in entry if key not in read and key not in packing]


def _of_answers(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    read = {"from", "to", "intercept", "slope"}
    if len(checker.box_of(proof)) > 1:
        read.add("slopes")
    documents = [(proof["answer"], proof["format"] == checker.FORMATS[3])]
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
    yield from _silent_on("answer", keys)


def _follows(answer: dict[str, Any], key: str, proved: Statement) -> bool:
    """Say whether what an answer has under a key follows from the statement, or claims nothing."""
    if key not in ("eps", "eps_at_least") or answer[key] is None:
        return key in ("format", "method", "pieces")
    eps = checker.number(answer, key)
    if key == "eps":
        return proved.holds_at(eps)
    if proved.few is None or proved.claim != "certified":
        return eps == 0
    return 0 <= eps <= proved.few.eps_at_least and len(answer["pieces"]) <= proved.few.max_pieces


def _of_fronts(proof: Any, proved: Statement, demand: Demand | None) -> Iterator[Unchecked]:
    front, theirs = proof["front"], demand.front if demand else None
    keys = [key for key in front if key != "points"]
    for point in front["points"]:
        keys += _unread(point, {"values"}, may_be_compact=True)
    if theirs and any(point.extreme is not None for point in theirs.points):
        keys.append("extreme")
    if theirs and theirs.eps is not None and not proved.holds_at(theirs.eps):
        keys.append("eps")
    yield from _silent_on("front", keys)
    if proved.claim == "certified" and proved.front and not proved.front.have_packings:
        why = "the proof gives only the points' values, which may lie beyond all packings"
        # At ε = 0 each point of a true front has a packing, so there is no excuse for that.
        yield Unchecked("packing", why, proved.front.number, waived=bool(proved.eps) or not demand)
