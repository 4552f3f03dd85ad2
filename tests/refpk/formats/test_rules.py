"""Several limited columns, and the columns required, group and needs."""

import csv
import io
import json
import warnings
from pathlib import Path

import openpyxl
import pandas
import pytest

import refpk
from refpk import Constraint, InputError, Instance

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TABLE = """ID,Project,Y1,Y2,Gain,Must,Option,After
P1,"Boiler, Leeds",4,1,9,,Heat,
P2,"Pump, Leeds",3,2.5,8,no,heat ,P4
P3,Research and design,2,-1,-2,Yes,-,
P4,Substation,1,3,1,,,-
P5,Solar,5,2,7,,,"Pump, Leeds; Research and design"
"""
COLUMNS = {"profit": "Gain", "required": "Must", "group": "Option", "needs": "After"}
OPTIONS = {"capacity": {"Y1": 10, "Y2": 6}, "columns": COLUMNS}
FLAGS = ["--capacity", "Y1=10", "--capacity", "Y2 = 6"]
FLAGS += [word for pair in COLUMNS.items() for word in ("--column", "=".join(pair))]


def needs(name, item, other):
    return Constraint(name=name, items=[item, other], coefficients=[1, -1], at_most=0)


RULES = (
    Constraint(name="Y2", coefficients=[1, 2.5, -1, 3, 2], at_most=6),
    Constraint(name="Must: P3 Research and design", items=[2], at_least=1),
    Constraint(name="Option: Heat", items=[0, 1], at_most=1),
    needs("P2 Pump, Leeds needs P4 Substation", 1, 3),
    needs("P5 Solar needs P2 Pump, Leeds", 4, 1),
    needs("P5 Solar needs P3 Research and design", 4, 2),
)


def workbook(text, merged=None):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    if merged:
        book.active.merge_cells(merged)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def frame():
    return pandas.read_csv(io.StringIO(TABLE))


@pytest.mark.parametrize(
    "content",
    [
        lambda: TABLE,
        lambda: workbook(TABLE),
        lambda: "Plan\n\n" + TABLE + "Total,,15,7.5,23,,,\nBudget,,10,6,,,,\n",
        lambda: frame().T.to_csv(header=False),
        lambda: frame().to_json(orient="records"),
        lambda: json.dumps(frame().fillna("").to_dict("list")),
    ],
)
def test_every_kind_of_table_gives_the_same_rules(content, read):
    instance = read(content(), **OPTIONS)
    assert (instance.capacity, [item.weight for item in instance.items]) == (10, [4, 3, 2, 1, 5])
    assert (instance.items[4].name, instance.constraints) == ("Solar", RULES)


def test_a_data_frame_with_flags_lists_and_numbered_ids():
    assert Instance.from_frame(frame(), **OPTIONS).constraints == RULES
    table = {"id": [7, 8, 9], "w": [1, 2, 3], "profit": [1, 1, 1], "must": [False, True, False]}
    table |= {"one": [8.0, None, None], "many": [[], [], [7, 8]]}
    columns = {"required": "must", "needs": ["one", "many"]}
    found = Instance.from_frame(pandas.DataFrame(table), 5, columns=columns).constraints
    assert [rule.name for rule in found] == ["must: 8", "7 needs 8", "9 needs 7", "9 needs 8"]


def test_without_the_options_the_columns_are_only_left_out(read):
    with pytest.warns(match="the column 'Y2', the column 'Must', the column 'Option' and"):
        assert read(TABLE, capacity={"Y1": 10}, columns={"profit": "Gain"}).constraints == ()


def with_cell(column, text):
    rows = list(csv.reader(io.StringIO(TABLE)))
    rows[5][rows[0].index(column)] = text
    csv.writer(stream := io.StringIO()).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize(
    "cell", ["P2,P3", "p2 P3", "P2 and P3", "P2\nP3;", "pump,  leeds & P3", "P2 + P3, P2"]
)
def test_needs_as_people_list_them(cell, read):
    assert read(with_cell("After", cell), **OPTIONS).constraints == RULES


