"""Whether a valid proof establishes what its reader needs.

The proof is read only through the checker, so that both take each of its keys in the same way.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.formats.answers.answer_json import answer_document, parameters_of, piece_document
from refpk.model.answer import Answer
from refpk.model.box import Box, Ends, read_range
from refpk.model.lines import Span
from refpk.model.numbers import End, excerpt, format_number
from verify import checker
from verify.account import Unchecked


class Statement(NamedTuple):
    """What a proof that the checker has accepted is about."""

    claim: str
    eps: Fraction
    span: Span | Box
    digest: str

    def holds_at(self, eps: Fraction) -> bool:
        """A certificate also holds for a greater ε, and a refutation for a smaller one."""
        return self.eps <= eps if self.claim == "certified" else self.eps >= eps

    @staticmethod
    def of(proof: Any, sentence: str) -> "Statement":
        digest = sentence.rpartition("instance sha256:")[2].partition(",")[0]
        los, his = ([*map(checker.show, ends)] for ends in zip(*checker.box_of(proof)))
        return Statement(proof["claim"], checker.number(proof, "eps"), read_range(los, his), digest)


class Demand(NamedTuple):
    """What the reader needs. None asks for nothing, but one end of a range asks for the other."""

    claim: str
    eps: Fraction | None
    lo: Ends
    hi: Ends
    answer: Answer | None


def shortfalls(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    """Yield each way in which the proof falls short."""
    if proved.claim != demand.claim:
        yield f"its claim is {proved.claim}, not {demand.claim}"
        return
    certified = proved.claim == "certified"
    if demand.eps is not None and not proved.holds_at(demand.eps):
        yield f"it is for eps = {format_number(proved.eps)}, not {format_number(demand.eps)}"
    if demand.lo is not None or demand.hi is not None:
        yield from _of_range(proof, proved, demand)
    if demand.answer is not None and not _is_about(proof, demand.answer, certified):
        yield "it is about another answer"


def unproved(proof: Any, proved: Statement, answer: Answer | None) -> Iterator[Unchecked]:
    """Name the keys that claim more than the proof shows, in its own answer or the reader's."""
    read = {"items", "from", "to", "intercept", "slope"}
    if len(checker.box_of(proof)) > 1:
        read.add("slopes")
    keys: list[str] = []
    for document in (proof["answer"], *([answer_document(answer)] if answer else [])):
        keys += [key for key in document if key not in ("format", "method", "pieces", "eps")]
        keys += [key for piece in document["pieces"] for key in piece if key not in read]
    stated = proof["answer"]
    try:
        if "eps" in stated and (
            stated["eps"] is None or not proved.holds_at(checker.number(stated, "eps"))
        ):
            keys.append("eps")
    except checker.Unreadable:
        yield Unchecked("key", "the eps of the proof's answer is no number", 1, False)
    if answer and answer.eps is not None and not proved.holds_at(answer.eps):
        keys.append("eps")
    for key in dict.fromkeys(keys):
        yield Unchecked("key", f"the proof says nothing of the answer's {excerpt(key)}", 1, True)


def _of_range(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    own, asked = checker.box_of(proof), read_range(demand.lo, demand.hi)
    spans = asked.spans if isinstance(asked, Box) else [asked] * len(own)
    wanted = [(_place(lo), _place(hi)) for lo, hi in spans]
    if len(wanted) != len(own):
        yield f"its range {proved.span} has another number of parameters than {asked}"
    elif proved.claim == "certified" and not _holds(own, wanted):
        yield f"its range {proved.span} does not hold {asked}"
    elif proved.claim == "refuted" and not _holds(wanted, _faulty_part(proof, own)):
        yield f"the fault that it shows may lie outside {asked}"


def _place(end: End) -> checker.Place:
    return checker.INFINITIES[format_number(end)] if isinstance(end, float) else (0, end)


def _holds(outer: checker.Box, inner: checker.Box) -> bool:
    return all(lo <= start and end <= hi for (lo, hi), (start, end) in zip(outer, inner))


def _faulty_part(proof: Any, box: checker.Box) -> checker.Box:
    """Return the λ of a refutation's witness, unless the checker never came to look at it."""
    knapsack = checker.Knapsack(proof["instance"], len(box))
    try:
        if len(box) > 1:
            checker.lines_of(knapsack, proof["answer"])
            point = checker.each(proof["witness"], "lambda", checker.place)
        else:
            checker.pieces_of(knapsack, proof["answer"], *box[0])
            point = [checker.place(proof["witness"], "lambda")]
    except checker.Invalid:
        return box
    return [(place, place) for place in point]


def _is_about(proof: Any, answer: Answer, certified: bool) -> bool:
    parameters = len(checker.box_of(proof))
    entries = [piece_document(piece) | {"items": list(piece.items)} for piece in answer.pieces]
    try:
        inside, wanted = (_pieces(a, parameters) for a in (proof["answer"], {"pieces": entries}))
        if not certified:  # The fault might be a misstated line, so those must be the same too.
            return inside == wanted
        knapsack = checker.Knapsack(proof["instance"], parameters)
        for piece in wanted:  # It must be a packing with its true line, used by the proof or not.
            checker.true_line(knapsack, piece)
    except (checker.Invalid, checker.Unreadable):
        return False
    if parameters_of(answer) > parameters or any(piece.is_wrong_kind for piece in wanted):
        return False
    if any(piece.ends for piece in wanted):
        return [(p.items, p.ends) for p in inside] == [(p.items, p.ends) for p in wanted]
    # A bare set's proof holds the packings that count, with the ends that refpk chose.
    return {tuple(piece.items) for piece in inside} <= {tuple(piece.items) for piece in wanted}


def _pieces(answer: Any, parameters: int) -> list[checker.Stated]:
    pieces = checker.stated_pieces(answer, several=parameters > 1)
    return [piece._replace(items=sorted(piece.items)) for piece in pieces]
