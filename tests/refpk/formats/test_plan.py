"""What is written for people: the sheet Plan, the ranges, and the words on a picture."""

import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import matplotlib
import numpy
import openpyxl
import pytest

import refpk
import verify
from tests.refpk.formats.test_rules import FLAGS
from tests.refpk.formats.test_rules import TABLE as RULED
from tests.support import REFPK, ROOT

FIXTURES = ROOT / "tests" / "fixtures"
TABLE = "Project,Cost,NPV,CO2\nDam,10000000,30000000,0\n=Wind,10000000,0,9000000\n"
READING = ["--capacity", "15,000,000", "--column", "weight=2", "--column", "profit=3"]
WORDS = ["p.csv", *READING, "--column", "slope=4", "--from", 0, "--to", 10]


@pytest.fixture(autouse=True)
def projects(cli):
    Path("p.csv").write_text(TABLE)


def plan_of(path):
    """Return the sheet's sentences as one text, and its other rows by their first cells."""
    rows = list(openpyxl.load_workbook(path)["Plan"].values)
    top = next(k for k, row in enumerate(rows) if row[1] is not None)
    cells = ([cell for cell in row if cell is not None] for row in rows[top:])
    return " ".join(row[0] for row in rows[:top]), [row for row in cells if row]


def edit(path, old, new):
    book = openpyxl.load_workbook(path)
    cell = next(cell for row in book["Plan"].rows for cell in row if old(cell.value))
    cell.value = new
    book.save(path)
    return cell


def test_the_plan_has_a_row_and_a_column_for_each_portfolio(cli):
    cli("solve", *WORDS, "-o", "a.xlsx", "--lambda-name", "price")
    text, rows = plan_of("a.xlsx")
    assert "For every price from 0 to 10, the portfolio listed for that price is the best" in text
    assert "has certified" in text and "“NPV”, plus price times the sum of “CO2”" in text
    assert rows[0] == ["Number", "Project", "Cost", "NPV", "CO2", "Portfolio 1", "Portfolio 2"]
    assert rows[2] == ["Limit", 15_000_000]
    assert rows[4] == [2, 3.33333333333, 10, 30_000_000, 90_000_000, 10_000_000, 0, 9_000_000]
    book = openpyxl.load_workbook("a.xlsx")
    marks = {row[1]: row[-2:] for row in book["Plan"].values}
    assert (marks["Dam"], marks["=Wind"]) == (("●", None), (None, "●"))
    assert {cell.data_type for row in book["Plan"].rows for cell in row} == {"s", "n"}
    assert cli("certify", *WORDS, "--front", "a.xlsx").status == 0


def test_the_plan_for_a_board(cli):
    Path("p.csv").write_text("Capital plan\n" + RULED.replace(",Must,", ",Owner,"))
    flags = [flag.replace("required=Must", "name=Project") for flag in FLAGS]
    cli("convert", "p.csv", *flags, "-o", "p.json")
    cli("solve", "p.json", "-o", "a.xlsx")
    text, rows = plan_of("a.xlsx")
    assert text.startswith("Capital plan This portfolio is the best possible")
    assert "1 group of alternatives and 3 dependencies" in text
    assert "Left out: the column “Owner”." in text
    assert rows[0] == [
        "ID",
        "Project",
        "Y1",
        "Y2",
        "Gain",
        "Option",
        "After",
        "Owner",
        "Portfolio 1",
    ]
    assert rows[2:4] == [["Limit", 10, 6], [1, 5, 4, 10]]  # P1 and P4.
    assert rows[5] == ["P1", "Boiler, Leeds", 4, 1, 9, "Heat", "●"]
    assert ["Option: Heat (at most one of P1, P2)"] in rows
    book = openpyxl.load_workbook("a.xlsx")
    sheet = book.active
    assert (book.sheetnames[1], sheet.title, sheet.freeze_panes) == ("Plan", "Plan", "F7")
    assert (sheet.print_title_rows, sheet.page_setup.fitToWidth) == ("$6:$6", 1)
    assert cli("certify", "p.json", "a.xlsx")[::2] == (0, "")


def test_no_remark_or_title_keeps_the_plan_from_being_written(cli):
    Path("p.csv").write_text(f"=A\x07\nw,profit,Note\n1,1,\x0b{'x' * 40_000}\n")
    assert cli("solve", "p.csv", "--capacity", 1, "-o", "a.xlsx").status == 0
    title = openpyxl.load_workbook("a.xlsx")["Plan"]["A1"]
    assert (title.value.strip(), title.data_type) == ("=A", "s")


def test_the_plan_claims_no_more_than_its_verdict():
    instance = refpk.Instance(1, [(1, 3, 0), (1, 0, 1)])
    answer = refpk.Answer([refpk.Piece(0, 9, [0])], eps=0)

    def text(verdict):
        refpk.write(answer, "a.xlsx", instance=instance, verdict=verdict)
        return plan_of("a.xlsx")[0]

    narrow = text(verify.certify(instance, answer, "1/3", lo=0, hi=4))
    assert "from 0 to 4, this portfolio earns at least 66.66% of" in narrow
    assert "This claim is false: For every λ" in text(verify.certify(instance, answer, lo=0, hi=9))
    assert "This is not certified." in text(None)


def test_no_share_is_promised_of_a_negative_optimum(cli):
    costs = [(0, -10, -1), (0, -2, -3)]
    refpk.write(refpk.Instance(0, costs, constraints=[{"at_least": 1}]), "c.json")
    ran = cli("solve", "c.json", "--from", 0, "--to", 10, "--max-pieces", 1, "-o", "a.xlsx")
    assert "falls short by at most 3/5 of the optimum's absolute value" in ran.out  # 32 for 20.
    assert "by at most 60% of that one's profit or loss" in plan_of("a.xlsx")[0]


