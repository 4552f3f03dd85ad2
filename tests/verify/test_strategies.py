from random import Random

import pytest
from hypothesis import find, given, settings

import refpk
import verify
from verify import strategies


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

    search = settings(max_examples=500)
    smallest = find(strategies.instances(), has_a_breakpoint, settings=search, random=Random(0))
    assert len(smallest.items) <= 2
    assert all(abs(item.intercept) + abs(item.slope) <= 5 for item in smallest.items)


def test_terms_that_leave_no_case_are_refused():
    with pytest.raises(refpk.InputError, match="rule out every case"):
        strategies.instances(min_items=5, max_items=4)
