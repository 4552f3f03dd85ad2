"""Outer approximation: raise the envelope of known packings until it is high enough at all corners.

p* is convex, and the envelope is linear between its corners. So an envelope that reaches (1 - ε)·p*
at every corner reaches it everywhere. At ε = 0 this is the dual of Benson's algorithm.
"""

import math
from collections import defaultdict, deque
from fractions import Fraction

from refpk.knapsack.solver import Solver
from refpk.limits import in_bulk, progress
from refpk.model.box import Box, restricted
from refpk.model.envelope import Envelope, Vertex, envelope_of, envelopes_of
from refpk.model.points import Packing, Point, Values, dot
from refpk.model.problem import Problem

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
    found = _InnerEnvelope(Solver(problem, kernel), eps)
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
    """The packings found so far, from the empty one on, and the corners that they serve."""

    def __init__(self, solver: Solver, eps: Fraction) -> None:
        self._solver, self._eps = solver, eps
        self.masks: list[int] = [0]
        self.planes: list[Values] = [solver.problem.packed.values]
        self._enough: dict[Point, int] = {}
        """A height that is known to be enough, for each corner that was confirmed."""

    def raised(self, part: Box) -> Envelope:
        envelope = envelope_of(self.planes if self._eps else self.planes[:1], part)
        waiting = deque(envelope.vertices)
        while waiting:
            vertex = waiting.popleft()
            if vertex not in envelope.vertices or self._is_confirmed(vertex):
                continue
            progress("packings found", len(self.planes))
            if (better := self._better(vertex)) is None:
                self._enough[vertex.corner] = vertex.height
                continue
            self.masks.append(better.mask)
            self.planes.append(better.values)
            waiting += envelope.cut(vertex, len(self.planes) - 1, better.values).on_plane
        return envelope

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
        plane, share = self.planes[number], 1 - self._eps
        envelopes = envelopes_of([self.planes[other] for other in others], box)
        new = [v for e in envelopes for v in e.vertices if v.height < dot(v.corner, plane)]
        if any(vertex.height < share * dot(vertex.corner, plane) for vertex in new):
            return False
        return all(self._better(vertex) is None for vertex in new)

    def _is_confirmed(self, vertex: Vertex) -> bool:
        return vertex.height >= self._enough.get(vertex.corner, math.inf)

    def _better(self, vertex: Vertex) -> Packing | None:
        """Return a packing that the envelope lacks at the vertex, or None if it is high enough."""
        bound, corner, height = self._solver.bound, vertex.corner, vertex.height
        if not self._eps:
            return bound(corner, height).packing
        share = 1 - self._eps * (1 - _SPARE)
        # The LP often settles it, and else sets the scale.
        packing, value, upper, _ = bound(corner, height, quota=0)
        slack = math.floor(self._eps * _SLACK * value)
        if height < share * upper and upper > value + slack:
            closer = bound(corner, value, slack=slack)
            packing, upper = closer.packing or packing, closer.upper
        return packing if height < share * upper else None
