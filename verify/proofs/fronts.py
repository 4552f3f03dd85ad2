"""The evidence that some points cover every packing, or the packing that they do not cover."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import ge
from typing import TypeAlias

import numpy as np

from refpk.constrained.solver import ConstrainedSolver
from refpk.limits import checkpoint, paced
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.numbers import Line
from refpk.model.points import dot
from refpk.model.problem import Problem
from refpk.model.solver import Table
from refpk.pareto.covering import reach, uncovered
from refpk.pareto.fronts import until_uncovered
from refpk.pareto.search import ZoneSearch
from refpk.pareto.weightings import Weighting, Weightings
from refpk.pareto.zones import NO_BOX, Tree
from verify.proofs.bounds import Evidence, listing_evidence, subproblem_of
from verify.proofs.searches import branched_item, search_evidence

Node: TypeAlias = int | dict[str, int]
"""In a proof's tree, k is the point k, -1 - k is the search k, and an object is a branch."""


def front_evidence(
    instance: Instance, lines: Sequence[Line], eps: Fraction, search: ZoneSearch
) -> Evidence:
    """Return the claim and its evidence. `search` is one of `Problem.of(instance)`, new or used."""
    whole, known = Problem.whole(instance), search.known
    reaches = (reach([x * whole.scale for x in line], eps) for line in paced(lines))
    cut = [tuple(map(min, vector, known.highest)) for vector in reaches]
    numbers = [k for k, vector in enumerate(cut) if all(map(ge, vector, known.lowest))]
    tops = known.table([cut[k] for k in numbers])
    # Where one listing holds all packings, the box of all vectors need not be cut.
    tree = known.divide(tops[:0] if search.weightings.is_whole else tops)
    known.settle()
    until_uncovered(search, tree.zones, tops)
    if (missing := uncovered(known, tops)).any():
        return {"claim": "refuted", "witness": {"items": members(known.masks[missing.argmax()])}}
    searches: list[Evidence] = []
    closing = _closing(search, search.weightings, tree.zones, searches)
    nodes = list(_in_preorder(tree, numbers, closing))
    return {"claim": "certified", "searches": searches, "tree": nodes}


def _closing(
    search: ZoneSearch, owner: Weightings, zones: Table, searches: list[Evidence]
) -> list[list[Node]]:
    """Add the searches that close the zones for the owner's packings. Return each zone's nodes."""
    numbers, solver = np.full(len(zones), -1), owner.solver
    fitting = subproblem_of(solver.problem).fitting()
    for weighting, threshold, closed in _thresholds(search, owner, zones):
        numbers[closed] = len(searches)
        if isinstance(solver, ConstrainedSolver):
            searches.append(search_evidence(solver, weighting.point, threshold))
        else:
            searches.append({**listing_evidence(fitting, weighting.point), "threshold": threshold})
    nodes: list[list[Node]] = [[-1 - number] for number in numbers.tolist()]
    if len(left := np.flatnonzero(numbers < 0)):
        without, packed = (_closing(search, side, zones[left], searches) for side in owner.sides)
        branch = {"branch": branched_item(owner.sides[0].solver)}
        for zone, first, second in zip(left.tolist(), without, packed):
            nodes[zone] = [branch, *first, *second]
    return nodes


def _thresholds(
    search: ZoneSearch, owner: Weightings, zones: Table
) -> Iterator[tuple[Weighting, int, Table]]:
    """Yield the owner's listings, and mark the zones that each closes. Its sides close the rest.

    These are the final zones, so this goes less deep than the search did. The deepest zones come
    first, since their listings close many others too.
    """
    current = owner.current
    points = search.known.table([weighting.point for weighting in current])
    depths, homes = np.full(len(zones), np.inf), np.zeros(len(zones), np.int64)
    for number, weighting in enumerate(current):
        checkpoint()
        sums, norm = zones @ points[number], dot(weighting.point, search.weightings.sizes)
        own = ((weighting.best - sums) / norm).astype(float)  # Floats only choose among listings.
        is_nearer = own < depths
        # At a vertex the optimum may lie far above `best`. With constraints, ties or a hollow may
        # make a listing that the search has avoided far longer than its depth suggests.
        if weighting.vertex is not None or owner.solver.problem.rows:
            is_nearer &= sums >= weighting.listed
        depths[is_nearer], homes[is_nearer] = own[is_nearer], number
    is_open = np.ones(len(zones), bool)
    for zone in np.argsort(-depths, kind="stable").tolist():
        if is_open[zone] and depths[zone] < np.inf:
            checkpoint()
            sums = zones @ points[homes[zone]]
            closed = is_open & (sums >= sums[zone])
            is_open &= ~closed
            yield current[homes[zone]], int(sums[zone]), closed


def _in_preorder(tree: Tree, numbers: list[int], closing: list[list[Node]]) -> Iterator[Node]:
    """Yield the tree as a proof writes it, with the nodes that close each zone in its place."""
    pivots, children = tree.pivots.tolist(), tree.children.tolist()
    stack = [0 if pivots else -2]
    while stack:
        if (node := stack.pop()) < 0:
            yield from closing[-2 - node]
        else:
            yield numbers[pivots[node]]
            stack += [child for child in reversed(children[node]) if child != NO_BOX]
