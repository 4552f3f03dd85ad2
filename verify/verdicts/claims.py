"""From an answer to what it claims: a recomputed line for each stretch of the range."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from refpk.limits import progress
from refpk.model.answer import Answer, Piece
from refpk.model.bitsets import mask_within, members
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Point, Span, upper_envelope
from refpk.model.numbers import End, Rational, excerpt, format_number
from refpk.model.problem import Problem


class Defect(Exception):
    """An answer that is well-formed but wrong, whatever the optimum is."""

    def __init__(self, fault: str, reason: str) -> None:
        super().__init__(reason)
        self.fault, self.reason = fault, reason


class Claim(NamedTuple):
    """Piece number `piece` is good enough on `span`."""

    span: Span
    line: Packing
    piece: int


def _mask(count: int, number: int, piece: Piece) -> int:
    """Return the piece's items as bits. Raise Defect unless they exist and are distinct."""
    if (mask := mask_within(piece.stored_items, count)) is not None:
        return mask
    items = piece.items
    if not 0 <= min(items) <= max(items) < count:
        unknown = excerpt(min(items) if min(items) < 0 else max(items))
        raise Defect(
            "unknown-item",
            f"Piece {number} packs the unknown item {unknown}; "
            f"the instance has {count} items, counted from 0.",
        )
    repeated = Counter(items).most_common(1)[0][0]
    raise Defect("repeated-item", f"Piece {number} repeats item {repeated}.")


def sums_of_packings(
    instance: Instance,
    answer: Answer,
    weights: list[int],
    capacity: int,
    columns: Sequence[list[int]],
) -> list[tuple[int, ...]]:
    """Return each piece's sum of each column. Raise Defect unless each holds a packing."""
    results, before = [], 0
    sums = [0] * (1 + len(columns))
    for number, piece in enumerate(answer.pieces):
        progress("packings checked", number, len(answer.pieces))
        # Neighbouring packings differ in few items, so only those are added up.
        mask = _mask(len(weights), number, piece)
        added, removed = members(mask & ~before), members(before & ~mask)
        for k, column in enumerate((weights, *columns)):
            sums[k] += sum(map(column.__getitem__, added)) - sum(map(column.__getitem__, removed))
        (weight, *profits), before = sums, mask
        if weight > capacity:
            items = [instance.items[i] for i in piece.items]
            load, room = (
                format_number(sum(item.weight for item in items)),
                format_number(instance.capacity),
            )
            raise Defect(
                "overweight",
                f"Piece {number} is overweight: its items weigh {load}; the capacity is {room}.",
            )
        results.append(tuple(profits))
    if not results:
        raise Defect("gap", "The answer has no pieces, so the whole range is a gap.")
    return results


def require_stated(number: int, name: str, stated: Rational | None, true: Rational) -> None:
    """Raise Defect if a piece states a number that is not the sum of its items'."""
    if stated is not None and stated != true:
        raise Defect(
            "misstated-line",
            f"Piece {number} states the {name} {excerpt(stated)}, "
            f"but its items add up to {excerpt(true)}.",
        )


def true_lines(instance: Instance, whole: Problem, answer: Answer) -> list[Packing]:
    """Return each piece's line from the instance. Raise Defect unless each holds a packing."""
    columns = (whole.intercepts, whole.slopes)
    lines = sums_of_packings(instance, answer, whole.weights, whole.capacity, columns)
    for number, (piece, (intercept, slope)) in enumerate(zip(answer.pieces, lines)):
        if len(piece.slopes or ()) > 1:
            raise Defect("misstated-line", f"Piece {number} states several slopes, not one.")
        require_stated(number, "intercept", piece.intercept, whole.unscaled(intercept))
        require_stated(number, "slope", piece.slope, whole.unscaled(slope))
    return [Packing(*line) for line in lines]


def is_bare(answer: Answer) -> bool:
    return all(piece.lo is None for piece in answer.pieces)


def best_claims(lines: list[Packing], span: Span) -> list[Claim]:
    """Let the best of the packings count at each λ."""
    numbers = {line: number for number, line in reversed(list(enumerate(lines)))}
    return [Claim(part, line, numbers[line]) for part, line in upper_envelope(lines, span)]


def _gap(lo: End, hi: End) -> Defect:
    return Defect(
        "gap", f"There is a gap: no piece covers λ from {format_number(lo)} to {format_number(hi)}."
    )


def stated_spans(answer: Answer) -> list[Span]:
    return [Span(p.lo, p.hi) for p in answer.pieces if p.lo is not None and p.hi is not None]


def stated_claims(answer: Answer, lines: list[Packing], span: Span) -> list[Claim]:
    """Return the pieces that meet the range, cut to it."""
    if is_bare(answer):
        return best_claims(lines, span)
    parts = (stated.within(span) for stated in stated_spans(answer))
    return [Claim(part, lines[k], k) for k, part in enumerate(parts) if not part.empty]


def claims_of(answer: Answer, lines: list[Packing], span: Span) -> list[Claim]:
    """Return the stated claims. Raise Defect unless they cover the range, in order.

    Pieces may overlap; each is then held to the whole of its interval.
    """
    spans = stated_spans(answer)
    for number, (lo, hi) in enumerate(spans):
        if lo > hi:
            ends = f"from {format_number(lo)} back to {format_number(hi)}"
            raise Defect("order", f"Piece {number} is reversed: it runs {ends}.")
        if number and lo < spans[number - 1].lo:
            where = f"it starts before piece {number - 1}"
            raise Defect("order", f"Piece {number} is out of order: {where}.")
    claims, covered = stated_claims(answer, lines, span), span.lo
    for (lo, hi), _, _ in claims:
        if lo > covered:
            raise _gap(covered, lo)
        covered = max(covered, hi)
    if covered < span.hi or not claims:
        raise _gap(covered, span.hi)
    return claims


def weakest_at_corners(claims: list[Claim]) -> dict[Point, Claim]:
    """Return the points that decide the guarantee, each with the claim that earns least there.

    p* is convex, so line - (1-ε)·p* is concave: it is ≥ 0 on a span if it is at the corners.
    """
    weakest: dict[Point, Claim] = {}
    for claim in claims:
        for point in claim.span.corners:
            if point not in weakest or claim.line.at(point) < weakest[point].line.at(point):
                weakest[point] = claim
    return weakest
