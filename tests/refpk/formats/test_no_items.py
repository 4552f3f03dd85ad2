"""Rows and lines that look like items or points, and data that other tools leave in odd places."""

import io
import json
import re
import zipfile

import pytest

from refpk import InputError, Instance

HEAD, FIRST, SECOND = "name,w,a,b\n", "p,2,7,-1\nq,4,1,5\n", "r,9,4,2\ns,3,8,1\nt,7,5,3\n"
WEIGHTS = [2, 4, 9, 3, 7]


def weights(instance):
    return [item.weight for item in instance.items]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + FIRST + "Tools Total,6,8,4\n" + SECOND,
        HEAD + FIRST + "Subtotal tools,6,8,4\n" + SECOND + "Food total,19,17,6\nTotal,25,25,10\n",
        HEAD + FIRST + "Total food,19,17,6\n" + SECOND,
        HEAD + FIRST + "r,9,4,2\nTotal q-r,13,5,7\ns,3,8,1\nt,7,5,3\n",
        "kind,name,w,a,b\nx,p,2,7,-1\nx,q,4,1,5\nx Total,,6,8,4\ny,r,9,4,2\ny,s,3,8,1\ny,t,7,5,3\n",
        HEAD.replace("name", "Project") + FIRST + "Tools Total,6,8,4\n" + SECOND,
    ],
)
def test_a_subtotal_is_skipped(text, read):
    with pytest.warns(UserWarning, match="holds the totals.*was skipped"):
        assert weights(read(text, capacity=9)) == WEIGHTS


@pytest.mark.parametrize(
    "rows",
    [
        *(
            FIRST + SECOND + row
            for row in (
                "Max,9,8,5",
                "min,2,1,-1",
                "Median,4,5,2",
                "25%,3,4,1",
                "count,5,5,5",
                "Median value,4,5,2",
                "Tools SD,1,2,3",
                "std,2.92,2.74,2.24",
                "StdDev,2.608,2.449,2",
                "Capacity,12,0,0",
            )
        ),
        "Max,9,8,5\n" + FIRST + SECOND,
        FIRST + "Tools Max,4,7,5\n" + SECOND,
        FIRST + ",6,8,4\n" + SECOND + ",19,17,6\n",
        "Tools,6,8,4\n" + FIRST + "Food,19,17,6\n" + SECOND,
    ],
)
def test_a_row_whose_numbers_agree_with_a_summary_is_asked_about(rows, read):
    with pytest.raises(InputError, match="may be no item"):
        read(HEAD + rows, capacity=9)
    with pytest.warns(UserWarning, match="was skipped"):
        assert weights(read(HEAD + rows, capacity=9, summary_rows="skip")) == WEIGHTS
    kept = read(HEAD + rows, capacity=9, summary_rows="keep")
    assert len(kept.items) == len(rows.splitlines())


@pytest.mark.parametrize(
    ("row", "choice"), [("Total Recall,5,1,1\n", "skip"), ("both,6,8,4\n", None)]
)
def test_a_name_alone_or_a_sum_alone_leaves_an_item(row, choice, read):
    with pytest.warns(UserWarning, match="line 4.*kept as an item"):
        assert len(read(HEAD + FIRST + row + SECOND, capacity=9, summary_rows=choice).items) == 6


def workbook(name, formula):
    """Return a sheet whose last row has the formula in each column, with the result 1."""
    book, stream = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    last = [name, formula.replace("@", "B"), formula.replace("@", "C")]
    for row in (["name", "w", "profit"], ["two\nlines", 2, 7], ["q", 4, 1], last):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(stream, "w") as target:
        for part in source.namelist():
            target.writestr(part, re.sub(rb"<v ?/>|<v></v>", b"<v>1</v>", source.read(part)))
    return stream.getvalue()


@pytest.mark.parametrize("formula", ["=SUBTOTAL(109,@2:@3)", "=ROUND(STDEV(@$2:@$3), 1)"])
def test_formulas_that_sum_up_their_own_columns(formula, read):
    with pytest.warns(UserWarning, match="formulas.*was skipped"):
        assert weights(read(workbook(None, formula), capacity=9)) == [2, 4]
    with pytest.raises(InputError, match=r"formulas.*may be no item"):
        read(workbook("Visible", formula), capacity=9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", ["=SUM(E4:F4)", "=MAX(1,@3)", "=SUM(Parts!@2:@3)"])
def test_other_formulas_make_an_item(formula, read):
    assert weights(read(workbook("r", formula), capacity=9)) == [2, 4, 1]


def test_a_first_row_that_numbers_the_columns(read):
    text, options = "0,1,2\n2,7,-1\n4,1,5\n", {"columns": {"weight": 1, "profit": 2, "slope": 3}}
    with pytest.raises(InputError, match=r"line 1.*numbers the columns"):
        read(text, capacity=9, **options)
    with pytest.warns(UserWarning, match="line 1.*was skipped"):
        assert weights(read(text, capacity=9, summary_rows="skip", **options)) == [2, 4]
    assert weights(read(text, capacity=9, summary_rows="keep", **options)) == [0, 2, 4]


def test_a_variable_that_stands_only_in_bounds(read):
    text = (
        "NAME\nOBJSENSE\n MAX\nROWS\n N p\n L w\nCOLUMNS\n x0 p 5 w 2\n x2 p 7 w 3\nRHS\n R w 4\n"
        "BOUNDS\n BV B x0\n BV B x1\n BV B x2\nENDATA\n"
    )
    with pytest.warns(UserWarning, match="'x1' .* is not in COLUMNS"):
        assert read(text) == Instance(4, [(2, 5, 0), (0, 0, 0), (3, 7, 0)])


RECORDS = [{"w": 2, "a": 0.5, "b": -1}, {"w": 4, "a": 1, "b": 5}]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"0": RECORDS[0], "1": RECORDS[1]},
        {"w": {"0": 2, "1": 4}, "a": {"1": 1, "0": 0.5}, "b": {"0": -1, "1": 5}},
        {"columns": ["w", "a", "b"], "index": [0, 1], "data": [[2, 0.5, -1], [4, 1, 5]]},
    ],
)
def test_a_frame_as_json(document, read):
    assert read(json.dumps(document), capacity=5) == Instance(5, [(2, "1/2", -1), (4, 1, 5)])
    with pytest.raises(InputError, match=r"no capacity.*column called capacity"):
        read(json.dumps(document))


def test_such_a_frame_has_names_a_capacity_and_no_gaps(read):
    frame = {"w": {"p": 2}, "profit": {"p": 3}, "capacity": {"p": 5}}
    with pytest.warns(UserWarning, match="'index' as the name"):
        assert read(json.dumps(frame)) == Instance(5, [(2, 3, 0, "p")])
    with pytest.raises(InputError, match="only one of 'w' and 'profit' has the key 'q'"):
        read(json.dumps(frame | {"profit": {"p": 3, "q": 1}}))


def test_a_table_with_no_capacity_can_be_mended_in_the_file(read):
    with pytest.raises(InputError, match="column called capacity"):
        read(HEAD + FIRST)
    assert read("w,a,b,capacity\n1,2,3,4\n") == Instance(4, [(1, 2, 3)])
