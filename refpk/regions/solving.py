"""Outer approximation: raise the envelope of known packings until it is high enough at all corners.

p* is convex, and the envelope is linear between its corners. So an envelope that reaches (1 - ε)·p*
at every corner reaches it everywhere. docs/reference/methods.md has the argument.
"""

import math
from collections import defaultdict, deque
from fractions import Fraction

from refpk.limits import in_bulk, progress
from refpk.model.answer import Piece
from refpk.model.box import Box, Corner, Plane, dot
from refpk.model.instance import Instance
from refpk.regions.envelope import Envelope, Vertex, envelope_of, envelopes_of
from refpk.regions.items import Items
from refpk.regions.knapsacks import Found, Knapsacks

# Shares of ε: how far a search may stop short of the optimum, and what is left for the certifier.
_SLACK, _SPARE = Fraction(1, 8), Fraction(1, 16)


@in_bulk()
def outer_approximation(instance: Instance, eps: Fraction, box: Box, kernel: bool) -> list[Piece]:
    """Return packings of which the best earns at least (1 - eps)·p* at every λ in the box.

    At eps = 0 there is one for each plane that alone is best on a region of full dimension. That
    takes one knapsack for each of them, and one for each corner of p*.

    >>> import refpk
    >>> items = [(1, 1, (0, 0)), (1, 0, (1, 0)), (1, 0, (0, 1))]
    >>> refpk.solve(Instance(1, items), lo=0).at([0, 0]).corners
    ((1, 0, 0), (1, 0, 1), (1, 1, 0), (1, 1, 1))
    """
    items = Items.whole(instance, len(box.lo)).fitting()
    search = _Search(Knapsacks(items, kernel), eps)
    envelopes = [search.raised(part) for part in box.parts()]
    if eps:
        search.thin_out(box)
        envelopes = list(envelopes_of(search.planes, box))

    cells: dict[tuple[object, ...], tuple[int, set[Corner]]] = {}
    for envelope in envelopes:
        for number, vertices in envelope.cells().items():
            _, corners = cells.setdefault(box.restricted(search.planes[number]), (number, set()))
            corners.update(vertex.corner for vertex in vertices)
    in_order = sorted(cells.values(), key=lambda cell: search.planes[cell[0]][::-1])
    return [
        items.piece(search.masks[number], search.planes[number], sorted(corners))
        for number, corners in in_order
    ]


class _Search:
    """The packings found so far, from the empty one on, and the corners that they serve."""

    def __init__(self, knapsacks: Knapsacks, eps: Fraction) -> None:
        self._knapsacks, self._eps = knapsacks, eps
        self.masks: list[int] = [0]
        self.planes: list[Plane] = [knapsacks.items.plane(())]
        self._enough: dict[Corner, int] = {}
        """A height that is known to be enough, for each corner that was confirmed."""

    def raised(self, part: Box) -> Envelope:
        envelope = envelope_of(self.planes if self._eps else self.planes[:1], part)
        waiting = deque(envelope.vertices)
        while waiting:
            vertex = waiting.popleft()
            if vertex not in envelope.vertices or self._is_confirmed(vertex):
                continue
            progress("packings found", len(self.planes))
            found = self._better(vertex)
            if found is None or found.mask is None:
                self._enough[vertex.corner] = vertex.height
                continue
            self.masks.append(found.mask)
            self.planes.append(found.plane)
            waiting += envelope.cut(vertex, len(self.planes) - 1, found.plane).on_plane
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

    def _better(self, vertex: Vertex) -> Found | None:
        """Return a packing that the envelope lacks at the vertex, or None if it is high enough."""
        bracket, corner, height = self._knapsacks.bracket, vertex.corner, vertex.height
        if not self._eps:
            return bracket(corner, height)
        share = 1 - self._eps * (1 - _SPARE)
        found = bracket(
            corner, height, quota=0
        )  # The LP often settles it, and else sets the scale.
        slack = math.floor(self._eps * _SLACK * found.value)
        if height < share * found.upper and found.upper > found.value + slack:
            closer = bracket(corner, found.value, slack=slack)
            found = found._replace(upper=closer.upper) if closer.mask is None else closer
        return found if height < share * found.upper else None
