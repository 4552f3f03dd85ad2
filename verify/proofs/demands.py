"""Whether a valid proof establishes what its reader needs.

A file passes here only if `certify` would pass it with the same options. `shortfalls` names what
fails, and `unproved` what is left open.

The proof is read only through the checker, so that both take each of its keys in the same way.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats import compact
from refpk.formats.answers.answer_json import answer_document, parameters_of
from refpk.formats.documents import render
from refpk.formats.fronts.points import FrontPoint, ListedFront
from refpk.keywords import keyword
from refpk.model.answer import Answer
from refpk.model.bitsets import Bits, mask_within
from refpk.model.box import Box, Ends, Range, read_range
from refpk.model.instance import MAX_ITEMS
from refpk.model.numbers import End, Line, format_number, in_common_units
from verify import checker
from verify.checker import Statement


class Demand(NamedTuple):
    """What the reader needs. None asks for nothing, but one end of a range asks for the other."""

    claim: str
    eps: Fraction | None
    lo: Ends
    hi: Ends
    answer: Answer | None
    front: ListedFront | None = None


def holds_at(proved: Statement, eps: Fraction) -> bool:
    """A certificate also holds for a greater ε, and a refutation for a smaller one."""
    return proved.eps <= eps if proved.claim == "certified" else proved.eps >= eps


def range_in(proved: Statement) -> Range:
    los, his = ([*map(checker.show, ends)] for ends in zip(*proved.box))
    return read_range(los, his)


def shortfalls(proof: Any, proved: Statement, demand: Demand) -> Iterator[str]:
    """Yield each way in which the proof falls short, or shows the reader's file to be at fault."""
    if proved.claim != demand.claim:
        yield f"its claim is {proved.claim}, not {demand.claim}"
        return
    if demand.eps is not None and not holds_at(proved, demand.eps):
        yield f"it is for eps = {format_number(proved.eps)}, not {format_number(demand.eps)}"
    asks_for_range = demand.lo is not None or demand.hi is not None or demand.answer is not None
    if proved.front is not None:
        if asks_for_range:
            yield "it is about a front, not about an answer"
        elif demand.front is not None:
            yield from _of_front(proof, proved, demand.front.points, demand.eps)
        return
    if demand.front is not None:
        yield "it is about an answer, not about a front"
    if asks_for_range:
        yield from _of_range(proved, demand)
    if demand.answer is not None and not _is_about(proof, proved, demand.answer):
        yield "it is about another answer"


def values_in(proof: Any) -> list[Line]:
    """Return the points of a proof's front."""
    entries = proof["front"]["points"]
    return [tuple(checker.each(entry, "values", checker.number)) for entry in entries]


def _of_front(
    proof: Any, proved: Statement, points: list[FrontPoint], eps: Fraction | None
) -> Iterator[str]:
    """The reader's points must be the proof's, and all that the file says of them must be true."""
    if set(values_in(proof)) != {point.line for point in points}:
        yield "it is about another front"
        return
    if proved.claim == "refuted":
        return
    knapsack = checker.Knapsack(proof["instance"])
    packed = [(point.line, items) for point in points if (items := point.stored_items) is not None]
    entries = _as_read(list(compact.entries(items for _, items in packed)))
    wanted = [tuple(x * knapsack.scale for x in line) for line, _ in packed]
    if lines_of(knapsack, entries) != wanted:
        yield "the front gives a wrong packing for a point"
    elif points and not proved.eps:
        yield from _of_whole_front(points, may_be_dominated=bool(eps))


def _of_whole_front(points: list[FrontPoint], may_be_dominated: bool) -> Iterator[str]:
    """The points include every nondominated one, so they alone tell which are extreme, too."""
    import numpy as np  # It is slow to import.

    from refpk.pareto.dominance import nondominated
    from refpk.pareto.extreme import extreme_among

    lines = list(dict.fromkeys(point.line for point in points))
    whole, _ = in_common_units(chain(*lines))
    vectors = np.array(whole, object).reshape(len(lines), -1)
    kept = nondominated(vectors).tolist()
    if (dominated := sorted(set(range(len(lines))) - set(kept))) and not may_be_dominated:
        yield f"the front's point {checker.in_brackets(lines[dominated[0]])} is dominated"
    if any(point.extreme is not None for point in points):
        by_vector = {tuple(vectors[k]): lines[k] for k in kept}
        extreme = {by_vector[vector] for vector in extreme_among(list(by_vector))}
        if wrong := [p for p in points if p.extreme not in (None, p.line in extreme)]:
            point = checker.in_brackets(wrong[0].line)
            truth = "is not" if wrong[0].extreme else "is"
            yield f"the point {point} {truth} extreme, against its mark"


def lines_of(knapsack: checker.Knapsack, entries: list[Any]) -> list[checker.Line] | None:
    """Return the lines of some entries' packings, or None unless each is a packing."""
    recipes = [checker.recipe_of(entry, k, may_be_compact=True) for k, entry in enumerate(entries)]
    try:
        return list(checker.packing_lines(knapsack, recipes))
    except checker.Invalid:
        return None


def _as_read(value: Any) -> Any:
    """Return a part of one of our documents as the checker would read it."""
    return checker.parse(render(value).encode(errors="backslashreplace"))


def wanted_box(proved: Statement, demand: Demand) -> checker.Box:
    asked = read_range(demand.lo, demand.hi)
    spans = asked.spans if isinstance(asked, Box) else [asked] * len(proved.box)
    return [(_place(lo), _place(hi)) for lo, hi in spans]


def _of_range(proved: Statement, demand: Demand) -> Iterator[str]:
    own, asked = range_in(proved), read_range(demand.lo, demand.hi)
    wanted = wanted_box(proved, demand)
    if len(wanted) != len(proved.box):
        yield f"its range {own} has another number of parameters than {asked}"
    elif proved.fault is None:
        if not _holds(proved.box, wanted):
            default = f", which is the default without {keyword('lo')} and {keyword('hi')}"
            is_default = demand.lo is None and demand.hi is None
            yield f"its range {own} does not hold {asked}{default if is_default else ''}"
    elif not _holds(wanted, [(x, x) for x in proved.fault.at or ()] or proved.box):
        yield f"the fault that it shows may lie outside {asked}"


def _place(end: End) -> checker.Place:
    return checker.INFINITIES[format_number(end)] if isinstance(end, float) else (0, end)


def _holds(outer: checker.Box, inner: checker.Box) -> bool:
    return all(lo <= start and end <= hi for (lo, hi), (start, end) in zip(outer, inner))


def _is_about(proof: Any, proved: Statement, answer: Answer) -> bool:
    parameters = len(proved.box)
    document = answer_document(Answer(answer.pieces), is_compact=True)
    try:
        theirs = {"format": checker.FORMATS[3], "answer": _as_read(document)}
        inside, wanted = (checker.stated_pieces(p, parameters > 1) for p in (proof, theirs))
        own, asked = _packings(inside), _packings(wanted)
        if proved.fault:  # The fault might be a misstated line, so those must be the same too.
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
