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
_BITS_LESS_WITH_ROWS = 3


def has_few_packings(problem: Problem) -> bool:
    """Say whether one pass is the better method. With more objectives it is so for longer.

    The packings are counted with weights that are rounded down, which gives an upper bound.
    """
    bits = 8 + 3 * len(problem.columns)
    if problem.rows:  # With a room in each row, few states dominate others.
        bits -= _BITS_LESS_WITH_ROWS
    most, unit = 2**bits, problem.capacity // _WEIGHTS + 1
    counts = np.zeros(problem.capacity // unit + 1, np.int64)
    counts[0] = 1
    for weight in paced(problem.weights):
        if weight <= problem.capacity:
            counts[weight // unit :] += counts[: len(counts) - weight // unit].copy()
        if counts.sum() > most:
            return False
    return True


def one_pass(problem: Problem, eps: Fraction) -> list[Packing] | None:
    """Return a packing for each nondominated point, or None if two phases are likely to be faster.

    That is so if there are many packings, or far more states than a cover within `eps` has points.

    A state is a packing's room in each row, and its values. Room beyond what the undecided items
    can take is of no use, so it is cut off, and more states dominate others. The heaviest items go
    first for that.
    """
    if not has_few_packings(problem):
        return None
    most = max(_LONG, int(1 / eps) ** (len(problem.columns) - 1)) if eps else math.inf
    rows = [
        problem.weights,
        *([row.terms.get(k, 0) for k in range(len(problem))] for row in problem.rows),
    ]
    columns, count = [*([-x for x in row] for row in rows), *problem.columns], len(rows)
    kind = np.int64 if max(sum(map(abs, c)) for c in columns) <= INT64_MAX // 4 else object
    changes = np.array(columns, kind).T
    can_give = np.maximum(changes[:, :count], 0).sum(axis=0)
    can_take = np.maximum(-changes[:, :count], 0).sum(axis=0)
    limits = [problem.capacity, *(row.limit for row in problem.rows)]
    rooms = [max(-give - 1, min(*room)) for give, *room in zip(can_give, can_take, limits)]
    states = np.array([[*rooms, *[0] * len(problem.columns)]], kind)
    masks, due = np.array([0], object), _SHORT
    heaviest_first = sorted(range(len(problem)), key=problem.weights.__getitem__, reverse=True)
    for done, k in enumerate(heaviest_first):
        progress("items decided", done, len(problem))
        can_give = can_give - np.maximum(changes[k, :count], 0)
        can_take = can_take - np.maximum(-changes[k, :count], 0)
        states = np.vstack([states, states + changes[k]])
        masks = np.concatenate([masks, masks | 1 << problem.index[k]])
        fits = (states[:, :count] + can_give >= 0).all(axis=1)
        states, masks = states[fits], masks[fits]
        states[:, :count] = np.minimum(states[:, :count], can_take)
        if len(states) > due or done == len(problem) - 1:
            kept = nondominated(states)
            states, masks, due = states[kept], masks[kept], max(_SHORT, 2 * len(kept))
            if len(kept) > most:
                return None
    fits = (states[:, :count] >= 0).all(axis=1)
    return list(map(Packing, map(tuple, states[fits, count:].tolist()), masks[fits])) or None
