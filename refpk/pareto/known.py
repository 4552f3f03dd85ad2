"""The nondominated packings that a search has found, and the zones that they leave."""

from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any, TypeAlias

import numpy as np

from refpk.compiled import loading
from refpk.compiled.kernel import Kernel
from refpk.knapsack.solver import Solver
from refpk.limits import checkpoint, reserve
from refpk.model.points import Packing, Point, Values
from refpk.pareto.listing import listing
from refpk.pareto.zones import Tree, divide

Table: TypeAlias = Any
"""An array with a row for each vector. It holds int64 where that is admitted, and else Python's."""
_WORK_PER_VALUE = 10
"""What the interpreted `divide` costs for each of the points' values, in states. Each objective
doubles that."""
_LONG_STEP = 2**19


class Archive:
    """`values` and `masks` hold the nondominated packings as of the last call of `settle`.

    This is the one place that chooses between the interpreted code and the compiled one.
    """

    def __init__(self, solver: Solver, is_small: bool) -> None:
        self._solver, self._is_small = solver, is_small
        self._may_compile = is_small and solver.portfolio.kernel
        columns = solver.problem.columns
        self.lowest: Values = tuple(sum(x for x in column if x < 0) for column in columns)
        self.highest: Values = tuple(sum(x for x in column if x > 0) for column in columns)
        self.values, self.masks = self.table([]), list[int]()
        self.on_long_listing: Callable[[], None] = lambda: None
        """It is called while an interpreted listing is so long that it may take minutes."""
        self._new: list[tuple[Table, list[int]]] = []
        self.add([solver.problem.packed])
        self.settle()

    def table(self, vectors: Any) -> Table:
        """The vectors must lie between `lowest` and `highest`, give or take a unit."""
        array = np.array(vectors, np.int64 if self._is_small else object)
        return array.reshape(-1, len(self.lowest))

    def _kernel(self) -> Kernel | None:
        return self._solver.kernel() if self._is_small else None

    def _kernel_is_due(self, work: int) -> bool:
        """Count interpreted work, and say whether the compiled code can take it over."""
        return self._may_compile and bool(loading.loaded(work) and self._kernel())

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

    def add_listing(self, weighting: Point, threshold: int) -> None:
        """Add what it takes to dominate every packing whose weighted sum reaches `threshold`."""

        def gives_way(work: int) -> bool:
            if self._kernel_is_due(work):
                return True
            if work > _LONG_STEP:
                self.on_long_listing()
            return False

        problem = self._solver.problem
        found = None if self._kernel() else listing(problem, weighting, threshold, gives_way)
        if found is not None:
            vectors = self.table([packing.values for packing in found])
            self.add(compress(found, self.dominators(vectors) < 0))
        elif kernel := self._kernel():
            self._new.append(kernel.listing(weighting, threshold, self.values, self._nodes))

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
        self._nodes = np.column_stack([tree.children, pivots])
        self.zones: Table = tree.zones

    def divide(self, points: Table) -> Tree:
        """Return the tree of any points between `lowest` and `highest`, with tables in it."""
        self._kernel_is_due(_WORK_PER_VALUE * points.size << len(self.lowest))
        if kernel := self._kernel():
            return Tree(*kernel.divide(points, self.lowest, self.highest))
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
