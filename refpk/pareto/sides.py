"""The weightings to list at, where there are several constraints.

A listing's work then grows with its depth below the relaxation, and not below the optimum. So the
relaxation suggests a weighting for a zone, which is taken if it makes the zone clearly less deep.
At a weighting at which many items tie, depths count for far more, so that one that is tilted a
little takes its place.

A listing that is too long splits the packings into two *sides*, each with weightings of its own.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from refpk.model.points import Point, Values, dot
from refpk.model.solver import Solver, Table
from refpk.pareto.known import Archive
from refpk.pareto.weightings import Weighting, Weightings

_CLEARLY, _AHEAD = 0.15, 4
"""A new weighting must save this share of a zone's depth, or of so many times the round's."""
_MORE_WORK = 5
_FINE, _TIED = 2**30, 4
_TILTS = (4, 16, 64, 256, 4096)


class SideWeightings(Weightings):
    """Each weighting's `best` is an upper bound on the side's packings."""

    little_work = 2**17

    def __init__(self, solver: Solver, known: Archive) -> None:
        super().__init__(solver, known)
        self._tried: set[Values] = set()
        self._usual_spread = solver.spread(self.even()) // _TIED
        self.current = [self._bounded(self.even())]

    def _bounded(self, point: Point) -> Weighting:
        spread, lowest = self.solver.spread(point), dot(point, self.known.lowest)
        found = self.solver.bound(point, lowest - 1, quota=0)
        self.known.add([found.packing] if found.packing else [])
        upper, unit = max(found.upper, lowest - 1), dot(point, self.sizes)
        if (lack := self._usual_spread - spread) <= 0:
            return Weighting(point, upper, upper + 1, unit)
        # Among ties, even a listing of the optimal packings alone is long.
        smaller = max(unit * spread // self._usual_spread, unit // _FINE + 1)
        return Weighting(point, upper + lack // _TIED, upper + 1, smaller)

    def improve(self, homes: dict[Weighting, Table], depth: float) -> bool:
        before = len(self.current)
        for home, zones in homes.items():
            corner = tuple(zones[(zones @ self.known.table(home.point)[0]).argmin()].tolist())
            if corner not in self._tried:
                self._tried.add(corner)
                old = min(_depth(other, corner) for other in (home, *self.current[before:]))
                new = min(self._suggested(corner), key=lambda x: _depth(x, corner), default=home)
                if _depth(new, corner) < old - _CLEARLY * min(abs(old), _AHEAD * depth):
                    self.current.append(new)
        return len(self.current) > before

    def _suggested(self, corner: Values) -> Iterator[Weighting]:
        shares = [int(share * _FINE) for share in self.solver.weighting_toward(corner) or ()]
        if not any(shares):
            return
        point = self.scaled(tuple(x * self.norm // size for x, size in zip(shares, self.sizes)))
        yield (first := self._bounded(point))
        if first.unit < dot(point, self.sizes) and dot(point, corner) < first.listed:
            for tilt in _TILTS:
                tilted = tuple(tilt * own + even for own, even in zip(point, self.even()))
                yield self._bounded(self.scaled(tilted))

    def widening(self, work: int) -> Fraction:
        """The logarithm of the work grows about as the square root of the depth."""
        factor = (1 + math.log(_MORE_WORK, max(2, work // 16))) ** 2
        return min(Fraction(3, 2), Fraction(math.ceil(64 * factor), 64))


def _depth(weighting: Weighting, corner: Values) -> float:
    if (reached := dot(weighting.point, corner)) >= weighting.listed:
        return -math.inf
    return (weighting.best - reached) / weighting.unit
