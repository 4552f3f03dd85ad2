"""The nondominated packings that a search has found, and the zones that they leave."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from refpk.compiled import loading, metered
from refpk.compiled.admission import LIMIT, Sums
from refpk.limits import checkpoint, reserve
from refpk.model.points import Packing, Point, Values
from refpk.model.solver import Listed, Solver, Table
from refpk.pareto.zones import Tree, divide

_WORK_PER_VALUE = 10
"""What the interpreted `divide` costs for each of the points' values, in states. Each objective
doubles that."""


class Archive:
    """`values` and `masks` hold the nondominated packings as of the last call of `settle`."""

    def __init__(self, solver: Solver) -> None:
        sums = Sums.of(solver.problem)
        self.sizes = sums.columns
        self.norm = 2**12 * max(sums.weights, 16 * max(sums.columns))
        """Each weighting's product with `sizes` is about this. That is fine enough for a corner to
        be rounded, and for the multiplier of the capacity to be a whole number."""
        self.is_small = self.norm <= LIMIT // 2
        self._may_compile = self.is_small and solver.may_compile
        columns = solver.problem.columns
        self.lowest: Values = tuple(sum(x for x in column if x < 0) for column in columns)
        self.highest: Values = tuple(sum(x for x in column if x > 0) for column in columns)
        self.values, self.masks = self.table([]), list[int]()
        self.on_long_listing: Callable[[], None] = lambda: None
        self._new: list[tuple[Table, list[int]]] = []
        self.add([solver.any_packing()])
        self.settle()

    def table(self, vectors: Any) -> Table:
        """The vectors must lie between `lowest` and `highest`, give or take a unit."""
        array = np.array(vectors, np.int64 if self.is_small else object)
        return array.reshape(-1, len(self.lowest))

    def __len__(self) -> int:
        return len(self.masks)

    def packings(self, numbers: Any = None) -> list[Packing]:
        """Return all the packings, or those with these numbers."""
        numbers = range(len(self)) if numbers is None else numbers
        vectors = map(tuple, self.values[numbers].tolist())
        return [Packing(values, self.masks[k]) for values, k in zip(vectors, numbers)]

    def add(self, packings: Iterable[Packing]) -> None:
        if listed := list(packings):
            self._new.append((self.table([p.values for p in listed]), [p.mask for p in listed]))

    def add_listing(self, solver: Solver, weighting: Point, threshold: int) -> Listed:
        """Add what the solver lists, and return that."""
        listed = solver.listing(weighting, threshold, self)
        if listed.masks:
            self._new.append((listed.values, listed.masks))
        return listed

    def settle(self) -> None:
        """Take in what was added, and drop what is dominated."""
        if not self._new:
            return
        masks = self.masks + [mask for _, more in self._new for mask in more]
        reserve(200 * len(masks))
        values = np.concatenate([self.values, *(more for more, _ in self._new)])
        tree = self.divide(values)
        kept, pivots = np.unique(tree.pivots, return_inverse=True)
        self.values, self.masks, self._new = values[kept], [masks[k] for k in kept.tolist()], []
        self._tree = tree._replace(pivots=pivots)
        self.nodes = np.column_stack([tree.children, pivots])
        self.zones: Table = tree.zones

    def divide(self, points: Table) -> Tree:
        """Return the tree of any points between `lowest` and `highest`, with tables in it."""
        work = _WORK_PER_VALUE * points.size << len(self.lowest)
        if self._may_compile and (entries := loading.loaded(work)):
            return Tree(*metered.divide(entries, points, self.lowest, self.highest))
        rows = list(map(tuple, points.tolist()))
        pivots, children, zones = divide(rows, self.lowest, self.highest)
        links = np.array(children, np.int64).reshape(-1, len(self.lowest))
        return Tree(np.array(pivots, np.int64), links, self.table(zones))

    def dominators(self, vectors: Table, points: Table = None) -> Table:
        """Return, for each vector, the number of a point that equals or dominates it, or else -1.

        By default the points are the known packings.
        """
        tree = self._tree if points is None else self.divide(points)
        points = self.values if points is None else points
        found = np.full(len(vectors), -1)
        waiting = np.arange(len(vectors) if len(points) else 0)
        nodes = np.zeros(len(waiting), np.int64)
        while len(waiting):
            checkpoint()
            is_greater = vectors[waiting] > points[tree.pivots[nodes]]
            goes_on = is_greater.any(axis=1)
            found[waiting[~goes_on]] = tree.pivots[nodes[~goes_on]]
            nodes = tree.children[nodes, is_greater.argmax(axis=1)]
            goes_on &= nodes >= 0
            waiting, nodes = waiting[goes_on], nodes[goes_on]
        return found
