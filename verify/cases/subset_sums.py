"""Families of small instances for a solver of subset sums, in which a profit is its weight."""

import math

from verify.cases.dice import Dice, DraftCase


def _of_weights(capacity: int, weights: list[int]) -> DraftCase:
    return capacity, [(weight, weight, 0) for weight in weights]


def planted_sum(d: Dice) -> DraftCase:
    """Some of the weights fill the capacity exactly, or miss it by a unit."""
    count = d.count(2, 14)
    heaviest = d.pick((10, 1000, d.large(count)))
    _, rows = _of_weights(0, [d.roll(1, heaviest) for _ in range(count)])
    return d.capacity(rows), rows


def common_divisor(d: Dice) -> DraftCase:
    """All weights but perhaps one share a divisor that the capacity lacks."""
    divisor = d.pick((2, 3, 64))
    weights = [divisor * d.roll(1, 40) for _ in range(d.count(2, 14))]
    weights[-1] += d.roll(0, 1)
    return _of_weights(sum(weights) // (2 * divisor) * divisor + 1, weights)


def close_sums(d: Dice) -> DraftCase:
    """Nearly equal weights, of which only the lightest leave room for one more item.

    A scheme that trims its list of sums too coarsely, or keeps the wrong one, loses that item.
    """
    count = d.count(3, 10)
    base = d.pick((20, 1000, d.large(2 * count)))
    step = d.pick((1, math.ceil(base * d.eps / count) + 1))
    weights = [base + step * d.roll(0, count) for _ in range(count)]
    return _of_weights(sum(sorted(weights)[: d.roll(2, max(2, count - 1))]), weights)


def word_boundaries(d: Dice) -> DraftCase:
    """Weights around the multiples of a machine word, by which a set of bits is shifted."""
    word = d.pick((8, 32, 64))
    weights = [max(1, word * d.roll(0, 4) + d.roll(-1, 1)) for _ in range(d.count(1, 8))]
    _, rows = _of_weights(0, weights)
    return d.capacity(rows), rows


SUBSET_TRAPS = (planted_sum, common_divisor, close_sums, word_boundaries)
