"""The simple cones with which a proof for several parameters covers the range.

Each cell is cut into cones with as few corners as its dimension allows, by *pulling*: join its
first corner to each facet that does not hold it, and cut those facets likewise. With one order of
all corners, neighbouring cells cut their common facet alike, which is what the checker asks.

The guarantee changes where a piece's profit is 0, so a cell is first cut in two there.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from refpk.limits import checkpoint, progress
from refpk.model.envelope import Envelope, Vertex
from verify.verdicts.cells import Regions

_CUT = -100
"""The face at height 0. No wall has this number."""


def cones_of(regions: Regions) -> Iterator[dict[str, Any]]:
    """Yield each cone's piece and corners, which it names by their place in `regions.corners`."""
    numbers = {corner: number for number, corner in enumerate(regions.corners)}
    for envelope in regions.envelopes:
        for done, (piece, vertices) in enumerate(_parts(envelope)):
            progress("cells cut into cones", done)
            in_order = sorted(vertices, key=lambda vertex: numbers[vertex.corner])
            for cone in _pulled(in_order, envelope.dimension):
                yield {"piece": piece, "corners": [numbers[vertex.corner] for vertex in cone]}


def _parts(envelope: Envelope) -> Iterator[tuple[int, list[Vertex]]]:
    """Yield the piece and the vertices of each cell, or of its parts above and below height 0."""
    zeros = defaultdict[int, list[Vertex]](list)
    for corner, low, high in envelope.zeros():
        for face in (faces := low.faces & high.faces):
            zeros[face].append(Vertex(corner, 0, faces))
    for piece, vertices in envelope.cells().items():
        above, below = ([v for v in vertices if sign * v.height > 0] for sign in (1, -1))
        if above and below:
            level = [vertex for vertex in vertices if not vertex.height] + zeros[piece]
            cut = [Vertex(vertex.corner, 0, vertex.faces | {_CUT}) for vertex in level]
            yield from ((piece, side + cut) for side in (above, below))
        else:
            yield piece, vertices


def _pulled(face: list[Vertex], dimension: int) -> Iterator[list[Vertex]]:
    if len(face) == dimension:
        yield face
        return
    checkpoint()
    first = face[0]
    for facet in _facets(face):
        if facet[0] is not first:
            yield from ([first, *cone] for cone in _pulled(facet, dimension - 1))


def _facets(face: list[Vertex]) -> list[list[Vertex]]:
    """Return the largest of the proper parts of a face that lie in one further plane or wall."""
    parts = defaultdict[int, int](int)
    for k, vertex in enumerate(face):
        for other in vertex.faces:
            parts[other] |= 1 << k
    proper = set(parts.values()) - {(1 << len(face)) - 1}
    largest: list[int] = []
    for part in sorted(proper, key=lambda bits: (-bits.bit_count(), bits)):
        if not any(part & larger == part for larger in largest):
            largest.append(part)
    return [[vertex for k, vertex in enumerate(face) if part >> k & 1] for part in largest]
