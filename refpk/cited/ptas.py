"""The approximation scheme of Giudici, Halffmann, Ruzika and Thielen, as a baseline."""

import math
from collections.abc import Iterator
from fractions import Fraction

from refpk.limits import checkpoint, progress
from refpk.model.lines import Segment, Span, upper_envelope
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from refpk.paper.sweep import Sweep


def ptas(problem: Problem, eps: Fraction, span: Span) -> list[Segment]:
    """Return packings within 1 - eps, in O(n^(k+3)) with k = ⌈1/eps⌉ - 1.

    For each greedy order, every set of at most k items is completed greedily. One of them is
    the k most profitable items of an optimum, and it loses less than one further such item.

    >>> import refpk
    >>> instance = refpk.Instance(10, [(1, 2, 0), (5, 9, 0), (5, 9, 0)])
    >>> refpk.solve(instance, "1/3", "ptas").at(0).items
    (1, 2)
    """
    return upper_envelope(_completions(problem, math.ceil(1 / eps) - 1), span)


def _completions(problem: Problem, most: int) -> Iterator[Packing]:
    weights = problem.weights
    knapsack = Knapsack(weights, (), problem.capacity)
    for done, now in enumerate(Sweep(problem)):
        progress("greedy orders", done)
        order, ((a, b), mask) = now.profitable(), now.weightless
        stack: list[tuple[list[int], int, int]] = [([], 0, problem.capacity)]
        while stack:
            checkpoint()
            subset, start, room = stack.pop()
            if len(subset) < most:
                stack += [
                    ([*subset, item], after, room - weights[item])
                    for after, item in enumerate(order[start:], start + 1)
                    if weights[item] <= room
                ]
            rest = knapsack.fill((item for item in order if item not in subset), room)
            packing = problem.packing(subset + rest)
            yield Packing((packing.intercept + a, packing.slope + b), packing.mask | mask)
