"""All that the methods, fronts and certifier ask of a solver: to bound, and to list.

`refpk.knapsack` has the solver for one constraint, and `refpk.constrained` the one for several.
`refpk.solvers` chooses between them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol, TypeAlias

from refpk.model.points import Found, Packing, Point, Values
from refpk.model.problem import Problem

Table: TypeAlias = Any
"""An array with a row for each vector. It holds int64 where that is admitted, and else Python's."""
Border: TypeAlias = tuple[Point, Packing]
"""An end of a stretch of λ, with the best packing that is known there."""


class Known(Protocol):
    """The nondominated packings found so far. A listing leaves out what they dominate."""

    values: Table
    nodes: Table
    """Their tree, for compiled code: each node's children, and then its pivot."""
    is_small: bool
    """Whether the tables hold int64."""
    on_long_listing: Callable[[], None]
    """It is called while an interpreted listing is so long that it may take minutes."""

    def table(self, vectors: Any) -> Table: ...

    def dominators(self, vectors: Table) -> Table: ...


class Listed(NamedTuple):
    """The values and the items of packings."""

    values: Table
    masks: list[int]
    sides: tuple["Solver", ...] = ()
    """If there are any, the listing is not complete. These share its packings between them, and
    can list them with less work."""
    work: int = 0
    """The steps that it took, if the solver counts them."""


class Obligation(NamedTuple):
    """A point, the line of a packing that is claimed there, and the most that p* may be."""

    point: Point
    line: Packing
    most: int


class Solver(ABC):
    """Solves one problem at any point. `kernel=False` does without compiled code."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self.problem, self.may_compile = problem, kernel

    @abstractmethod
    def any_packing(self) -> Packing:
        """Return some packing. Raise InputError if there is none."""

    @abstractmethod
    def bound(
        self,
        point: Point,
        cutoff: int = -1,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Found:
        """Find the best packing worth more than `cutoff`, to within `slack`, or show that none is.

        It ends with `upper <= value + slack`, unless `quota` states do not suffice or `first`
        asks for any packing that beats `cutoff`.
        """

    @abstractmethod
    def listing(self, weighting: Point, threshold: int, known: Known) -> Listed:
        """Return what `known` lacks to dominate each packing that reaches the threshold."""

    # The rest are shortcuts. A solver that offers none of them is only slower.

    def expect(self, solves: int) -> None:  # noqa: B027
        """Take note that about so many solves will follow."""

    def estimate(self, point: Point) -> tuple[Packing, int] | None:
        """Return a good packing and an upper bound, if that is far quicker than `bound`."""
        return None

    def sweep(self, corners: list[Obligation], quota: float) -> Iterator[tuple[Point, int]]:
        """Yield upper bounds at any of many points of one parameter, faster than one by one."""
        return iter(())

    def optima_between(
        self, left: Border, right: Border
    ) -> tuple[list[Border], list[tuple[int, int]]]:
        """Return two optima, then others between them, and the pairs that may hide more."""
        return [left, right], [(0, 1)]

    def narrowed(self, left: Border, middle: Border, right: Border) -> "Solver":
        """Return a solver that may pass over packings that beat neither end between the ends.

        `middle` is the solve, just made, at which the two ends' packings cross.
        """
        return self

    def spread(self, weighting: Point) -> int:
        """Return the depth below the bound at which a listing opens a few dozen choices, or 0."""
        return 0

    def weighting_toward(self, corner: Values) -> list[float] | None:
        """Suggest the weighting at which a vector lies least deep below the packings.

        Each objective is measured in the sum of its items' absolute values.
        """
        return None
