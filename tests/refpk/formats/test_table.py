import csv
from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from tests.support import CASES

EXPECTED = Instance(50, [("5/2", 1200, -3, "café"), (4, "-1/4", 7, "b, c")])


@pytest.fixture
def read(tmp_path):
    def call(text, saved_as="utf-8", **options):
        (tmp_path / "items.csv").write_bytes(text.encode(saved_as))
        return refpk.read(tmp_path / "items.csv", capacity=50, **options)

    return call


@pytest.mark.parametrize(
    "text",
    [
        'name,weight,intercept,slope\ncafé,2.5,1200,-3\n"b, c",4,-0.25,7',
        "Item;W;A;B\r\ncafé;2,5;1200;−3\r\n\r\n;;;\r\nb, c;4;-0,25;7\r\n",
        "sep=;\nOur items, 2026\n\nSLOPE ;id; Profit;Weight (kg);name\n–3;1;1.200,00;2,500;café\n"
        "7;2;-,25;4;b, c\n",
        "name\tw\ta\tb\tremark\ncafé\t2.5\t1 200\t(3)\tx\nb, c\t4\t-1/4\t+7\n",
        ',name,w,a,b,\n,café,"2,5",1.2E3,-3,\n, "b, c",4,"-0,25",7,\n',
        'name,w,a,b\ncafé,２．５,1200,3-\n"b, c",4,-0.25,7\n',
        'name,w,a,b\ncafé,2.5,"1,200.00",-3\nname,w,a,b\n"b, c",4,-0.25,7\n',
    ],
)
def test_tables_as_people_save_them(text, read):
    assert read(text) == EXPECTED


def test_code_pages(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read("name;w;a;b\ncafé;2,5;1200;–3\nb, c;4;-0,25;7\n", "cp1252") == EXPECTED
    assert read("name,w,a,b\nящик,1,2,3\n", "cp1251", encoding="cp1251").items[0].name == "ящик"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('w,a,b\n1,2,3\n1,"1,234",3\n', "line 3: intercept is '1,234', which is ambiguous"),
        ('w,a,b\n1.5,"1,234",3\n', "line 2: .*ambiguous"),
        ("w;a;b\n1;1.234;3\n", "line 2: .*ambiguous"),
        ("title\n\nw,a,b\n1,,3\n", "line 4: intercept is empty"),
        ("w,a,b\n1,2\n", "line 2: slope is empty"),
        ("w,a,b\n1,2,5,3\n", "line 2: the row has more cells"),
        ("w,a,b\n-3,2,5\n", "line 2: weight is -3"),
        ("w,a,b\n1,#N/A,5\n", "line 2: intercept is '#N/A'"),
        ('w,a,b,name\n1,2,3,"cut\n4,5,6,x\n', "line 2: a quoted cell"),
        ("weight,profit,slpoe\n1,2,3\n", "no column gives the slope.*'slpoe'"),
        ("wieght,profit,slope\n1,2,3\n", "no column gives the weight.*'wieght'"),
        ("weight,proft,slope\n1,2,3\n", "no column gives the intercept.*'proft'"),
        ("w,a,profit,b\n1,2,3,4\n", "both give the intercept"),
        ("1,2,3\n4,5,6\n", "no header row"),
    ],
)
def test_nothing_is_guessed(text, message, read):
    with pytest.raises(InputError, match=f"items.csv.*{message}"):
        read(text)


def test_a_column_of_remarks_leaves_no_doubt_of_the_slope(read):
    assert read("value,weight,Remarks\n2,1,good\n") == Instance(50, [(1, 2, 0)])


def test_the_decimal_mark_can_be_named(read):
    text = "w;a;b\n1;1,234;0\n"
    assert read(text, decimal=",").items[0].intercept == Fraction(1234, 1000)
    assert read(text, decimal=".").items[0].intercept == 1234


def test_profits_alone_are_an_ordinary_knapsack(read):
    assert read("weight,profit\n1,2\n") == Instance(50, [(1, 2, 0)])


def test_a_row_of_totals_is_no_item(read):
    with pytest.warns(UserWarning, match="line 4 holds the totals"):
        assert len(read("name,w,a,b\nx,1,2,3\ny,1,1,1\nTotal,2,3,4\n").items) == 2


def test_an_answers_table_holds_no_formula(tmp_path):
    instance = Instance(1, [(1, 3, -1, "=cmd()"), (1, 0, 1, "@x")])
    refpk.write(refpk.solve(instance), tmp_path / "a.csv", instance=instance)
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row[:6] for row in rows] == [
        ["from", "to", "intercept", "slope", "items", "names"],
        ["'-inf", "'3/2", "3", "-1", "0", "'=cmd()"],
        ["'3/2", "'inf", "0", "1", "1", "'@x"],
    ]
    assert [row[6:] for row in rows[1:]] == [["", "1.5", "3", "-1"], ["1.5", "", "0", "1"]]


HEAD, BODY = (
    "name,w,a,b\n",
    "tent,20,60,-10\nstove,10,25,5\ncamera,15,-10,30\nrope,10,30,-5\nradio,25,20,20\n",
)
NAMELESS = "w,a,b\n" + "".join(row.partition(",")[2] + "\n" for row in BODY.splitlines())


