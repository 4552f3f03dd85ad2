"""Bound the optimum of one knapsack: by the LP, and then by a portfolio of searches."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from refpk.compiled import loading
from refpk.compiled.kernel import STATES_PER_INTERPRETED, Kernel
from refpk.errors import LimitError
from refpk.knapsack.core import expanding_core
from refpk.knapsack.heaviest_first import heaviest_first
from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.rounded_up import rounded_up
from refpk.knapsack.weight_table import weight_table
from refpk.limits import checkpoint, out_of_memory
from refpk.model.bitsets import members
from refpk.model.points import Packing
from refpk.model.problem import Problem

Strategy: TypeAlias = Callable[[Incumbent], Steps]

HEAD_START = 20_000
"""The states that the favourite search may visit before the others join in."""
RIVALS: tuple[Strategy, ...] = (heaviest_first, weight_table, rounded_up)
_FAVOUR = 3
_FIRST_COMPILED, _TOKEN_COMPILED = 2**22, 2**15


class Bound(NamedTuple):
    """As `Found`, with the packing as positions in the knapsack."""

    items: list[int] | None
    value: int
    upper: int
    work: int


@dataclass(slots=True)
class _Runner:
    """A search of the portfolio. The one that has spent least takes the next step."""

    number: int
    steps: Steps
    spent: int = 0
    next_cost: int = 0


class Portfolio:
    """The searches take turns by the work they have done, so none can be much slower than the best.

    The knapsacks of one instance are alike, so the last winner is the favourite, and gets more.
    """

    def __init__(self, kernel: bool = True) -> None:
        self.kernel, self._favourite = kernel, 0

    @property
    def compiled_quota(self) -> int:
        """The states that the compiled core gets on its own, before the others join in."""
        return _TOKEN_COMPILED if self._favourite else _FIRST_COMPILED

    def bound(
        self,
        lp: Relaxation,
        cutoff: int = -1,
        *,
        slack: int = 0,
        first: bool = False,
        quota: float = math.inf,
    ) -> Bound:
        """Find the best packing worth more than `cutoff`, to within `slack`, or show that none is.

        It ends with `upper <= value + slack`, unless `quota` states do not suffice or `first`
        asks for any packing that beats `cutoff`. The value is at least half the optimum.

        >>> from refpk.model.scheme import Knapsack
        >>> Portfolio().bound(Relaxation(Knapsack([1, 5, 5], [2, 9, 9], 10)))[:3]
        ([1, 2], 18, 18)
        """
        best = Incumbent(lp, cutoff, slack)
        if lp.bound > cutoff:
            best.offer(lp.filled())
            best.offer(lp.order[lp.split : lp.split + 1])
        # Rounding can only win with room to spare, which a search for the optimum itself lacks.
        rivals = [rival for rival in RIVALS if slack or first or rival is not rounded_up]
        searches = [self._core(best, first), *(rival(best) for rival in rivals)]
        runners = [_Runner(number, steps) for number, steps in enumerate(searches)]
        for runner in runners:
            if runner.number == self._favourite:
                runner.spent = -HEAD_START

        upper, work = lp.bound, 0
        while upper > best.cutoff and not (first and best.value > cutoff):
            runner = min(runners, key=attrgetter("spent"))
            if work + runner.next_cost > quota:
                break
            work += runner.next_cost
            if self._has_won(runner, runners):
                upper = min(upper, best.cutoff)
        return Bound(best.items(), best.value, upper, work)

    def _has_won(self, runner: _Runner, runners: list[_Runner]) -> bool:
        """Let a search take one step. One that lacks the memory leaves the field to the others."""
        try:
            cost = next(runner.steps, None)
        except LimitError:
            checkpoint()  # If it is the time that has run out, this raises again.
            runners.remove(runner)
            if not runners:
                raise
            return False
        if cost is None:
            self._favourite = runner.number
            return True
        runner.next_cost = cost
        runner.spent += cost if runner.number == self._favourite else _FAVOUR * cost
        return False

    def _core(self, best: Incumbent, first: bool) -> Steps:
        """Run the interpreted core until the compiled one is there and can take over."""
        interpreted, may_compile = expanding_core(best), self.kernel
        for cost in interpreted:
            if may_compile and (entries := loading.loaded(cost)):
                weights, profits, capacity = best.lp.knapsack
                numbers, nothing = list(range(len(weights))), Packing((0,))
                flat = Problem(numbers, list(weights), [list(profits)], capacity, 1, nothing)
                if kernel := Kernel.of(flat, entries):
                    break
                may_compile = False
            yield cost
        else:
            return
        del interpreted
        yield from self._compiled_core(best, kernel, first)

    def _compiled_core(self, best: Incumbent, kernel: Kernel, first: bool) -> Steps:
        """It cannot pause, so it starts anew with eight times the quota."""
        quota = self.compiled_quota
        while True:
            quota *= 8
            yield quota // STATES_PER_INTERPRETED // 4
            packing, _, upper, work = kernel.solve((1,), best.value, best.slack, first, quota)
            if packing is not None:
                best.offer(list(members(packing.mask)))
            if upper <= best.cutoff:
                return
            visited = work * STATES_PER_INTERPRETED - len(best.lp.knapsack.weights)
            if packing is None and quota > _FIRST_COMPILED and 4 * visited < quota:
                raise LimitError(out_of_memory())  # Nothing else ends it so far short of its quota.
