"""Covering within ε. A point p *covers* y if pⱼ ≥ yⱼ - ε·|yⱼ| in every objective j."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import ge

import numpy as np

from refpk.limits import checkpoint
from refpk.model.numbers import Rational
from refpk.model.points import Packing, Values
from refpk.pareto.known import Known, Table


def reach(point: Sequence[Rational], eps: Fraction) -> Values:
    """Return the greatest whole vector that a point covers. It covers all below that, too.

    >>> reach((90, -110), Fraction(1, 10))
    (100, -100)
    """
    lost, whole = eps.as_integer_ratio()
    return tuple(x * whole // (whole - lost if x >= 0 else whole + lost) for x in point)


def reaches(known: Known, points: Iterable[Sequence[Rational]], eps: Fraction) -> Table:
    """Return a table of the points' reaches, cut to the vectors that packings can have."""
    cut = (tuple(map(min, reach(point, eps), known.highest)) for point in points)
    return known.table([vector for vector in cut if all(map(ge, vector, known.lowest))])


def uncovered(known: Known, tops: Table) -> Table:
    """Mark the known packings that lie below none of these vectors."""
    return known.dominators(known.values, tops) < 0


def completed(chosen: list[Packing], known: Known, eps: Fraction) -> list[Packing]:
    """Add known packings to the chosen ones, until those cover all that are known.

    The first one left over is covered by the packing that is best in the other objectives. With two
    objectives, no choice would be smaller.
    """
    values, chosen = known.values, list(chosen)
    waiting = np.flatnonzero(uncovered(known, reaches(known, (p.values for p in chosen), eps)))
    waiting = waiting[np.argsort(-values[waiting, 0], kind="stable")]
    sizes = known.table([max(1, high - low) for low, high in zip(known.lowest, known.highest)])
    merits = (values[:, 1:] / sizes[:, 1:]).astype(float).sum(axis=1)  # They only rank candidates.
    while len(waiting):
        checkpoint()
        target = values[waiting[0]].tolist()
        least = [max(low, math.ceil(y - eps * abs(y))) for y, low in zip(target, known.lowest)]
        candidates = np.flatnonzero((values >= known.table(least)).all(axis=1))
        chosen += known.packings([candidates[merits[candidates].argmax()]])
        top = reaches(known, [chosen[-1].values], eps)
        waiting = waiting[(values[waiting] > top).any(axis=1)]
    return chosen
