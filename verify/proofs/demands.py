"""Whether a valid proof establishes what its reader needs.

The proof is read only through the checker, so that both take each of its keys in the same way.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats import compact
from refpk.formats.answers.answer_json import answer_document, parameters_of
from refpk.formats.documents import render
from refpk.formats.fronts.points import FrontPoint, ListedFront
from refpk.model.answer import Answer
from refpk.model.bitsets import Bits, mask_within
from refpk.model.box import Box, Ends, read_range
from refpk.model.instance import MAX_ITEMS
from refpk.model.lines import Span
from refpk.model.numbers import End, format_number
from verify import checker


class Few(NamedTuple):
    """No answer of at most so many pieces keeps a lower ε."""

    max_pieces: int
    eps_at_least: Fraction


class Points(NamedTuple):
    """How many points a front has, and whether each is shown to be that of a packing."""

    number: int
    have_packings: bool


class Statement(NamedTuple):
    """What a proof that the checker has accepted is about: an answer on a `span`, or a `front`."""

    claim: str
    eps: Fraction
    span: Span | Box | None
    digest: str
    few: Few | None = None
    front: Points | None = None

    def holds_at(self, eps: Fraction) -> bool:
        """A certificate also holds for a greater ε, and a refutation for a smaller one."""
        return self.eps <= eps if self.claim == "certified" else self.eps >= eps

    @staticmethod
    def of(proof: Any, sentence: str) -> "Statement":
        digest = sentence.rpartition("instance sha256:")[2].partition(",")[0]
        claim, eps, few = proof["claim"], checker.number(proof, "eps"), None
        if checker.has_key(proof, "front"):
            entries = proof["front"]["points"]
            front = Points(len(entries), checker.gives_packings(entries))
            return Statement(claim, eps, None, digest, front=front)
        if checker.has_key(proof, "few"):
            few = Few(proof["few"]["max_pieces"], checker.number(proof["few"], "eps_at_least"))
        los, his = ([*map(checker.show, ends)] for ends in zip(*checker.box_of(proof)))
        return Statement(claim, eps, read_range(los, his), digest, few)


class Demand(NamedTuple):
    """What the reader needs. None asks for nothing, but one end of a range asks for the other."""

    claim: str
    eps: Fraction | None
    lo: Ends
    hi: Ends
    answer: Answer | None
    front: ListedFront | None = None


def shortfalls(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    """Yield each way in which the proof falls short."""
    if proved.claim != demand.claim:
        yield f"its claim is {proved.claim}, not {demand.claim}"
        return
    certified = proved.claim == "certified"
    if demand.eps is not None and not proved.holds_at(demand.eps):
        yield f"it is for eps = {format_number(proved.eps)}, not {format_number(demand.eps)}"
    has_range = demand.lo is not None or demand.hi is not None
    if proved.front is not None:
        if has_range or demand.answer is not None:
            yield "it is about a front, not about an answer"
        elif demand.front is not None:
            yield from _of_front(proof, demand.front.points)
        return
    if demand.front is not None:
        yield "it is about an answer, not about a front"
    if has_range:
        yield from _of_range(proof, proved, demand)
    if demand.answer is not None and not _is_about(proof, demand.answer, certified):
        yield "it is about another answer"


def _of_front(proof: Any, points: list[FrontPoint]) -> Iterator[str]:
    """The reader's points must be the proof's, and their own packings must have their values."""
    own = {
        tuple(checker.each(entry, "values", checker.number)) for entry in proof["front"]["points"]
    }
    if own != {point.line for point in points}:
        yield "it is about another front"
        return
    knapsack = checker.Knapsack(proof["instance"])
    packed = [(point.line, items) for point in points if (items := point.stored_items) is not None]
    entries = _as_read(list(compact.entries(items for _, items in packed)))
    recipes = [checker.recipe_of(entry, k, may_be_compact=True) for k, entry in enumerate(entries)]
    wanted = [tuple(x * knapsack.scale for x in line) for line, _ in packed]
    try:
        is_true = list(checker.packing_lines(knapsack, recipes)) == wanted
    except checker.Invalid:
        is_true = False
    if not is_true and proof["claim"] == "certified":
        yield "the front gives a wrong packing for a point"


def _as_read(value: Any) -> Any:
    """Return a part of one of our documents as the checker would read it."""
    return checker.parse(render(value).encode(errors="backslashreplace"))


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
            checker.lines_of(knapsack, proof)
            point = checker.each(proof["witness"], "lambda", checker.place)
        else:
            checker.pieces_of(knapsack, proof, *box[0])
            point = [checker.place(proof["witness"], "lambda")]
    except checker.Invalid:
        return box
    return [(place, place) for place in point]


def _is_about(proof: Any, answer: Answer, certified: bool) -> bool:
    parameters = len(checker.box_of(proof))
    document = answer_document(Answer(answer.pieces), is_compact=True)
    try:
        theirs = {"format": checker.FORMATS[3], "answer": _as_read(document)}
        inside, wanted = (checker.stated_pieces(p, parameters > 1) for p in (proof, theirs))
        own, asked = _packings(inside), _packings(wanted)
        if not certified:  # The fault might be a misstated line, so those must be the same too.
            return own == asked and [p[1:] for p in inside] == [p[1:] for p in wanted]
        # Each must be a packing with its true line, used by the proof or not.
        list(checker.true_lines(checker.Knapsack(proof["instance"], parameters), wanted))
    except (checker.Invalid, checker.Unreadable, InputError):
        return False
    if parameters_of(answer) > parameters or any(piece.is_wrong_kind for piece in wanted):
        return False
    if any(piece.ends for piece in wanted):
        return own == asked and [p.ends for p in inside] == [p.ends for p in wanted]
    # A bare set's proof holds the packings that count, with the ends that refpk chose.
    return set(own) <= set(asked)


def _packings(pieces: list[checker.Stated]) -> list[int | tuple[int, ...]]:
    """Return each piece's items as a bit mask, or else in order if they are no set of items."""
    packings: list[compact.Items] = []
    for base, adds, drops in (piece.recipe for piece in pieces):
        if base is None:
            mask = mask_within(tuple(adds), MAX_ITEMS)
            packings.append(tuple(sorted(adds)) if mask is None else Bits(mask))
        else:
            changes = {"base": base, "adds": adds, "drops": drops}
            packings.append(compact.changed(changes, packings, list))
    return [items.mask if isinstance(items, Bits) else items for items in packings]
