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
        (lambda: with_cell("Must", "x").replace("Yes", "✓"), {}, "beside ticks, 'x' may mean"),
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
    assert "are 'Y1' and 'Y2'. If it is a" in cli("solve", "p.json", "--capacity", "Y3=1").err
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
        ("120130150", "holds all the items, which use at most 1700"),
    ],
)
def test_a_capacity_that_may_be_a_list_is_mentioned(capacity, notice, read):
    for text in ("weight,profit\n900,1\n800,2\n", '{"weights": [900, 800], "profits": [1, 2]}'):
        with warnings.catch_warnings(record=True, action="always") as notices:
            read(text, capacity=capacity)
        assert [notice in str(each.message) for each in notices] == ([True] if notice else [])


NUMBERED = (
    'ID,name,Cost,profit,Needs\n1,Dam,1,1,\n2,Wind,1,2,\n3,"Gas, Ghent",1,9,1\n104,Oil,1,0,\n'
)
BY_ID = {"capacity": {"Cost": 2}, "columns": {"profit": "profit", "needs": "Needs"}}


def test_numbers_are_ids_where_the_table_has_such(cli, read):
    instance = read(NUMBERED, **BY_ID)
    assert refpk.ranges(instance, "1,3") == refpk.ranges(instance, [0, 2]) != []
    assert refpk.ranges(instance, "2,104") == []
    with pytest.raises(InputError, match="no item has the ID 0"):
        refpk.ranges(instance, "0,2")
    refpk.write(instance, "p.json")
    assert '1 Dam, 3 "Gas, Ghent"\n' in cli("ranges", "p.json", "--items", "1,3").out
    Path("p.csv").write_text(NUMBERED)
    plain = ["--capacity", 2, "--column", "weight=Cost", "--column", "profit=profit"]
    assert "Its items:  1 Wind, 3 Oil\n" in cli("ranges", "p.csv", *plain, "--items", "1,3").out


def test_the_index_of_a_frame_may_have_the_ids(read):
    indexed = pandas.read_csv(io.StringIO(NUMBERED)).set_index("ID")
    assert Instance.from_frame(indexed, **BY_ID) == read(NUMBERED, **BY_ID)


@pytest.mark.parametrize("headings", ["No,ID", "Rank,Project no.", "Rank,Projekt", "ID,Rank"])
def test_two_columns_of_labels_that_disagree(headings, read):
    text = f"{headings},name,Cost,profit,Needs\n1,3,A,1,1,\n2,1,B,1,2,\n3,2,C,1,9,1\n"
    with pytest.raises(InputError, match="Say which column has the IDs"):
        read(text, **BY_ID)
    for needed, heading in enumerate(headings.split(",")):
        columns = BY_ID["columns"] | {"id": heading}
        assert read(text, **BY_ID | {"columns": columns}).constraints[0].items == (2, needed)
    with pytest.raises(InputError, match="line 3, column 'Cost': the ID '1' comes a second time"):
        read(text, **BY_ID | {"columns": BY_ID["columns"] | {"id": "Cost"}})


def test_no_shared_label_passes_in_silence(read):
    def grouped(label):
        text = f"w,profit,G\n1,1,{label}\n1,1,{label}\n"
        return read(text, capacity=1, columns={"group": "G"}).constraints

    for label in ("NA", "NO"):
        with pytest.raises(InputError, match=f"line 2, column 'G': '{label}' may mean no group"):
            grouped(label)
    with pytest.warns(match="no group is made of 'none'"):
        assert grouped("none") == ()
    with pytest.warns(match=r"makes 1 group: 'keine' \(2 items\)"):
        assert grouped("keine")[0].items == (0, 1)


@pytest.mark.parametrize(
    ("row", "cell"), [(",,,,,,,P1", "H7"), ("P6,Dam,,,,yes,,", "F7"), ("P6,Dam,,,,,Heat,", "G7")]
)
def test_a_row_with_a_rule_is_never_left_out(row, cell, read):
    with pytest.raises(InputError, match=f"cell {cell}, .* stands in a row with no profit"):
        read(workbook(TABLE + row), **OPTIONS)


def test_a_row_with_neither_figures_nor_a_rule_is_left_out(read):
    with pytest.warns(match="'Dam' in line 7"):
        instance = read(TABLE + "P6,Dam,,,,no,-,\n", **OPTIONS)
    assert (instance.constraints, instance.origin.left_out) == (RULES, ["1 row with no figures"])


def test_a_limit_on_shares(read):
    text = "w,profit,Share,capacity\n1,1,0.5,4\n1,1,0.7,4\n"
    options = {"columns": {"profit": "profit"}}
    with pytest.warns(match="100 on 'Share' holds all the items, which use at most 1.2"):
        read(text, capacity={"w": 1, "Share": 100}, **options)
    with pytest.warns(match="file: left out the column 'capacity'; the limit 62.5% was read as"):
        (share,) = read(text, capacity={"w": 1, "Share": "62.5%"}, **options).constraints
    assert share.at_most == 0.625


@pytest.mark.parametrize("limit", ["Y2>=2", "Y2 > 2", "Y2==2"])
def test_only_upper_limits_are_given_as_capacities(limit, cli):
    Path("p.csv").write_text(TABLE)
    assert "only upper limits" in cli("solve", "p.csv", "--capacity", limit).err


def test_a_limit_keeps_its_name_in_every_format(read, tmp_path):
    for name in (tmp_path / "p.json", tmp_path / "p.lp", tmp_path / "p.mps"):
        refpk.write(read(TABLE, **OPTIONS), name)
        changed = refpk.read(name, capacity={"Y1": 7, "Y2": 4})
        assert (changed.capacity, changed.constraints[0].at_most) == (7, 4)
        with pytest.raises(InputError, match="'Y1' and 'y1' are the same limit"):
            refpk.read(name, capacity={"Y1": 7, "y1": 4})
    arrays = {"capacity": 5, "weights": [3, 4], "profits": [1, 2]}
    text = json.dumps(arrays | {"constraints": [{"name": "Staff", "at_most": 2}]})
    changed = read(text, capacity={"Staff": 1})
    assert (changed.capacity, changed.constraints[0].at_most) == (5, 1)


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
    changed = read(BUDGET, category_budgets=True, capacity={"green": 60})
    assert (changed.capacity, [c.at_most for c in changed.constraints]) == (100, [60, 70])
    further = read(BUDGET, capacity={"votes": 4})
    assert (further.capacity, further.constraints[0].at_most) == (100, 4)
    with pytest.raises(InputError, match="line 5: it gives 1 budget, but line 4 has 2 categories"):
        read(BUDGET.replace("50,70", "50"), category_budgets=True)
    with pytest.raises(InputError, match="does not apply to the format csv"):
        read("weight,profit\n1,2\n", capacity=1, category_budgets=True)
