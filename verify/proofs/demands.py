"""Whether a valid proof establishes what its reader needs."""

import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats.answers.answer_json import answer_document, answer_from, parameters_of
from refpk.model.answer import Answer, Piece
from refpk.model.box import Box, Ends, read_range
from refpk.model.lines import Span
from refpk.model.numbers import derived, format_number
from verify import checker
from verify.verdicts.claims import is_bare


class Statement(NamedTuple):
    """What a proof that the checker has accepted is about."""

    claim: str
    eps: Fraction
    span: Span | Box
    digest: str

    @staticmethod
    def of(proof: Any, sentence: str) -> "Statement":
        digest = sentence.rpartition("instance sha256:")[2].partition(",")[0]
        eps, span = Fraction(derived(proof["eps"], "eps")), read_range(proof["from"], proof["to"])
        return Statement(proof["claim"], eps, span, digest)


class Demand(NamedTuple):
    """What the reader needs. None asks for nothing, but one end of a range asks for the other."""

    claim: str
    eps: Fraction | None
    lo: Ends
    hi: Ends
    answer: Answer | None


def shortfalls(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    """Yield each way in which the proof falls short.

    A certificate also holds for a greater ε and a narrower range; a refutation, the other way.
    """
    if proved.claim != demand.claim:
        yield f"its claim is {proved.claim}, not {demand.claim}"
        return
    certified = proved.claim == "certified"
    if demand.eps is not None and (
        proved.eps > demand.eps if certified else proved.eps < demand.eps
    ):
        yield f"it is for eps = {format_number(proved.eps)}, not {format_number(demand.eps)}"
    if demand.lo is not None or demand.hi is not None:
        yield from _of_range(proof, proved, demand)
    if demand.answer is not None and not _is_about(proof, demand.answer, certified):
        yield "it is about another answer"


def _spans(whole: Span | Box) -> list[Span]:
    return whole.spans if isinstance(whole, Box) else [whole]


def _of_range(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    own = _spans(proved.span)
    asked = read_range(demand.lo, demand.hi)
    if isinstance(asked, Span):  # One value stands for every parameter.
        asked = Box.of([asked] * len(own)) if len(own) > 1 else asked
    if len(_spans(asked)) != len(own):
        yield f"its range {proved.span} has another number of parameters than {asked}"
    elif proved.claim == "certified":
        if any(wanted.within(span) != wanted for wanted, span in zip(_spans(asked), own)):
            yield f"its range {proved.span} does not hold {asked}"
    else:
        faulty = _witnessed(proof) or own
        if any(span.within(wanted) != span for wanted, span in zip(_spans(asked), faulty)):
            yield f"the fault that it shows may lie outside {asked}"


def _require_sound(proof: Any, answer: Any, box: checker.Box) -> None:
    """Raise checker.Invalid unless the answer is sound on the proof's instance."""
    knapsack = checker.Knapsack(proof["instance"], len(box))
    if len(box) > 1:
        checker.lines_of(knapsack, answer)
    else:
        checker.pieces_of(knapsack, answer, *box[0])


def _witnessed(proof: Any) -> list[Span] | None:
    """Return the λ of a refutation's witness, unless the checker never came to look at it."""
    try:
        _require_sound(proof, proof["answer"], checker.box_of(proof))
    except checker.Invalid:
        return None
    return _spans(read_range(proof["witness"]["lambda"], proof["witness"]["lambda"]))


def _is_about(proof: Any, wanted: Answer, certified: bool) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            inside = answer_from({"pieces": proof["answer"]["pieces"]})
    except InputError:
        return False
    if not certified:  # The fault might be a misstated line, so those must be the same too.
        return [*map(_stated, inside.pieces)] == [*map(_stated, wanted.pieces)]
    try:  # Every piece must be a packing with its true line, whether the proof uses it or not.
        entries = [
            {key: value for key, value in piece.items() if key not in ("from", "to")}
            | {"items": list(piece["items"])}
            for piece in answer_document(wanted)["pieces"]
        ]
        _require_sound(proof, {"pieces": entries}, checker.box_of(proof))
    except checker.Invalid:
        return False
    if parameters_of(wanted) > len(checker.box_of(proof)):
        return False
    ours, theirs = ([_stated(piece)[:3] for piece in a.pieces] for a in (inside, wanted))
    if is_bare(wanted):  # Its proof holds the packings that count, with the ends that refpk chose.
        return {items for items, _, _ in ours} <= {items for items, _, _ in theirs}
    return ours == theirs


def _stated(piece: Piece) -> tuple[Any, ...]:
    return tuple(sorted(piece.items)), piece.lo, piece.hi, piece.intercept, piece.slope
