import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.reading import read_front
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("ignore:.*left out")
BI = refpk.read(CASES / "instances/bi.json")
THREE = Instance(5, [(3, 10, (-1, 6)), (2, 7, (4, 8))])


@pytest.fixture
def front(tmp_path):
    def call(text, instance=BI, **options):
        (tmp_path / "front").write_text(text)
        return read_front(tmp_path / "front", FrontOptions(instance, **options))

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
    points = read_front(CASES / f"fronts/front-{name}", FrontOptions(BI, columns))
    assert (points[0], points[-1].line) == (((52, 99), items, False), (74, 63))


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
    assert front(f"{line}\n{line}\n") == [((52, 99), [1, 3, 4], False)] * 2


def test_what_may_be_a_packing_is_marked_as_unread(front):
    with pytest.warns(UserWarning, match="left out column 3, column 4"):
        assert front("52 99 0 0.5 0 1 1\n", columns=(1, 2)) == [((52, 99), None, True)]
    with pytest.warns(UserWarning, match="the key 'chosen'"):
        assert front('[{"values": [52, 99], "chosen": [1, 3]}]') == [((52, 99), None, True)]
    assert front("52,99,\n") == [((52, 99), None, False)]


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
    with pytest.raises(InputError, match="2 columns of numbers, and the instance has 3"):
        front("17 3\n10 -1\n", THREE)
    with pytest.raises(InputError, match=r"front_columns=\(1, 2\)"):
        front("17 3 14\n10 -1 6\n")
    assert front("17 3 14\n", objectives=(3, 1))[0].line == (14, 17)
