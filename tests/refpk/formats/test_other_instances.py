"""Instances as people really have them. All the cases hold one instance, or its first objective."""

import csv
import gzip
import io
import lzma
import zipfile
from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats import files
from refpk.formats.instances.layout import Layout, Words
from tests.support import CASES, awkward, line, packings

WEIGHTS, FIRST, SECOND = [12, 7, 20, 5, 11], [31, 17, 44, 9, 26], [5, 38, 12, 41, 20]
BOTH, FLAT = (Instance(30, zip(WEIGHTS, FIRST, slopes)) for slopes in (SECOND, [0] * 5))
LP = (CASES / "instances/model.lp").read_text()
MOP = (CASES / "instances/model.mop").read_text()


def nameless(instance):
    return Instance(instance.capacity, [(i.weight, i.intercept, i.slope) for i in instance.items])


@pytest.mark.parametrize(
    ("name", "layout", "expected"),
    [
        ("n-rows-w-p1-p2-capacity.txt", "n (weight intercept slope) capacity", BOTH),
        ("capacity-then-count.txt", "capacity n (profit weight)", FLAT),
        ("rows-profits-then-weights.txt", "n capacity (profit) (weight)", FLAT),
        ("n-1-m-rows.dat", "n _ _ (intercept) (slope) (weight) capacity", BOTH),
        ("orlib-one-constraint.txt", "_ n _ _ (profit) (weight) capacity", FLAT),
    ],
)
def test_a_refusal_counts_the_values_and_names_the_option(name, layout, expected):
    count = len((path := CASES / "instances" / name).read_text().split())
    with pytest.raises(InputError, match=f"It has {count} values.*with layout,"):
        refpk.read(path)
    assert refpk.read(path, layout=layout) == expected


@pytest.mark.filterwarnings("error")
def test_a_guessed_layout_is_named_and_a_stated_one_is_not():
    path = CASES / "instances/weight-then-profit.txt"
    with pytest.warns(UserWarning, match="rows of profit weight.*with layout;"):
        assert refpk.read(path) == refpk.read(path, format="plain") != FLAT
    assert refpk.read(path, layout="n capacity (weight profit)") == FLAT


def test_a_guess_must_agree_with_the_line_breaks(read):
    assert refpk.read(CASES / "tables/n-2-1-capacity-rows.dat") == BOTH
    rows = "".join(f"{k} {k + 1} {k + 2}\n" for k in range(6))
    for text in (f"6 2 1\n{rows}9\n", f"6\n2\n1\n9\n{rows}"):
        with pytest.raises(InputError, match="line breaks do not agree"):
            read(text)
    wrapped = read("4 2 1\n1 2 3\n4\n5 6 7\n8\n1 1 1\n1\n9\n")
    assert wrapped == Instance(9, [(1, k, k + 4) for k in (1, 2, 3, 4)])


def test_a_layout_takes_commas_only_as_the_sole_separator(read):
    options = {"layout": "(weight profit)", "capacity": 30}
    assert refpk.read(CASES / "tables/headerless.csv", **options) == FLAT
    for text in ("1,5 2,5\n", "1,,2\n3,,4\n", "1,5;2,5\n"):
        with pytest.raises(InputError):
            read(text, **options)


def test_wrong_types_say_what_was_expected(tmp_path):
    for call in (
        lambda: refpk.write(5, tmp_path / "i.json"),
        lambda: refpk.write(BOTH, None),
        lambda: refpk.read(None),
        lambda: refpk.read("i.csv", objectives=2),
        lambda: refpk.read(CASES / "tables/projects.csv", columns=["weight"]),
        lambda: refpk.read_answer(5),
        lambda: refpk.read_answer("a.json", instance=5),
        lambda: Instance(5, 7),
        lambda: Instance.from_columns(5, 1, 2),
        lambda: Instance.from_frame(7, 5),
    ):
        with pytest.raises(InputError, match=r"is of type .*; expected"):
            call()


