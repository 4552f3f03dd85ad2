"""Which points of a front are extreme: alone the best for some weighted sum.

The envelope of all the points tells that, but with many objectives it has far more corners than
there are points. So each point p gets a linear program instead: find the mixture of the other
points that is at least p + t in every objective, with the greatest t. If t ≥ 0, the mixture shows
that p is not extreme. Otherwise the dual solution is a weighting at which p alone is best.

Floats solve these programs, and so only suggest the evidence. Integers check it.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from refpk.limits import checkpoint, progress
from refpk.model.box import Box
from refpk.model.envelope import envelope_of
from refpk.model.lines import Span
from refpk.model.points import Values
from refpk.model.solver import Table

_FEW_OBJECTIVES = 3
_BATCH, _MOST_PIVOTS, _TINY = 256, 200, 1e-11
_FINE = 2**30


def extreme_among(points: Sequence[Values]) -> set[Values]:
    """Return the extreme ones of some distinct points.

    >>> sorted(extreme_among([(4, 0, 0, 1), (2, 2, 0, 1), (0, 4, 0, 1), (1, 1, 1, 1)]))
    [(0, 4, 0, 1), (1, 1, 1, 1), (4, 0, 0, 1)]
    """
    objectives = len(points[0])
    if objectives > _FEW_OBJECTIVES and len(points) > objectives:
        numbers, are_all_extreme = _without_mixtures(np.array(points, object))
        points = [points[k] for k in numbers]
        if are_all_extreme:
            return set(points)
    quadrant = Box.of([Span(lo=Fraction(0))] * (objectives - 1))
    return {points[k] for k in envelope_of(points, quadrant).cells()}


def _without_mixtures(points: Table) -> tuple[list[int], bool]:
    """Return the points that no mixture was found to beat, and whether each has a weighting."""
    count, objectives = points.shape
    points = points - points.min(axis=0)
    widths = np.maximum(points.max(axis=0), 1)
    # The programs share their columns: one for each point, a surplus for each objective, and t.
    exact = np.zeros((count + objectives + 1, objectives + 1), object)
    exact[:count, :-1], exact[:count, -1] = points, 1
    exact[count:-1, :-1], exact[-1, :-1] = -np.diag(widths), -widths
    rough = (exact / np.append(widths, 1)).astype(float)

    # The outermost points go last, since it takes only them to beat the others.
    inner_first = np.argsort((rough[:count] ** 2).sum(axis=1))
    is_left, weightings = np.ones(len(exact), bool), np.zeros((count, objectives))
    for start in range(0, count, _BATCH):
        progress("points tested for being extreme", start, count)
        own, columns = inner_first[start : start + _BATCH], np.flatnonzero(is_left)
        bases, duals, t = _simplex(rough[columns], np.searchsorted(columns, own))
        weightings[own] = np.clip(np.nan_to_num(-duals[:, :-1]), 0, 1)
        own, bases = own[t > -_TINY], columns[bases[t > -_TINY]]
        is_left[own[_is_feasible(exact[bases], exact[own])]] = False
        if is_left[:count].sum() <= objectives:
            return np.flatnonzero(is_left[:count]).tolist(), False

    left = np.flatnonzero(is_left[:count])
    kind = np.int64 if objectives * _FINE * max(widths) < 2**63 else object
    units = _FINE * max(widths) // widths
    whole = (np.rint(_FINE * weightings[left]).astype(np.int64) * units // _FINE).astype(kind)
    points = points[left].astype(kind)
    for k, weighting in enumerate(whole):
        checkpoint()
        sums = points @ weighting
        if np.count_nonzero(sums >= sums[k]) > 1:
            return left.tolist(), False
    return left.tolist(), True


def _simplex(columns: Table, own: Table) -> tuple[Table, Table, Table]:
    """Raise t for all the `own` points at once, until it is 0 or can rise no more.

    Return each program's basis, in which t comes first, its dual solution, and t.
    """
    objectives = columns.shape[1] - 1
    first_surplus, rows = len(columns) - objectives - 1, np.arange(len(own))
    # Any other point is a mixture. It takes the place of the surplus where it lacks most.
    other = (own == 0).astype(np.int64)
    bases = np.tile([len(columns) - 1, *range(first_surplus, len(columns) - 1)], (len(own), 1))
    bases[rows, 1 + (columns[other] - columns[own])[:, :-1].argmin(axis=1)] = other
    duals, t = np.zeros((len(own), objectives + 1)), np.zeros(len(own))
    for _ in range(_MOST_PIVOTS):
        checkpoint()
        try:
            inverses = np.linalg.inv(columns[bases[rows]].transpose(0, 2, 1))
        except np.linalg.LinAlgError:  # The checks then fail, and the envelope decides.
            break
        values = np.einsum("kij,kj->ki", inverses, columns[own[rows]])
        duals[rows], t[rows] = inverses[:, 0], values[:, 0]
        costs = duals[rows] @ columns.T
        costs[np.arange(len(rows)), own[rows]] = 0
        entering = costs.argmin(axis=1)
        goes_on = (t[rows] <= -_TINY) & (costs[np.arange(len(rows)), entering] < -_TINY)
        if not goes_on.any():
            break
        rates = np.einsum("kij,kj->ki", inverses, columns[entering])[:, 1:]
        steps = np.where(rates > 1e-9, values[:, 1:] / np.maximum(rates, 1e-9), np.inf)
        rows = rows[goes_on]
        bases[rows, 1 + steps[goes_on].argmin(axis=1)] = entering[goes_on]
    return bases, duals, t


def _is_feasible(bases: Table, targets: Table) -> Table:
    """Say exactly of each target whether it is a sum of its basis, with no factor below 0.

    This is Gauss-Jordan elimination in integers, after Bareiss.
    """
    systems = np.concatenate([bases, targets[:, np.newaxis]], axis=1).transpose(0, 2, 1)
    each, previous = np.arange(len(systems)), np.ones((len(systems), 1, 1), object)
    is_regular = np.ones(len(systems), bool)
    for step in range(systems.shape[1]):
        row = step + (systems[:, step:, 0] != 0).argmax(axis=1)
        top = systems[each, row]
        systems[each, row] = systems[:, step]
        is_regular &= top[:, 0] != 0
        pivot = np.where(is_regular, top[:, 0], 1)[:, np.newaxis, np.newaxis]
        cleared = pivot * systems[:, :, 1:] - systems[:, :, :1] * top[:, np.newaxis, 1:]
        systems = cleared // previous
        systems[:, step], previous = top[:, 1:], pivot
    return is_regular & (systems * previous >= 0).all(axis=(1, 2))