@pytest.mark.parametrize(
    ("name", "items"), [("average-row", 5), ("rounded-total", 3), ("unlabelled-total", 5)]
)
def test_the_cases_summary_rows(name, items):
    with pytest.warns(UserWarning, match="was skipped"):
        assert len(refpk.read(CASES / f"tables/{name}.csv", capacity=30).items) == items


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "TOTAL:,80,125,40\n" + BODY,
        HEAD + ",80,125,40\n" + BODY,
        HEAD + BODY + "Sum,80,125,40\nMean,16.0,25,8\n",
        HEAD + BODY + ",80,125,40\n,16,25,8\n",
        HEAD + BODY + "Total,80,,\n",
        HEAD + BODY + "Total of all items,80,125,40\n",
        HEAD + BODY.replace("camera", "Subtotal,30,85,-5\ncamera"),
        NAMELESS + "Total,125,40\n",
    ],
)
def test_a_summary_is_skipped_with_a_warning(text, read):
    with pytest.warns(UserWarning, match="was skipped"):
        assert [item.weight for item in read(text).items] == [20, 10, 15, 10, 25]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + BODY + "Total,55,105,20\n",
        HEAD + BODY + ",55,105,20\n",
        HEAD + BODY + "Yhteensä,80,125,40\n",
        HEAD + "Average,1,2,3\n" + BODY,
        NAMELESS + "80,125,40\n",
        NAMELESS + "80,120,40\n",
        NAMELESS + "16,25,8\n",
    ],
)
def test_a_row_that_may_be_either_is_refused_until_the_user_says(text, read):
    with pytest.raises(InputError, match=r"line [27].*summary_rows='keep'"):
        read(text)
    with pytest.warns(UserWarning, match="was skipped"):
        assert len(read(text, summary_rows="skip").items) == 5
    assert len(read(text, summary_rows="keep").items) == 6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        HEAD + BODY + "Max,3,2,1\n",
        HEAD + BODY + "Median strip,3,2,1\n",
        HEAD + BODY + "SD card,3,2,1\n",
        HEAD + BODY + ",3,2,1\n",
        "w,a,b\n" + "1,2,3\n" * 6,
        "w,a,b\n" + "".join(f"{2**k},{2**k},0\n" for k in range(6)),
    ],
)
def test_ordinary_items_raise_no_suspicion(text, read):
    assert len(read(text).items) == 6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [None, "both"])
def test_a_table_that_we_wrote_opens_whole(name, tmp_path):
    instance = Instance(9, [(1, 2, 3, "a"), (1, 1, 1, "b"), (2, 3, 4, name)])
    refpk.write(instance, path := tmp_path / "t.csv")
    assert refpk.read(path) == instance
    path.write_text(path.read_text() + "Total,4,6,8,\n")
    with pytest.warns(UserWarning, match=r"line 5.*kept as an item"):
        refpk.read(path)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("size,value,id", (1, 2, 0)),
        ("Weight,Profit 2,Profit 1", (1, 3, 2)),
        ("weight,profit,slope,size,value", (1, 2, 3)),
    ],
)
def test_the_usual_headers(header, expected, read):
    row = ",".join("12345"[: header.count(",") + 1])
    assert read(f"{header}\n{row}\n") == Instance(50, [expected])


@pytest.mark.parametrize("header", ["weight,size,value", "weight,profit,value", "w,p1,v1,p2"])
def test_headers_that_leave_a_doubt(header, read):
    with pytest.raises(InputError, match=r"no column gives the slope|could all give the intercept"):
        read(f"{header}\n1,2,3\n")


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["ÉÈÀ", "§¶±·«»", "€€€ ×µ²", "x\x07\x01y"])
def test_a_name_that_looks_like_no_prose_is_decoded_rightly(name, encoding, read):
    assert read(f"name,w,a,b\n{name},1,2,3\n", encoding).items[0].name == name


@pytest.mark.parametrize("name", ["tent\0", "tent\0\0"])
def test_a_stray_nul_makes_no_utf_16(name, read):
    with pytest.raises(InputError, match="NUL"):
        read(f"name,w,a,b\n{name},1,2,3\n\n")


def test_a_byte_order_mark_counts_before_the_code_page(read):
    for saved_as in ("utf-8-sig", "utf-16", "cp1251"):
        assert read("name,w,a,b\nящик,1,2,3\n", saved_as, encoding="cp1251").items[0].name == "ящик"


def test_a_total_of_every_column_of_our_own_table_is_mentioned(read):
    text = "name,weight,intercept,slope,capacity\na,1,2,3,9\nb,1,1,1,\nTotal,2,3,4,9\n"
    with pytest.warns(UserWarning, match="line 4 holds the totals.*kept as an item"):
        assert len(read(text).items) == 3


def test_prose_is_no_empty_table(read):
    with pytest.raises(InputError, match="weight is 'and'"):
        read("some words here\nmore of them\nand the last\n", columns={"weight": 1, "profit": 2})
