"""From an answer to what it claims: each piece's packing, recomputed, and its cell."""

from collections import defaultdict

from refpk.limits import progress
from refpk.model.answer import Answer, Piece
from refpk.model.box import Box, Range
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, Line, excerpt, format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.points import Packing, Point
from refpk.model.wording import counted, slope_headings
from verify.account import Unchecked
from verify.verdicts.cells import Cells, Claim, Intervals, best_cells, best_claims


class Defect(Exception):
    """An answer that is well-formed but wrong, whatever the optimum is."""

    def __init__(self, fault: str, reason: str) -> None:
        super().__init__(reason)
        self.fault, self.reason = fault, reason


def true_lines(instance: Instance, answer: Answer, span: Range) -> list[Packing]:
    """Return each piece's values from the instance. Raise Defect unless each holds a packing."""
    tally, lines = Tally(instance, len(span.spans)), []
    for number, piece in enumerate(answer.pieces):
        progress("packings checked", number, len(answer.pieces))
        try:
            lines.append(Packing(tally.packing(piece.stored_items).values))
        except NotAPacking as error:
            raise Defect(error.fault, f"Piece {number} {error}.") from None
    if not lines:
        raise Defect("gap", "The answer has no pieces, so the whole range is a gap.")
    for number, (piece, line) in enumerate(zip(answer.pieces, lines)):
        if piece.lo is not None and isinstance(span, Box):
            cause = f"Piece {number} has the ends of one parameter, but there are {len(span.lo)}"
            raise Defect("ends", f"{cause}. Leave out all ends.")
        _require_stated(number, piece, tally.whole.unscaled(line.values))
    return lines


def _require_stated(number: int, piece: Piece, line: Line) -> None:
    """Raise Defect if a piece states a number that is not the sum of its items'."""
    parameters = len(line) - 1
    if piece.slopes is not None and len(piece.slopes) != parameters:
        stated = counted(len(piece.slopes), "slope")
        raise Defect("misstated-line", f"Piece {number} states {stated}, not {parameters}.")
    names = ["intercept", *slope_headings(parameters)]
    for name, value, true in zip(names, (piece.intercept, *(piece.slopes or ())), line):
        if value is not None and value != true:
            raise Defect(
                "misstated-line",
                f"Piece {number} states the {name} {excerpt(value)}, "
                f"but its items add up to {excerpt(true)}.",
            )


def is_bare(answer: Answer) -> bool:
    return all(piece.lo is None for piece in answer.pieces)


def _gap(lo: End, hi: End) -> Defect:
    ends = f"from {format_number(lo)} to {format_number(hi)}"
    return Defect("gap", f"There is a gap: no piece covers λ {ends}.")


def _stated_spans(answer: Answer) -> list[Span]:
    return [Span(p.lo, p.hi) for p in answer.pieces if p.lo is not None and p.hi is not None]


def stated_claims(answer: Answer, lines: list[Packing], span: Span) -> list[Claim]:
    """Return the pieces that meet the range, cut to it."""
    if is_bare(answer):
        return best_claims(lines, span)
    parts = (stated.within(span) for stated in _stated_spans(answer))
    return [Claim(part, lines[k], k) for k, part in enumerate(parts) if not part.empty]


def cells_of(answer: Answer, lines: list[Packing], span: Range) -> Cells:
    """Return the answer's cells. Raise Defect unless they cover the range, in order."""
    if is_bare(answer) or isinstance(span, Box):
        return best_cells(lines, span)
    spans = _stated_spans(answer)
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
    return Intervals(lines, span, claims)


def false_corners(answer: Answer, cells: Cells) -> tuple[Unchecked, ...]:
    """Name the stated corners that are not the true ones. They may be those of another range."""
    stated = {k: set(p.corners) for k, p in enumerate(answer.pieces) if p.corners is not None}
    true = defaultdict[int, set[Point]](set)
    for piece, corners in cells if stated else ():
        true[piece].update(corners)
    count = sum(corners != true[piece] for piece, corners in stated.items())
    why = "the corners that are stated are not those of the cells on this range, and were not used"
    return (Unchecked("cell", why, count, waived=True),) if count else ()
