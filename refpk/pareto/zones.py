"""Cut a box of objective vectors into what some points dominate, and boxes that none reaches.

Take one of the points as the *pivot*. A vector that it does not dominate is greater in some first
objective, which gives one smaller box for each objective. Each is cut in the same way, until no
point reaches into it. Such a box is a *zone*, and only its lower corner matters to a search.
"""

import math
from collections.abc import Sequence
from operator import ge
from typing import Any, NamedTuple

from refpk.limits import checkpoint
from refpk.model.points import Values

NO_BOX = -1


class Tree(NamedTuple):
    """Three tables, as lists or arrays. The root is node 0, or zone 0 if there is no node."""

    pivots: Any
    """Each node's point, by its number. These are exactly the nondominated points."""
    children: Any
    """For each node and objective: another node, NO_BOX, or -2 - z for the zone number z."""
    zones: Any
    """Each zone's lower corner."""


def divide(points: Sequence[Values], lowest: Values, highest: Values) -> Tree:
    """Cut the box from `lowest` to `highest` by the points.

    >>> divide([(1, 5), (2, 2), (4, 3)], (0, 0), (9, 9)).zones
    [(0, 6), (2, 4), (5, 0)]
    """
    tree = Tree([], [], [])
    inside = [k for k, point in enumerate(points) if all(map(ge, point, lowest))]
    stack = [(lowest, highest, inside, [NO_BOX], 0)]
    while stack:
        low, high, inside, siblings, side = stack.pop()
        if not inside:
            siblings[side] = -2 - len(tree.zones)
            tree.zones.append(low)
            continue
        checkpoint()
        pivot, children = _pivot(points, inside, high), [NO_BOX] * len(low)
        siblings[side] = len(tree.pivots)
        tree.pivots.append(pivot)
        tree.children.append(children)
        for j, value in enumerate(points[pivot]):
            if value < high[j]:
                greater = [k for k in inside if points[k][j] > value]
                stack.append(((*low[:j], value + 1, *low[j + 1 :]), high, greater, children, j))
                high = (*high[:j], value, *high[j + 1 :])
    return tree


def _pivot(points: Sequence[Values], inside: list[int], high: Values) -> int:
    """Return the point that dominates the greatest volume, which keeps the tree shallow.

    A tie goes to the greater point, so no other point dominates the pivot.
    """
    if len(inside) == 1:
        return inside[0]
    cut = [tuple(map(min, points[k], high)) for k in inside]
    origin = [min(column) - 1 for column in zip(*cut)]
    volumes = [math.prod([x - zero for x, zero in zip(point, origin)]) for point in cut]
    greatest = max(volumes)
    tied = (k for k, volume in zip(inside, volumes) if volume == greatest)
    return max(tied, key=points.__getitem__)
