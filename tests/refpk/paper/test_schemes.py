from fractions import Fraction
from itertools import product
from random import Random

import pytest

import refpk
from refpk.model.scheme import Knapsack
from refpk.paper.profit_table import best_by_profit, fits_int64
from tests.support import awkward, by_capacity, line, packings


@pytest.mark.parametrize(
    ("scheme", "eps"),
    [
        (refpk.greedy, "1/2"),
        *product([refpk.lawler, refpk.kellerer_pferschy], ["9/10", "1/3", "1/20"]),
    ],
)
def test_a_scheme_keeps_its_guarantee(scheme, eps):
    for seed in range(200):
        instance = awkward(seed, 8)
        columns = [i.weight for i in instance.items], [i.intercept for i in instance.items]
        best = max(line(instance, items)[0] for items in packings(instance))
        assert (
            line(instance, scheme(*columns, instance.capacity, eps))[0]
            >= (1 - Fraction(eps)) * best
        )
    for seed in range(40):
        rng = Random(seed)
        weights = [rng.randint(1, 40) for _ in range(50)]
        profits = [w * 10 + rng.randint(-30, 30) for w in weights]
        knapsack = Knapsack(weights, profits, rng.randint(30, 150))
        items = scheme(*knapsack, eps)
        assert knapsack.weight(items) <= knapsack.capacity
        assert knapsack.profit(items) >= (1 - Fraction(eps)) * by_capacity(*knapsack)


@pytest.mark.parametrize(
    "arguments", [([1], [1, 2], 3, 0.5), ([-1], [1], 3, 0.5), ([1], [1], 3, 0)]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(refpk.InputError):
        refpk.lawler(*arguments)


def test_the_table_breaks_ties_as_documented():
    for seed in range(200):
        rng = Random(seed)
        knapsack = Knapsack(rng.choices([1, 2, 3], k=6), rng.choices([0, 1, 2], k=6), 6)
        subsets = [[i for i in range(6) if mask >> i & 1] for mask in range(64)]
        fitting = [items for items in subsets if knapsack.weight(items) <= 6]
        expected = min(fitting, key=lambda s: (-knapsack.profit(s), knapsack.weight(s)))
        assert best_by_profit(knapsack, 12) == expected


@pytest.mark.parametrize(
    ("capacity", "native"), [(2**62 - 1, True), (2**62, False), (2**70, False)]
)
def test_the_table_at_the_edge_of_int64(capacity, native):
    knapsack = Knapsack([capacity, capacity, capacity - 1, 1], [5, 4, 3, 3], capacity)
    assert fits_int64(knapsack) == native
    assert best_by_profit(knapsack, 15) == [2, 3]
