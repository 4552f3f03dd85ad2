import io
import struct
import tracemalloc
import zipfile
from datetime import date
from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats import files
from tests.support import CASES

openpyxl = pytest.importorskip("openpyxl")
TABLES = CASES / "tables"


def saved(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def edited(data, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        assert any(old in source.read(name) for name in source.namelist())
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "cell"),
    [("formula-profits", "C2"), ("formula-weights", "B2"), ("formula-row", "A4")],
)
def test_a_formula_that_was_never_calculated(name, cell):
    with pytest.raises(InputError, match=f"cell {cell} was never calculated.*save it"):
        refpk.read(TABLES / f"{name}.xlsx", capacity=30)


@pytest.mark.parametrize(
    "rows",
    [
        [["w", "profit", "capacity"], [1, 2, "=1+1"]],
        [["w", "profit", "capacity", "name"], [1, 2, 3, '="a"']],
        [["w", "profit", "capacity", '="slope"'], [1, 2, 3, 4]],
    ],
)
def test_such_a_formula_is_no_capacity_name_or_heading(rows, read):
    with pytest.raises(InputError, match="never calculated"):
        read(saved(*rows))


def test_such_a_formula_is_no_end_of_a_piece(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(saved(["from", "to", "items"], [0, "=1/3", "1"]))
    with pytest.raises(InputError, match="B2 was never calculated"):
        refpk.read_answer(tmp_path / "a.xlsx")


def test_a_calculated_zero_is_a_zero(read):
    data = edited((TABLES / "formula-profits.xlsx").read_bytes(), b' fullCalcOnLoad="1"', b"")
    assert [item.intercept for item in read(data, capacity=30).items] == [0] * 5


@pytest.mark.parametrize("way", ["plain", "manual", "array", "given"])
def test_formulas_from_xlsxwriter(way, read):
    book = pytest.importorskip("xlsxwriter").Workbook(stream := io.BytesIO())
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["spare", "weight", "profit", "slope"])
    sheet.write_row(1, 0, [1, 2, 3, 4])
    if way == "manual":
        book.set_calc_mode("manual")
    if way == "array":
        sheet.write_array_formula("A2:B2", "{=C2:D2}")
    else:
        sheet.write_formula("B2", "=3+4", None, 7 if way == "given" else 0)
    book.close()
    if way == "given":
        with pytest.warns(UserWarning, match="'spare'"):
            assert read(stream.getvalue(), capacity=9) == Instance(9, [(7, 3, 4)])
    else:
        with pytest.raises(InputError, match="B2 was never calculated"):
            read(stream.getvalue(), capacity=9)


def test_a_double_is_read_as_it_is_shown(read):
    instance = refpk.read(TABLES / "noise.xlsx")
    assert instance.items[0].weight == instance.capacity == Fraction(33, 10)
    data = saved(["w", "a", "b"], [1e-20, 1.2340000000000002, 1 / 3])
    assert read(data, capacity=1) == Instance(1, [("1e-20", "1.234", "0." + "3" * 15)])


def test_figures_beside_the_table(read):
    with pytest.warns(UserWarning, match="left out column 5 and line 3"):
        data = saved(["w", "a", "b"], [1, 2, 3, None, 9], [None] * 4 + ["=E2"])
        assert read(data, capacity=1) == Instance(1, [(1, 2, 3)])
    with pytest.warns(UserWarning, match="left out the column 'intercept'"):
        found = refpk.read(TABLES / "side-column.xlsx", capacity=30, columns={"profit": 6})
    assert [item.intercept for item in found.items] == [31, 17, 44, 9, 26]


def test_one_far_cell_does_not_blow_the_table_up(read):
    with pytest.raises(InputError, match="stretch it over 16,384 columns"):
        read(saved(["w", "a", "b"], {"XFD": 1}, *[[1, 2, 3]] * 700), capacity=1)


def test_other_sheets_are_named(read):
    book = openpyxl.load_workbook(io.BytesIO(saved(["w", "a", "b"], [1, 2, 3])))
    book.create_sheet("Notes").append(["More to come"])
    book.create_sheet("Old").sheet_state = "hidden"
    book.save(stream := io.BytesIO())
    with pytest.warns(UserWarning, match="the hidden sheet 'Old' and the sheet 'Notes'"):
        read(stream.getvalue(), capacity=1)


