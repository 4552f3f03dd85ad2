"""Covering within ε. A point p *covers* y if pⱼ ≥ yⱼ - ε·|yⱼ| in every objective j."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import ge

import numpy as np

from refpk.limits import checkpoint
from refpk.model.guarantee import most_allowed
from refpk.model.numbers import INT64_MAX, Rational
from refpk.model.points import Packing, Values
from refpk.model.solver import Table
from refpk.pareto.known import Archive


def reach(point: Sequence[Rational], eps: Fraction) -> Values:
    """Return the greatest whole vector that a point covers. It covers all below that, too.

    >>> reach((90, -110), Fraction(1, 10))
    (100, -100)
    """
    return tuple(most_allowed(x, eps) for x in point)


def reaches(known: Archive, points: Iterable[Sequence[Rational]], eps: Fraction) -> Table:
    """Return a table of the points' reaches, cut to the vectors that packings can have."""
    cut = (tuple(map(min, reach(point, eps), known.highest)) for point in points)
    return known.table([vector for vector in cut if all(map(ge, vector, known.lowest))])


def uncovered(known: Archive, tops: Table) -> Table:
    """Mark the known packings that lie below none of these vectors."""
    return known.dominators(known.values, tops) < 0


def completed(chosen: list[Packing], known: Archive, eps: Fraction) -> list[Packing]:
    """Add known packings to the chosen ones, until those cover all that are known."""
    waiting = np.flatnonzero(uncovered(known, reaches(known, (p.values for p in chosen), eps)))
    return chosen + known.packings(
        _covering(known.values, waiting, known.lowest, known.highest, eps)
    )


def covering_among(front: list[Packing], eps: Fraction) -> list[Packing]:
    """Return few packings of a whole front that cover it."""
    columns = list(zip(*(packing.values for packing in front)))
    lowest, highest = tuple(map(min, columns)), tuple(map(max, columns))
    is_small = max(map(abs, lowest + highest)) <= INT64_MAX // 2
    values = np.array([packing.values for packing in front], np.int64 if is_small else object)
    return [front[k] for k in _covering(values, np.arange(len(front)), lowest, highest, eps)]


def _covering(
    values: Table, waiting: Table, lowest: Values, highest: Values, eps: Fraction
) -> list[int]:
    """Return the numbers of rows that cover the waiting ones. All lie from `lowest` to `highest`.

    The first one left over is covered by the row that is best in the other objectives. With two
    objectives, no choice would be smaller.
    """
    waiting, chosen = waiting[np.argsort(-values[waiting, 0], kind="stable")], []
    sizes = np.array([max(1, high - low) for low, high in zip(lowest, highest)], values.dtype)
    merits = (values[:, 1:] / sizes[1:]).astype(float).sum(axis=1)  # They only rank candidates.
    columns, (lost, whole) = values.T.copy(), eps.as_integer_ratio()
    is_waiting = np.ones(len(waiting), bool)
    left = columns[:, waiting].copy()
    while is_waiting.any():
        checkpoint()
        target = left[:, is_waiting.argmax()].tolist()
        least = [max(low, y - lost * abs(y) // whole) for y, low in zip(target, lowest)]
        candidates = np.flatnonzero((columns >= np.array([least], values.dtype).T).all(axis=0))
        chosen.append(int(candidates[merits[candidates].argmax()]))
        top = list(map(min, reach(values[chosen[-1]].tolist(), eps), highest))
        is_waiting &= (left > np.array([top], values.dtype).T).any(axis=0)
    return chosen
