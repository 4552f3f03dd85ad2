"""Phase one: the weightings to list at, which are the corners of the weight set decomposition.

It can be done in full. If it is not, the corners are those of the packings found so far, and each
is solved only once a zone needs it. That is all that a large instance can afford.
"""

from dataclasses import dataclass
from fractions import Fraction

from refpk.compiled.admission import LIMIT, Sums
from refpk.knapsack.solver import Solver
from refpk.limits import checkpoint
from refpk.model.box import Box
from refpk.model.envelope import Envelope, Vertex
from refpk.model.lines import Span
from refpk.model.points import Packing, Point, dot
from refpk.model.problem import Problem
from refpk.parametric.exact import exact
from refpk.parametric.outer import outer_approximation
from refpk.pareto.known import Archive

_FIRST_QUOTA = 20_000


@dataclass(slots=True, eq=False)
class Weighting:
    """A known packing equals or dominates every one whose weighted sum reaches `listed`."""

    point: Point
    best: int
    """The greatest weighted sum that is known."""
    listed: int
    vertex: Vertex | None = None
    """The corner for which it stands, until `best` is shown to be the optimum."""
    tries: int = 0


class Weightings:
    """`current` are the weightings. `known` takes the packings that turn up on the way."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        self._solver, sums = Solver(problem, kernel), Sums.of(problem)
        self.sizes = sums.columns
        self.norm = 2**12 * max(sums.weights, 16 * max(sums.columns))
        """Each weighting's product with `sizes` is about this. That is fine enough for a corner to
        be rounded, and for the multiplier of the capacity to be a whole number."""
        self.known = Archive(self._solver, is_small=self.norm <= LIMIT // 2)
        self._quadrant = [Span(lo=Fraction(0))] * (len(self.sizes) - 1)
        self._planes = [problem.packed.values]
        self._envelope = Envelope(Box.of(self._quadrant), 0, problem.packed.values)
        self.current = list(map(self._unsolved, self._envelope.vertices))
        self.is_whole = False
        """Whether `take_whole` has been called."""

    def take_whole(self, front: list[Packing]) -> None:
        """Take in the whole front. One weighting that is listed to the bottom closes every zone."""
        self.known.add(front)
        self.known.settle()
        point = self._scaled(tuple(self.norm // size for size in self.sizes))
        best = max(packing.at(point) for packing in front)
        self.current, self.is_whole = [Weighting(point, best, dot(point, self.known.lowest))], True

    def _scaled(self, corner: Point) -> Point:
        norm = dot(corner, self.sizes)
        if norm <= self.norm:
            return tuple(factor * (self.norm // norm) for factor in corner)
        return tuple(factor * self.norm // norm for factor in corner)

    def _unsolved(self, vertex: Vertex) -> Weighting:
        point = self._scaled(vertex.corner)
        best = dot(point, self._planes[max(vertex.faces)])
        return Weighting(point, best, dot(point, self.known.highest) + 1, vertex)

    def solve_all(self) -> list[Packing]:
        """Do phase one in full, and return the extreme points."""
        problem, kernel = self._solver.problem, self._solver.portfolio.kernel
        if len(self._quadrant) == 1:
            segments = exact(problem, Fraction(0), self._quadrant[0], kernel)
            cells = {packing: span.corners for span, packing in segments}
        else:
            cells = outer_approximation(problem, Fraction(0), Box.of(self._quadrant), kernel)
        self._solver.kernel(expected=len(self.sizes) ** 3 * len(cells))
        self.known.add(cells)
        self.known.settle()
        extreme, solved = self.known.table([packing.values for packing in cells]), []
        corners = dict.fromkeys(corner for cell in cells.values() for corner in cell)
        for point in dict.fromkeys(map(self._scaled, corners)):
            checkpoint()
            best = int((extreme @ self.known.table(point)[0]).max())
            solved.append(Weighting(point, best, best + 1))
        self.current = solved
        return list(cells)

    def solve(self, unsolved: list[Weighting]) -> None:
        """Bound the optimum at each, with more effort than before, and raise the envelope."""
        vertices = self._envelope.vertices
        for weighting in unsolved:
            vertex = weighting.vertex
            if vertex is None or not (weighting.tries or vertex in vertices):
                continue
            quota = _FIRST_QUOTA * 8**weighting.tries
            packing, value, upper, _ = self._solver.bound(
                weighting.point, weighting.best, quota=quota
            )
            weighting.best, weighting.listed = value, min(weighting.listed, upper + 1)
            weighting.tries += 1
            if upper <= value:
                weighting.vertex = None
            if packing is not None:
                self.known.add([packing])
                if vertex in vertices and packing.at(vertex.corner) > vertex.height:
                    self._cut(vertex, packing)
        self.current = [w for w in self.current if w.tries or w.vertex in vertices]

    def _cut(self, vertex: Vertex, packing: Packing) -> None:
        self._planes.append(packing.values)
        cut = self._envelope.cut(vertex, len(self._planes) - 1, packing.values)
        self.current += map(self._unsolved, cut.new)
