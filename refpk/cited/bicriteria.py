"""An approximate Pareto set of intercept and slope (after Erlebach, Kellerer and Pferschy)."""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import paced, progress, reserve
from refpk.model.lines import Segment, Span, upper_envelope
from refpk.model.numbers import excerpt
from refpk.model.points import Packing
from refpk.model.problem import Problem


def bicriteria(problem: Problem, eps: Fraction, span: Span) -> list[Segment]:
    """Return packings within 1 - eps for non-negative data and λ, from O((n·log U/eps)²) states.

    After each item, a packing is dropped if one that is no heavier is as good in the leading
    bits of both objectives. Each of the n steps loses at most a fraction eps/n of either.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 3, 0), (1, 0, 1)])
    >>> refpk.solve(instance, "1/10", "bicriteria", lo=0).breakpoints
    (Fraction(3, 1),)
    """
    for name, column in (("intercept", problem.intercepts), ("slope", problem.slopes)):
        for item, value in zip(problem.index, column):
            if value < 0:
                raise InputError(
                    f"item {item}: {name} is {excerpt(Fraction(value, problem.scale))}; "
                    "bicriteria cannot take negative data. Use sandwich or paper."
                )
    if span.lo < 0:
        raise InputError(
            f"the range {span} reaches below λ = 0; bicriteria needs {keyword('lo', 0)}."
        )
    bits = math.ceil(len(problem) / eps).bit_length() + 1
    states = [(0, Packing())]
    for k, weight in enumerate(problem.weights):
        progress("items", k, len(problem))
        reserve(400 * len(states))
        (a, b), bit = problem.packing([k])
        states += [
            (load + weight, Packing((p.intercept + a, p.slope + b), p.mask | bit))
            for load, p in paced(states)
            if load + weight <= problem.capacity
        ]
        states = _thinned(states, bits)
    return upper_envelope((packing for _, packing in states), span)


def _leading(value: int, bits: int) -> int:
    dropped = max(0, value.bit_length() - bits)
    return value >> dropped << dropped


def _thinned(states: list[tuple[int, Packing]], bits: int) -> list[tuple[int, Packing]]:
    """Go by rising weight, with a staircase of what is kept: intercepts rise, slopes fall."""
    kept = []
    intercepts: list[int] = []
    negated_slopes: list[int] = []
    for state in paced(sorted(states)):
        a, minus_b = _leading(state[1].intercept, bits), -_leading(state[1].slope, bits)
        step = bisect_left(intercepts, a)
        if step == len(intercepts) or negated_slopes[step] > minus_b:
            covered = slice(bisect_left(negated_slopes, minus_b), bisect_right(intercepts, a))
            intercepts[covered], negated_slopes[covered] = [a], [minus_b]
            kept.append(state)
    return kept
