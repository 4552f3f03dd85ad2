"""Judge a list of points with three or more objectives."""

import math
from fractions import Fraction

from refpk.errors import LimitError
from refpk.model.answer import Answer
from refpk.model.box import Box, Plane
from refpk.model.instance import Instance
from refpk.model.numbers import Line
from refpk.regions.envelope import envelopes_of
from refpk.regions.items import Items
from verify.fronts.geometry import QUOTA_FOR_BOUND, Comparison, Sorting
from verify.verdicts.several import Cells
from verify.verdicts.worst_ratio import QUOTA


class OnBox:
    """A `Geometry` for several parameters."""

    def __init__(self, instance: Instance, box: Box, kernel: bool) -> None:
        self._instance, self._box, self._kernel = instance, box, kernel

    def _in_integers(self, lines: list[Line]) -> tuple[Items, list[Plane]]:
        """Return the items and the points, in units in which both are whole."""
        items = Items.whole(self._instance, len(self._box.lo))
        if (finer := math.lcm(*((x * items.scale).denominator for p in lines for x in p))) > 1:
            items = Items.whole(self._instance, len(self._box.lo), finer)
        return items, [tuple(int(x * items.scale) for x in line) for line in lines]

    def _cells(self, lines: list[Line]) -> Cells:
        return Cells(*self._in_integers(lines), self._box, self._kernel)

    def clearly_beyond(self, lines: list[Line]) -> list[Line]:
        cells, beyond = self._cells(lines), set[int]()
        for corner, vertex in cells.vertices.items():
            if cells.work > QUOTA:
                break
            if cells.search(corner, vertex.height - 1, QUOTA_FOR_BOUND).upper < vertex.height:
                beyond.update(face for face in vertex.faces if face >= 0)
        return [lines[number] for number in sorted(beyond)]

    def compare(self, lines: list[Line], eps: Fraction) -> Comparison:
        cells = self._cells(lines)
        outcome = cells.decide(eps, math.inf)
        if outcome is not None and outcome.found is None:
            raise LimitError(outcome.cause)
        ratio, _, _ = cells.worst()
        if outcome is None or outcome.found is None or outcome.found.mask is None:
            return Comparison(ratio)
        mask, plane = outcome.found.mask, outcome.found.plane
        at = cells.witness(outcome.point, plane, eps)
        return Comparison(ratio, cells.items.piece(mask, plane), at)

    def sort_out(self, optimum: Answer, points: list[Line]) -> Sorting:
        """A point is beyond p* if it shows on their common envelope. It may hide others, though."""
        box = self._box
        true = [(piece.intercept or 0, *(piece.slopes or ())) for piece in optimum.pieces]
        is_true = set(map(box.restricted, true))
        extreme = [point for point in points if box.restricted(point) in is_true]
        rest = [point for point in points if box.restricted(point) not in is_true]
        beyond: list[Line] = []
        while rest:
            _, planes = self._in_integers([*true, *rest])
            showing = {k for envelope in envelopes_of(planes, box) for k in envelope.cells()}
            if not (above := {k - len(true) for k in showing if k >= len(true)}):
                break
            beyond += [rest[k] for k in sorted(above)]
            rest = [point for k, point in enumerate(rest) if k not in above]
        found = set(map(box.restricted, extreme))
        missing = [p for p, line in zip(optimum.pieces, true) if box.restricted(line) not in found]
        return Sorting(extreme, rest, beyond, missing)
