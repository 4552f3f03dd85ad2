"""The formats of two public collections: Pabulib's .pb and MOrepo's .fgt."""

import pytest

import refpk
from refpk import InputError, Instance
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
READING = CASES / "reading"
SCORING, FGT = ((READING / name).read_text() for name in ("scoring.pb", "small.fgt"))
SCORE = {"columns": {"profit": "score"}}


def profits(instance):
    return [item.intercept for item in instance.items]


@pytest.mark.parametrize(
    ("name", "votes"),
    [("spaced-id", [1, 3, 1]), ("id-second", [3, 1, 1]), ("no-key-value", [2, 1, 2])],
)
def test_votes(name, votes):
    instance = refpk.read(READING / f"{name}.pb")
    assert (profits(instance), instance.capacity) == (votes, 10)


def test_points_are_named_or_summed(read):
    with pytest.warns(UserWarning, match="left out the ballots' column 'points'.*'score'"):
        assert profits(read(SCORING)) == [2, 3, 1]
    assert profits(read(SCORING, **SCORE)) == [10, -15, 5]
    with_default = SCORING.replace("budget;10", "budget;10\ndefault_score;0.5")
    assert profits(read(with_default, **SCORE)) == [10.5, -15, 6]


def test_the_ballots_columns_may_stand_in_any_order(read):
    head, ballots = SCORING.split("VOTES\n")
    turned = "".join(";".join(row.split(";")[::-1]) + "\n" for row in ballots.split())
    assert profits(read(f"{head}VOTES\n{turned}", **SCORE)) == [10, -15, 5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3;c,b;5,-5", "3;c,b;5", "line 16: the ballot has 2 projects, but 1 point"),
        ("vote;points", "vote;age", "no VOTES with vote and points"),
        ("c;10", "a;10", "line 11: the id 'a' comes a second time"),
    ],
)
def test_points_that_cannot_be_summed(old, new, message, read):
    with pytest.raises(InputError, match=message):
        read(SCORING.replace(old, new), **SCORE)


def test_each_rule_that_is_left_out_is_named(read):
    rules = "budget;10\nrule;greedy\nbudget_per_category;4,6\nmax_length;2\ncountry;Nowhere"
    with pytest.warns(
        UserWarning, match="leaves out 'rule', 'budget_per_category' and 'max_length'"
    ):
        read(SCORING.replace("budget;10", rules))


def test_an_fgt_file(read):
    expected = Instance(13, [(7, 31, 8), (4, 12, 22), (9, 40, 13), (3, 6, 19)])
    assert read(FGT) == expected
    assert [point.values for point in refpk.pareto_front(expected)] == [(18, 41), (52, 35)]
    older = FGT.replace("4 1 2", "4 1 2 4 8").partition("0 0 0 0")[0]
    assert read(older) == expected
    with pytest.warns(UserWarning, match="is minimised"):
        assert read(FGT.replace(" maxsum", " minsum")).items[0] == refpk.Item(7, 31, -8)
    (equation,) = read(FGT.replace("1 13", "2 13")).constraints
    assert (equation.coefficients, equation.at_least, equation.at_most) == ((7, 4, 9, 3), 13, 13)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 13", "3 13", "expected 0 for ≥"),
        ("1 1 1 1", "1 2 1 1", "not bounded by 0 and 1"),
        ("0 0 0 0", "0 -1 0 0", "not bounded by 0 and 1"),
        (" maxsum", " maxmin", "'maxmin'"),
        ("1 1 1 1", "", "ends before the upper bounds"),
    ],
)
def test_an_fgt_file_that_is_no_knapsack(old, new, message, read):
    with pytest.raises(InputError, match=message):
        read(FGT.replace(old, new))
