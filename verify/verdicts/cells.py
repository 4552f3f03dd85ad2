"""Where each piece of an answer counts: the one part of the certifier that is geometry.

A piece's *cell* is an interval for one parameter, and a polyhedron for several. Since p* is convex,
the piece's profit less (1 - ε)·p* is concave. So it is at least 0 on the whole cell exactly when it
is at the cell's corners. Where the piece makes a loss the factor is 1 + ε, so the points at which
its profit crosses 0 on an edge count as corners too.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from refpk.limits import in_bulk
from refpk.model.box import Box, Range
from refpk.model.envelope import envelopes_of
from refpk.model.guarantee import most_allowed
from refpk.model.lines import Span, upper_envelope
from refpk.model.points import Packing, Point, point_at


class Cells(ABC):
    """`lines` has each piece's values, and `corners` the weakest piece that counts at each."""

    span: Range
    lines: list[Packing]
    corners: dict[Point, int]
    claims: Sequence["Claim"] = ()
    """The cells as intervals, if there is one parameter."""

    @abstractmethod
    def __iter__(self) -> Iterator[tuple[int, list[Point]]]:
        """Yield the piece and the corners of each cell."""

    @abstractmethod
    def _around(self, corner: Point) -> tuple[Range, list[int]]:
        """Return a region that has the corner, and pieces of which the best counts on it."""

    def earned(self, corner: Point) -> int:
        return self.lines[self.corners[corner]].at(corner)

    def limits(self, eps: Fraction) -> dict[Point, int]:
        """Return the most that a packing may earn at each corner."""
        return {corner: most_allowed(self.earned(corner), eps) for corner in self.corners}

    def witness(self, corner: Point, better: Packing, eps: Fraction) -> tuple[Point, int]:
        """Return a finite point at which `better` wins by too much, and the piece that counts.

        If it wins in a direction, go from a whole-numbered point until it has passed every piece.
        """
        u, *direction = corner
        if u:
            return corner, self.corners[corner]
        region, pieces = self._around(corner)
        place = [span.inner_point for span in region.spans]
        for axis, step in enumerate(direction):
            if step:
                place[axis] = Fraction((math.ceil if step > 0 else math.floor)(place[axis]))
        start, steps = point_at(*place), 0
        for line, share in product((self.lines[piece] for piece in pieces), (1 - eps, 1 + eps)):
            lead = (line.at(start) - share * better.at(start)) / start[0]
            steps = max(steps, lead // (share * better.at(corner) - line.at(corner)) + 1)
        point = point_at(*(near + steps * step for near, step in zip(place, direction)))
        return point, max(pieces, key=lambda piece: self.lines[piece].at(point))


class Claim(NamedTuple):
    """Piece number `piece` is good enough on `span`."""

    span: Span
    line: Packing
    piece: int


def _zero_between(corners: list[Point], line: Packing) -> list[Point]:
    if any(line.at(left) * line.at(right) < 0 for left, right in pairwise(corners)):
        return [point_at(Fraction(-line.intercept, line.slope))]
    return []


class Intervals(Cells):
    """The cells of one parameter. They may overlap; each piece is held to the whole of its own."""

    def __init__(self, lines: list[Packing], span: Span, claims: list[Claim]) -> None:
        self.span, self.lines, self.claims, self.corners = span, lines, claims, {}
        for piece, corners in self:
            for corner in (*corners, *_zero_between(corners, lines[piece])):
                if corner not in self.corners or lines[piece].at(corner) < self.earned(corner):
                    self.corners[corner] = piece

    def __iter__(self) -> Iterator[tuple[int, list[Point]]]:
        return ((claim.piece, claim.span.corners) for claim in self.claims)

    def _around(self, corner: Point) -> tuple[Range, list[int]]:
        piece = self.corners[corner]
        return next(claim.span for claim in self.claims if claim.piece == piece), [piece]


class Regions(Cells):
    """The cells of several parameters: the regions on which each packing is the answer's best."""

    @in_bulk()
    def __init__(self, lines: list[Packing], box: Box) -> None:
        self.span, self.lines = box, lines
        self.envelopes = list(envelopes_of([line.values for line in lines], box))
        self.corners = {
            vertex.corner: min(face for face in vertex.faces if face >= 0)
            for envelope in self.envelopes
            for vertex in envelope.vertices
        }
        for envelope in self.envelopes:
            for zero, low, high in envelope.zeros():
                self.corners[zero] = min(face for face in low.faces & high.faces if face >= 0)

    def __iter__(self) -> Iterator[tuple[int, list[Point]]]:
        for envelope in self.envelopes:
            for piece, vertices in envelope.cells().items():
                yield piece, [vertex.corner for vertex in vertices]

    def _around(self, corner: Point) -> tuple[Range, list[int]]:
        return self.span, list(range(len(self.lines)))


def best_claims(lines: list[Packing], span: Span) -> list[Claim]:
    numbers = {line: number for number, line in reversed(list(enumerate(lines)))}
    return [Claim(part, line, numbers[line]) for part, line in upper_envelope(lines, span)]


def best_cells(lines: list[Packing], span: Range) -> Cells:
    """Let the best of the packings count at each λ."""
    if isinstance(span, Box):
        return Regions(lines, span)
    return Intervals(lines, span, best_claims(lines, span))
