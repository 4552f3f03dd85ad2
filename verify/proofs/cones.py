"""What a proof for several parameters lists: the corners, and simple cones that cover the range.

Each cell is cut into cones with as few corners as its dimension allows, by *pulling*: join its
first corner to each facet that does not hold it, and cut those facets likewise. With one order of
all corners, neighbouring cells cut their common facet alike, which is what the checker asks.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.limits import checkpoint, progress
from refpk.model.answer import Answer
from refpk.model.box import Box, Corner
from refpk.model.instance import Instance
from refpk.regions.envelope import Vertex, envelopes_of
from refpk.regions.items import Items
from verify.verdicts.several import true_planes


class Covering(NamedTuple):
    items: Items
    limits: dict[Corner, int]
    """The most that a packing may earn at each corner. Cones name corners by their place here."""
    cones: list[dict[str, Any]]


def covering(instance: Instance, answer: Answer, box: Box, eps: Fraction) -> Covering:
    whole = Items.whole(instance, len(box.lo))
    numbers: dict[Corner, int] = {}
    result = Covering(whole, {}, [])
    for envelope in envelopes_of(true_planes(instance, whole, answer), box):
        for vertex in envelope.vertices:
            numbers.setdefault(vertex.corner, len(numbers))
            result.limits[vertex.corner] = vertex.height // (1 - eps)
        for piece, vertices in envelope.cells().items():
            progress("cones listed", len(result.cones))
            in_order = sorted(vertices, key=lambda vertex: numbers[vertex.corner])
            for cone in _pulled(in_order, box.dimension):
                corners = [numbers[vertex.corner] for vertex in cone]
                result.cones.append({"piece": piece, "corners": corners})
    return result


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
