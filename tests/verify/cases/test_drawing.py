from fractions import Fraction
from random import Random

import pytest

from verify.cases.corpus import shipped_cases
from verify.cases.domain import Domain
from verify.cases.drawing import bred, draw_aimed, draw_case
from verify.cases.fitting import fitted
from verify.cases.large import FAMILIES, Planned, large_case
from verify.cases.traps import TRAPS, Dice


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize(("most", "top"), [(1, 1), (2, 7), (5, 2**31 - 1), (40, 10**40)])
def test_cases_stay_in_the_domain(most, top, nonnegative, plain):
    ends = (None, None) if plain else ("1/3", 10**9)
    domain, families = (
        Domain.read(
            max_items=most,
            max_abs=top,
            nonnegative=nonnegative,
            lo=ends[0],
            hi=ends[1],
            plain=plain,
        ),
        set(),
    )
    for seed in range(500):
        dice = Dice(Random(seed).randint, domain, Fraction(seed % 3, 7))
        family, drawn = draw_case(dice)
        families.add(family)
        for instance in (drawn, bred(dice, drawn)):
            assert len(instance.items) <= most and 0 <= instance.capacity <= top
            for item in instance.items:
                assert all(type(x) is int for x in (item.weight, item.intercept, item.slope))
                assert 1 <= item.weight <= top and not (plain and item.slope)
                assert all(
                    -top * (not nonnegative) <= x <= top for x in (item.intercept, item.slope)
                )
    assert len(families) == len(TRAPS)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    "terms",
    [
        {"min_items": 5, "positive": True, "all_fit": True},
        {"max_sum": 12, "positive": True, "decimals": 2},
        {"max_sum": 3, "min_items": 3},
        {"max_sum": 2**31 - 1, "zero_weights": True, "all_fit": True, "decimals": 1},
    ],
)
def test_every_kind_of_case_keeps_to_the_further_terms(terms, plain):
    domain = Domain.read(max_abs=10**9, plain=plain, **terms)
    for seed in range(250):
        dice = Dice(Random(seed).randint, domain, Fraction(seed % 2, 7))
        large = large_case(dice, Planned(dice.pick(list(FAMILIES)), min(80, domain.most_items)))
        for case in (drawn := draw_case(dice)[1], bred(dice, drawn), draw_aimed(dice)[1], large):
            weights = [item.weight for item in case.items]
            profits = [x for i in case.items for x in (i.intercept, i.slope)[: 2 - plain]]
            assert len(weights) >= terms.get("min_items", 0)
            assert max(sum(weights), sum(map(abs, profits))) <= terms.get("max_sum", 10**12)
            assert all(w > 0 or "zero_weights" in terms for w in weights)
            assert all(w <= case.capacity or "all_fit" not in terms for w in weights)
            assert all(p >= 1 or "positive" not in terms for p in profits)
            assert all(
                (x * 10 ** terms.get("decimals", 0)).denominator == 1 for x in weights + profits
            )


def test_no_small_case_has_a_large_front():
    domain = Domain.read(pareto=True)
    (case,) = (case.instance for case in shipped_cases(domain) if case.name == "exponential-4")
    drawn = fitted(
        Dice(Random(0).randint, domain, 0), (20, [(1, 2**k, -(2**k)) for k in range(20)])
    )
    assert (len(case.items) < 16, len(drawn.items)) == (True, 11)
