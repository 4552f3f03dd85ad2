from collections import Counter
from random import Random

import pytest

from refpk.model.scheme import Knapsack
from verify import checker
from verify.proofs.bounds import evidence_for, quick_evidence


def optimum(weights, profits, capacity):
    best = [0] * (capacity + 1)
    for weight, profit in zip(weights, profits):
        best[weight:] = [max(old, less + profit) for old, less in zip(best[weight:], best)]
    return best[-1]


def some_knapsack(seed):
    """It has items that weigh nothing, lose or do not fit, and weights with a common factor."""
    rng = Random(seed)
    factor, noise = rng.choice([1, 1, 3]), rng.choice([3, 40, 400])
    weights = [factor * rng.choice([rng.randint(0, 30)] * 20 + [999]) for _ in range(300)]
    profits = [20 * weight + rng.randint(-noise, noise) for weight in weights]
    return Knapsack(weights, profits, rng.randint(50, 300))


def test_the_checker_follows_it_to_the_optimum_and_no_further():
    tally = Counter()
    for seed in range(40):
        knapsack = some_knapsack(seed)
        best = optimum(*knapsack)
        if evidence := quick_evidence(knapsack, best):
            list(checker.replay(*knapsack, best, evidence))
        if false := quick_evidence(knapsack, best - 1):
            with pytest.raises(checker.Invalid):
                list(checker.replay(*knapsack, best - 1, false))
        tally[evidence is not None] += 1
    assert tally[True] > 15


@pytest.mark.parametrize("bits", [20, 36, 44, 50, 62, 70])
def test_numbers_near_the_end_of_a_machine_word(bits):
    for seed in range(4):
        weights, profits, capacity = some_knapsack(seed)
        profits = [(profit << bits) + k for k, profit in enumerate(profits)]
        best = optimum(weights, profits, capacity)
        for factor in (1, 2**bits):
            knapsack = Knapsack([factor * w for w in weights], profits, factor * capacity)
            list(checker.replay(*knapsack, best, evidence_for(knapsack, best)))
