"""Files with more than two objectives."""

import json
from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.reading import read_front
from tests.support import DATA, ROOT, needs_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIXTURES = ROOT / "tests" / "fixtures"
THREE = Instance(5, [(3, 10, (-1, 6)), (2, 7, (4, 8))])
SAMPLES = [
    ('{"capacity": 5, "weights": [3, 2], "profits": [[10, 7], [-1, 4], [6, 8]]}', {}),
    ('{"capacity": 5, "weights": [3, 2], "intercepts": [10, 7], "slopes": [[-1, 6], [4, 8]]}', {}),
    (
        '{"capacity": 5, "items": [{"weight": 3, "intercept": 10, "slopes": [-1, 6]},'
        '{"weight": 2, "intercept": 7, "slopes": [4, 8]}]}',
        {},
    ),
    ("weight,intercept,slope 2,slope_1\n3,10,6,-1\n2,7,8,4\n", {"capacity": 5}),
    ("w;profit1;profit2;profit3\n3;10;-1;6\n2;7;4;8\n", {"capacity": 5}),
    ("2 3\n5\n3 10 -1 6\n2 7 4 8\n", {}),
    ("2 3 1\n5\n10 -1 6 3\n7 4 8 2\n", {}),
    ("2\n3\n1\n10 7\n-1 4\n6 8\n3 2\n5\n", {}),
    ("3\n2\n5\n[[10,7],\n [-1,4],\n [6,8]]\n[3,2]", {}),
    ("5 3 10 -1 6 2 7 4 8", {"layout": "capacity (weight profit slope slope)"}),
    ("5 6 8 3 10 -1 2 7 4", {"layout": "capacity (slope2) (weight profit1 slope1)"}),
    (
        "max\n a: 10 x0 + 7 x1\n b: - x0 + 4 x1\n c: 6 x0 + 8 x1\nst\n 3 x0 + 2 x1 <= 5\n"
        "bin\n x0 x1\nend\n",
        {},
    ),
]


@pytest.mark.parametrize(("text", "options"), SAMPLES, ids=range(len(SAMPLES)))
def test_all_objectives_are_read_unless_some_are_picked(text, options, read):
    assert read(text, **options) == THREE
    if '"slopes": [[' not in text:
        assert read(text, objectives=(3,), **options) == Instance(5, [(3, 6, 0), (2, 8, 0)])
        turned = Instance(5, [(3, 6, (10, -1)), (2, 8, (7, 4))])
        assert read(text, objectives=(3, 1, 2), **options) == turned
        with pytest.raises(InputError, match="objectives must name different ones from 1 to 3"):
            read(text, objectives=(1, 4), **options)


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "xlsx", "lp", "mps", "mop"])
def test_what_is_written_reads_back(suffix, tmp_path):
    for instance in (THREE, Instance(1, [(1, 2, (0, 0))]), Instance(1, [(1, 2, range(5), "n")])):
        refpk.write(instance, tmp_path / f"i.{suffix}")
        assert refpk.read(tmp_path / f"i.{suffix}") == instance


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("w,a," + ",".join(f"slope{k}" for k in range(1, 7)) + "\n" + "1," * 8, "7 objectives"),
        ("w,a,slope,slope2\n1,2,3,4\n", "could both give the slope"),
        ('{"items": [{"weight": 1, "intercept": 1, "slopes": [1, 2, 3, 4, 5, 6]}]}', "6 slopes"),
        (SAMPLES[2][0].replace("[4, 8]", "[4, 8, 9]"), "item 1 has 3 slopes, but item 0 has 2"),
        (SAMPLES[0][0].replace("[6, 8]", "[6]"), "2 weights but 1 of slope 2"),
    ],
)
def test_too_many_or_mixed_lengths(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text, capacity=1)


def test_only_several_parameters_take_the_new_version(tmp_path):
    def written(value):
        refpk.write(value, tmp_path / "file.json")
        return json.loads((tmp_path / "file.json").read_text())

    assert written(Instance(1, [(1, 2, [3])]))["format"] == "refpk-instance/1"
    assert written(refpk.Answer([refpk.Piece(0, 1, [], 0, [0])]))["format"] == "refpk-answer/1"
    for name, read in (("instance-2.json", refpk.read), ("answer-2.json", refpk.read_answer)):
        assert written(read(FIXTURES / name)) == json.loads((FIXTURES / name).read_bytes())


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "lp", "mps"])
def test_a_stored_instance(suffix):
    instance = refpk.read(FIXTURES / f"instance-2.{suffix}")
    assert instance.capacity == Fraction(7, 2)
    assert [
        (4 * i.weight, 4 * i.intercept, *(4 * s for s in i.slopes)) for i in instance.items
    ] == [
        (8, 24, -8, 4),
        (6, 2, 4, -1),
        (12, 16, 0, 20),
    ]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_stored_answer(suffix):
    first, second = refpk.read_answer(FIXTURES / f"answer-2.{suffix}").pieces
    assert (first.items, first.intercept) == ((0, 1), Fraction(13, 2))
    assert first.slopes == (-1, Fraction(3, 4))
    corners = [(1, 0, 1), (2, 1, 2), (17, 0, 10), (34, 17, 16)]
    assert second == refpk.Piece(None, None, [2], 4, (0, 5), corners)


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        ({"slopes": [1, 2, 3]}, "piece 1: it has 3 slopes, but piece 0 has 2"),
        ({"from": 0}, "no from and to"),
        ({"slope": 1, "slopes": [1, 2]}, "both"),
        ({"corners": [[1, "1/2", 0]]}, "list of integers"),
    ],
)
def test_a_malformed_answer(piece, message, tmp_path):
    pieces = [{"items": [], "slopes": [0, 0]}, {"items": [], **piece}]
    (tmp_path / "a.json").write_text(json.dumps({"pieces": pieces}))
    with pytest.raises(InputError, match=message):
        refpk.read_answer(tmp_path / "a.json")


@needs_data
def test_the_public_instances_and_their_fronts():
    several = DATA / "several"
    pairs = [(p, p.with_name(f"ESN-{p.stem}.txt")) for p in several.glob("molib/*.dat")]
    for path, front in pairs + [(path, path) for path in several.glob("mobkp/*.in")]:
        instance = refpk.read(path)
        points = read_front(front, FrontOptions(instance)).points
        last = tuple(map(int, front.read_text().strip().splitlines()[-1].split()))
        assert (points[-1].line, len(last)) == (last, 1 + instance.parameters)
