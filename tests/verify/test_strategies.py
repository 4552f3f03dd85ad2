from fractions import Fraction
from random import Random

import pytest
from hypothesis import find, given, settings

import refpk
import verify
from verify import strategies
from verify.cases.domain import Domain
from verify.cases.drawing import bred, draw_aimed, draw_case
from verify.cases.large import FAMILIES, Planned, large_case
from verify.cases.traps import TRAPS, Dice


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize(("most", "top"), [(1, 1), (2, 7), (5, 2**31 - 1), (40, 10**40)])
def test_cases_stay_in_the_domain(most, top, nonnegative, plain):
    ends = (None, None) if plain else ("1/3", 10**9)
    domain, families = Domain.read(most, top, nonnegative, *ends, plain), set()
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


@given(strategies.instances(max_items=6, eps="1/4"))
def test_the_public_strategy_with_steering(instance):
    verdict = verify.certify(instance, refpk.solve(instance, "1/4", "paper"))
    strategies.steer(verdict)
    assert verdict


@given(strategies.relations(max_abs=10**6))
def test_the_relations_hold_for_exact_answers(relation):
    assert relation.holds(refpk.solve(relation.original), refpk.solve(relation.changed))


def test_a_relation_exposes_a_solver_that_ignores_negative_lambda():
    def fails(relation):
        return not relation.holds(
            *(refpk.solve(i, lo=0) for i in (relation.original, relation.changed))
        )

    assert len(find(strategies.relations(), fails).original.items) <= 2


def test_hypothesis_shrinks_the_instances():
    def has_a_breakpoint(instance):
        return refpk.solve(instance).breakpoints

    smallest = find(strategies.instances(), has_a_breakpoint, settings=settings(max_examples=500))
    assert len(smallest.items) <= 2
    assert all(abs(item.intercept) + abs(item.slope) <= 5 for item in smallest.items)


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
    domain = Domain.read(None, 10**9, False, None, None, plain, **terms)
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


def test_terms_that_leave_no_case_are_refused():
    with pytest.raises(refpk.InputError, match="rule out every case"):
        strategies.instances(min_items=5, max_items=4)
