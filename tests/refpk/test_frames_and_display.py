from collections import namedtuple
from fractions import Fraction

import numpy as np
import pytest

import refpk
import verify
from refpk import InputError, Instance
from tests.support import CASES

pandas = pytest.importorskip("pandas")

EXPECTED = Instance(5, [(3, "1/10", -1, "a"), (2, 7, 4, "b")])
COLUMNS = {"Slope": [-1, 4], "name": ["a", "b"], "weight": [3, 2], "intercept": [0.1, 7]}


@pytest.mark.parametrize(
    "rows",
    [
        lambda frame: frame,
        lambda frame: frame.itertuples(),
        lambda frame: frame.itertuples(index=False),
        lambda frame: (row for _, row in frame.iterrows()),
        lambda frame: frame.to_records(),
        lambda frame: frame.set_index("name"),
        lambda frame: frame.astype({"intercept": "float32"}),
    ],
)
def test_rows_are_read_by_their_names(rows):
    assert Instance(5, rows(pandas.DataFrame(COLUMNS))) == EXPECTED


def test_named_tuples_with_other_names():
    assert Instance(5, [namedtuple("Row", "kg base rate")(1, 2, 3)]) == Instance(5, [(1, 2, 3)])
    with pytest.raises(InputError, match="item 0: no column gives the intercept"):
        Instance(5, [namedtuple("Row", "base weight rate")(1, 2, 3)])


def test_columns():
    assert Instance.from_frame(COLUMNS, 5) == EXPECTED
    assert Instance.from_columns(5, np.array([3, 2]), ["0.1", 7], (-1, 4), "ab") == EXPECTED
    with pytest.raises(InputError, match="2 weights but 1 slopes"):
        Instance.from_columns(5, [3, 2], [1, 1], [1])


def test_a_frames_total_is_no_item():
    frame = pandas.DataFrame({"weight": [1, 2, 4], "value": [5, 3, 3]})
    frame.loc["Total"] = frame.sum()
    with pytest.warns(UserWarning, match="row 3 holds the totals"):
        assert len(Instance.from_frame(frame, 5).items) == 3


def test_a_frame_under_its_own_headings():
    frame = pandas.read_csv(CASES / "tables/projects.csv")
    columns = {"weight": "Cost", "profit": "Base profit", "slope": 4}
    with pytest.raises(InputError, match=r"2 'Cost \(\$M\)'.*columns="):
        Instance.from_frame(frame, 1000)
    with pytest.warns(UserWarning, match="'Project' as the name") as notices:
        first = Instance.from_frame(frame, 1000, columns=columns).items[0]
    assert first == refpk.Item("32.4", "-3.02", "0.307", "North Wind")
    assert notices[0].filename == __file__


@pytest.mark.parametrize("rows", [lambda frame: frame, lambda frame: frame.itertuples()])
def test_a_frame_or_a_record_names_what_it_leaves_out(rows):
    with pytest.warns(UserWarning, match="left out the (column|field) 'copies'") as notices:
        assert Instance(5, rows(pandas.DataFrame(COLUMNS | {"copies": [2, 3]}))) == EXPECTED
    assert len(notices) == 1


def test_several_parameters():
    expected = Instance(5, [(3, 1, (2, "1/10")), (2, 7, (4, 5))])
    frame = pandas.DataFrame({"w": [3, 2], "a": [1, 7], "slope2": [0.1, 5], "slope1": [2, 4]})
    assert Instance(5, frame) == Instance(5, frame.itertuples()) == expected
    for slopes in (frame[["slope1", "slope2"]], np.array([[2, 0.1], [4, 5]]), [(2, 0.1), (4, 5)]):
        assert Instance.from_columns(5, frame["w"], frame["a"], slopes) == expected


def test_an_answer_as_rows():
    frame = pandas.DataFrame(refpk.solve(EXPECTED, lo=0).to_rows(EXPECTED))
    assert list(frame["to"]) == [Fraction(1, 10), float("inf")]
    assert list(frame["names"]) == [("a", "b"), ("b",)]


def test_reprs_and_notebook_tables_are_short_and_escaped():
    items = [(1, 10**5000 + k * k, k, "<script>$x$" * 999) for k in range(300)]
    for instance in (refpk.generate("signed", 500), Instance(100, items)):
        answer = refpk.solve(instance)
        refuted = verify.certify(instance, refpk.Answer([refpk.Piece("-inf", "inf", [])]))
        for value in (instance, answer, refuted):
            assert len(repr(value)) < 800 and len(page := value._repr_html_()) < 20_000
            assert page.startswith("<table>") and "<script>" not in page and "$x$" not in page
    assert eval(repr(EXPECTED), {**vars(refpk), "Fraction": Fraction}) == EXPECTED


def test_plot_returns_the_figure():
    pytest.importorskip("matplotlib")
    figure = refpk.plot(EXPECTED, eps="1/10", hull=True)
    assert len(figure.axes) == 3 and "certified at ε = 1/10" in figure.get_suptitle()
    with pytest.raises(InputError, match="nothing to draw"):
        refpk.plot(EXPECTED, refpk.Answer([refpk.Piece(None, None, [7])]))
