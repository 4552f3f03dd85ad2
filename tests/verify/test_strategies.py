from fractions import Fraction
from random import Random

import pytest
from hypothesis import find, given, settings

import refpk
import verify
from verify import strategies
from verify.cases.domain import Domain
from verify.cases.drawing import bred, draw_case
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
