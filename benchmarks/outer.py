"""Two short outer approximations for λ ≥ 0, as peers of `refpk.parametric.outer`.

Both call `refpk.solve` for the knapsack at each corner. One is exact, and the other finds its
corners with Qhull, in floating point.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from operator import mul

import refpk

Vector = tuple[int, ...]


class _Knapsack:
    def __init__(self, instance: refpk.Instance) -> None:
        self._capacity = instance.capacity
        self._weights = [item.weight for item in instance.items]
        self._rows = [(int(item.intercept), *map(int, item.slopes)) for item in instance.items]
        self.size = 1 + instance.parameters

    def best(self, corner: Sequence[int]) -> Vector:
        profits = [sum(map(mul, corner, row)) for row in self._rows]
        flat = refpk.Instance.from_columns(self._capacity, self._weights, profits)
        items = refpk.solve(flat, lo=0, hi=0).pieces[0].items
        return tuple(map(sum, zip((0,) * self.size, *(self._rows[i] for i in items))))


def in_integers(instance: refpk.Instance) -> set[Vector]:
    """Return the extreme points. A ray is (corner…, height), with the faces that it lies on."""
    knapsack = _Knapsack(instance)
    size = knapsack.size
    planes = [(0,) * size]
    axes = [tuple(int(k == axis) for k in range(size + 1)) for axis in range(size + 1)]
    # Face 0 is the first plane, and the faces below 0 are the walls.
    rays = {axis: {k - size for k in range(size + 1) if not axis[k]} for axis in axes}
    links = {ray: set(rays) - {ray} for ray in rays}
    waiting = axes[:-1]
    while waiting:
        if (start := waiting.pop()) not in rays:
            continue
        plane = (*knapsack.best(start[:-1]), -1)
        if sum(map(mul, start, plane)) > 0:
            waiting += _cut(rays, links, start, plane, len(planes))
            planes.append(plane[:-1])
    common: dict[int, set[int]] = {}
    for faces in rays.values():
        for face in faces:
            common[face] = common.get(face, faces) & faces
    return {planes[face] for face, faces in common.items() if face >= 0 and len(faces) == 1}


def _cut(
    rays: dict[Vector, set[int]],
    links: dict[Vector, set[Vector]],
    start: Vector,
    plane: Vector,
    face: int,
) -> list[Vector]:
    rise, removed = {start: sum(map(mul, start, plane))}, [start]
    new: list[Vector] = []
    for ray in removed:
        for other in links.pop(ray):
            if other not in rise:
                rise[other] = sum(map(mul, other, plane))
                if rise[other] > 0:
                    removed.append(other)
            if rise[other] <= 0:
                links[other].remove(ray)
            if rise[other] < 0:
                mixed = [rise[ray] * y - rise[other] * x for x, y in zip(ray, other)]
                new.append(tuple(x // math.gcd(*mixed) for x in mixed))
                rays[new[-1]], links[new[-1]] = rays[ray] & rays[other], {other}
                links[other].add(new[-1])
    for ray in removed:
        del rays[ray]
    on_plane = new + [ray for ray, value in rise.items() if value == 0]
    for one, other in combinations(on_plane, 2):
        shared = rays[one] & rays[other]
        if len(shared) >= len(start) - 3 and sum(shared <= rays[ray] for ray in on_plane) == 2:
            links[one].add(other)
            links[other].add(one)
    for ray in on_plane:
        rays[ray].add(face)
    return new


def with_qhull(instance: refpk.Instance, tolerance: float) -> set[Vector]:
    """Return the points found. A point counts as better if it gains more than this share."""
    import numpy as np
    from scipy.spatial import HalfspaceIntersection

    knapsack = _Knapsack(instance)
    size = knapsack.size
    found, seen = {knapsack.best([1] * size)}, set[Vector]()
    top = sum(abs(int(x)) for item in instance.items for x in (item.intercept, *item.slopes))
    # The unknowns are all weights but the last, and a height in units of `top`.
    walls = np.zeros((size + 1, size + 1))
    walls[: size - 1, : size - 1] = -np.eye(size - 1)
    walls[size - 1, : size - 1], walls[size - 1, size] = 1, -1
    walls[size, size - 1 :] = 1, -3
    inside = np.array([1 / size] * (size - 1) + [2])
    while True:
        points = np.array(list(found)) / float(top)
        floors = np.c_[points[:, :-1] - points[:, -1:], -np.ones(len(points)), points[:, -1]]
        count = len(found)
        for *weights, height in HalfspaceIntersection(np.r_[walls, floors], inside).intersections:
            corner = tuple(round(weight * 10**12) for weight in (*weights, 1 - sum(weights)))
            if height < 2 and corner not in seen:
                seen.add(corner)
                best = knapsack.best(corner)
                if sum(map(mul, corner, best)) / 10**12 > height * top * (1 + tolerance):
                    found.add(best)
        if len(found) == count:
            return found
