"""Sheets and tables as people keep them, and the options that say where the table is."""

import csv
import io
import re
import warnings
from datetime import date
from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.reading import read_front
from tests.refpk.formats.test_workbooks import edited, saved
from tests.support import CASES

openpyxl = pytest.importorskip("openpyxl")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SHEETS = CASES / "sheets"
BI = refpk.read(CASES / "instances/bi.json")
PLANNER = {"columns": {"weight": "Cost", "profit": "Benefit", "slope": "CO2"}}
HEAD, ROWS = ["name", "weight", "profit"], [["p", 2, 7], ["q", 4, 1], ["r", 9, 5]]


def weights(instance):
    return [item.weight for item in instance.items]


def as_csv(*rows):
    csv.writer(stream := io.StringIO()).writerows(rows)
    return stream.getvalue()


def workbook(change=lambda sheet: None, **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "options", "expected", "notice"),
    [
        ("sheets.xlsx", PLANNER | {"sheet": "2027"}, [40, 10], "the sheet '2027' as the table"),
        ("sheets.xlsx", PLANNER | {"index": 2}, [50, 45], "the sheet '2028' as the table"),
        ("footnote.xlsx", PLANNER, [40, 10], "line 5 .*Source"),
        ("sections.xlsx", PLANNER, [40, 50, 10, 45], "lines 2 and 6 .*North"),
        ("units-row.xlsx", PLANNER, [40, 50, 10, 45], "line 2 .units"),
        ("title.xlsx", {"columns": {"weight": 2, "profit": 3}}, [40, 10], "lines 1 to 2"),
        ("hidden-row.xlsx", PLANNER | {"hidden": "skip"}, [40, 10, 45], "line 3 .hidden"),
        ("filtered.xlsx", {"hidden": "keep"}, [2, 3, 4], None),
        ("row-order.xlsx", {}, [2, 3, 4], None),
        ("strict.xlsx", {}, [2, 3, 4], None),
        ("fenced.csv", {}, [12, 7], None),
        ("sideways.csv", {}, [12, 7, 20, 5, 11], "stand in columns"),
    ],
)
def test_the_cases(name, options, expected, notice):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        assert weights(refpk.read(SHEETS / name, capacity=100, **options)) == expected
    assert [bool(re.search(notice, str(n.message))) for n in notices] == ([True] if notice else [])


@pytest.mark.parametrize(
    ("name", "options", "question"),
    [
        ("sheets/sheets.xlsx", PLANNER, "with sheet='2027' or sheet='2028'"),
        ("sheets/sheets.xlsx", {"sheet": "2029"}, "no sheet '2029'; the workbook has 'Read me'"),
        ("sheets/title.xlsx", {}, "2 'Cost', 3 'Benefit'"),
        ("sheets/hidden-row.xlsx", PLANNER, "line 3.*hidden='keep'.*hidden='skip'"),
        ("sheets/filtered.xlsx", {}, "filters out line 4"),
        ("sheets/merged.xlsx", {}, "merged cell B2:B3"),
        ("sheets/fenced.csv", {"sheet": "a"}, "sheet does not apply"),
        ("sheets/fenced.csv", {"cells": "C3:A1"}, "no range of cells"),
        ("instances/bi.json", {"cells": "1:2"}, "cells does not apply"),
        ("instances/orlib.txt", {}, "OR-Library needs format=.orlib"),
        ("models/two.mof.json", {}, "MathOptFormat"),
    ],
)
def test_a_question_names_the_true_cause(name, options, question):
    with pytest.raises(InputError, match=question):
        refpk.read(CASES / name, capacity=100, **options)


def test_escapes_in_names():
    items = refpk.read(SHEETS / "line-break.xlsx", capacity=1).items
    assert [item.name for item in items] == ["Wind\nfarm", "lot_x0041_", "ax005F_b"]


def test_a_layout_skips_words():
    layout = "n _ _ _ _ (intercept) (slope) (weight) _ capacity (_) (_)"
    assert refpk.read(CASES / "instances/words.fgt", layout=layout) == BI


def test_a_participatory_budget(read):
    text = (SHEETS / "town.pb").read_text()
    town = Instance(
        30, [(w, v, 0, str(k)) for k, w, v in zip(range(1, 6), weights(BI), (3, 2, 4, 1, 2))]
    )
    assert read(text) == town
    assert read(re.sub(r"(?m)^(\w+;\w+);\w+$", r"\1", text)) == town  # From the ballots.
    assert read(text.replace("budget;30", "budget;30,5")).capacity == Fraction(61, 2)
    with pytest.raises(InputError, match="does not count the 5 projects"):
        read(text.replace("budget;30", "budget;30\nnum_projects;6"))


@pytest.mark.parametrize(
    ("typed", "row", "expected"),
    [
        ("15,000,000", "1;2", 15_000_000),
        ("€ 15 000", "1;2", 15_000),
        ("15.000,5", "1;2", Fraction(30_001, 2)),
        ("1.500", "1;2", Fraction(3, 2)),
        ("1.500", "1.200,50;2", 1500),
        ("1,500", "1,200.50;2", 1500),
        ("1,500", "1,5;2", Fraction(3, 2)),
    ],
)
def test_a_capacity_is_typed_as_the_tables_numbers_are(typed, row, expected, read):
    assert read(f"weight;profit\n{row}\n", capacity=typed).capacity == expected


def test_a_capacity_that_nothing_settles(read):
    with pytest.raises(InputError, match="capacity is '1,500', which is ambiguous"):
        read("weight,profit\n1,2\n", capacity="1,500")
    assert read("weight,profit\n1,2\n", capacity="1,500", decimal=".").capacity == 1500


