"""The simple cones with which a proof for several parameters covers the range.

Each cell is cut into cones with as few corners as its dimension allows, by *pulling*: join its
first corner to each facet that does not hold it, and cut those facets likewise. With one order of
all corners, neighbouring cells cut their common facet alike, which is what the checker asks.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from refpk.limits import checkpoint, progress
from refpk.model.envelope import Vertex
from verify.verdicts.cells import Regions


def cones_of(regions: Regions) -> Iterator[dict[str, Any]]:
    """Yield each cone's piece and corners, which it names by their place in `regions.corners`."""
    numbers = {corner: number for number, corner in enumerate(regions.corners)}
    for envelope in regions.envelopes:
        for done, (piece, vertices) in enumerate(envelope.cells().items()):
            progress("cells cut into cones", done)
            in_order = sorted(vertices, key=lambda vertex: numbers[vertex.corner])
            for cone in _pulled(in_order, envelope.dimension):
                yield {"piece": piece, "corners": [numbers[vertex.corner] for vertex in cone]}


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
