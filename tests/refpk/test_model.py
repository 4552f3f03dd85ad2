import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import refpk
import verify
import verify.strategies
from refpk import Answer, InputError, Instance, Piece
from refpk.families import CONSTRAINED_FAMILIES, FAMILIES
from refpk.model.numbers import format_number, rational
from tests.support import INF

TWO = Instance(1, [(1, 3, -1), (1, 0, 1)])


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (0.1, Fraction(1, 10)),
        (1e23, 10**23),
        ("−7/3", Fraction(-7, 3)),
        (" +.5 ", Fraction(1, 2)),
        ("3.", 3),
        ("1E-3", Fraction(1, 1000)),
        (Decimal("2.50"), Fraction(5, 2)),
        (np.int64(4), 4),
        (np.float32(0.1), Fraction(1, 10)),
        (Fraction(6, 3), 2),
    ],
)
def test_numbers_are_read_exactly(given, value):
    assert rational(given) == value
    assert type(rational(given)) is type(value)


@pytest.mark.parametrize(
    "given",
    [float("nan"), INF, "1/0", "", ".", "1e", "0x10", "1_0", "٣", True, None, "1e999999999"],
)
def test_what_is_no_number_is_refused(given):
    with pytest.raises(InputError):
        rational(given)


def test_numbers_of_thousands_of_digits_go_both_ways():
    assert rational("1" + "0" * 9000 + "/3") == Fraction(10**9000, 3)
    assert format_number(Fraction(-(10**9000), 3)) == "-1" + "0" * 9000 + "/3"


@pytest.mark.parametrize(
    ("capacity", "items", "message"),
    [
        (1, [(1, 1, 1), (-3, 1, 1)], "item 1: weight is -3"),
        (-1, [], "capacity is -1"),
        (1, [(1, 2)], "item 0: expected"),
        (1, ["123"], "item 0: expected"),
        (1, [{"weight": 1, "intercept": 1, "slop": 1}], "item 0: expected"),
    ],
)
def test_a_bad_instance_is_named(capacity, items, message):
    with pytest.raises(InputError, match=message):
        Instance(capacity, items)


def test_values_are_immutable_hashable_and_picklable():
    answer = refpk.solve(TWO)
    for value, name in ((TWO, "capacity"), (TWO.items[0], "weight"), (answer.pieces[0], "items")):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(value, name, 5)
    spelled_out = [Piece("-inf", "3/2", [0], 3, -1), Piece(1.5, INF, (1,), 0, 1)]
    assert {pickle.loads(pickle.dumps(answer))} == {Answer(spelled_out, 0, "exact")}
    assert pickle.loads(pickle.dumps(TWO)) == TWO


def test_an_answer_finds_its_piece():
    answer = refpk.solve(TWO, lo=0)
    assert [answer.at(x).items for x in (0, "3/2", 1.6)] == [(0,), (0,), (1,)]
    with pytest.raises(InputError, match="no piece holds"):
        answer.at(-1)
    bare = Answer([Piece(None, None, [0], 3, -1), Piece(None, None, [1], 0, 1)])
    assert bare.at(2).items == (1,)


def test_ends_that_are_left_out_come_from_the_neighbours():
    answer = Answer([Piece(None, 1, []), Piece(None, None, []), Piece(2, None, [])])
    assert [(p.lo, p.hi) for p in answer.pieces] == [(-INF, 1), (1, 2), (2, INF)]
    with pytest.raises(InputError, match="piece 0"):
        Answer([Piece(0, None, []), Piece(None, 2, [])])


def test_an_answer_as_a_piecewise():
    x = sympy.Symbol("x")
    function = refpk.solve(TWO).to_sympy(x)
    assert isinstance(function, sympy.Piecewise)
    half = sympy.Rational(1, 2)
    assert [function.subs(x, at) for at in (-4, 3 * half, 7)] == [7, 3 * half, 7]
    assert isinstance(refpk.solve(Instance(1, [])).to_sympy(), sympy.Piecewise)


@pytest.mark.parametrize("family", sorted({*FAMILIES, *CONSTRAINED_FAMILIES} - {"exponential"}))
def test_a_family_follows_its_seed(family):
    instance = refpk.generate(family, 40, seed=3)
    assert len(instance.items) == 40
    assert instance == refpk.generate(family, 40, seed=3) != refpk.generate(family, 40, seed=4)
    assert refpk.generate(family, 0).items == ()


def test_the_recipes_with_several_constraints():
    instance = refpk.generate("zitzler", 300, parameters=2)
    numbers = {x for item in instance.items for x in (item.weight, *item.values)}
    assert (min(numbers), max(numbers), len(instance.constraints)) == (10, 100, 2)
    assert instance.capacity == sum(item.weight for item in instance.items) // 2
    instance = refpk.generate("chu-beasley", 100, constraints=10, tightness=0.75)
    rows = [[item.weight for item in instance.items]]
    rows += [constraint.coefficients for constraint in instance.constraints]
    limits = [instance.capacity, *(constraint.at_most for constraint in instance.constraints)]
    assert limits == [3 * sum(row) // 4 for row in rows] and len(rows) == 10
    for item, weights in zip(instance.items, zip(*rows)):
        assert all(-1 < value - sum(weights) / 10 <= 500 for value in item.values)
    with pytest.raises(refpk.InputError, match="apply only to zitzler and chu-beasley"):
        refpk.generate("signed", 3, constraints=2)


def test_the_promised_names():
    assert " ".join(refpk.__all__) == (
        "Answer Constraint InputError Instance Item LimitError ParetoFront ParetoPoint Piece "
        "generate greedy kellerer_pferschy lawler pareto_front plot ranges read read_answer solve "
        "trace write"
    )
    assert " ".join(verify.__all__) == (
        "BenchReport Certification ConformReport FoundFront FrontReport FuzzReport ParetoReport "
        "PortFailure ProofReport Report SolveReport TraceComparison Unchecked VectorsReport "
        "Verdict Witness certify certify_front certify_with_evidence check_port check_proof "
        "conform cross_check diff_trace front_with_evidence fuzz solve_with_evidence time_port "
        "write_front_proof write_proof write_vectors write_vipr"
    )
    assert " ".join(verify.strategies.__all__) == "Relation constrained instances relations steer"
