"""Which column of a table becomes what, and what is said of the others."""

import pytest

import refpk
from refpk import InputError, Instance, Item
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("error")
TABLES = CASES / "tables"


def test_a_planner_needs_only_the_flag(cli):
    solve = ["solve", TABLES / "projects.csv", "--capacity", 1000, "--at", 80]
    refusal = cli(*solve).err
    assert "2 'Cost ($M)'" in refusal and "--column weight=" in refusal
    flags = ["--column=weight=cost", "--column=profit=Base profit ($M)", "--column=slope=4"]
    with pytest.warns(UserWarning, match="'Project' as the name"):
        assert cli("convert", *solve[1:4], *flags, "-o", "p.json").status == 0
        refpk.read(solve[1], capacity=1, columns={"weight": 2, "profit": 3, "slope": 4})
    items = refpk.read("p.json").items
    assert (len(items), items[0]) == (60, Item("32.4", "-3.02", "0.307", "North Wind"))


@pytest.mark.parametrize(
    ("name", "question", "weight", "weights"),
    [
        ("cost-and-size", "'cost' and 'size' could both", "cost", [900, 900]),
        ("second-constraint", "'weight' and 'weight2' could both", "weight2", [9, 8, 7, 6, 5]),
    ],
)
def test_two_columns_for_one_role_are_a_question(name, question, weight, weights):
    with pytest.raises(InputError, match=f"{question}.*columns={{'weight': '{weight}'}}"):
        refpk.read(TABLES / f"{name}.csv", capacity=1000)
    with pytest.warns(UserWarning, match=r"^(?!.*as the weight).*left out the column"):
        instance = refpk.read(TABLES / f"{name}.csv", capacity=1000, columns={"weight": weight})
    assert [item.weight for item in instance.items] == weights


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("w,a,b,quantity\n1,2,3,4\n", "left out the column 'quantity'"),
        ("w,a,b,\n1,2,3,4\n", "left out column 4"),
        ("size,a,b\n1,2,3\n", "'size' as the weight"),
        ("Budget,70\n\nw,a,b\n1,2,3\n", r"line 1 \(above the table\)"),
        ("w,a,b,\n1,2,3,\n,,,9\n", r"line 3 \(beside the table\)"),
        ("w,a,b\n1,2,3\n#4,5,6\n", r"line 3 \(marked with #\)"),
        ("Plan\nid,size,value,b\n7,1,2,3\n", "'value' as the intercept.*line 1.*column 'id'"),
    ],
)
def test_one_notice_says_it_all(text, notice, read):
    with pytest.warns(UserWarning, match=notice) as notices:
        assert read(text, capacity=5) == Instance(5, [(1, 2, 3)])
    assert [notice.filename.endswith("conftest.py") for notice in notices] == [True]


def test_a_row_behind_a_hash_may_be_an_item():
    path = TABLES / "commented-row.csv"
    with pytest.warns(UserWarning, match="# marks line 7.*summary_rows='skip'"):
        assert refpk.read(path, capacity=30) == refpk.read(path, capacity=30, summary_rows="keep")
    with pytest.warns(UserWarning, match="left out line 7"):
        assert len(refpk.read(path, capacity=30, summary_rows="skip").items) == 5


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2\n3,4\n",
        "1,5;2\n3;4\n",
        "1.5 2\n3  4\n",
        "# kg, EUR\n1.5\t2\n3\t4\n",
        "kg,EUR\n1.5,2\n3,4\n",
        "Our plan\n\nkg|EUR\n1.5|2\n3|4\n",
    ],
)
def test_columns_by_position(text, read, recwarn):
    found = read(text, capacity=5, columns={"weight": 1, "profit": "2"})
    assert found == Instance(5, [("3/2", 2, 0), (3, 4, 0)])
    assert len(recwarn) == text.count("Our plan")


def test_a_bad_first_row_is_no_header(read):
    with pytest.raises(InputError, match="line 1: intercept is 'x'"):
        read("1,x\n3,4\n", capacity=5, columns={"weight": 1, "profit": 2})


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "####"])
def test_a_spreadsheets_error_is_no_comment(cell, read):
    with pytest.raises(InputError, match="line 3: weight is '#"):
        read(f"w,a,b\n1,2,3\n{cell},5,6\n", capacity=5)


def test_one_currency_in_a_column_is_its_unit(read):
    text = 'Weight （M）,a,b\n"$1,200.50",-$3,2 €\n$ 4,($2),-1€\n'
    with pytest.warns(UserWarning, match=r"the sign \$ in column 1"):
        assert read(text, capacity=5) == Instance(5, [("1200.5", -3, 2), (4, -2, -1)])
    for cell in ("€4", "4$5"):
        with pytest.raises(InputError, match="line 3: weight"):
            read(text.replace("$ 4", cell), capacity=5)


def test_every_role_can_be_named(read):
    columns = {"name": "nr", "weight": "A", "profit": "w", "slope": ["oil", 4], "capacity": "max"}
    found = read("Nr,a,w,gas,oil,Max (kg)\n7,1,2,3,4,9\n", columns=columns)
    assert found == Instance(9, [(1, 2, (4, 3), "7")])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"weight": "Cost"}, "no column 'Cost'. The columns are 1 'w', 2 'a' and 3 'b'"),
        ({"weight": 4}, "no column '4'"),
        ({"weight": 0}, "from 1"),
        ({"wieght": 1}, "the roles are"),
        ({"profit": 1, "intercept": 2}, "one column for the intercept"),
    ],
)
def test_a_wish_that_cannot_be_met(columns, message, read):
    with pytest.raises(InputError, match=message):
        read("w,a,b\n1,2,3\n", capacity=5, columns=columns)


def test_flags_categories_and_numbered_names(read):
    text = "Kind,Done,w,profit\nA,yes,1,2\nA,no,1,3\n"
    with pytest.warns(UserWarning, match="left out the column 'Kind' and the column 'Done'"):
        assert read(text, capacity=5) == Instance(5, [(1, 2, 0), (1, 3, 0)])
    named = read("name,w,profit\n#1,1,2\nb,1,3\n", capacity=5, summary_rows="skip")
    assert [item.name for item in named.items] == ["#1", "b"]


def test_the_most_telling_column_of_text_is_the_name(read):
    text = "Region,Project,w,profit\nNorth,3D lab,1,2\nNorth,Total Energies dam,1,3\n"
    with pytest.warns(UserWarning, match="'Project' as the name; left out the column 'Region'"):
        assert [i.name for i in read(text, capacity=5).items] == ["3D lab", "Total Energies dam"]
