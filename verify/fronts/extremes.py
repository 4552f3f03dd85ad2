"""Hold a list of objective points against p*, and so against the extreme supported points."""

from fractions import Fraction
from itertools import compress
from typing import NamedTuple

from refpk.errors import LimitError
from refpk.model.answer import Answer, Piece
from refpk.model.box import Box, Place, Range, place_in, restricted
from refpk.model.envelope import envelopes_of
from refpk.model.numbers import Line
from refpk.model.points import Packing
from refpk.model.problem import Problem
from verify.verdicts.bounds import Bounds, Open
from verify.verdicts.cells import best_cells
from verify.verdicts.worst_ratio import QUOTA, Worst, worst_ratio

_QUOTA_FOR_BOUND = 20_000


def clearly_beyond(problem: Problem, points: list[Line], span: Range, kernel: bool) -> list[Line]:
    """Return the points that a quick bound puts above p*, at a corner of their cell or inside."""
    problem, lines = problem.with_lines(points)
    bounds, beyond = Bounds(problem, kernel), dict[Line, None]()
    for number, corners in best_cells(lines, span):
        if bounds.work > QUOTA:
            break
        inside = tuple(map(sum, zip(*corners)))
        for point in (*corners, inside):
            earned = lines[number].at(point)
            if bounds.search(point, earned - 1, _QUOTA_FOR_BOUND, first=True).upper < earned:
                beyond[points[number]] = None
                break
    return list(beyond)


class Comparison(NamedTuple):
    """The points' worst ratio, and a packing that beats them all by too much at a λ, if any."""

    worst: Worst
    better: Piece | None = None
    at: Place | None = None


def compare(
    problem: Problem, points: list[Line], span: Range, eps: Fraction, kernel: bool
) -> Comparison:
    """Let the best of the points count at each λ. Raise LimitError if that stays open."""
    problem, lines = problem.with_lines(points)
    bounds, cells = Bounds(problem, kernel), best_cells(lines, span)
    outcome = bounds.decide(cells, eps)
    if isinstance(outcome, Open):
        raise LimitError(outcome.cause)
    worst = worst_ratio(bounds, cells)
    if outcome is None:
        return Comparison(worst)
    point, _ = cells.witness(*outcome, eps)
    at = place_in(span, point)
    return Comparison(worst, piece_at(problem, outcome.better, at), at)


def ratio_of(problem: Problem, points: list[Line], span: Range, kernel: bool) -> Worst:
    """Return the worst ratio of the best of the points."""
    problem, lines = problem.with_lines(points)
    return worst_ratio(Bounds(problem, kernel), best_cells(lines, span))


def piece_at(problem: Problem, packing: Packing, at: Place) -> Piece:
    end = None if isinstance(at, tuple) else at
    return problem.piece(packing, end, end)


class Sorting(NamedTuple):
    """The points by how they stand to the exact answer, and its pieces that no point has."""

    extreme: list[Line]
    not_extreme: list[Line]
    beyond: list[Line]
    missing: list[Piece]


def sort_out(problem: Problem, points: list[Line], span: Range, optimum: Answer) -> Sorting:
    """Hold distinct points against the exact answer."""
    true = [piece.values for piece in optimum.pieces]
    is_true = {restricted(line, span) for line in true}
    extreme = [point for point in points if restricted(point, span) in is_true]
    rest = [point for point in points if restricted(point, span) not in is_true]

    in_order, beyond = sorted(rest), set[Line]()
    planes = [line.values for line in problem.with_lines(true + in_order)[1]]
    for envelope in envelopes_of(planes[: len(true)], Box.of(span.spans)) if rest else ():
        beyond.update(compress(in_order, envelope.lie_above(planes[len(true) :])))

    found = {restricted(point, span) for point in extreme}
    return Sorting(
        extreme,
        [point for point in rest if point not in beyond],
        [point for point in rest if point in beyond],
        [piece for piece in optimum.pieces if restricted(piece.values, span) not in found],
    )
