"""The whole front in one pass over the items, with dominance (Nemhauser and Ullmann, 1969).

With few items and many objectives, the gaps that the two-phase method lists are as wide as the
instance, so each of its many listings would do all of this work again.
"""

import math
from fractions import Fraction

import numpy as np

from refpk.limits import paced, progress
from refpk.model.numbers import INT64_MAX
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.pareto.dominance import nondominated

_SHORT, _LONG = 256, 2**15
_WEIGHTS = 1024


def has_few_packings(problem: Problem) -> bool:
    """Say whether one pass is the better method. With more objectives it is so for longer.

    The packings are counted with weights that are rounded down, which gives an upper bound.
    """
    most, unit = 2 ** (8 + 3 * len(problem.columns)), problem.capacity // _WEIGHTS + 1
    counts = np.zeros(problem.capacity // unit + 1, np.int64)
    counts[0] = 1
    for weight in paced(problem.weights):
        counts[weight // unit :] += counts[: len(counts) - weight // unit].copy()
        if counts.sum() > most:
            return False
    return True


def one_pass(problem: Problem, eps: Fraction) -> list[Packing] | None:
    """Return a packing for each nondominated point, or None if two phases are likely to be faster.

    That is so if there are many packings, or far more states than a cover within `eps` has points.

    A state is a packing's room and values. Room beyond the weight of the undecided items is of no
    use, so it is cut off, and more states dominate others. The heaviest items go first for that.
    """
    if not has_few_packings(problem):
        return None
    most = max(_LONG, int(1 / eps) ** (len(problem.columns) - 1)) if eps else math.inf
    columns = [problem.weights, *problem.columns]
    kind = np.int64 if max(sum(map(abs, column)) for column in columns) <= INT64_MAX else object
    undecided = sum(problem.weights)
    states = np.array([[min(problem.capacity, undecided), *[0] * len(problem.columns)]], kind)
    masks, due = np.array([0], object), _SHORT
    heaviest_first = sorted(range(len(problem)), key=problem.weights.__getitem__, reverse=True)
    for done, k in enumerate(heaviest_first):
        progress("items decided", done, len(problem))
        weight, *values = (column[k] for column in columns)
        fits = states[:, 0] >= weight
        states = np.vstack([states, states[fits] + np.array([-weight, *values], kind)])
        masks = np.concatenate([masks, masks[fits] | 1 << problem.index[k]])
        undecided -= weight
        states[:, 0] = np.minimum(states[:, 0], undecided)
        if len(states) > due or done == len(problem) - 1:
            kept = nondominated(states)
            states, masks, due = states[kept], masks[kept], max(_SHORT, 2 * len(kept))
            if len(kept) > most:
                return None
    return list(map(Packing, map(tuple, states[:, 1:].tolist()), masks))
