"""The solver for several constraints, interpreted and compiled, against enumeration."""

from operator import ge

from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.packings import Tally
from refpk.model.points import Values, dot
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from refpk.solvers import solver_for
from verify.cases.constraints import with_constraints
from verify.cases.dice import Dice
from verify.selfcheck.cross_check import require
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS
from verify.selfcheck.oracles.packings import all_packings

_ITEMS = 10, 13
"""With fewer items, all of them would make one block."""


def bounds_and_listings(instance: Instance, d: Dice) -> None:
    top = d.pick((2, 10, 1000))
    rows = [(item.weight, *item.values[:2]) for item in instance.items[: _ITEMS[1]]]
    while len(rows) < _ITEMS[0] or (len(rows) < _ITEMS[1] and d.roll(0, 1)):
        new = d.roll(0, top), d.roll(-top, top), d.roll(0, top)
        rows.append(d.pick(rows) if rows and d.one_in(4) else new)
    capacity = sum(row[0] for row in rows if d.roll(0, 3))
    instance = with_constraints(Instance(capacity, rows), d)
    problem, tally = Problem.of(instance), Tally(instance)
    packings = all_packings(instance, 1, MAX_PACKINGS) or {}
    every = [tuple(int(x * problem.scale) for x in values) for values in packings]
    for kernel in (False, True):
        _bounded(solver_for(problem, kernel), every, tally, d)
        _listed(solver_for(problem, kernel), every, tally, d)


def _bounded(solver: Solver, every: list[Values], tally: Tally, d: Dice) -> None:
    point = d.pick(((1, 0), (0, -1), (d.roll(1, 9), d.roll(-9, 9)), (d.large(), d.roll(-9, 9))))
    best = max(dot(point, values) for values in every)
    cutoff = d.pick((best, best - 1, dot(point, d.pick(every)) - 1))
    slack = d.pick((0, 0, abs(best) // 10))
    packing, value, upper, _ = solver.bound(point, cutoff, slack=slack)
    require(value + slack >= upper >= best, "a bound with several constraints is wrong")
    if packing is None:
        require(value == cutoff, "a value has no packing")
    else:
        true = tally.packing(members(packing.mask))
        require(true == packing and true.at(point) == value > cutoff, "a packing is misstated")


def _listed(solver: Solver, every: list[Values], tally: Tally, d: Dice) -> None:
    from refpk.pareto.known import Archive  # It needs numpy, which is slow to import.

    known, weighting = Archive(solver), (d.roll(0, 9), d.roll(0, 9))
    sums = sorted((dot(weighting, values) for values in every), reverse=True)
    threshold, sides = d.pick(sums[:100]), [solver]
    while sides:
        sides += known.add_listing(sides.pop(), weighting, threshold).sides
    known.settle()
    found = known.packings()
    require(all(tally.packing(members(p.mask)) == p for p in found), "a listed packing is wrong")
    for values in (values for values in every if dot(weighting, values) >= threshold):
        require(any(all(map(ge, p.values, values)) for p in found), "a listing misses a packing")