@pytest.mark.parametrize("row", [["s", 3, ""], ["s", "n/a", "TBD"], ["s", "3 kg", "5 EUR"]])
def test_a_faulty_first_item_is_no_row_of_units(row, read):
    with pytest.raises(InputError, match="line 2"):
        read(as_csv(HEAD, row, *ROWS), capacity=9)


@pytest.mark.parametrize("row", [["", "-", "-"], ["", "kg", "€000"], ["---", ":--", "--:"]])
@pytest.mark.parametrize("columns", [None, {"weight": 2, "profit": 3}])
def test_units_and_rules_under_the_headings(row, columns, read):
    head = ["Project", "Cost", "Gain"] if columns else HEAD
    assert weights(read(as_csv(head, row, *ROWS), capacity=9, columns=columns)) == [2, 4, 9]


def test_a_date_is_no_number(read):
    with pytest.raises(InputError, match="line 2: intercept is '2026-03-02"):
        read(saved(HEAD, ["p", 1, date(2026, 3, 2)]), capacity=9)


def test_a_hidden_column_is_mentioned_and_a_merged_title_is_harmless(read):
    def change(sheet):
        sheet.column_dimensions["C"].hidden = True
        sheet.merge_cells("A2:C2")

    with pytest.warns(UserWarning, match="'profit' is hidden"):
        assert weights(read(workbook(change, S=[HEAD, ["North"], *ROWS]), capacity=9)) == [2, 4, 9]


def test_a_dragged_formula_shows_a_subtotal(read):
    data = saved(HEAD, *ROWS, ["Total North", "=SUM(B2:B4)", "=COPY"], ["s", 1, 1])
    data = edited(data, b"<f>SUM", b'<f t="shared" si="0" ref="B5:C5">SUM')
    data = edited(data, b"<f>COPY</f>", b'<f t="shared" si="0"/>')
    assert weights(read(data, capacity=9)) == [2, 4, 9, 1]


def test_a_note_is_no_piece():
    answer = refpk.read_answer(SHEETS / "answer-note.csv", instance=BI)
    assert [piece.items for piece in answer.pieces] == [(0, 1, 4), (1, 3, 4)]


def test_answers_and_fronts_are_found_as_items_are(tmp_path):
    path, cover = tmp_path / "book.xlsx", [["Plan"], ["Budget", 30]]
    pieces = [
        ["from", "to", "intercept", "items"],
        [0, 1, 31, "0"],
        [1, 2, 31],
        [],
        ["Total", None, 62],
    ]
    path.write_bytes(workbook(Cover=cover, Pieces=[["Our answer"], *pieces]))
    assert [piece.items for piece in refpk.read_answer(path).pieces] == [(0,), ()]
    path.write_bytes(workbook(lambda sheet: sheet.merge_cells("D2:D3"), Pieces=pieces))
    with pytest.raises(InputError, match="merged cell D2:D3"):
        refpk.read_answer(path)
    points = [
        ["plan", "z2", "z1", "note"],
        [None, "t", "EUR"],
        ["A", 99, 52],
        ["B", 63, 74, "best"],
    ]
    path.write_bytes(workbook(Cover=cover, Front=[*points, ["Sum", "=SUM(B3:B4)", "=SUM(C3:C4)"]]))
    assert [point.line for point in read_front(path, FrontOptions(BI)).points] == [
        (52, 99),
        (74, 63),
    ]


SECOND = [["s", 5, 3], ["two\nlines", 6, 8], ["u", 7, 9]]
BESIDE = [[*a, None, *b] for a, b in zip([HEAD, *ROWS], [HEAD, *SECOND])]


@pytest.mark.parametrize("is_sheet", [False, True])
@pytest.mark.parametrize(
    ("rows", "tables"),
    [
        (
            [HEAD, *SECOND, [], ["Next year"], HEAD, *ROWS],
            {"1:4": [5, 6, 7], "7:10": [2, 4, 9], "1:10": [5, 6, 7, 2, 4, 9]},
        ),
        (BESIDE, {"A1:C4": [2, 4, 9], "E:G": [5, 6, 7]}),
        ([["Plan"], HEAD, *ROWS, [], ["Assumptions"], ["Interest", 0.05]], {"2:5": [2, 4, 9]}),
        ([HEAD, *ROWS, [], ["Year", "Price", "Tax"], [2027, 80, 19]], {"1:4": [2, 4, 9]}),
    ],
)
def test_a_table_among_others_is_asked_about_and_read_by_its_cells(rows, tables, is_sheet, read):
    data = workbook(Cover=[["Plan"]], Items=rows) if is_sheet else as_csv(*rows)
    with pytest.raises(InputError, match=r"with cells\."):
        read(data, capacity=9)
    assert {cells: weights(read(data, capacity=9, cells=cells)) for cells in tables} == tables


def test_a_sheet_is_named_in_any_case(read):
    data = workbook(Old=[HEAD, *ROWS], New=[HEAD, *SECOND])
    assert weights(read(data, capacity=9, sheet="new")) == [5, 6, 7]


def test_the_range_says_which_row_has_the_headings(read):
    text, columns = as_csv(["Project", "Cost", 2027], *ROWS), {"weight": 2, "profit": 3}
    with pytest.raises(InputError, match=r"line 1.*with cells\."):
        read(text, capacity=9, columns=columns)
    assert weights(read(text, capacity=9, columns=columns, cells="1:4")) == [2, 4, 9]
