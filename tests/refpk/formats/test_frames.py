"""Data frames whose headings or index are out of the ordinary."""

import pytest

from refpk import InputError, Instance

pandas = pytest.importorskip("pandas")


def test_the_advice_for_two_columns_of_one_heading_works():
    frame = pandas.DataFrame([[1, 2, 3, 4]], columns=["weight", "intercept", "slope", "slope"])
    with pytest.raises(InputError, match=r"columns=\{'slope': 3\}"):
        Instance.from_frame(frame, 5)
    with pytest.warns(UserWarning, match="left out the column 'slope'"):
        assert Instance.from_frame(frame, 5, columns={"slope": 3}) == Instance(5, [(1, 2, 3)])


@pytest.mark.filterwarnings("error")
def test_an_index_with_a_name_is_used_or_named():
    frame = pandas.DataFrame({"name": [70], "weight": [1], "profit": [2]})
    for index in ("name", "weight", ["name", "weight"]):
        assert Instance.from_frame(frame.set_index(index), 5) == Instance(5, [(1, 2, 0, "70")])
    frame = frame.set_index("name").rename_axis("code")
    assert Instance.from_frame(frame, 5, columns={"name": "code"}).items[0].name == "70"
    with pytest.warns(UserWarning, match="left out the index 'code'"):
        assert Instance.from_frame(frame, 5).items[0].name is None
