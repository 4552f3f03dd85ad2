from random import Random

import pytest

import refpk
from refpk.families import PISINGER
from refpk.knapsack import search
from refpk.knapsack.core import expanding_core, penalised_core
from refpk.knapsack.heaviest_first import heaviest_first
from refpk.knapsack.incumbent import Incumbent
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.rounded_up import rounded_up
from refpk.knapsack.weight_table import cell_type, weight_table
from refpk.model.scheme import Knapsack
from tests.support import CASES, by_capacity


def drawn(seed):
    rng = Random(seed)
    weights = [rng.randint(0, rng.choice([9, 60])) for _ in range(rng.randint(1, 25))]
    noise, rate = rng.choice([0, 3, 300]), rng.choice([0, 1, 50])
    profits = [rate * (w + 3) + rng.randint(-noise, noise) for w in weights]
    return Knapsack(weights, profits, rng.randint(0, sum(weights)))


@pytest.mark.parametrize(
    "strategy", [expanding_core, penalised_core, heaviest_first, weight_table, rounded_up]
)
@pytest.mark.parametrize("slack", [0, 25])
def test_each_search_alone_bounds_the_optimum(strategy, slack):
    for seed in range(400):
        knapsack = drawn(seed)
        lp = Relaxation(knapsack)
        best = Incumbent(lp, lp.profit, slack, ())
        steps = strategy(best)
        while lp.bound > best.cutoff and next(steps, None) is not None:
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
        assert search.Portfolio(kernel=False).bound(lp)[1:3] == (best, best)
        assert search.Portfolio(kernel=False).bound(lp, best, first=True)[:3] == (
            None,
            best,
            best,
        )
        assert (
            knapsack.profit(search.Portfolio(kernel=False).bound(lp, best - 1, first=True).items)
            == best
        )


def test_a_spent_quota_claims_only_the_lp_bound():
    found = search.Portfolio(kernel=False).bound(
        Relaxation(Knapsack([1, 5, 5], [2, 9, 9], 10)), quota=0
    )
    assert found == ([0, 1], 11, 18, 0)


def test_efficiencies_that_a_double_cannot_tell_apart_are_ordered():
    big = 10**30
    assert Relaxation(Knapsack([big + 1, big, 0], [big + 2, big + 1, 1], big + 1)).order == [
        2,
        1,
        0,
    ]


@pytest.mark.parametrize("family", PISINGER)
def test_the_hard_classes_against_a_table_over_weights(family):
    for seed in range(6):
        instance = refpk.generate(family, 60, seed, range=3 if family == "similar-weights" else 60)
        columns = [i.weight for i in instance.items], [i.intercept for i in instance.items]
        knapsack = Knapsack(*columns, instance.capacity)
        for strategy in (expanding_core, penalised_core):
            best = Incumbent(Relaxation(knapsack), -1, 0)
            assert all(cost >= 0 for cost in strategy(best))
            assert knapsack.weight(best.items()) <= knapsack.capacity
            assert knapsack.profit(best.items()) == by_capacity(*knapsack), seed


@pytest.mark.parametrize(
    "family",
    [
        "strongly-correlated",
        "inverse-strongly-correlated",
        "profit-ceiling",
        "spanner",
        "multiple-strongly-correlated",
    ],
)
def test_the_new_bounds_close_what_the_lp_cannot(family):
    instance = refpk.generate(family, 1000, 1, range=10**6)
    columns = [i.weight for i in instance.items], [i.intercept for i in instance.items]
    found = search.Portfolio(kernel=False).bound(
        Relaxation(Knapsack(*columns, instance.capacity)), quota=900_000
    )
    assert found.value == found.upper


@pytest.mark.parametrize("kernel", [False, True])
def test_a_small_capacity(kernel):
    instance = refpk.read(CASES / "instances/slow-small-capacity.txt", format="plain")
    assert refpk.solve(instance, kernel=kernel).at(0).profit(0) == 901_887


@pytest.mark.parametrize(
    ("most", "kind"),
    [(2**31 - 1, "int32"), (2**31, "int64"), (2**63 - 1, "int64"), (2**63, "object")],
)
def test_the_weight_table_at_the_edge_of_each_type(most, kind):
    third = most // 3
    lp = Relaxation(Knapsack([2, 2, 2, 3], [third, third, most - 2 * third, third + 5], 6))
    best = Incumbent(lp, -1, 0)
    assert all(cost >= 0 for cost in weight_table(best))
    assert (cell_type(lp.bound), best.value, best.items()) == (kind, most, [0, 1, 2])
