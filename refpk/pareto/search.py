"""Phase two: close zones, by listing the packings near the optimum of some weightings.

Whatever lies in a zone with the lower corner l has a weighted sum of u·l or more. So the zone is
*closed* once some weighting u has been listed down to u·l. Each open zone goes to the weighting at
which it lies least deep below the optimum. New packings make the zones smaller, so the listings
start shallow, and go deeper in each round.

Floats suggest which weighting suits a zone. Only integers close it.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from refpk.limits import checkpoint, progress, reserve
from refpk.model.problem import Problem
from refpk.model.solver import Table
from refpk.pareto.corners import CornerWeightings
from refpk.pareto.known import Archive
from refpk.pareto.sides import SideWeightings
from refpk.pareto.weightings import Weighting, Weightings
from refpk.solvers import solver_for

_SHARED = 0.8  # A zone waits for the next round if another listing has come so near to its depth.
_FLOATS_AT_ONCE = 2**16


class Survey(NamedTuple):
    """Zones, each with the number of the weighting that closes it, or else that suits it best."""

    zones: Table
    weightings: Table
    is_open: Table
    owner: Weightings
    sides: list["Survey"]
    """If the owner has sides, their surveys of the open zones."""

    def __bool__(self) -> bool:
        return any(self.sides) if self.sides else bool(self.is_open.any())

    def open_leaves(self) -> Iterator["Survey"]:
        for side in self.sides:
            yield from side.open_leaves()
        if not self.sides and self:
            yield self


class ZoneSearch:
    """Call `survey` on zones in which no packing is known. While any is open, call `explore`."""

    def __init__(self, problem: Problem, kernel: bool) -> None:
        solver = solver_for(problem, kernel)
        self.known = Archive(solver)
        self.weightings = (SideWeightings if problem.rows else CornerWeightings)(solver, self.known)
        self._depth = self._first_depth = Fraction(4, (1 + len(problem)) ** 2)
        """How deep a listing may go in this round, in its weighting's unit."""
        self._work = 0
        """What the longest listing has taken."""

    def start_shallow(self) -> None:
        """Call this before turning to other zones, which may be far larger than the last ones."""
        self._depth = self._first_depth

    def survey(self, zones: Table) -> Survey:
        return self._survey(self.weightings, zones)

    def _survey(self, owner: Weightings, zones: Table) -> Survey:
        reserve(100 * zones.size)
        current = owner.current
        points = self.known.table([weighting.point for weighting in current])
        listed = np.array([weighting.listed for weighting in current], points.dtype)
        chosen = self._least_deep(zones, [self._gauge(w, w.listed) for w in current])
        is_open = (zones * points[chosen]).sum(axis=1) < listed[chosen]
        if is_open.any():
            gauges = [self._gauge(w, w.best) for w in current]
            chosen[is_open] = self._least_deep(zones[is_open], gauges)
            is_open = (zones * points[chosen]).sum(axis=1) < listed[chosen]
        sides = [self._survey(side, zones[is_open]) for side in owner.sides if is_open.any()]
        return Survey(zones, chosen, is_open, owner, sides)

    def _rough(self, zones: Table) -> Table:
        """Return rows of floats whose product with a gauge is the zone's depth below its level."""
        shares = (zones / self.known.table(self.weightings.sizes)).astype(float)
        return np.hstack([shares, np.ones((len(zones), 1))])

    def _gauge(self, weighting: Weighting, level: int) -> list[float]:
        pairs, unit = zip(weighting.point, self.weightings.sizes), weighting.unit
        return [*(-factor * size / unit for factor, size in pairs), level / unit]

    def _least_deep(self, zones: Table, gauges: list[list[float]]) -> Table:
        rough, columns = self._rough(zones), np.array(gauges).T.copy()
        chosen, rows = np.empty(len(zones), np.int64), _FLOATS_AT_ONCE // len(gauges) + 1
        for start in range(0, len(zones), rows):
            checkpoint()
            chosen[start : start + rows] = (rough[start : start + rows] @ columns).argmin(axis=1)
        return chosen

    def explore(self, survey: Survey) -> None:
        """Work on the open zones for one round."""
        leaves = [(leaf.owner, *_grouped(leaf)) for leaf in survey.open_leaves()]
        improved = [
            owner.improve(
                {home: zones[group] for home, group in groups.items()}, float(self._depth)
            )
            for owner, zones, groups in leaves
        ]
        if not any(improved) or self._work < self.weightings.little_work:
            held_back = [self._list(*leaf) for leaf in leaves]
            work = max(home.work for _, _, groups in leaves for home in groups)
            self._work = max(self._work, work)
            if any(held_back) and not any(owner.sides for owner, _, _ in leaves):
                self._depth *= self.weightings.widening(work)
        self.known.settle()
        progress("points found", len(self.known))

    def _list(self, owner: Weightings, zones: Table, groups: dict[Weighting, Table]) -> bool:
        """List for each group, and say whether some zone lay deeper than this round allows.

        The deepest groups come first, since their listings may serve their neighbours too.
        """
        rough, depths = self._rough(zones), np.empty(len(zones))
        for home, group in groups.items():
            depths[group] = rough[group] @ self._gauge(home, home.best)
        can_wait = np.maximum(0, depths - _SHARED * float(self._depth))
        waiting, is_held_back = np.ones(len(zones), bool), False
        for home in sorted(groups, key=lambda home: -depths[groups[home]].max()):
            own = groups[home][waiting[groups[home]]]
            if len(own):
                needed = int((zones[own] @ self.known.table(home.point)[0]).min())
                allowed = int(self._depth * home.unit)
                is_held_back |= needed < home.best - allowed
                threshold = max(needed, home.best - allowed)
                if threshold < home.listed:
                    owner.list_down(home, threshold)
                    if owner.sides:
                        break
                waiting &= rough @ self._gauge(home, home.listed) > can_wait
        return is_held_back


def _grouped(survey: Survey) -> tuple[Table, dict[Weighting, Table]]:
    """Return the open zones, and the numbers of those that each weighting suits best."""
    zones, homes = survey.zones[survey.is_open], survey.weightings[survey.is_open]
    order = np.argsort(homes, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(homes[order])) + 1)
    return zones, {survey.owner.current[homes[part[0]]]: part for part in parts}
