import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.formats.reading import read_front
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("ignore:.*left out")
BI = refpk.read(CASES / "instances/bi.json")
THREE = Instance(5, [(3, 10, (-1, 6)), (2, 7, (4, 8))])


@pytest.fixture
def front(tmp_path):
    def call(text, instance=BI, **options):
        (tmp_path / "front").write_text(text)
        return read_front(tmp_path / "front", FrontOptions(instance, **options)).points

    return call


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("true-false.csv", [0, 1, 2, 3, 4]),
        ("noisy-packings.txt", [1, 3, 4]),
        ("brackets.txt", None),
    ],
)
@pytest.mark.parametrize("columns", [None, (1, 2)])
def test_the_cases(name, items, columns):
    points = read_front(CASES / f"fronts/front-{name}", FrontOptions(BI, columns)).points
    assert (points[0], points[-1].line) == (FrontPoint((52, 99), items, False), (74, 63))


@pytest.mark.parametrize(
    "text",
    [
        "(52, 99)\n(74, 63)\n",
        "[52. 99.]\n[74. 63.]\n",
        "[[52 99]\n [74 63]]\n",
        "[(52, 99), (74, 63)]\n",
        "(52,0; 99)\n(74; 63)\n",
        "Front\npoint 1: [52, 99],\npoint 2: [74, 63],\n",
        "(np.int64(52), np.int64(99))\n(np.int64(74), np.int64(63))\n",
    ],
)
def test_points_in_brackets(text, front):
    assert [point.line for point in front(text)] == [(52, 99), (74, 63)]


@pytest.mark.parametrize(
    "line",
    [
        "52;99;FALSE;TRUE;FALSE;TRUE;TRUE",
        '52,99,"[False, True, False, True, True]"',
        "52 99 [0, 1, 0, 1, 1]",
        "(52, 99) [-0.0, 1.0000000001, 0, 1, 1]",
        "[[52, 99], [false, true, false, true, true]]",
        "52;99;0;0,9999999;0;1;1",
    ],
)
def test_packings_as_programs_print_them(line, front):
    assert front(f"{line}\n{line}\n") == [FrontPoint((52, 99), [1, 3, 4], False)] * 2


def test_what_may_be_a_packing_is_marked_as_unread(front):
    with pytest.warns(UserWarning, match="left out column 3, column 4"):
        assert front("52 99 0 1 0 1\n", columns=(1, 2)) == [FrontPoint((52, 99), None, True)]
    assert front("z1,z2,chosen\n52,99,1 3 4\n") == [FrontPoint((52, 99), None, True)]
    assert front('{"points": [[52, 99]], "X": [[0, 1, 0, 1, 1]]}') == [
        FrontPoint((52, 99), None, True)
    ]
    assert front("plan,z1,z2,time\nPlan 1,52,99,0.5\n") == [FrontPoint((52, 99), None, False)]
    with pytest.warns(UserWarning, match="the key 'chosen'"):
        assert front('[{"values": [52, 99], "chosen": [1, 3]}]') == [
            FrontPoint((52, 99), None, True)
        ]
    assert front("52,99,\n") == [FrontPoint((52, 99), None, False)]


@pytest.mark.parametrize(
    "text",
    [
        "17 3 14\n10 -1 6\n",
        "0 17 3 14\n1 10 -1 6\n",
        "17 3 14 1 1\n10 -1 6 1 0\n",
        "z3,z1,z2\n14,17,3\n6,10,-1\n",
        "slope2,slope1,intercept\n14,3,17\n6,-1,10\n",
        "[17, 3, 14]\n[10, -1, 6]\n",
        '{"pieces": [{"intercept": 17, "slopes": [3, 14]}, [10, -1, 6]]}',
        "2 3\n5\n3 10 -1 6\n2 7 4 8\n2\n17 3 14\n10 -1 6\n",
    ],
)
def test_a_point_has_a_value_for_each_objective(text, front):
    assert [point.line for point in front(text, THREE)] == [(17, 3, 14), (10, -1, 6)]


