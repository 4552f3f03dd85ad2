"""Tables that look like others. Each is read rightly, or is refused for its true cause."""

from pathlib import Path

import pandas
import pytest
import xlsxwriter

import refpk
import verify
from tests.support import CASES

BI = CASES / "instances/bi.json"
POSITIONS = ["--column", "weight=2", "--column", "profit=3"]
FRONT = "plan,z1,z2\nA,52,99\nB,57,84\nC,66,66\nD,74,63\n"


@pytest.mark.parametrize(
    ("text", "options", "status", "message"),
    [
        ("Project,2025,2026\nA,1,2\nB,3,4\n", POSITIONS, 2, "holds years"),
        ("A,n/a,n/a\nB,3,4\nC,1,2\n", POSITIONS, 2, "line 1: weight is 'n/a'"),
        ('"weight","profit"\n"1",3,4\n"2",5,6\n', [], 2, "as R writes"),
        ('weight,profit,note\n1,2,new\n3,4,"\n5,6,"\n', [], 2, "ditto mark"),
        ("weight\tprofit\n800\t1\n1.200\t2\n", [], 0, "1.200 was read as a decimal"),
        ("weight,profit\n000,000\n1,2\n", [], 0, "units"),
    ],
)
def test_items(text, options, status, message, cli):
    Path("t.csv").write_text(text)
    ran = cli("solve", "t.csv", "--capacity", 5, *options)
    assert (ran.status, message in ran.err) == (status, True), ran


def test_years_name_their_columns(cli):
    Path("t.csv").write_text("Project,2025,2026\nA,1,2\nB,3,4\n")
    columns = ["--column", "weight=2025", "--column", "profit=2026"]
    assert (
        cli("solve", "t.csv", "--capacity", 3, *columns, "--at", 0, "--json").json["profit"] == "4"
    )


def test_a_sum_over_chosen_rows_is_no_item(cli):
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["name", "weight", "profit"], ["A", 1, 2], ["B", 9, 4]]):
            sheet.write_row(number, 0, row)
        sheet.write("A4", "Chosen")
        sheet.write_formula("B4", '=SUMIF(A2:A3,"A",B2:B3)', None, 1)
        sheet.write_formula("C4", "=SUMPRODUCT(C2:C3,--(B2:B3<5))", None, 2)
    ran = cli("solve", "t.xlsx", "--capacity", 5)
    assert ran.status == 2 and "formulas that sum up" in ran.err


@pytest.mark.parametrize(
    "text",
    [
        FRONT.replace("B,", "#2,"),
        FRONT + "Ideal,74,99\nNadir point,52,63\n",
        "52 99\n57 84\n66 66\n74 63\nfound by hand\n",
        "# f2,f1\n99,52\n84,57\n66,66\n63,74\n",
        "   f1  f2\n3  52  99\n1  57  84\n0  66  66\n7  74  63\n",
        "    0   1\n0  52  99\n1  57  84\n2  66  66\n3  74  63\n",
        '"V1" "V2"\n"1" 52 99\n"2" 57 84\n"3" 66 66\n"4" 74 63\n',
        "     [,1] [,2]\n[1,] 52 99\n[2,] 57 84\n[3,] 66 66\n[4,] 74 63\n",
        "4×2 Matrix{Int64}:\n 52 99\n 57 84\n 66 66\n 74 63\n",
        "array([[52., 99.],\n       [57., 84.],\n       [66., 66.],\n       [74., 63.]])\n",
        '{"f2":{"0":99,"1":84,"2":66,"3":63},"f1":{"0":52,"1":57,"2":66,"3":74}}',
    ],
)
def test_a_right_front_is_not_accused(text, cli):
    Path("f.csv").write_text(text)
    assert cli("certify", BI, "--front", "f.csv", "--pareto").status == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("piece,items\n0,1\n0,3\n1,4\n", "piece '0' goes on"),
        ("items,,\n1,3,4\n", "go on in the next cell"),
        ("from,to,chosen\n0,1,3\n", "no header row names a column items"),
    ],
)
def test_answers(text, message, cli):
    Path("a.csv").write_text(text)
    ran = cli("certify", BI, "a.csv")
    assert (ran.status, message in ran.err) == (2, True), ran


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("52 99\n57 84\n#\n66 66\n74 63\n#\n", 0, "come in 2 sets"),
        ("nan nan\n52 99\n57 84\n66 66\n74 63\n", 2, "line 1"),
        ("cost,gain\n52,99\n57,84\n66,66\n74,63\n", 0, "'cost' as objective 1"),
        (",f1\n0,52\n1,57\n", 2, "the instance has 2 objectives"),
        ('[{"values": [52, 99], "items": [1, 3, 4], "adds": [0]}]', 2, "give only one"),
        ("52.0001 99\n57 84\n66 66\n74 63\n", 1, "more digits"),
        ('{"eps": 0.1, "points": [[52, 99], [74, 63]]}', 0, "within eps = 1/10"),
    ],
)
def test_fronts(text, status, message, cli):
    Path("f.txt").write_text(text)
    ran = cli("certify", BI, "--front", "f.txt", "--pareto")
    assert (ran.status, message in ran.out + ran.err) == (status, True), ran


@pytest.mark.filterwarnings("ignore:.*left out")
def test_a_fronts_columns_go_by_the_instances_headings():
    table = {"w": [1, 1], "NPV": [5, 1], "Jobs": [1, 7]}
    instance = refpk.Instance.from_frame(table, 1, columns={"profit": "NPV", "slope": "Jobs"})
    right = pandas.DataFrame({"Jobs": [1, 7], "NPV": [5, 1], "items": [[0], [1]]})
    report = verify.certify_front(instance, right, pareto=True)
    assert (report.verdict, report.taken_on_trust) == ("complete", 0)
    wrong = pandas.DataFrame({"Jobs": [5, 1], "NPV": [1, 7]})
    assert not verify.certify_front(instance, wrong, pareto=True)


def test_a_proof_for_a_loose_eps_that_nobody_asked_for_says_so(cli):
    cli("front", BI, "--eps", "1/2", "-o", "f.txt", "--proof", "p.json")
    assert "it is for eps = 1/2, not 0" in cli("check-proof", "p.json", "--front", "f.txt").out
