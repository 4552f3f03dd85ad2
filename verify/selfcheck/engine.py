"""The engine's parts, each on its own against enumeration.

In a portfolio on a small knapsack the first search would always win, and the others go untested.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from refpk.families import PISINGER, generate
from refpk.knapsack.core import grow, penalised_core
from refpk.knapsack.counting import Penalties, fewest_items, most_items
from refpk.knapsack.incumbent import Incumbent, Steps
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.runs import sweep
from refpk.knapsack.search import RIVALS, Strategy
from refpk.knapsack.solver import KnapsackSolver
from refpk.knapsack.weight_table import weight_table
from refpk.methods import solve
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.points import Packing, Point, point_at
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.model.solver import Obligation
from verify.cases.dice import Dice
from verify.selfcheck.cross_check import require

_MOST_ITEMS = 12
_SMALL_TABLE = 10_000


def enumerated_optimum(knapsack: Knapsack) -> int:
    """Return the greatest profit of all packings, with no bound and no dominance."""
    packings = [(0, 0)]
    for weight, profit in zip(knapsack.weights, knapsack.profits):
        room = knapsack.capacity - weight
        packings += [(w + weight, p + profit) for w, p in packings if w <= room]
    return max(profit for _, profit in packings)


def _small_problem(instance: Instance, d: Dice) -> Problem:
    """Take the case, or one of the hard classes, at which the newer bounds are aimed."""
    if d.roll(0, 1):
        size, top = d.roll(4, _MOST_ITEMS), d.pick((10, 30, 1000, 10**6, 10**12))
        instance = generate(d.pick(list(PISINGER)), size, d.roll(0, 10**9), range=top)
        instance = Instance(instance.capacity * d.roll(2, 14) // 8, instance.items)
    return Problem.of(Instance(instance.capacity, instance.items[:_MOST_ITEMS]))


def _some_point(d: Dice) -> Point:
    return d.pick(((1, 0), (d.roll(1, 3), d.roll(-5, 5)), (997, d.roll(-3, 3))))


def _interpreted_searches(d: Dice, lp: Relaxation) -> Iterator[Strategy]:
    def untolled_core(best: Incumbent) -> Steps:
        return grow(best, best.rest(), None)

    def core_with_any_toll(best: Incumbent) -> Steps:
        rest = best.rest()
        count_multiplier = d.roll(-9, 9) * lp.mu_num // 8
        knapsack = rest.knapsack
        count = (
            most_items(knapsack)
            if count_multiplier > 0
            else fewest_items(knapsack, best.needed(rest))
        )
        return grow(
            best, rest, Penalties([count_multiplier] * len(rest.items), count_multiplier * count)
        )

    yield from (untolled_core, penalised_core, core_with_any_toll)
    small = lp.knapsack.capacity < _SMALL_TABLE
    yield from (rival for rival in RIVALS if small or rival is not weight_table)


def each_search(instance: Instance, d: Dice) -> None:
    """Each search must bound the optimum, from scratch and from just below it."""
    problem, point = _small_problem(instance, d), _some_point(d)
    knapsack = problem.knapsack(point)
    lp, optimum = Relaxation(knapsack), enumerated_optimum(knapsack)

    def confirm(name: str, items: list[int] | None, value: int, upper: int, cutoff: int) -> None:
        found = value == cutoff if items is None else knapsack.profit(items) == value
        fits = knapsack.weight(items or []) <= knapsack.capacity
        require(found and fits and value <= optimum <= upper, f"{name} misses the optimum")

    for search in _interpreted_searches(d, lp):
        exact = search is not RIVALS[-1] or lp.bound < _SMALL_TABLE
        cutoff = d.pick((-1, optimum - 1, optimum))
        best = Incumbent(lp, cutoff, 0 if exact and d.roll(0, 2) else math.ceil(d.eps * optimum))
        steps = search(best)
        while lp.bound > best.cutoff and next(steps, None) is not None:
            pass
        confirm(search.__name__, best.items(), best.value, best.cutoff, cutoff)

    if (kernel := KnapsackSolver(problem).kernel()) and kernel.sums.admit(point):
        for penalised in (False, True):
            cutoff, slack = d.pick((-1, optimum - 1, optimum)), d.pick((0, 0, optimum // 16))
            packing, value, upper, _ = kernel.solve(point, cutoff, slack, False, 10**9, penalised)
            items = packing and [problem.index.index(i) for i in members(packing.mask)]
            confirm("the compiled core", items, value, upper, cutoff)
            require(upper <= value + slack, "the compiled core gives up")


def both_paths(instance: Instance, d: Dice) -> None:
    """The compiled dichotomy must find the lines of the interpreted one."""
    if not d.roll(0, 7):  # Enough items for long lists and for the trail.
        family, top = d.pick(list(PISINGER)), d.pick((30, 1000))
        instance = generate(family, d.roll(15, 45), d.roll(0, 10**9), range=top)
    fast, interpreted = (
        [(p.lo, p.hi, p.values) for p in solve(instance, kernel=kernel).pieces]
        for kernel in (True, False)
    )
    require(fast == interpreted, "the compiled code changes the answer's lines")


def runs_of_corners(instance: Instance, d: Dice) -> None:
    """No bound that comes from fixing items over a run may lie below the optimum."""
    problem = _small_problem(instance, d)
    solver, corners = KnapsackSolver(problem, kernel=False), {}
    for _ in range(d.roll(5, 12)):
        point = point_at(Fraction(d.roll(-12, 12), d.roll(1, 6)))
        # Mostly the optimum, but also packings that are best elsewhere.
        line = solver.bound(point if d.roll(0, 5) else _some_point(d)).packing or Packing()
        corners[point] = Obligation(point, line, line.at(point) + d.pick((0, 0, 0, 1, 10**3)))
    optima = {point: enumerated_optimum(problem.knapsack(point)) for point in corners}
    for kernel in (False, True):
        for point, upper in sweep(KnapsackSolver(problem, kernel), [*corners.values()], math.inf):
            require(upper >= optima[point], f"the bound at {point} is below the optimum")
