"""The weightings to list at, where there are several constraints.

A listing's work then grows with its depth below the relaxation, and not below the optimum. So the
relaxation suggests a weighting for a zone, wherever that makes the zone clearly less deep. A
listing that is too long splits the packings into two *sides*, each with weightings of its own.
"""

import math
from fractions import Fraction

from refpk.model.points import Point, Values, dot
from refpk.model.solver import Solver, Table
from refpk.pareto.known import Archive
from refpk.pareto.weightings import Weighting, Weightings

_CLEARLY, _AHEAD = 0.15, 4
_MORE_WORK = 5
_FINE = 2**40


class SideWeightings(Weightings):
    """Each weighting's `best` is an upper bound on the side's packings."""

    def __init__(self, solver: Solver, known: Archive) -> None:
        super().__init__(solver, known)
        self._tried: set[Values] = set()
        self.current = [self._bounded(self.even())]

    def _bounded(self, point: Point) -> Weighting:
        lowest = dot(point, self.known.lowest)
        found = self.solver.bound(point, lowest - 1, quota=0)
        self.known.add([found.packing] if found.packing else [])
        upper = max(found.upper, lowest - 1)
        return Weighting(point, upper, upper + 1)

    def _depth(self, weighting: Weighting, corner: Values) -> float:
        return (weighting.best - dot(weighting.point, corner)) / dot(weighting.point, self.sizes)

    def improve(self, homes: dict[Weighting, Table], depth: float) -> bool:
        before = len(self.current)
        for home, zones in homes.items():
            corner = tuple(zones[(zones @ self.known.table(home.point)[0]).argmin()].tolist())
            if corner in self._tried:
                continue
            self._tried.add(corner)
            shares = self.solver.weighting_toward(corner) or []
            if not any(factors := [int(share * _FINE) for share in shares]):
                continue
            new = self._bounded(
                self.scaled(tuple(x * self.norm // s for x, s in zip(factors, self.sizes)))
            )
            old = min(self._depth(other, corner) for other in (home, *self.current[before:]))
            if self._depth(new, corner) < old - _CLEARLY * min(abs(old), _AHEAD * depth):
                self.current.append(new)
        return len(self.current) > before

    def widening(self, work: int) -> Fraction:
        """The logarithm of the work grows about as the square root of the depth."""
        factor = (1 + math.log(_MORE_WORK, max(2, work // 16))) ** 2
        return min(Fraction(3, 2), Fraction(math.ceil(64 * factor), 64))