def test_the_plans_eps_is_read_back_and_an_edit_is_named(cli):
    cli("solve", *WORDS, "--max-pieces", 1, "-o", "a.xlsx")
    ran = cli("certify", *WORDS, "a.xlsx", "--json")
    assert (ran.status, ran.json["eps"], "Plan" in ran.err) == (0, "2/3", False)
    assert cli("plot", *WORDS, "a.xlsx", "-o", "a.png", "--json").json["verdict"] == "certified"
    edit("a.xlsx", lambda value: value == "2/3", 0.5)
    book = openpyxl.load_workbook("a.xlsx")
    book["Plan"].insert_rows(1)
    book["Plan"].title = "For the board"
    book.save("a.xlsx")
    ran = cli("certify", *WORDS, "a.xlsx")
    assert ran.status == 1 and "'For the board' differs" in ran.err


@pytest.mark.parametrize("old", ["Dam", 0, 10_000_000, 15_000_000, "●"])
def test_a_changed_name_or_figure_in_the_plan_is_named(old, cli):
    cli("solve", *WORDS, "-o", "a.xlsx")
    cell = edit("a.xlsx", lambda value: value == old, 7)
    where = f"row {cell.row}" if old == "Dam" else f"cell {cell.coordinate}"
    assert f"first in {where}. That page is not certified" in cli("certify", *WORDS, "a.xlsx").err


@pytest.mark.parametrize(("old", "new"), [("Yes", None), ("P4", "P1"), ("Option: Heat", "Any")])
def test_a_changed_rule_in_the_plan_is_named(old, new, cli):
    Path("p.csv").write_text(RULED)
    cli("convert", "p.csv", *FLAGS, "--capacity", "Gain=15", "-o", "p.json")
    cli("solve", "p.json", "-o", "a.xlsx")
    assert cli("certify", "p.json", "a.xlsx")[::2] == (0, "")
    sheet = openpyxl.load_workbook("a.xlsx")["Plan"]
    cells = (cell for column in sheet.columns for cell in column)
    *_, cell = (cell for cell in cells if str(cell.value).startswith(old))
    cell.value = new
    sheet.parent.save("a.xlsx")
    assert f"first in cell {cell.coordinate}." in cli("certify", "p.json", "a.xlsx").err


def test_a_plan_judged_beyond_its_range_gets_a_hint(cli):
    cli("solve", *WORDS, "-o", "a.xlsx")
    ran = cli("certify", *WORDS[:-4], "a.xlsx", "--json")
    assert ran.status == 1 and ran.json["hint"].endswith("give --from 0 and --to 10.")
    apart = refpk.Answer([refpk.Piece(0, 1, [0]), refpk.Piece(2, 3, [0])])
    assert verify.certify(refpk.Instance(1, [(1, 1, 0)]), apart).hint is None


def test_an_edit_of_a_plan_in_its_first_layout_is_named(cli):
    shutil.copy(FIXTURES / "answer-1-plan.xlsx", "a.xlsx")
    edit("a.xlsx", lambda value: value == "●", None)
    assert "are marked" in cli("certify", FIXTURES / "instance-1.json", "a.xlsx").err


def test_ranges_as_a_table_and_as_json(cli):
    cli("ranges", *WORDS, "-o", "r.xlsx", "--lambda-name", "Price")
    header, dam, _ = openpyxl.load_workbook("r.xlsx").active.values
    assert header[:4] == ("Project", "item", "Price from", "Price to")
    assert dam == ("Dam", 0, 0, 3.33333333333, 0, "10/3")
    ran = cli("ranges", *WORDS, "--items", "Dam", "-o", "r.json", "--json")
    assert Path("r.json").read_text() == ran.out and ran.json["ranges"] == [["0", "10/3"]]


def test_a_picture_has_the_users_words_and_whole_amounts():
    frame = {"Cost": [1, 1], "NPV": [3 * 10**7, 0], "CO2": [0, 9 * 10**6]}
    instance = refpk.Instance.from_frame(frame, 1, columns={"weight": 1, "profit": 2, "slope": 3})
    with matplotlib.rc_context({"text.usetex": True}):
        figure = refpk.plot(instance, lo=0, hi=10, lambda_name="Price ($) in $")
        figure.draw_without_rendering()
    above, below = figure.axes
    assert (above.get_ylabel(), below.get_xlabel()) == ("NPV + λ · CO2", "Price ($) in $")
    assert "50,000,000" in [label.get_text() for label in above.get_yticklabels()]


def test_a_picture_of_a_negative_optimum():
    instance = refpk.Instance(0, [(0, -10, 0), (0, -2, -2)], constraints=[{"at_least": 1}])
    answer = refpk.Answer([refpk.Piece(0, 5, [1])])
    above, below = refpk.plot(instance, answer, "1/4", lo=0, hi=5, hull=True).axes[::2]
    floor = next(line for line in above.lines if line.get_label() == "p* − ε·|p*|")
    assert (floor.get_ydata()[0], floor.get_ydata()[-1]) == (-2.5, -12.5)
    assert numpy.nanmin(below.lines[0].get_ydata()) == 0.8  # It costs 12, where 10 would do.


def test_plot_ignores_the_backend_of_a_notebook_and_latex():
    Path("matplotlibrc").write_text("text.usetex: True\n")
    settings = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run([*REFPK, "plot", *map(str, WORDS), "-o", "a.pdf"], env=settings, check=True)
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_a_name_like_an_escape_stays_as_it_is():
    instance = refpk.Instance(1, [(1, 1, Fraction(1, 3), "lot_x0041_x0042_")])
    refpk.write(instance, "i.xlsx")
    assert refpk.read("i.xlsx") == instance
