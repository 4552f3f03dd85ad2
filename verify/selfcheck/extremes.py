"""Numbers beyond the range of floats and of machine integers, on each way that leads into those."""

from fractions import Fraction

from refpk.compiled.admission import Sums
from refpk.compiled.bulk import Bulk
from refpk.knapsack.runs import sweep
from refpk.knapsack.solver import KnapsackSolver
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.numbers import INT64_MAX
from refpk.model.points import Packing, Point, point_at
from refpk.model.problem import Problem
from refpk.model.solver import Obligation
from verify.cases.dice import Dice
from verify.selfcheck.cross_check import require
from verify.selfcheck.engine import enumerated_optimum

_SIZES = (1, 2**31, 2**58, 2**62, 2**63, 2**64, 10**30, 10**310, 10**400)
_MOST_ITEMS = 8


def _extreme(d: Dice) -> int:
    return d.pick((1, -1)) * (d.pick(_SIZES) + d.roll(0, 2))


def _optimum(problem: Problem, point: Point) -> int:
    return enumerated_optimum(problem.knapsack(point))


def at_the_extremes(instance: Instance, d: Dice) -> None:
    """Whatever the λ, the profit to beat or the claimed line, every bound must hold."""
    problem = Problem.of(Instance(instance.capacity, instance.items[:_MOST_ITEMS]))
    point = point_at(Fraction(_extreme(d), d.pick(_SIZES)))
    optimum, beat = _optimum(problem, point), _extreme(d)
    found = KnapsackSolver(problem).bound(point, beat, slack=abs(_extreme(d)) - 1)
    is_real = found.packing is None or found.packing.at(point) == found.value
    require(is_real and found.upper >= optimum, "a search fails at an extreme λ")

    if problem.index and Sums.of(problem).greatest <= INT64_MAX:
        packing, upper = Bulk(problem).greedy_and_bound(point)
        weight = sum(problem.weights[problem.index.index(i)] for i in members(packing.mask))
        holds = weight <= problem.capacity and packing.at(point) <= optimum <= upper
        require(holds, "the bound on arrays fails at an extreme λ")

    # A front's points need not be packings, so their values may be of any size.
    corners = []
    for k in range(6):
        point, line = (1, k - 3), Packing((_extreme(d), _extreme(d)))
        corners.append(Obligation(point, line, max(line.at(point), _optimum(problem, point))))
    for point, upper in sweep(KnapsackSolver(problem), corners, 10**6):
        require(upper >= _optimum(problem, point), "a bound fails beside an extreme line")
