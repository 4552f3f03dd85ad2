"""The weightings at which a front's search lists. `corners` and `sides` choose them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction

from refpk.model.envelope import Vertex
from refpk.model.points import Packing, Point, dot
from refpk.model.solver import Solver, Table
from refpk.pareto.known import Archive


@dataclass(slots=True, eq=False)
class Weighting:
    """A known packing equals or dominates every one whose weighted sum reaches `listed`."""

    point: Point
    best: int
    """The weighted sum below which a listing's depth is measured."""
    listed: int
    unit: int
    """Depths are compared in this unit, which is mostly its product with the sizes."""
    vertex: Vertex | None = None
    """The corner for which it stands, until `best` is shown to be the optimum."""
    tries: int = 0
    work: int = 0
    """What its last listing took."""


class Weightings(ABC):
    """`current` are the weightings of one solver. `known` takes the packings that turn up."""

    little_work = 0
    """Until a listing takes so much, listings need not wait for better weightings."""

    def __init__(self, solver: Solver, known: Archive) -> None:
        self.solver, self.known, self.sizes, self.norm = solver, known, known.sizes, known.norm
        self.current: list[Weighting] = []
        self.sides: list[Weightings] = []
        """If there are any, they close the zones that these weightings have left open."""
        self.is_whole = False
        """Whether `take_whole` has been called."""

    @abstractmethod
    def improve(self, homes: dict[Weighting, Table], depth: float) -> bool:
        """Find better weightings for the open zones of each, if that should precede a listing."""

    def solve_all(self) -> list[Packing] | None:
        """Do phase one in full if that helps phase two, and then return the extreme points."""
        return None

    def list_down(self, weighting: Weighting, threshold: int) -> None:
        """List, unless the solver hands that task, and all later ones, to its sides."""
        _, _, sides, weighting.work = self.known.add_listing(
            self.solver, weighting.point, threshold
        )
        self.sides = [type(self)(side, self.known) for side in sides]
        if not sides:
            weighting.listed = threshold

    def widening(self, work: int) -> Fraction:
        """Return how much deeper to list after a round whose longest listing took so much work."""
        return Fraction(3, 2)

    def take_whole(self, front: list[Packing]) -> None:
        """Take in the whole front. One weighting that is listed to the bottom closes every zone."""
        self.known.add(front)
        self.known.settle()
        point = self.even()
        best = max(packing.at(point) for packing in front)
        self.current, self.is_whole = (
            [Weighting(point, best, dot(point, self.known.lowest), self.norm)],
            True,
        )

    def even(self) -> Point:
        """Return the weighting at which all objectives count alike."""
        return self.scaled(tuple(self.norm // size for size in self.sizes))

    def scaled(self, corner: Point) -> Point:
        norm = dot(corner, self.sizes)
        if norm <= self.norm:
            return tuple(factor * (self.norm // norm) for factor in corner)
        return tuple(factor * self.norm // norm for factor in corner)
