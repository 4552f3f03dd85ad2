"""Compare a list of objective points with the extreme supported points."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from refpk.answer import Answer, Piece
from refpk.limits import paced
from refpk.numbers import Line
from verify.verdicts.claims import stated_spans


class FrontReport(NamedTuple):
    """The points come with no packings, so nothing here says that one of them is feasible."""

    extreme: list[Line]
    missing: list[Piece]
    not_extreme: list[Line]
    beyond: list[Line]
    """Above p* at some λ of the range: no packing has these objective values."""

    @property
    def complete(self) -> bool:
        return not self.missing and not self.beyond


def compare_front(optimum: Answer, points: Iterable[Line]) -> FrontReport:
    """Sort the points, given the exact answer on the range."""
    lines = [(piece.intercept or 0, piece.slope or 0) for piece in optimum.pieces]
    spans = stated_spans(optimum)
    given, extreme = dict.fromkeys(points), set(lines)
    missing = [piece for piece, line in zip(optimum.pieces, lines) if line not in given]
    report = FrontReport([], missing, [], [])
    for a, b in paced(list(given)):
        # A line comes closest to a convex function where the function's slope passes its own.
        k = min(bisect_left(lines, b, key=lambda line: line[1]), len(lines) - 1)
        corners = spans[k].corners
        if (a, b) in extreme:
            report.extreme.append((a, b))
        elif any(u * (a - lines[k][0]) + v * (b - lines[k][1]) > 0 for u, v in corners):
            report.beyond.append((a, b))
        else:
            report.not_extreme.append((a, b))
    return report
