import json
import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refpk
from refpk import InputError, Instance
from refpk.formats import files
from refpk.formats.answers.answer_json import answer_from
from refpk.formats.documents import parse
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.models.model_writer import mps_text
from refpk.formats.read_options import ReadOptions
from refpk.formats.reading import READERS, parse_instance, read_front
from tests.support import DATA, awkward, needs_data

ROWS = [(3, 10, -1), (2, 7, 4), (4, 1, 9)]
TWO, FLAT = Instance(5, ROWS), Instance(5, [(w, a, 0) for w, a, _ in ROWS])
ITEMS = [dict(zip(("weight", "intercept", "slope"), row)) for row in ROWS]
PISINGER = "knapPI_1\nn 3\nc 5\nz 17\ntime 0.00\n1,10,3,1\n2,7,2,1\n3,1,4,0\n-----\n\n"
SAMPLES = {
    "json": (json.dumps({"capacity": 5, "items": ITEMS}, indent=1), TWO),
    "csv": ("weight,intercept,slope,capacity\n3,10,-1,5\n2,7,4,\n4,1,9,\n", TWO),
    "mobkp": ("3 2\n5\n3 10 -1\n2 7 4\n4 1 9\n2\n17 3\n1 9\n", TWO),
    "voptlib": ("# N\n3\n# P\n2\n# K\n1\n\n10\n7\n1\n# 2\n-1\n4\n9\n\n3\n2\n4\n\n5\n", TWO),
    "slipped": ("# N3\n\n# P\n2\n# K\n1\n10 7 1\n-1 4 9\n3 2 4\n5\n", TWO),
    "tamby": ("2\n3\n5.0\n[[10.0,7.0,1.0],[-1.0,4.0,9.0]]\n[3.0,2.0,4.0]\n", TWO),
    "plain": ("3 5\n10 3\n7 2\n1 4\n", FLAT),
    "with-solution": ("3 5\n10 3\n7 2\n1 4\n1 1 0\n", FLAT),
    "two-line-head": ("3\n5\n\n10 3\n7 2\n1 4\n", FLAT),
    "jooken": ("3\n0 10 3\n1 7 2\n2 1 4\n5\n", FLAT),
    "pisinger": (PISINGER, FLAT),
    "lp": ("max\n 10 x0 + 7 x1 + x2\nst\n 3 x0 + 2 x1 + 4 x2 <= 5\nbin\n x0 x1 x2\nend\n", FLAT),
    "mps": (mps_text(TWO), TWO),
    "arrays": ('{"capacity": 5, "weights": [3, 2, 4], "profits": [[10, 7, 1], [-1, 4, 9]]}', TWO),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_layout_is_found_by_content_however_it_is_saved(name, read):
    text, expected = SAMPLES[name]
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        for end in ("\n", "\r\n", "\r"):
            assert read(text.replace("\n", end).encode(encoding)) == expected


@pytest.mark.parametrize(
    "name", ["json", "mobkp", "voptlib", "tamby", "plain", "jooken", "pisinger", "lp", "mps"]
)
@pytest.mark.filterwarnings("error", "ignore:.*the file's layout was guessed")
def test_a_cut_off_file_is_never_another_instance(name, read):
    text, expected = SAMPLES[name]
    refused = 0
    for length in range(len(text)):
        try:
            assert read(text[:length]) == expected, length
        except (InputError, UserWarning):
            refused += 1
    assert refused > len(text) * 0.7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"capacity": 1, "items": [{"weight": 1, "intercept": NaN, "slope": 0}]}', "item 0: int"),
        ('{"capacity": 1, "items": [{"weight": 1, "intercept": 1, "slop": 0}]}', 'mean "slope"'),
        ('{"capacity": 1, "items": [{"weight": 1, "intercept": 1}]}', '"slope" is missing'),
        ('{"capacity": 1, "items": [{"weight": true, "intercept": 1, "slope": 0}]}', "weight is"),
        ('{"capacity": 1, "capacity": 2, "items": []}', "appears twice"),
        ('{"capacity": 1e999999999, "items": []}', "limit on an exponent"),
        ('{"capacity": ' + "9" * 100_001 + ', "items": []}', "100,000 digits"),
        ('{"format": "refpk-instance/4"}', "refpk-instance/4.*upgrade"),
        ('{"format": "refpk-answer/1"}', "expected refpk-instance/1"),
        ('{"capacity": 1,\n "items": [', "line 2, column 12: the JSON is cut off"),
        ("[" * 100_000, "nested too deeply"),
        ("2 5\n1 1\n1 -3\n", "line 3: weight is -3"),
        ("1 5\n1 1\n2 2\n", "line 3: '2' comes after the end"),
        ("99999999999 5\n1 1\n", "1,000,000 items"),
        (PISINGER * 2, "2 instances; pick one with index"),
        ("1 7\n5\n1 2 3 4 5 6 7 8\n", "7 objectives are too many.*objectives="),
        ('// note\n{"capacity": 1}', "line 1, column 1: this is not valid JSON"),
        (" \n", "empty"),
        (b"PK\3\4rest", "save the sheet as CSV"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_named(text, message, read):
    with pytest.raises(InputError, match=f"file.*{message}"):
        read(text)


def test_options(read):
    assert read("1 3\n5\n1 2 3 4\n", objectives=(3, 1)) == Instance(5, [(1, 4, 2)])
    assert read(PISINGER + PISINGER.replace("c 5", "c 6"), index=2).capacity == 6
    assert read(SAMPLES["json"][0], capacity="1/2").capacity == Fraction(1, 2)
    with pytest.raises(InputError, match="line 2"):
        read(SAMPLES["plain"][0], format="mobkp", objectives=(1, 2))


def test_decimals_never_pass_through_a_float(read):
    capacity = read('{"capacity": 0.12345678901234567890123, "items": []}').capacity
    assert capacity == Fraction(12345678901234567890123, 10**23)


def test_an_oversize_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(files.MAX_BYTES + 1)
    with pytest.raises(InputError, match="256 MiB"):
        refpk.read(tmp_path / "huge")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx", ".csv.gz", ".json.xz"])
def test_what_is_written_reads_back(suffix, tmp_path):
    names = ["=1+1", "'=x", 'a,b\n"c"', "Größe 箱", "-", "Total", "# one", "12"]
    names += ["＝1+1", "a;=1+1", "a;'=1", "'＠b", "x,-y"]
    named = Instance("7/2", [(1, -(10**5000) - 1, Fraction(1, 10**4500), name) for name in names])
    for instance in [named, *map(awkward, range(40))]:
        refpk.write(instance, tmp_path / f"i{suffix}")
        assert refpk.read(tmp_path / f"i{suffix}") == instance
        refpk.write(answer := refpk.solve(instance), tmp_path / "a.json")
        assert refpk.read_answer(tmp_path / "a.json") == answer


def test_ends_under_other_names_do_not_make_a_bare_set():
    with pytest.raises(InputError, match="piece 0: the key 'start'"):
        answer_from({"pieces": [{"start": 0, "end": 1, "items": []}]})


@pytest.mark.parametrize(
    "text",
    ["17 3\n1 9\n", "z1,z2\n17,3\n1,9", "Front\nf1;f2\n17,0;3\n1;9\n", "2\n17\t3\n1.0 9 # x\n",
     "[[17, 3], [1, 9.0]]", "id,z2,z1\n5,3,17\n6,9,1\n", "x,17,3,\ny,1,9,\n", SAMPLES["mobkp"][0]],
)  # fmt: skip
def test_fronts(text, tmp_path):
    (tmp_path / "front").write_text(text)
    assert [p.line for p in read_front(tmp_path / "front", FrontOptions(TWO)).points] == [
        (17, 3),
        (1, 9),
    ]


@pytest.mark.parametrize("first", ["NaN,3", "n/a,3", "#N/A,3", "#DIV/0!,3", "about 17,3", ",3"])
def test_a_bad_first_point_is_no_header(first, tmp_path):
    (tmp_path / "front").write_text(f"z1,z2\n{first}\n1,9\n")
    with pytest.raises(InputError, match="line 2"):
        read_front(tmp_path / "front", FrontOptions(TWO))


def test_item_numbers_in_any_spelling():
    assert answer_from(parse('{"pieces": [{"items": [0, 1.0, "2"]}]}')).pieces[0].items == (0, 1, 2)


@needs_data
def test_the_public_quirks():
    assert len(refpk.read(DATA / "voptlib/2KP50-1B.dat").items) == 50
    assert refpk.read(DATA / "tamby/MOKP_p-2_n-200_1.dat").capacity == Fraction(9627, 2)
    first = refpk.read(DATA / "mobkp/three_objectives.in", objectives=(1, 3)).items[0]
    assert first == refpk.Item(196, 231, 187)


ANSWER = '{"eps": 0.1, "pieces": [{"from": "-inf", "to": 1, "items": [0], "slope": 2}]}'
SPLICES = st.sampled_from(
    [
        *'\n\t ,;"#-./0129e[]{}:\0²',
        "null",
        "NaN",
        "1e99999",
        "[]",
        "{}",
        "true",
        "slope",
        "9" * 5000,
    ]
)


@st.composite
def damaged(draw):
    text = draw(st.sampled_from([ANSWER, "17 3\n1,9\n", *(text for text, _ in SAMPLES.values())]))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = (
            text[:at] + draw(SPLICES | st.text(max_size=2)) + text[at + draw(st.integers(0, 9)) :]
        )
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), "replace")


@settings(max_examples=1000)
@given(data=damaged() | st.binary(max_size=40))
def test_any_bytes_give_a_value_or_our_own_error(data, tmp_path):
    (path := tmp_path / "file").write_bytes(data)
    readers = [
        lambda: answer_from(parse(files.decode(data))),
        lambda: read_front(path, FrontOptions(TWO)).points,
        *(
            lambda name=name: parse_instance(files.decode(data), name, ReadOptions(capacity=5))
            for name in (None, *READERS)
        ),
    ]
    for reader in readers:
        try:
            with warnings.catch_warnings(action="ignore"):
                assert isinstance(reader(), Instance | refpk.Answer | list)
        except InputError as error:
            assert "\n" not in str(error)
