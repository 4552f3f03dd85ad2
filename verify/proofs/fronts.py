"""The evidence that some points cover every packing, or the packing that they do not cover."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import ge

import numpy as np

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
from refpk.pareto.weightings import Weighting
from refpk.pareto.zones import NO_BOX, Tree
from verify.proofs.bounds import Evidence, listing_evidence, subproblem_of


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
    fitting, searches = subproblem_of(whole).fitting(), list[Evidence]()
    closing = np.full(len(tree.zones), -1)
    for weighting, threshold in _thresholds(search, tree.zones, closing):
        searches.append({**listing_evidence(fitting, weighting.point), "threshold": threshold})
    nodes = list(_in_preorder(tree, numbers, closing.tolist()))
    return {"claim": "certified", "searches": searches, "tree": nodes}


def _thresholds(
    search: ZoneSearch, zones: Table, closing: Table
) -> Iterator[tuple[Weighting, int]]:
    """Yield the listings that close the zones, and note each zone's in `closing`.

    These are the final zones, so this goes less deep than the search did. The deepest zones come
    first, since their listings close many others too.
    """
    current = search.weightings.current
    points = search.known.table([weighting.point for weighting in current])
    depths, homes = np.full(len(zones), np.inf), np.zeros(len(zones), np.int64)
    for number, weighting in enumerate(current):
        checkpoint()
        sums, norm = zones @ points[number], dot(weighting.point, search.weightings.sizes)
        own = ((weighting.best - sums) / norm).astype(float)  # Floats only choose among listings.
        is_nearer = own < depths
        if weighting.vertex is not None:  # The optimum there may lie far above `best`.
            is_nearer &= sums >= weighting.listed
        depths[is_nearer], homes[is_nearer] = own[is_nearer], number
    count = 0
    for zone in np.argsort(-depths, kind="stable").tolist():
        if closing[zone] < 0:
            checkpoint()
            sums = zones @ points[homes[zone]]
            closing[(closing < 0) & (sums >= sums[zone])] = count
            count += 1
            yield current[homes[zone]], int(sums[zone])


def _in_preorder(tree: Tree, numbers: list[int], closing: list[int]) -> Iterator[int]:
    """Yield the tree as a proof writes it: k for the point k, and -1 - k for the search k."""
    pivots, children = tree.pivots.tolist(), tree.children.tolist()
    stack = [0 if pivots else -2]
    while stack:
        if (node := stack.pop()) < 0:
            yield -1 - closing[-2 - node]
        else:
            yield numbers[pivots[node]]
            stack += [child for child in reversed(children[node]) if child != NO_BOX]
