"""Whatever we write we read back, whatever the items are called."""

import warnings

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.reading import read_front

WORDS = [
    *["Total", "sum", "Mean", "Max", "median", "25%", "Ideal", "Budget", "items", "names", "x"],
    *["x1", "from", "weight", "capacity"],
    *["objective 1", "0", "1", "0 1", "1 2", "0,1", "2.0", "01", "-1", "1/2", "n/a", "#N/A", "inf"],
    *[
        "(1, 2)",
        "[3, 4]",
        "np.int64(3)",
        "a = 3",
        '"items":',
        "ROWS\n N x",
        "n 3\nc 5",
        "```",
        "#1",
    ],
    *["sep=;", "// x", "_x0041_", "x005F_", "apostrophes added", "●", "Number", "\n1,2,3"],
    *"#;,|\t\n\r\"'=@ \0\x1a\ufeff\xa0é箱",
]
NAMES = st.lists(st.sampled_from(WORDS), max_size=3).map("".join) | st.text(max_size=4)
VALUES = st.sampled_from([0, 1, 2, 3, -1, 5, "1/3", "1.234", "-0.5", 2026, 10**20])
SIZES = st.sampled_from([0, 1, 2, 3, "1.5"])


@st.composite
def instances(draw):
    slopes = st.tuples(*[VALUES] * draw(st.integers(1, 2)))
    return Instance(3, draw(st.lists(st.tuples(SIZES, VALUES, slopes, NAMES), max_size=5)))


def as_a_table_has_it(item):
    """A table's cell keeps neither the spaces around a name nor the kind of its line ends."""
    return item.weight, item.values, (item.name or "").split()


def is_written(value, path, instance):
    """A format that cannot hold a name must say so at once."""
    try:
        refpk.write(value, path, instance=instance)
    except InputError as error:
        assert "cannot hold" in str(error) and path.suffix != ".json"
        assert not all((item.name or "").isprintable() for item in instance.items)
        return False
    return True


@pytest.mark.parametrize(
    ("suffix", "count"), [("json", 30), ("csv", 150), ("tsv", 50), ("xlsx", 25)]
)
def test_whatever_we_write_we_read_back(suffix, count, tmp_path):
    path = tmp_path / f"file.{suffix}"

    @settings(max_examples=count)
    @example(Instance(3, [(2, 9, 1, "Total"), (2, 1, 9, "Gas"), (2, 5, 6, "Wind")]))
    @example(Instance(3, [(1, 1, 1, "x"), (1, 1, 1, "y"), (4, 1, 1, "0 1")]))
    @example(Instance(3, [(1, 1, 1, "objective 1")]))
    @example(Instance(3, [(1, 1, 1, "\r"), (1, 1, 1, "\n1,2,3"), (1, 1, 1, "\0")]))
    @example(Instance(3, [(1, 1, 1, "\t"), (1, 1, 1, 'a #;"items":'), (1, 1, 1, "(1, 2)")]))
    @given(instances())
    def check(instance):
        if is_written(instance, path, instance):
            found = refpk.read(path)
            assert found.capacity == instance.capacity
            assert [*map(as_a_table_has_it, found.items)] == [
                *map(as_a_table_has_it, instance.items)
            ]
        answer, front = refpk.solve(instance, lo=0), refpk.pareto_front(instance)
        if is_written(answer, path, instance):
            assert refpk.read_answer(path, instance=instance).pieces == answer.pieces
            points = read_front(path, FrontOptions(instance)).points
            assert [point.line for point in points] == [piece.values for piece in answer.pieces]
        if is_written(front, path, instance):
            points = read_front(path, FrontOptions(instance)).points
            expected = [(point.values, point.items) for point in front]
            assert [(point.line, point.stored_items) for point in points] == expected

    with warnings.catch_warnings(action="ignore"):
        check()