def test_an_understated_size_costs_no_memory(read):
    padded = edited(saved(["w", "a", "b"]), b"<Types", b" " * 50_000_000 + b"<Types")
    entry = padded.rindex(b"PK\1\2", 0, padded.rindex(b"[Content_Types].xml"))
    data = padded[: entry + 24] + struct.pack("<I", 1000) + padded[entry + 28 :]
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="damaged"):
            read(data, capacity=1)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


def test_a_shared_string_counts_each_time(read, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    data = edited((TABLES / "formula-weights.xlsx").read_bytes(), b">a<", b">%s<" % (b"x" * 30_000))
    rows = b'<row><c t="s"><v>4</v></c></row>' * 40
    with pytest.raises(InputError, match="unpacks to is too large"):
        read(edited(data, b"</sheetData>", rows + b"</sheetData>"), capacity=1)


@pytest.mark.parametrize("style", [14, 27, 31, 36, 50, 56, 58, 71, 81])
def test_no_built_in_date_format_gives_a_number(style, read):
    data = (CASES / "reading/date-builtin56.xlsx").read_bytes()
    with pytest.raises(InputError, match="weight is '2026-03-02', which is a date"):
        read(edited(data, b'numFmtId="56"', b'numFmtId="%d"' % style), capacity=9)


def test_a_date_in_either_calendar_names_an_item(read):
    assert refpk.read(CASES / "reading/name1904.xlsx", capacity=9).items[0].name == "2026-03-02"
    data = saved(["name", "weight", "profit"], [date(2026, 3, 2), 1, 2])
    assert read(data, capacity=9).items[0].name == "2026-03-02"


def test_dashes_under_the_headings():
    with pytest.warns(UserWarning, match="only dashes"):
        instance = refpk.read(CASES / "reading/units-dash.xlsx", capacity=13)
    assert refpk.solve(instance).pieces[0].intercept == 12 + 40


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<family val="2"', b'<family val="34"'),
        (b'<fills count="2">', b"<fills><fill/>"),
        (
            b"<pageMargins",
            b'<autoFilter ref="A1:C2"><filterColumn colId="x"/></autoFilter><pageMargins',
        ),
        (b"<pageMargins", b'<hyperlinks><hyperlink ref="A1:XFD1048576"/></hyperlinks><pageMargins'),
    ],
)
def test_an_ornament_that_openpyxl_cannot_take_does_no_harm(old, new, read):
    data = edited(saved(["w", "a", "b"], [1, 2, 3]), old, new)
    assert read(data, capacity=1) == Instance(1, [(1, 2, 3)])


def test_merged_cells_count_toward_the_limit(read):
    merge = b'</sheetData><mergeCells><mergeCell ref="A9:XFD1048576"/></mergeCells>'
    with pytest.raises(InputError, match="too large"):
        read(edited(saved(["w", "a", "b"], [1, 2, 3]), b"</sheetData>", merge), capacity=1)


def test_formulas_added_to_our_own_table_are_no_item(read):
    header = ["name", "weight", "intercept", "slope", "capacity"]
    sums = ["Total", *(f"=SUM({k}2:{k}3)" for k in "BCDE")]
    data = saved(header, ["p", 1, 2, 3, 9], ["q", 4, 5, 6], sums)
    with pytest.warns(UserWarning, match="line 4 has formulas.*was skipped"):
        assert len(read(edited(data, b"<v />", b"<v>9</v>")).items) == 2


@pytest.mark.filterwarnings("error")
def test_a_workbook_with_charts_a_table_and_comments(read):
    book = pytest.importorskip("xlsxwriter").Workbook(stream := io.BytesIO())
    sheet = book.add_worksheet("Items")
    headings = [{"header": title} for title in ("name", "weight", "profit")]
    sheet.add_table("A1:C3", {"columns": headings, "data": [["p", 1, 2], ["q", 3, 4]]})
    sheet.write_comment("B2", "checked")
    sheet.write_url("A3", "internal:Items!A1", string="q")
    sheet.conditional_format("B2:B3", {"type": "data_bar"})
    sheet.repeat_rows(0)
    book.define_name("Costs", "=Items!$B$2:$B$3")
    charts = [book.add_chart({"type": "bar"}) for _ in range(2)]
    for chart in charts:
        chart.add_series({"values": "=Items!$B$2:$B$3"})
    sheet.insert_chart("F2", charts[0])
    book.add_chartsheet().set_chart(charts[1])
    book.close()
    assert read(stream.getvalue(), capacity=9) == Instance(9, [(1, 2, 0, "p"), (3, 4, 0, "q")])
