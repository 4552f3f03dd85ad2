"""Outer approximation: raise the envelope of known packings until it is high enough at all corners.

p* is convex, and the envelope is linear between its corners. So an envelope that reaches (1 - ε)·p*
at every corner reaches it everywhere. At ε = 0 this is the dual of Benson's algorithm.
Where p* is negative the factor is 1 + ε, so the points where an edge crosses 0 count as corners.
"""

import math
from collections import defaultdict, deque
from fractions import Fraction

from refpk.limits import in_bulk, progress
from refpk.model.box import Box, restricted
from refpk.model.envelope import Envelope, Vertex, envelope_of, envelopes_of
from refpk.model.guarantee import least_needed
from refpk.model.points import Packing, Point, Values, dot
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from refpk.solvers import solver_for

# Shares of ε: how far a search may stop short of the optimum, and what is left for the certifier.
_SLACK, _SPARE = Fraction(1, 8), Fraction(1, 16)


@in_bulk()
def outer_approximation(
    problem: Problem, eps: Fraction, box: Box, kernel: bool
) -> dict[Packing, list[Point]]:
    """Return packings of which the best earns at least (1 - eps)·p* at every λ in the box.

    Each comes with the corners of the cell on which it is their best.
    At eps = 0 there is one for each plane that alone is best on a region of full dimension. That
    takes one knapsack for each of them, and one for each corner of p*.

    >>> import refpk
    >>> items = [(1, 1, (0, 0)), (1, 0, (1, 0)), (1, 0, (0, 1))]
    >>> refpk.solve(refpk.Instance(1, items), lo=0).at([0, 0]).corners
    ((1, 0, 0), (1, 0, 1), (1, 1, 0), (1, 1, 1))
    """
    found = _InnerEnvelope(solver_for(problem, kernel), eps)
    envelopes = [found.raised(part) for part in box.parts()]
    if eps:
        found.thin_out(box)
        envelopes = list(envelopes_of(found.planes, box))

    cells: dict[tuple[object, ...], tuple[int, set[Point]]] = {}
    for envelope in envelopes:
        for number, vertices in envelope.cells().items():
            _, corners = cells.setdefault(restricted(found.planes[number], box), (number, set()))
            corners.update(vertex.corner for vertex in vertices)
    in_order = sorted(cells.values(), key=lambda cell: found.planes[cell[0]][::-1])
    return {Packing(found.planes[k], found.masks[k]): sorted(corners) for k, corners in in_order}


class _InnerEnvelope:
    """The packings found so far, and the corners that they serve."""

    def __init__(self, solver: Solver, eps: Fraction) -> None:
        self._solver, self._eps = solver, eps
        values, mask = solver.any_packing()
        self.masks: list[int] = [mask]
        self.planes: list[Values] = [values]
        self._counts_zeros = bool(eps) and solver.problem.may_lose
        self._enough: dict[Point, int] = {}
        """A height that is known to be enough, for each corner that was confirmed."""

    def raised(self, part: Box) -> Envelope:
        envelope = envelope_of(self.planes if self._eps else self.planes[:1], part)
        self._raise_corners(envelope, deque(envelope.vertices))
        while self._counts_zeros and (lack := self._lack_at_a_zero(envelope)):
            self._raise_corners(envelope, deque(self._cut(envelope, *lack)))
        return envelope

    def _raise_corners(self, envelope: Envelope, waiting: deque[Vertex]) -> None:
        while waiting:
            vertex = waiting.popleft()
            if vertex in envelope.vertices and (better := self._lack(vertex.corner, vertex.height)):
                waiting += self._cut(envelope, vertex, better)

    def _lack_at_a_zero(self, envelope: Envelope) -> tuple[Vertex, Packing] | None:
        """Return a packing that pays where the envelope is 0, and a vertex that lies below it."""
        for corner, low, high in envelope.zeros():
            if better := self._lack(corner, 0):
                return low if better.at(low.corner) > low.height else high, better
        return None

    def _lack(self, corner: Point, height: int) -> Packing | None:
        """Do as `_better`, and remember where nothing is lacking."""
        if height >= self._enough.get(corner, math.inf):
            return None
        progress("packings found", len(self.planes))
        if (better := self._better(corner, height)) is None:
            self._enough[corner] = height
        return better

    def _cut(self, envelope: Envelope, below: Vertex, packing: Packing) -> list[Vertex]:
        self.masks.append(packing.mask)
        self.planes.append(packing.values)
        return envelope.cut(below, len(self.planes) - 1, packing.values).on_plane

    def thin_out(self, box: Box) -> None:
        """Drop each packing whose neighbours are good enough on its cell, the oldest first."""
        neighbours = defaultdict[int, set[int]](set)
        for envelope in envelopes_of(self.planes, box):
            for vertex in envelope.vertices:
                meeting = {face for face in vertex.faces if face >= 0}
                for number in meeting:
                    neighbours[number] |= meeting - {number}
        for done, number in enumerate(sorted(neighbours)):
            progress("packings reviewed", done)
            others = neighbours[number]
            if others and self._can_spare(number, sorted(others), box):
                for other in neighbours.pop(number):  # They may now meet where it was.
                    neighbours[other] = (neighbours[other] | others) - {number, other}
        self.masks = [self.masks[number] for number in sorted(neighbours)]
        self.planes = [self.planes[number] for number in sorted(neighbours)]

    def _can_spare(self, number: int, others: list[int], box: Box) -> bool:
        """Without a packing, the new corners are those of its neighbours that lie below it."""
        plane = self.planes[number]
        envelopes = list(envelopes_of([self.planes[other] for other in others], box))
        corners = [(v.corner, v.height) for envelope in envelopes for v in envelope.vertices]
        if self._counts_zeros:
            corners += [(zero, 0) for envelope in envelopes for zero, _, _ in envelope.zeros()]
        new = [(corner, height) for corner, height in corners if height < dot(corner, plane)]
        if any(height < least_needed(dot(corner, plane), self._eps) for corner, height in new):
            return False
        return all(self._better(corner, height) is None for corner, height in new)

    def _better(self, corner: Point, height: int) -> Packing | None:
        """Return a packing that the envelope lacks at a corner, or None if it is high enough."""
        bound = self._solver.bound
        if not self._eps:
            return bound(corner, height).packing
        eps = self._eps * (1 - _SPARE)
        # The LP often settles it, and else sets the scale.
        packing, value, upper, _ = bound(corner, height, quota=0)
        slack = math.floor(self._eps * _SLACK * max(0, value, -upper))
        if height < least_needed(upper, eps) and upper > value + slack:
            closer = bound(corner, value, slack=slack)
            packing, upper = closer.packing or packing, closer.upper
        return packing if height < least_needed(upper, eps) else None
