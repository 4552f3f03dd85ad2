"""The whole Pareto front and its audit, interpreted and compiled, against enumeration."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import ge

import refpk
from refpk.formats.fronts.points import FrontPoint
from refpk.methods import solve
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import End, Line
from verify.cases.constraints import cut_down
from verify.cases.dice import Dice
from verify.cases.drawing import draw_case
from verify.fronts.judging import wrong_packings
from verify.selfcheck.cross_check import require
from verify.selfcheck.oracles.pareto import front_by_enumeration
from verify.selfcheck.several import some_box

_MOST_ITEMS = 9


def _needed(points: list[Line], target: Line) -> End:
    """Return the least ε at which one of the points covers the target."""

    def shortfall(x: Fraction, y: Fraction) -> End:
        return Fraction(0) if x >= y else (y - x) / abs(y) if y else math.inf

    exact = [Fraction(y) for y in target]
    shortfalls = (max(map(shortfall, map(Fraction, point), exact)) for point in points)
    return min(shortfalls, default=math.inf)


def _methods() -> list[Callable[[Instance, Fraction], ParetoFront]]:
    """So few items are found in one pass, so the two phases must be asked for."""
    from refpk.pareto.fronts import in_two_phases  # It needs numpy, which is slow to import.

    return [refpk.pareto_front, *(partial(in_two_phases, kernel=it) for it in (False, True))]


def whole_front(instance: Instance, d: Dice) -> None:
    if instance.parameters == 1 and d.roll(0, 1):
        box = some_box(d, d.pick((2, 2, 3, 4, 5)))
        _, instance = draw_case(replace(d, domain=replace(d.domain, span=box)))
    instance = cut_down(instance, _MOST_ITEMS - instance.parameters // 2, d)
    true = front_by_enumeration(instance)
    extreme = {piece.values for piece in solve(instance, lo=0).pieces}
    for method in _methods():
        exact, rough = (method(instance, eps) for eps in (Fraction(0), d.eps))
        require([point.values for point in exact] == true, "the front has other points")
        require({p.values for p in exact if p.extreme} == extreme, "other points are extreme")
        few = [point.values for point in rough]
        require(all(_needed(few, y) <= d.eps for y in true), "a point is not covered within eps")
        stated = [FrontPoint(point.values, point.items) for point in (*exact, *rough)]
        require(not any(wrong_packings(instance, stated)), "a point's packing is wrong")
    _audited(instance, true, d)


def _audited(instance: Instance, true: list[Line], d: Dice) -> None:
    """Drop and move points. The audit must find just what the definitions say."""
    from verify.fronts.pareto import ParetoJudge  # It needs numpy, which is slow to import.

    points = [point for point in true if d.roll(0, 5)]
    for _ in range(d.roll(0, 2)):
        points.append(tuple(x + Fraction(d.pick((0, 0, -3, 3, -1)), 3) for x in d.pick(true)))
    points, eps = list(dict.fromkeys(points)), d.pick((Fraction(0), d.eps))
    judge = ParetoJudge(instance, eps, bool(d.roll(0, 1)), wants_whole_front=bool(d.roll(0, 1)))
    report = judge.report(list(map(FrontPoint, points)))

    missing = [y for y in true if _needed(points, y) > eps]
    reached = [x for x in points if any(all(map(ge, y, x)) for y in true)]
    shown = [point.values for point in report.missing]
    require(report.beyond == [x for x in points if x not in reached], "other points are beyond")
    require(bool(shown) == bool(missing) and {*shown} <= {*missing}, "other points are missing")
    if report.true_points is not None:
        dominated = [x for x in reached if x not in true]
        require(shown == missing, "a missing point is not listed")
        require([x.values for x in report.dominated] == dominated, "other points are dominated")
        require(report.eps_needed == max(_needed(points, y) for y in true), "eps_needed is wrong")
    is_right = not missing and reached == points and (eps or sorted(points) == true)
    require(bool(report) == bool(is_right), "the audit has the wrong verdict")
