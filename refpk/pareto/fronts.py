"""`refpk.pareto_front`: every nondominated point, or few points that cover them within ε."""

import math
from fractions import Fraction
from operator import attrgetter

from refpk.limits import in_bulk, limited
from refpk.model.arguments import require_instance
from refpk.model.bitsets import Bits
from refpk.model.front import ParetoFront, ParetoPoint
from refpk.model.instance import Instance
from refpk.model.numbers import Number, tolerance
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.model.solver import Table
from refpk.pareto.covering import completed, covering_among, reaches, uncovered
from refpk.pareto.extreme import extreme_among
from refpk.pareto.one_pass import one_pass
from refpk.pareto.search import ZoneSearch

_CHOOSING = Fraction(15, 16)
"""The share of ε within which points are chosen. The rest makes the zones quicker to close."""
_MANY_OBJECTIVES = 4


def search_for(problem: Problem, eps: Fraction, kernel: bool) -> ZoneSearch:
    """Return a search. Where its zones would be far too many, one pass has closed them all."""
    search = ZoneSearch(problem, kernel)
    if len(problem.columns) >= _MANY_OBJECTIVES and (front := one_pass(problem, eps)):
        search.weightings.take_whole(front)
    return search


def close_all(search: ZoneSearch) -> list[Packing]:
    """Make `search.known` the whole front, and return its extreme points."""
    if search.weightings.is_whole:
        return _extreme_of(search.known.packings())
    extreme = search.weightings.solve_all()
    while survey := search.survey(search.known.zones):
        search.explore(survey)
    return extreme or _extreme_of(search.known.packings())


def _extreme_of(front: list[Packing]) -> list[Packing]:
    extreme = extreme_among([packing.values for packing in front])
    return [packing for packing in front if packing.values in extreme]


def close_within(search: ZoneSearch, eps: Fraction) -> list[Packing]:
    """Return packings that cover all others within ε."""
    known, chosen, chosen_among = search.known, list[Packing](), 0
    while True:
        if 4 * len(known) > 5 * chosen_among:  # So many more packings allow a better choice.
            chosen, chosen_among = [], len(known)
        chosen = completed(chosen, known, eps * _CHOOSING)
        tops = reaches(known, (packing.values for packing in chosen), eps)
        tree = known.divide(tops)
        if not (survey := search.survey(tree.zones)):
            return [chosen[k] for k in sorted(set(tree.pivots.tolist()))]
        search.explore(survey)


def until_uncovered(
    search: ZoneSearch, zones: Table, tops: Table, rounds: float = math.inf
) -> None:
    """Search the zones beyond the tops, until a packing is found there or all are closed."""
    while rounds > 0 and not uncovered(search.known, tops).any():
        if not (survey := search.survey(zones)):
            return
        search.explore(survey)
        rounds -= 1


def in_two_phases(instance: Instance, eps: Fraction, kernel: bool) -> ParetoFront:
    """Do as `pareto_front`, by the two-phase method whatever the size."""
    problem = Problem.of(instance)
    search = ZoneSearch(problem, kernel)
    if eps:
        return _front(problem, close_within(search, eps), [], eps)
    extreme = close_all(search)
    return _front(problem, search.known.packings(), extreme, eps)


def _front(
    problem: Problem, packings: list[Packing], extreme: list[Packing], eps: Fraction
) -> ParetoFront:
    marked = {packing.values for packing in extreme}
    points = (
        ParetoPoint(problem.unscaled(values), Bits(mask), None if eps else values in marked)
        for values, mask in sorted(packings, key=attrgetter("values"))
    )
    return ParetoFront(tuple(points), eps)


def pareto_front(
    instance: Instance,
    eps: Number = 0,
    *,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> ParetoFront:
    """Return every nondominated point once, with one packing.

    The objectives are the intercept and the slopes, and all are maximised. This is the two-phase
    method of Ulungu and Teghem, or for few items one pass with dominance;
    docs/reference/methods.md describes both.

    Parameters
    ----------
    instance
        The capacity and the items.
    eps
        Above 0, return few points instead, such that for each packing's values y one of them has
        yⱼ - eps·|yⱼ| or more in every objective j.
    kernel, time_limit, memory_limit
        As for `solve`.

    Returns
    -------
    ParetoFront
        Its points are in rising order of their values.

    Raises
    ------
    InputError
        If an argument is malformed.
    LimitError
        At a limit.

    >>> front = pareto_front(Instance(1, [(1, 5, 0), (1, 2, 2), (1, 1, 1), (1, 0, 5)]))
    >>> [(point.values, point.items, point.extreme) for point in front.points]
    [((0, 5), (3,), True), ((2, 2), (1,), False), ((5, 0), (0,), True)]
    """
    require_instance(instance)
    asked = tolerance(eps)
    with limited(time_limit, memory_limit), in_bulk():
        problem = Problem.of(instance)
        if (whole := one_pass(problem, asked)) is None:
            return in_two_phases(instance, asked, kernel)
        if asked:
            return _front(problem, covering_among(whole, asked), [], asked)
        return _front(problem, whole, _extreme_of(whole), asked)
