"""The highest of some planes over a box, as a graph of its corners (the double description method).

A *plane* is the profit of a packing, given by its values.
The points (corner, height) that lie on or above all planes form a cone. Its faces are the planes
and the walls of the box. Its extreme rays are the *vertices* here, and its edges join neighbours. A
new plane cuts off some vertices. Those are connected, so a cut costs only what it changes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from operator import mul
from typing import NamedTuple

from refpk.limits import checkpoint
from refpk.model.box import Box
from refpk.model.points import Point, Values, dot, point_at


class Vertex:
    """A corner, the height of the envelope there, and the faces that meet in it.

    A face is the number of a plane, or a negative number for a wall.
    """

    __slots__ = ("corner", "faces", "height", "neighbours")

    def __init__(self, corner: Point, height: int, faces: set[int]) -> None:
        self.corner, self.height, self.faces = corner, height, faces
        self.neighbours: dict[Vertex, None] = {}
        """An ordered set, so that the same input always gives the same answer."""


class Cut(NamedTuple):
    removed: list[Vertex]
    on_plane: list[Vertex]
    new: list[Vertex]
    """Those on the plane that were not there before."""


def _walls(box: Box) -> list[tuple[int, ...]]:
    """Return each wall as numbers whose dot product with a corner is 0 on it."""
    size = 1 + len(box.lo)
    walls = [(1,) + (0,) * (size - 1)]  # This one holds the directions.
    for axis, span in enumerate(box.spans, 1):
        for end in span:
            if isinstance(end, Fraction) and span.lo < span.hi:
                wall = [-end.numerator] + [0] * (size - 1)
                wall[axis] = end.denominator
                walls.append(tuple(wall))
    return walls


def _own_corners(box: Box) -> list[Point]:
    """Return the corners of a box in which every parameter has a finite end."""
    finite = [
        [end for end in dict.fromkeys(span) if isinstance(end, Fraction)] for span in box.spans
    ]
    corners = [point_at(*place) for place in product(*finite)]
    for axis, span in enumerate(box.spans, 1):
        for end in span:
            if isinstance(end, float):
                direction = [0] * (1 + len(box.lo))
                direction[axis] = 1 if end > 0 else -1
                corners.append(tuple(direction))
    return corners


class Envelope:
    """The highest of the planes so far, on a part of a box; see `Box.parts`.

    >>> envelope = Envelope(Box((Fraction(0),) * 2, (Fraction(4),) * 2), 0, (3, 0, 0))
    >>> far = next(vertex for vertex in envelope.vertices if vertex.corner == (1, 4, 4))
    >>> sorted(vertex.corner for vertex in envelope.cut(far, 1, (0, 1, 1)).on_plane)
    [(1, 0, 3), (1, 0, 4), (1, 3, 0), (1, 4, 0), (1, 4, 4)]
    """

    def __init__(self, box: Box, number: int, plane: Values) -> None:
        self.dimension = box.dimension
        self._walls = walls = {-1 - k: wall for k, wall in enumerate(_walls(box))}
        self.vertices: dict[Vertex, None] = {}
        for corner in _own_corners(box):
            on_walls = {face for face, wall in walls.items() if dot(corner, wall) == 0}
            self.vertices[Vertex(corner, dot(corner, plane), on_walls)] = None
        self._join_neighbours(list(self.vertices))
        # The ray straight up belongs to the cone too. No plane ever cuts it off.
        upward = Vertex((0,) * len(plane), 1, set(walls))
        for vertex in self.vertices:
            vertex.faces.add(number)
            vertex.neighbours[upward] = upward.neighbours[vertex] = None

    def cut(self, start: Vertex, number: int, plane: Values) -> Cut:
        """Add a plane that lies above the vertex `start`."""
        checkpoint()
        rises = {start: dot(start.corner, plane) - start.height}
        removed, on_plane = [start], []
        for vertex in removed:  # The list grows as the search goes.
            for other in vertex.neighbours:
                if (rise := rises.get(other)) is None:
                    rise = rises[other] = sum(map(mul, other.corner, plane)) - other.height
                    if rise > 0:
                        removed.append(other)
                    elif rise == 0:
                        on_plane.append(other)
                if rise < 0:
                    on_plane.append(self._between(vertex, rises[vertex], other, -rise, plane))
                if rise <= 0:
                    del other.neighbours[vertex]
        for vertex in removed:
            del self.vertices[vertex]
            vertex.neighbours.clear()
        self._join_neighbours(on_plane)
        for vertex in on_plane:
            vertex.faces.add(number)
        return Cut(removed, on_plane, [vertex for vertex in on_plane if vertex not in rises])

    def _between(self, gone: Vertex, above: int, kept: Vertex, below: int, plane: Values) -> Vertex:
        """Add the vertex where the plane meets an edge, so far above and below its ends."""
        corner = _mixed(gone, below, kept, above)
        vertex = Vertex(corner, sum(map(mul, corner, plane)), gone.faces & kept.faces)
        vertex.neighbours[kept] = kept.neighbours[vertex] = self.vertices[vertex] = None
        return vertex

    def _join_neighbours(self, vertices: list[Vertex]) -> None:
        """Join those on one plane: two are neighbours if no third lies on all their common faces.

        A set of these vertices is an integer here, with a bit for each.
        """
        on_face = defaultdict[int, int](int)
        for k, vertex in enumerate(vertices):
            for face in vertex.faces:
                on_face[face] |= 1 << k
        everyone = (1 << len(vertices)) - 1
        for k, vertex in enumerate(vertices):
            # Besides the plane, neighbours share at least dimension - 2 faces.
            spare = len(vertex.faces) - (self.dimension - 2)
            candidates = _on_all_but(spare, [on_face[face] for face in vertex.faces], everyone)
            candidates &= (1 << k) - 1
            while candidates:
                j = candidates.bit_length() - 1
                candidates ^= 1 << j
                other = vertices[j]
                # At a vertex with no more faces than it must have, any such faces make an edge.
                if spare > 1:
                    on_common = everyone
                    for face in vertex.faces & other.faces:
                        on_common &= on_face[face]
                    if on_common.bit_count() > 2:
                        continue
                vertex.neighbours[other] = other.neighbours[vertex] = None

    def lie_above(self, planes: Sequence[Values]) -> Iterator[bool]:
        """Say of each plane whether it is above the envelope anywhere. Similar ones should follow.

        Scaled to a common size, the vertices are those of a polytope. So a climb along its edges
        ends where the plane is highest above the envelope, as in the simplex method.
        """
        sizes = {
            vertex: sum(abs(dot(vertex.corner, wall)) for wall in self._walls.values())
            for vertex in self.vertices
        }
        top = next(iter(self.vertices))
        for plane in planes:
            checkpoint()
            rise, start = dot(top.corner, plane) - top.height, None
            while rise <= 0 and top is not start:
                start = top
                for other in filter(sizes.__contains__, start.neighbours):
                    there = dot(other.corner, plane) - other.height
                    if there * sizes[top] > rise * sizes[other]:
                        top, rise = other, there
            yield rise > 0

    def zeros(self) -> Iterator[tuple[Point, Vertex, Vertex]]:
        """Yield each point at which an edge crosses the height 0, with its lower and upper end."""
        for low in self.vertices:
            for high in low.neighbours if low.height < 0 else ():
                if high.height > 0 and high in self.vertices:
                    yield _mixed(low, high.height, high, -low.height), low, high

    def cells(self) -> dict[int, list[Vertex]]:
        """Return the vertices of each plane that is the highest on a region of full dimension."""
        on_plane = defaultdict[int, list[Vertex]](list)
        for vertex in self.vertices:
            for face in vertex.faces:
                if face >= 0:
                    on_plane[face].append(vertex)
        # A smaller region lies in another face too.
        return {
            number: vertices
            for number, vertices in on_plane.items()
            if len(set.intersection(*(vertex.faces for vertex in vertices))) == 1
        }


def _mixed(one: Vertex, share: int, other: Vertex, other_share: int) -> Point:
    mixed = [share * x + other_share * y for x, y in zip(one.corner, other.corner)]
    common = math.gcd(*mixed)
    return tuple([value // common for value in mixed])


def _on_all_but(spare: int, sets: list[int], everyone: int) -> int:
    """Return those who are missing from at most `spare` of the sets."""
    within = [everyone] * (spare + 1)  # Entry m: missing from at most m of the sets so far.
    for members in sets:
        for m in range(spare, 0, -1):
            within[m] = within[m] & members | within[m - 1]
        within[0] &= members
    return within[spare]


def envelope_of(planes: Sequence[Values], part: Box) -> Envelope:
    """Return the envelope of planes that are all known. Of equal ones, the first counts.

    Each plane waits at one vertex that lies below it. If that is cut off by another plane, it is
    enough to look for a new one among the vertices on that plane.
    """
    envelope = Envelope(part, 0, planes[0])
    waiting: dict[Vertex, list[int]] = {}

    def place(numbers: list[int], vertices: list[Vertex]) -> None:
        for vertex in vertices:
            corner, height, rest = vertex.corner, vertex.height, []
            for number in numbers:
                if sum(map(mul, corner, planes[number])) > height:
                    waiting.setdefault(vertex, []).append(number)
                else:
                    rest.append(number)
            if not (numbers := rest):
                return
            checkpoint()

    place(list(range(1, len(planes))), list(envelope.vertices))
    while waiting:
        start = next(reversed(waiting))
        highest = max(sorted(waiting[start]), key=lambda k: dot(start.corner, planes[k]))
        removed, on_plane, _ = envelope.cut(start, highest, planes[highest])
        homeless = [k for vertex in removed for k in waiting.pop(vertex, ()) if k != highest]
        place(homeless, on_plane)
    return envelope


def envelopes_of(planes: Sequence[Values], box: Box) -> Iterator[Envelope]:
    return (envelope_of(planes, part) for part in box.parts())
