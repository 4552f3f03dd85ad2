"""Whether a valid proof establishes what its reader needs."""

import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats.answers.answer_json import answer_document, answer_from
from refpk.model.answer import Answer, Piece
from refpk.model.lines import Span
from refpk.model.numbers import End, derived, end, spell
from verify import checker
from verify.verdicts.claims import is_bare


class Statement(NamedTuple):
    """What a proof that the checker has accepted is about."""

    claim: str
    eps: Fraction
    span: Span
    digest: str

    @staticmethod
    def of(proof: Any, sentence: str) -> "Statement":
        span = Span(end(proof["from"], "from"), end(proof["to"], "to"))
        digest = sentence.rpartition("instance sha256:")[2].partition(",")[0]
        return Statement(proof["claim"], Fraction(derived(proof["eps"], "eps")), span, digest)


class Demand(NamedTuple):
    """What the reader needs. None asks for nothing."""

    claim: str
    eps: Fraction | None
    span: Span | None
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
        yield f"it is for eps = {spell(proved.eps)}, not {spell(demand.eps)}"
    lo, hi = proved.span
    if demand.span is not None and certified:
        for place in demand.span:
            if not lo <= place <= hi:
                yield f"its range {proved.span} does not reach λ = {spell(place)}"
    elif demand.span is not None:
        if (at := _witnessed(proof)) is not None:
            lo = hi = at
        if demand.span.within(Span(lo, hi)) != (lo, hi):
            yield f"the fault that it shows may lie outside {demand.span}"
    if demand.answer is not None and not _is_about(proof, demand.answer, certified):
        yield "it is about another answer"


def _witnessed(proof: Any) -> End | None:
    """Return the λ of a refutation's witness, unless the checker never came to look at it."""
    knapsack, ends = checker.Knapsack(proof["instance"]), ("from", "to")
    try:
        checker.pieces_of(knapsack, proof["answer"], *(checker.place(proof, key) for key in ends))
    except checker.Invalid:
        return None
    return checker.number(proof["witness"], "lambda")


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
        whole = checker.INFINITIES.values()
        checker.pieces_of(checker.Knapsack(proof["instance"]), {"pieces": entries}, *whole)
    except checker.Invalid:
        return False
    ours, theirs = ([_stated(piece)[:3] for piece in a.pieces] for a in (inside, wanted))
    if is_bare(wanted):  # Its proof holds the packings that count, with the ends that refpk chose.
        return {items for items, _, _ in ours} <= {items for items, _, _ in theirs}
    return ours == theirs


def _stated(piece: Piece) -> tuple[Any, ...]:
    return tuple(sorted(piece.items)), piece.lo, piece.hi, piece.intercept, piece.slope
