"""The knapsack at a corner: compiled where that is admitted and loaded, and else interpreted."""

import math
from typing import NamedTuple

from refpk.compiled import loading
from refpk.compiled.columns import ColumnKernel
from refpk.compiled.kernel import STATES_PER_INTERPRETED
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Portfolio
from refpk.model.bitsets import mask_of
from refpk.model.box import Corner, Plane, dot
from refpk.model.lines import Packing
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.regions.items import Items

_WORK_PER_ITEM, _WORK_PER_PROBE = 4, 100


class Found(NamedTuple):
    """What a search has shown, as in `knapsack.search.Bracket`."""

    mask: int | None
    """The items of the best packing found, if it is worth more than the profit to beat."""
    plane: Plane
    value: int
    upper: int
    work: int


class Knapsacks:
    def __init__(self, items: Items, kernel: bool) -> None:
        self.items, self._race = items, Portfolio(kernel)
        self._kernel: ColumnKernel | None = None
        self._may_convert = kernel

    def _compiled(self) -> ColumnKernel | None:
        items = self.items
        work = _WORK_PER_ITEM * len(items) + _WORK_PER_PROBE
        if self._may_convert and items.rows and (entries := loading.loaded(work)):
            zeros = [0] * len(items)
            flat = Problem(items.index, items.weights, zeros, zeros, items.capacity, 1, Packing())
            self._kernel = ColumnKernel.of(flat, list(zip(*items.rows)), entries)
            self._may_convert = False
        return self._kernel

    def bracket(
        self,
        corner: Corner,
        beat: int,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Found:
        """Do as `Portfolio.bracket` at the corner."""
        found = Found(None, (), beat, 0, 0)
        if kernel := self._compiled():
            shift = kernel.shift_for(corner)
            # Rounded profits cannot show that a tie is one, so they need room to spare.
            if not shift or slack or first or not quota:
                found = self._by_kernel(kernel, corner, shift, found, slack, first, quota)
                is_settled = found.upper <= found.value + slack or (first and found.value > beat)
                is_spent = quota * STATES_PER_INTERPRETED < self._race.compiled_quota
                if is_settled or (is_spent and (not shift or not quota)):
                    return found
        items = self.items
        lp = Relaxation(Knapsack(items.weights, items.profits(corner), items.capacity))
        positions, value, upper, work = self._race.bracket(
            lp, found.value, slack=slack, first=first, quota=quota - found.work
        )
        work += found.work + len(items)
        if positions is None:
            return found._replace(upper=upper, work=work)
        mask = mask_of([items.index[k] for k in positions])
        return Found(mask, items.plane(positions), value, upper, work)

    def _by_kernel(
        self,
        kernel: ColumnKernel,
        corner: Corner,
        shift: int,
        nothing: Found,
        slack: int,
        first: bool,
        quota: float,
    ) -> Found:
        states = int(min(self._race.compiled_quota, quota * STATES_PER_INTERPRETED))
        if shift:  # Half of the slack is left for the rounding.
            slack //= 2
        mask, plane, upper, work = kernel.probe(corner, shift, nothing.value, slack, first, states)
        work = (work + len(self.items)) // STATES_PER_INTERPRETED
        if mask is not None and (value := dot(corner, plane)) > nothing.value:
            return Found(mask, plane, value, upper, work)
        return nothing._replace(upper=upper, work=work)
