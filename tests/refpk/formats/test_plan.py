"""What is written for people: the sheet Plan, the ranges, and the words on a picture."""

import os
import subprocess
from fractions import Fraction
from pathlib import Path

import matplotlib
import openpyxl
import pytest

import refpk
from tests.support import REFPK

TABLE = "Project,Cost,NPV,CO2\nDam,10000000,30000000,0\n=Wind,10000000,0,9000000\n"
READING = ["--capacity", "15,000,000", "--column", "weight=2", "--column", "profit=3"]
WORDS = ["p.csv", *READING, "--column", "slope=4", "--from", 0, "--to", 10]


@pytest.fixture(autouse=True)
def projects(cli):
    Path("p.csv").write_text(TABLE)


def test_the_plan_has_a_column_for_each_piece(cli):
    cli("solve", *WORDS, "-o", "a.xlsx", "--lambda-name", "Price")
    book = openpyxl.load_workbook("a.xlsx")
    rows = {label: rest for label, *rest in book["Plan"].values}
    assert rows["This guarantee is"][0] == "certified"
    assert rows["Price to"][1:] == [3.33333333333, 10]
    assert rows["Profit at its end"][1:] == [30_000_000, 90_000_000]
    assert rows["Total Cost"][1:] == [10_000_000, 10_000_000]
    assert (rows["Dam"], rows["=Wind"]) == ([0, "●", None], [1, None, "●"])
    assert {cell.data_type for row in book["Plan"].rows for cell in row} == {"s", "n"}
    assert cli("certify", *WORDS, "--front", "a.xlsx").status == 0


def test_the_plans_eps_is_read_back_and_an_edit_is_named(cli):
    cli("solve", *WORDS, "--max-pieces", 1, "-o", "a.xlsx")
    ran = cli("certify", *WORDS, "a.xlsx", "--json")
    assert (ran.status, ran.json["eps"], "Plan" in ran.err) == (0, "2/3", False)
    assert cli("plot", *WORDS, "a.xlsx", "-o", "a.png", "--json").json["verdict"] == "certified"
    book = openpyxl.load_workbook("a.xlsx")
    book["Plan"].cell(book["Plan"].max_row, 3).value = "x"
    book["Plan"]["B1"] = 0.5
    book["Plan"].insert_rows(1)
    book["Plan"].title = "For the board"
    book.save("a.xlsx")
    ran = cli("certify", *WORDS, "a.xlsx")
    assert ran.status == 1 and "'For the board', which differ" in ran.err


@pytest.mark.parametrize("old", ["Dam", 0, 10_000_000])
def test_a_changed_name_or_figure_in_the_plan_is_named(old, cli):
    cli("solve", *WORDS, "-o", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    cells = (cell for row in book["Plan"].iter_rows(min_row=2) for cell in row)
    next(cell for cell in cells if cell.value == old).value = 7
    book.save("a.xlsx")
    assert "which differ" in cli("certify", *WORDS, "a.xlsx").err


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


def test_plot_ignores_the_backend_of_a_notebook_and_latex():
    Path("matplotlibrc").write_text("text.usetex: True\n")
    settings = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run([*REFPK, "plot", *map(str, WORDS), "-o", "a.pdf"], env=settings, check=True)
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_a_name_like_an_escape_stays_as_it_is():
    instance = refpk.Instance(1, [(1, 1, Fraction(1, 3), "lot_x0041_x0042_")])
    refpk.write(instance, "i.xlsx")
    assert refpk.read("i.xlsx") == instance
