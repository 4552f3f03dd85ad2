from random import Random

import pytest

from refpk.knapsack import search
from refpk.knapsack.core import expanding_core
from refpk.knapsack.heaviest_first import heaviest_first
from refpk.knapsack.incumbent import Incumbent
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.rounded_up import rounded_up
from refpk.scheme import Knapsack
from tests.support import by_capacity


def drawn(seed):
    rng = Random(seed)
    weights = [rng.randint(0, rng.choice([9, 60])) for _ in range(rng.randint(1, 25))]
    noise, rate = rng.choice([0, 3, 300]), rng.choice([0, 1, 50])
    profits = [rate * (w + 3) + rng.randint(-noise, noise) for w in weights]
    return Knapsack(weights, profits, rng.randint(0, sum(weights)))


@pytest.mark.parametrize("strategy", [expanding_core, heaviest_first, rounded_up])
@pytest.mark.parametrize("slack", [0, 25])
def test_each_search_alone_brackets_the_optimum(strategy, slack):
    for seed in range(400):
        knapsack = drawn(seed)
        lp = Relaxation(knapsack)
        best = Incumbent(lp, lp.profit, slack, ())
        steps = strategy(best)
        while lp.bound > best.bar and next(steps, None) is not None:
            pass
        assert knapsack.weight(best.items()) <= knapsack.capacity
        assert knapsack.profit(best.items()) == best.value
        assert best.value <= by_capacity(*knapsack) <= best.value + slack


@pytest.mark.parametrize("head_start", [-500, 0, 20_000])
def test_the_race_decides_right_at_the_optimum(head_start, monkeypatch):
    monkeypatch.setattr(search, "HEAD_START", head_start)
    for seed in range(400):
        knapsack = drawn(seed)
        lp, best = Relaxation(knapsack), by_capacity(*knapsack)
        assert search.bracket(lp)[1:3] == (best, best)
        assert search.bracket(lp, best, first=True)[:3] == (None, best, best)
        assert knapsack.profit(search.bracket(lp, best - 1, first=True).items) == best


def test_a_spent_quota_claims_only_the_lp_bound():
    found = search.bracket(Relaxation(Knapsack([1, 5, 5], [2, 9, 9], 10)), quota=0)
    assert found == ([0, 1], 11, 18, 0)


def test_efficiencies_that_a_double_cannot_tell_apart_are_ordered():
    big = 10**30
    assert Relaxation(Knapsack([big + 1, big, 0], [big + 2, big + 1, 1], big + 1)).order == [
        2,
        1,
        0,
    ]
