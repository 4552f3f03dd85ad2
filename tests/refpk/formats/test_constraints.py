"""Reading further constraints from JSON and from the benchmarks' layouts."""

import json
from fractions import Fraction
from itertools import product

import pytest

import refpk
from refpk import Constraint
from tests.support import DATA, needs_data

ITEMS = [{"weight": w, "intercept": a, "slope": b} for w, a, b in [(6, 9, 2), (4, 5, 8), (5, 7, 6)]]
ARRAYS = {"weights": [6, 4, 5], "intercepts": [9, 5, 7], "slopes": [2, 8, 6]}
RULE = {"name": "One site", "items": [0, 2], "at_most": 1}
ZITZLER = """knapsack problem specification ( 2 knapsacks, 2 items)
=
knapsack 1:
 capacity: +10
 item 1:
  weight: +6
  profit: +9
 item 2:
  weight: +4
  profit: +5
=
knapsack 2:
 capacity: +8
 item 1:
  weight: +3
  profit: +2
 item 2:
  weight: +7
  profit: +8
"""
ORLIB = "3 2 0\n9 5 7\n6 4 5\n3 7 4\n10 8\n"


def packings(instance):
    """Yield the sets of items that keep everything, by plain arithmetic."""
    count = len(instance.items)
    weights = [item.weight for item in instance.items]
    rules = [Constraint(coefficients=weights, at_most=instance.capacity), *instance.constraints]

    def keeps(rule, x):
        items = range(count) if rule.items is None else rule.items
        total = sum(a * x[k] for k, a in zip(items, rule.coefficients or [1] * count))
        is_enough = rule.at_least is None or total >= rule.at_least
        return is_enough and (rule.at_most is None or total <= rule.at_most)

    for x in product((0, 1), repeat=count):
        if all(keeps(rule, x) for rule in rules):
            yield {k for k in range(count) if x[k]}


def rows(instance):
    """Return each constraint's coefficients with its upper limit, the capacity first."""
    further = [(list(c.coefficients), c.at_most) for c in instance.constraints]
    return [([item.weight for item in instance.items], instance.capacity), *further]


@pytest.mark.parametrize("items", [{"items": ITEMS}, ARRAYS])
@pytest.mark.parametrize(
    "tag", [{}, {"format": "refpk-instance/1"}, {"format": "refpk-instance/3"}]
)
@pytest.mark.parametrize("options", [{}, {"capacity": 11}, {"objectives": [2]}])
def test_json_keeps_its_constraints_under_every_option(read, items, tag, options, recwarn):
    text = json.dumps(tag | {"capacity": 10, "constraints": [RULE]} | items)
    assert read(text, **options).constraints == (Constraint(**RULE),)


def test_json_takes_item_numbers_as_programs_write_them(read):
    rule = {"name": 2027, "items": [0.0, "2"], "at_most": 1}
    (found,) = read(json.dumps({"capacity": 1, "items": ITEMS, "constraints": [rule]})).constraints
    assert (found.name, found.items) == ("2027", (0, 2))


def test_json_takes_exact_numbers_of_any_sign(read):
    rule = '{"coefficients": [0.1, "-1/3", 2], "at_least": -0.25, "at_most": "1e30"}'
    text = f'{{"capacity": 1, "items": {json.dumps(ITEMS)}, "constraints": [{rule}]}}'
    (found,) = read(text).constraints
    assert found.coefficients == (Fraction(1, 10), Fraction(-1, 3), 2)
    assert (found.at_least, found.at_most) == (Fraction(-1, 4), 10**30)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"constraint": [RULE]}, 'did you mean "constraints"'),
        ({"Constraints": [RULE]}, 'did you mean "constraints"'),
        ({"constraints": RULE}, "expected a list of constraints"),
        ({"constraints": [{"items": [3], "at_most": 1}]}, "constraint 0: there is no item 3"),
        ({"constraints": [{"items": [0], "max": 1}]}, "the key 'max' is none of"),
    ],
)
def test_faulty_constraints_in_json_are_never_passed_over(read, entry, cause):
    with pytest.raises(refpk.InputError, match=cause):
        read(json.dumps({"capacity": 10, "items": ITEMS} | entry))


def test_zitzlers_layout(read):
    instance = read(ZITZLER)
    assert [item.values for item in instance.items] == [(9, 2), (5, 8)]
    assert rows(instance) == [([6, 4], 10), ([3, 7], 8)]
    assert rows(read(ZITZLER, objectives=[2], capacity=7)) == [([6, 4], 7), ([3, 7], 8)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 items", "3 items", 'line 12: expected "item" for item 3 in knapsack 1'),
        (" 2 knapsacks", "1 knapsack", "line 12: 'knapsack' comes after all that the first line"),
        (" 2 knapsacks", "3 knapsacks", "the file ends before the knapsack of knapsack 3"),
        ("item 2:\n  weight: +7", "item 3:\n  weight: +7", "line 17: expected item 2"),
        ("+7", "-7", "line 18: the weight of item 2 in knapsack 2 is -7"),
    ],
)
def test_faults_in_zitzlers_layout(read, old, new, cause):
    with pytest.raises(refpk.InputError, match=cause):
        read(ZITZLER.replace(old, new))


def test_the_layout_of_or_library(read):
    expected = [([6, 4, 5], 10), ([3, 7, 4], 8)]
    for text in (ORLIB, "1\n" + ORLIB, ORLIB.replace("\n", " "), ORLIB.replace(" ", "\n")):
        instance = read(text, format="orlib")
        assert ([item.intercept for item in instance.items], rows(instance)) == (
            [9, 5, 7],
            expected,
        )
    both = "2\n1 1 5\n5\n2\n3\n" + ORLIB
    assert rows(read(both, format="orlib", index=2)) == expected
    with pytest.warns(match="left out the stated optimum 5"):
        assert rows(read(both, format="orlib", index=1)) == [([2], 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2\n" + ORLIB + ORLIB, "the file has 2 instances; pick one with index"),
        (ORLIB[:-3], "line 1: with 3 items and 2 constraints, the file lacks 1 number"),
        (ORLIB + "4\n", "line 6: '4' comes after the end"),
        ("2\n" + ORLIB, "the file ends before the number of items"),
        ("", "the file is empty|the file ends before"),
    ],
)
def test_faults_in_the_layout_of_or_library(read, text, cause):
    with pytest.raises(refpk.InputError, match=cause):
        read(text, format="orlib")


def test_a_layout_pairs_weights_and_capacities_in_order(read):
    text = "3\n10\n8\n9 2 6 3\n5 8 4 7\n7 6 5 4\n"
    instance = read(text, layout="n capacity capacity (profit slope weight weight)")
    assert rows(instance) == [([6, 4, 5], 10), ([3, 7, 4], 8)]
    by_rows = read(ORLIB, layout="n 2 _ (profit) (weight) (weight) capacity capacity")
    assert rows(by_rows) == rows(instance)
    with pytest.raises(refpk.InputError, match="weight 2 times and capacity 1 time; each"):
        read(text, layout="n capacity _ (profit slope weight weight)")


@needs_data
def test_the_public_files():
    folder = DATA / "constraints"
    instance = refpk.read(folder / "zitzler" / "knapsack.100.2")
    assert (instance.items[0].weight, instance.items[0].values) == (94, (57, 20))
    assert [limit for _, limit in rows(instance)] == [2732, 2753]
    instance = refpk.read(folder / "orlib" / "OR5x100-0.25_1.dat", format="orlib")
    assert [limit for _, limit in rows(instance)] == [11927, 13727, 11551, 13056, 13460]