@pytest.mark.parametrize(
    "layout", ["(_ slope weight intercept) capacity", "1 capacity / (weight) (intercept slope) n _"]
)
def test_a_layout_reads_what_it_writes(layout):
    for instance in map(awkward, range(30)):
        assert (
            Layout.read(layout).instance(Words(Layout.read(layout).written(instance))) == instance
        )


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("1 5\n1 1\n9", "n capacity (profit weight)", "line 3: '9' comes after the end"),
        ("2 5\n1 1", "n capacity (profit weight)", "has 4 numbers.*takes 6"),
        ("5\n1 1\n1", "capacity (profit weight)", "has 4 numbers"),
        ("5\n1 -1", "capacity (profit weight)", "line 2: weight is -1"),
        ("5 2\n1 1", "capacity 1 (profit weight)", "line 1: expected 1"),
        ("1 1", "(profit weight)", "give one with capacity"),
        ("1", "n (profit wieght)", "'wieght' is unknown"),
        ("1", "n (profit weight", "parentheses"),
        ("1", "n weight (profit)", "weight must stand in"),
        ("1", "n (profit intercept weight)", "intercept twice"),
    ],
)
def test_what_a_layout_lets_us_check(text, layout, message, read):
    with pytest.raises(InputError, match=message):
        read(text, layout=layout)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("model.lp", FLAT),
        ("model.mop", BOTH),
        ("arrays.json", FLAT),
        ("value-weight.csv", FLAT),
        ("two-profits.csv", BOTH),
    ],
)
def test_the_other_formats_packed_or_not(name, expected, read):
    data = (CASES / "instances" / name).read_bytes()
    for pack in (bytes, gzip.compress, lzma.compress):
        assert nameless(read(pack(data), capacity=30)) == expected


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_the_size_limit_counts_what_is_unpacked(pack, read, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 10**5)
    with pytest.raises(InputError, match="unpacks to is too large"):
        read(pack(b" " * 10**7))
    with pytest.raises(InputError, match="cannot unpack it"):
        read(pack(LP.encode())[:-9])