@pytest.mark.parametrize(
    ("words", "count"), [("y TRUE 1 1.0 x ✓ Ja oui", 2), ("N false 0 - n/a optional Nein", 1)]
)
def test_yes_and_no_as_people_write_them(words, count, read):
    for word in words.split():
        found = read(with_cell("Must", word), **OPTIONS).constraints
        assert [rule.kind for rule in found].count("required") == count, word


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("After", "P9", "'P9' is no item's name or label"),
        ("After", "Substaton", "Did you mean 'Substation'"),
        ("After", "P1 or P2", "'P1 or P2' is no item's"),
        ("After", "Substation P2", "is no item's"),
        ("After", "P5", "'P5 Solar' needs itself"),
        ("Must", "maybe", "'maybe' is neither yes nor no"),
        ("Option", "#REF!", "is no group's label"),
        ("Y2", "", "the amount is empty"),
        ("Y2", "tbd", "'tbd'"),
    ],
)
def test_a_faulty_cell_is_named(column, cell, cause, read):
    text, letter = with_cell(column, cell), {"Y2": "D", "Must": "F", "Option": "G", "After": "H"}
    with pytest.raises(InputError, match=f"line 6, column '{column}': .*{cause}"):
        read(text, **OPTIONS)
    with pytest.raises(InputError, match=f"cell {letter[column]}6, column '{column}': "):
        read(workbook(text.replace("#REF!", "?")), **OPTIONS)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (lambda: TABLE.replace("P1", "P4"), {}, "'P4' could be"),
        (lambda: with_cell("Must", "x").replace("Yes", "✓"), {}, "'x' is neither"),
        (lambda: workbook(TABLE, "G2:G3"), {}, "the merged cell G2:G3 covers the column 'Option'"),
        (lambda: TABLE, {"capacity": {"Y1": 1, "Y3": 1}}, "there is no column 'Y3'"),
        (lambda: TABLE, {"capacity": {"Y1": 1, 3: 1}}, "'Y1' has two limits"),
        (lambda: TABLE, {"capacity": {"Y1": "a lot"}}, "the limit on 'Y1'"),
        (lambda: TABLE, {"columns": COLUMNS | {"weight": "Y2"}}, "that is 'Y1', not 'Y2'"),
    ],
)
def test_a_doubt_is_refused(content, options, cause, read):
    with pytest.raises(InputError, match=cause):
        read(content(), **OPTIONS | options)


def test_an_item_in_two_groups_and_a_group_of_one(read):
    with pytest.warns(match="'Heat, Roof' was read as 2 groups; .* only one item has 'Roof'"):
        found = read(with_cell("Option", "Heat, Roof"), **OPTIONS).constraints
    assert [rule.items for rule in found if rule.kind == "group"] == [(0, 1, 4)]


def test_convert_saves_the_rules_with_their_words_and_a_limit_can_be_changed(cli):
    Path("p.csv").write_text(TABLE)
    assert (
        "5 items and 6 further constraints" in cli("convert", "p.csv", *FLAGS, "-o", "p.json").out
    )
    with warnings.catch_warnings(action="error"):
        saved = refpk.read("p.json")
    assert saved.constraints == RULES and saved.origin == refpk.read("p.csv", **OPTIONS).origin
    changed = refpk.read("p.json", capacity={"y2": 4, "Y1": "1,200.5"})
    assert (changed.capacity, changed.constraints[0].at_most) == (1200.5, 4)
    assert "the instance has 'Y1', 'Y2'" in cli("solve", "p.json", "--capacity", "Y3=1").err
    assert "give HEADING=AMOUNT for each" in cli("solve", "p.csv", *FLAGS, "--capacity", 3).err


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        ("P1,P2,P3,P5", 'breaks the limit on "Y1": its sum is 14, and must be at most 10.'),
        ("P1", 'breaks the constraint "Must: P3 Research and design".'),
        ("P2,P3", 'breaks the constraint "P2 Pump, Leeds needs P4 Substation".'),
        ("P1,P2,P3", 'at most 1. It also breaks the constraint "P2 Pump, Leeds needs'),
    ],
)
def test_ranges_says_which_rule_a_portfolio_breaks(items, cause, cli):
    Path("p.csv").write_text(TABLE)
    ran = cli("ranges", "p.csv", *FLAGS, "--items", items)
    assert ran.status == 2 and cause in ran.err


@pytest.mark.parametrize(
    ("capacity", "notice"),
    [
        ("120,130,150", "read as the one number 120130150, which holds all the items"),
        ("120 130", "read as the one number 120130, which holds all the items"),
        ("51,68", "the capacity 51,68 was read as 51.68"),
        ("1,000.5", None),
        ("120130150", None),
    ],
)
def test_a_capacity_that_may_be_a_list_is_mentioned(capacity, notice, read):
    for text in ("weight,profit\n900,1\n800,2\n", '{"weights": [900, 800], "profits": [1, 2]}'):
        with warnings.catch_warnings(record=True, action="always") as notices:
            read(text, capacity=capacity)
        assert [notice in str(each.message) for each in notices] == ([True] if notice else [])


BUDGET = """META
key;value
budget;100
categories;Green,Sport
budget_per_category;50,70
PROJECTS
project_id;cost;votes;category
1;50;3;Green
2;40;2;green, Sport
3;30;1;Sport
4;20;1;Culture
"""


def test_pabulibs_category_budgets(read):
    with pytest.warns(match="'budget_per_category'; category_budgets=True keeps"):
        assert read(BUDGET).constraints == ()
    with pytest.warns(match="no budget for the category 'Culture'"):
        assert read(BUDGET, category_budgets=True).constraints == (
            Constraint(name="Green", items=[0, 1], coefficients=[50, 40], at_most=50),
            Constraint(name="Sport", items=[1, 2], coefficients=[40, 30], at_most=70),
        )
    further = read(BUDGET, capacity={"votes": 4})
    assert (further.capacity, further.constraints[0].at_most) == (100, 4)
    with pytest.raises(InputError, match="line 5: it gives 1 budget, but line 4 has 2 categories"):
        read(BUDGET.replace("50,70", "50"), category_budgets=True)
    with pytest.raises(InputError, match="does not apply to the format csv"):
        read("weight,profit\n1,2\n", capacity=1, category_budgets=True)
