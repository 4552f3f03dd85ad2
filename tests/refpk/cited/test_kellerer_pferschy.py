from itertools import accumulate
from random import Random

from refpk.cited.kellerer_pferschy import _reduced, merge_equal_profits
from refpk.model.scheme import Knapsack


def test_merging_a_group_equals_adding_its_items_one_by_one():
    for seed in range(300):
        rng = Random(seed)
        table = {0: 0} | {rng.randint(1, 60): rng.randint(1, 50) for _ in range(rng.randint(0, 30))}
        profit, weights = rng.randint(1, 5), sorted(rng.choices(range(20), k=rng.randint(1, 6)))
        expected = dict(table)
        for weight in weights:
            for total, load in list(expected.items()):
                if load + weight < expected.get(total + profit, 51):
                    expected[total + profit] = load + weight
        loads = list(accumulate(weights, initial=0))
        merged, counts = merge_equal_profits(table, profit, loads, 50)
        assert merged == expected
        assert all(table[t - k * profit] + loads[k] == merged[t] for t, k in counts.items())


def test_large_items_are_reduced_to_few_profits():
    t, profits = 20, list(range(501, 10_001))
    groups = _reduced(Knapsack([1] * len(profits), profits, 1), [*range(len(profits))], 10_000, t)
    assert len(groups) == 1 + sum(-(-t // j) for j in range(1, t))
    for units, group in groups.items():
        assert len(group) * units <= 2 * t * t
        assert all(profits[i] * (t - 1) <= units * 25 * t <= profits[i] * t for i in group)