def test_a_bad_first_point_with_a_packing_is_no_header(front):
    with pytest.raises(InputError, match="line 1: value 1 is 'NaN'"):
        front("NaN,99,False,True,False,True,True\n74,63,True,True,False,False,True\n")


def test_too_few_or_too_many_values(front):
    with pytest.raises(InputError, match=r"2 columns of numbers.*, and the instance has 3"):
        front("17 3\n10 -1\n", THREE)
    with pytest.raises(InputError, match=r"numbers \(1, 2 and 3\).*with front_columns\."):
        front("17 3 14\n10 -1 6\n")
    assert front("17 3 14\n", objectives=(3, 1))[0].line == (14, 17)


@pytest.mark.parametrize("bad", ["0.5", "", "null", "NaN", "yes", "2", "-1"])
@pytest.mark.parametrize(
    "text",
    [
        "z1,z2,x1,x2,x3,x4,x5\n52,99,0,1,0,1,1\n74,63,1,1,0,@,1\n",
        "z1,z2,x1,x2,x3,x4,x5\n52,99,@,@,@,@,@\n",
        "z1,z2,a,b,c,d,e\n52,99,0,1,0,1,1\n74,63,1,1,0,@,1\n",
        "52,99,0,1,0,1,1\n74,63,1,1,0,@,1\n",
        "z1,z2,x\n52,99,0 1 0 1 1\n74,63,@\n",
        "z1,z2,solution\n52,99,0 1 0 1 1\n74,63,1 1 0 @ 1\n",
        '[{"values": [52, 99], "x": [0, 1, 0, "@", 1]}]',
    ],
)
def test_a_packing_that_is_partly_unreadable_is_refused(text, bad, front):
    with pytest.raises(InputError, match=r"(line [23]|point 0): .*\bx\b"):
        front(text.replace("@", bad), columns=None if text[0] != "5" else (1, 2))


@pytest.mark.parametrize("key", ["items", "x", "X", "variables"])
@pytest.mark.parametrize("value", ["null", "true", "7", '"all"', "[null]"])
def test_a_packing_that_is_null_or_mistyped_is_refused(key, value, front):
    with pytest.raises(InputError, match="point 0"):
        front(f'[{{"values": [52, 99], "{key}": {value}}}]')


@pytest.mark.parametrize(
    "text",
    [
        "z1,z2,items,x\n52,99,1 3 4,11111\n",
        '[{"values": [52, 99], "items": [1, 3, 4], "x": [1, 1, 1, 1, 1]}]',
    ],
)
def test_two_packings_of_a_point_must_agree(text, front):
    with pytest.raises(InputError, match="different packings"):
        front(text)


def test_a_vector_goes_by_its_headings(front):
    assert front("z1,z2,x5,x4,x3,x2,x1\n52,99,1,1,0,1,0\n")[0].items == [1, 3, 4]
    with pytest.raises(InputError, match="4 entries, but the instance has 5"):
        front("z1,z2,x1,x2,x3,x4\n52,99,0,1,0,1\n")


def test_numbered_keys(front):
    assert front('{"points": [{"z2": 99, "z1": 52}]}') == [FrontPoint((52, 99), None, False)]


POINTS = "A,52,99\nB,57,84\nC,74,63\n"


@pytest.mark.parametrize(
    "rows",
    [
        POINTS + "Total,183,246\n",
        POINTS + "Average,61,82\nMax,74,99\n",
        POINTS + "Total,183,\n",
        POINTS + "\nChecked on 3 May\n",
        ",EUR,t\nFirst run,,\n" + POINTS,
        POINTS.replace("A", "max z2").replace("B", "weighted sum"),
    ],
)
def test_notes_units_and_summaries_are_no_points(rows, front):
    assert [p.line for p in front("plan,z1,z2\n" + rows)] == [(52, 99), (57, 84), (74, 63)]


@pytest.mark.parametrize("row", ["Total,109,183", ",183,246"])
def test_a_row_that_may_be_a_total_accuses_nobody(row, front):
    with pytest.raises(InputError, match=r"line 5.*Delete it"):
        front(f"plan,z1,z2\n{POINTS}{row}\n")
