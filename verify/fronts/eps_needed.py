"""The least ε at which some points cover others: the multiplicative ε-indicator, exactly."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from refpk.limits import checkpoint
from refpk.model.numbers import End, Line

_AT_ONCE = 2**22


def eps_needed(points: Sequence[Line], targets: Sequence[Line]) -> End:
    """Return the least ε at which each target has a point that covers it. It may be infinite.

    A target that is drawn at random needs more than about half of the others do, so few are
    worked out in full. The others are only tested, on the ranks of the points' values.

    >>> eps_needed([(90, 0), (0, 50)], [(100, 0), (0, 40)])
    Fraction(1, 10)
    """
    columns = [sorted(set(column)) for column in zip(*points)]
    ranks = np.array([list(map(bisect_left, columns, point)) for point in points], np.int32)
    eps, waiting, dice = Fraction(0), list(targets), Random(0)
    while waiting:
        target = dice.choice(waiting)
        needed = min((_needed(point, target) for point in points), default=math.inf)
        if isinstance(needed, float):
            return needed
        eps, rows, later = max(eps, needed), _AT_ONCE // ranks.size + 1, []
        for start in range(0, len(waiting), rows):
            checkpoint()
            part = waiting[start : start + rows]
            least = [list(map(bisect_left, columns, _least_cover(target, eps))) for target in part]
            reaches: Any = ranks >= np.array(least)[:, np.newaxis]
            is_covered = reaches.all(axis=2).any(axis=1)
            later += [target for target, is_done in zip(part, is_covered) if not is_done]
        waiting = later
    return eps


def _least_cover(target: Line, eps: Fraction) -> list[Fraction]:
    return [y - abs(eps * y) for y in target]


def _needed(point: Line, target: Line) -> End:
    shortfalls = (
        abs(Fraction(y - x, y)) if y else math.inf for x, y in zip(point, target) if x < y
    )
    return max(shortfalls, default=Fraction(0))