@pytest.mark.parametrize(
    "text",
    [
        "\\* by PuLP *\\\nMaximize\nOBJ: 0.1 a + 2.5e1 b_1\nSubject To\n"
        "_C1: a + 3 b_1 <= 3.5\nBinaries\na\nb_1\nEnd\n",
        "MIN\n -.1a - 20 b_1\n - 5 b_1\nst\n -a -3b_1 >= -3.5\nbounds\n a <= 1\n"
        " 0 <= b_1 <= 1\ngeneral\n a b_1\nend",
        "*SENSE:Maximize\nNAME x\nROWS\n N o\n L c\nCOLUMNS\n M 'MARKER' 'INTORG'\n"
        " a o 0.1 c 1\n b_1 o 25 c 3\n M 'MARKER' 'INTEND'\nRHS\n c 3.5\nBOUNDS\n"
        " UP B a 1\n UP B b_1 1\nENDATA\n",
    ],
)
def test_models_as_other_programs_write_them(text, read):
    assert read(text) == Instance("7/2", [(1, "1/10", 0, "a"), (3, 25, 0, "b_1")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace(" x3 x4\n", " x3\n"), "'x4' is continuous"),
        (LP.replace("Binary", "General"), "not bounded by 0 and 1"),
        (
            LP.replace("Binary", "Bounds\n x2 = 2\nBinary"),
            "neither 0 nor 1 is within the bounds of",
        ),
        (LP.replace("26 x4", "[ x4 ^ 2 ]"), "not linear"),
        (LP.replace("End", "SOS\n s: S1:: x0:1 x1:2\nEnd"), "special constraints"),
        (
            MOP.replace(" L  ROOM", "".join(f" N  {k}\n" for k in "CDEFG") + " L  ROOM"),
            "7 objectives",
        ),
        (MOP.replace("BV BOUND  x4", "UP BOUND  x4  1"), "'x4' is continuous"),
        (MOP.replace("x4  ROOM", "x4  RUM"), "'RUM' is not listed"),
    ],
    ids=lambda value: value[:25] if "\n" not in value else "",
)
def test_any_other_model_is_refused_by_name(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.filterwarnings("ignore:a model cannot take", "ignore:.*GLPK")
@pytest.mark.parametrize("suffix", [".lp", ".mps", ".mop"])
def test_models_read_back_and_highs_finds_our_optimum(suffix, tmp_path):
    highspy, path = pytest.importorskip("highspy"), tmp_path / f"model{suffix}"
    rows = [("2.5", "-0.125", 0, "end"), (0, 3, 0, "e1"), (4, "7.3", 0, "a b"), (3, 0, 0, "x")]
    named = Instance(9, [(2, 3, 0, "tent"), (8, 5, 0, "stove")])
    for instance in (BOTH, FLAT, Instance("6.5", rows), named, Instance(3, [])):
        refpk.write(instance, path)
        assert refpk.read(path) == (named if instance is named else nameless(instance))
        if instance.items and instance is not BOTH and suffix != ".mop":
            model = highspy.Highs()
            model.silent()
            assert model.readModel(str(path)) == model.run() == highspy.HighsStatus.kOk
            best = max(line(instance, items)[0] for items in packings(instance))
            assert model.getObjectiveValue() == pytest.approx(float(best))
    with pytest.raises(InputError, match="only decimals"):
        refpk.write(Instance(1, [(1, "1/3", 0)]), path)
    assert refpk.read(path) == Instance(3, [])


def test_a_workbook_as_a_person_makes_it(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book, path = openpyxl.Workbook(), tmp_path / "items.xlsx"
    book.active.append(["Notes, with no table"])
    for title, factor in (("May", 1), ("June", 2)):
        sheet = book.create_sheet(title)
        for row in (
            ["Our items"],
            [],
            ["Item", "Size", "Value"],
            ["'=a", 1.234, factor],
            [7, 2, "1/3"],
        ):
            sheet.append([None, *row])
        sheet.append([None, "Total", "=SUM(C4:C5)", "=SUM(D4:D5)"])
    book.save(path)
    with pytest.raises(InputError, match="with sheet='May' or sheet='June'"):
        refpk.read(path, capacity=3)
    with pytest.warns(UserWarning, match="line 6"):
        found = refpk.read(path, capacity=3, index=2)
    assert found == Instance(3, [("1.234", 2, 0, "'=a"), (2, "1/3", 0, "7")])


def test_a_workbook_that_we_write_holds_no_formula_and_no_rounded_number(tmp_path):
    openpyxl, path = pytest.importorskip("openpyxl"), tmp_path / "i.xlsx"
    refpk.write(Instance(5, [("0.5", 2**53 + 1, Fraction(1, 3), "=1+1")]), path)
    cells = [(cell.value, cell.data_type) for cell in openpyxl.load_workbook(path).active[2]]
    assert cells == [("=1+1", "s"), (0.5, "n"), ("9007199254740993", "s"), ("1/3", "s"), (5, "n")]
    assert b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("name", ["＝1+1", "a;=1+1", "a\t+1", 'a;"@b', "a\n-1", "a,＋1"])
def test_no_way_of_splitting_a_table_finds_a_formula(name, tmp_path):
    instance = Instance(1, [(1, 1, 1, name)])
    for value in (instance, refpk.solve(instance, lo=0)):
        refpk.write(value, tmp_path / "t.csv", instance=instance)
        text = (tmp_path / "t.csv").read_text("utf-8-sig")
        for delimiter in ",;\t":
            cells = [c for row in csv.reader(io.StringIO(text), delimiter=delimiter) for c in row]
            assert not any(cell.lstrip(' "').startswith(tuple("=+-@＝＋")) for cell in cells)
