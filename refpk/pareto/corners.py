"""Phase one for one constraint: the weightings are the corners of the weight set decomposition.

It can be done in full. If it is not, the corners are those of the packings found so far, and each
is solved only once a zone needs it. That is all that a large instance can afford.
"""

from fractions import Fraction

from refpk.limits import checkpoint
from refpk.model.box import Box
from refpk.model.envelope import Envelope, Vertex
from refpk.model.lines import Span
from refpk.model.points import Packing, dot
from refpk.model.solver import Solver, Table
from refpk.parametric.exact import exact
from refpk.parametric.outer import outer_approximation
from refpk.pareto.known import Archive
from refpk.pareto.weightings import Weighting, Weightings

_FIRST_QUOTA = 20_000


class CornerWeightings(Weightings):
    """Each weighting's `best` is the greatest weighted sum that is known."""

    def __init__(self, solver: Solver, known: Archive) -> None:
        super().__init__(solver, known)
        self._quadrant = [Span(lo=Fraction(0))] * (len(self.sizes) - 1)
        self._planes = [solver.any_packing().values]
        self._envelope = Envelope(Box.of(self._quadrant), 0, self._planes[0])
        self.current = list(map(self._unsolved, self._envelope.vertices))

    def _unsolved(self, vertex: Vertex) -> Weighting:
        point = self.scaled(vertex.corner)
        best = dot(point, self._planes[max(vertex.faces)])
        return Weighting(
            point, best, dot(point, self.known.highest) + 1, dot(point, self.sizes), vertex
        )

    def solve_all(self) -> list[Packing]:
        """Do phase one in full, and return the extreme points."""
        problem, kernel = self.solver.problem, self.solver.may_compile
        if len(self._quadrant) == 1:
            segments = exact(problem, Fraction(0), self._quadrant[0], kernel)
            cells = {packing: span.corners for span, packing in segments}
        else:
            cells = outer_approximation(problem, Fraction(0), Box.of(self._quadrant), kernel)
        self.solver.expect(len(self.sizes) ** 3 * len(cells))
        self.known.add(cells)
        self.known.settle()
        extreme, solved = self.known.table([packing.values for packing in cells]), []
        corners = dict.fromkeys(corner for cell in cells.values() for corner in cell)
        for point in dict.fromkeys(map(self.scaled, corners)):
            checkpoint()
            best = int((extreme @ self.known.table(point)[0]).max())
            solved.append(Weighting(point, best, best + 1, dot(point, self.sizes)))
        self.current = solved
        return list(cells)

    def improve(self, homes: dict[Weighting, Table], depth: float) -> bool:
        """Bound the optimum at the unsolved, with more effort than before; raise the envelope."""
        if not (unsolved := [home for home in homes if home.vertex is not None]):
            return False
        vertices = self._envelope.vertices
        for weighting in unsolved:
            vertex = weighting.vertex
            if vertex is None or not (weighting.tries or vertex in vertices):
                continue
            quota = _FIRST_QUOTA * 8**weighting.tries
            packing, value, upper, _ = self.solver.bound(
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
        return True

    def _cut(self, vertex: Vertex, packing: Packing) -> None:
        self._planes.append(packing.values)
        cut = self._envelope.cut(vertex, len(self._planes) - 1, packing.values)
        self.current += map(self._unsolved, cut.new)
