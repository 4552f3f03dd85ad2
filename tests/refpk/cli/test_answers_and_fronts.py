import json
from pathlib import Path

import pytest

import refpk
from tests.support import CASES, awkward

BI, FRONTS = CASES / "instances/bi.json", CASES / "fronts"


@pytest.fixture
def judged(cli):
    """Certify pieces on an instance whose one breakpoint is 1/3."""
    refpk.write(refpk.Instance(1, [(1, 2, 0), (1, 1, 3), (2, 9, 9)]), "i.json")

    def call(pieces, *flags):
        Path("a.json").write_text(json.dumps({"pieces": pieces}))
        return cli("certify", "i.json", "a.json", "--json", *flags)

    return call


def two(first, second, key="items", end="1/3"):
    return [{"to": end, key: first}, {key: second}]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "csv.gz"])
def test_certify_reads_the_tables_that_we_write(suffix, cli):
    named = refpk.Instance(2, [(1, -3, 1, "=a, b"), (1, "1/7", -2, "c")])
    for instance in (named, *map(awkward, range(15))):
        refpk.write(instance, "i.json")
        cli("solve", "i.json", "-o", f"a.{suffix}")
        assert [p.hi for p in refpk.read_answer(f"a.{suffix}").pieces][:-1] == [
            *refpk.solve(instance).breakpoints
        ]
        assert cli("certify", "i.json", f"a.{suffix}").status == 0


def test_a_table_with_ends_under_other_names_is_no_bare_set(cli):
    Path("a.csv").write_text("start,end,intercept,items\n0,1,2,0\n")
    assert "the column 'start'" in cli("certify", BI, "a.csv").err


def test_vectors_and_numbers_from_one(judged):
    assert judged(two([1, 0, 0], [-0.0, 0.9999999, 0], "x")).status == 0
    assert judged(two("100", "010", "x")).status == 0
    assert judged(two([1], [2]), "--first-item", 1).status == 0
    assert "x has 2 entries" in judged(two([1, 0], [0, 1], "x")).err
    assert "must be 0 or 1" in judged(two([1, 0, 0], [0, 0.5, 0], "x")).err
    assert "different packings" in judged([{"items": [0], "x": [0, 1, 0]}]).err


@pytest.mark.parametrize(
    ("pieces", "hint"),
    [
        (two([1], [2]), "--first-item 1"),
        (two([1, 0, 0], [0, 1, 0]), "0/1 vector"),
        (two([0], [1], end=1 / 3), "--eps 1e-15"),
        (two([0], [1], end=0.3333333), "--eps 1e-6"),
        (two([0], [1], end=1), None),
        (two([1], [1]), None),
    ],
)
def test_a_hint_leaves_the_verdict_alone(pieces, hint, judged):
    run = judged(pieces)
    assert (run.status, run.json["verdict"]) == (1, "refuted")
    assert hint in run.json["hint"] if hint else run.json["hint"] is None


def test_a_bare_set_is_named_and_null_ends_get_a_warning(judged):
    for items, verdict in (([1], "certified"), ([], "refuted"), ([2], "refuted")):
        run = judged([{"items": [0]}, {"items": items}])
        assert (run.json["verdict"], run.json["bare"], run.err) == (verdict, True, "")
        assert "No intervals are given" in run.json["reason"]
    nulls = judged([{"from": None, "to": None, "items": [k]} for k in (0, 1)])
    assert (nulls.status, "null" in nulls.err, nulls.json["bare"]) == (0, True, True)
    assert not judged(two([0], [1])).json["bare"]


@pytest.mark.parametrize(
    ("name", "flags", "trusted"),
    [
        ("front-Y-X.json", [], 0),
        ("front-bits.txt", [], 0),
        ("front-values.json", [], 0),
        ("front-count-last.txt", [], 4),
        ("front-float-noise.txt", [], 4),
        ("front-pandas-index.csv", [], 4),
        ("front-pandas-index.csv", ["--front-columns", "2,3"], 4),
        ("front-negated-savetxt.txt", ["--negated"], 4),
        ("front-swapped.txt", ["--front-columns", "2,1"], 4),
    ],
)
def test_right_fronts_pass(name, flags, trusted, cli):
    run = cli("certify", BI, "--front", FRONTS / name, "--json", *flags)
    assert (run.status, run.json["taken_on_trust"]) == (0, trusted)
    assert run.json["extreme"] == [[52, 99], [74, 63]]
    assert run.json["not_extreme"] == [[57, 84], [66, 66]]
    assert ("noise" in run.err) == ("noise" in name)


@pytest.mark.parametrize(
    ("name", "hint"),
    [("front-negated-savetxt.txt", "--negated"), ("front-swapped.txt", "--front-columns")],
)
def test_a_front_that_would_fit_otherwise(name, hint, cli):
    run = cli("certify", BI, "--front", FRONTS / name)
    assert (run.status, hint in run.out.splitlines()[-1]) == (1, True)


@pytest.fixture
def front(cli):
    def call(text, *flags):
        Path("front").write_text(text)
        return cli("certify", BI, "--front", "front", *flags)

    return call


@pytest.mark.parametrize(
    "text",
    [
        "1 52 99\n2 74 63\n",
        "52 99 0 1 0 1 1\n74 63 1 1 0 0 1\n",
        'f1,f2,weight,x\n52,99,23,"[0, 1, 0, 1, 1]"\n74,63,30,"[1, 1, 0, 0, 1]"\n',
        "x0,x1,x2,x3,x4,z1,z2\n0,1,0,1,1,52,99\n1,1,0,0,1,74,63\n",
        "items;intercept;slope\n1 3 4;52;99\n0 1 4;74;63\n",
    ],
)
def test_further_layouts_of_a_front(text, front):
    found = front(text, "--json").json
    assert (found["complete"], found["taken_on_trust"]) == (True, 2 * (text[0] == "1"))


def test_an_approximate_front(front):
    # At λ = 0 the point earns 57 of 74, and as λ grows, 84 of 99.
    assert front("57 84\n", "--eps", "17/74").status == 0
    refuted = front("57 84\n", "--eps", "16/74", "--json")
    assert (refuted.status, refuted.json["worst_ratio"]) == (1, "57/74")
    assert refuted.json["missing"][0]["items"] == [0, 1, 4]
    for flags in ([], ["--eps", "1/4"]):
        impossible = front((FRONTS / "front-impossible-point.txt").read_text(), *flags)
        assert "taken on trust" in impossible.out.splitlines()[0]
    assert "trust" not in front("57 84 11010\n", "--eps", "1/4").out
    assert front("75 99\n", "--eps", "1/4", "--json").json["beyond"] == [[75, 99]]


@pytest.mark.parametrize("flags", [[], ["--eps", "1/4"]])
@pytest.mark.parametrize(
    ("row", "cause"), [("63 80 11010", "gives 57 84"), ("66 66 11111", "weigh 55")]
)
def test_packings_are_checked_against_their_points(row, cause, flags, front):
    run = front(f"52 99 01011\n{row}\n74 63 11001\n", *flags)
    assert (run.status, cause in run.out) == (1, True)


def test_a_value_off_the_grid_by_more_than_noise_stays_there(front):
    assert front("51.9999 99\n74 63\n").status == 1


@pytest.mark.parametrize(("point", "status"), [("5 1", 0), ("5 2", 0), ("4 9", 1)])
def test_either_of_two_tied_optima_on_a_range_of_one_point(point, status, cli):
    refpk.write(refpk.Instance(1, [(1, 5, 1), (1, 5, 2), (1, 4, 9)]), "i.json")
    Path("front").write_text(point + "\n")
    assert cli("certify", "i.json", "--front", "front", "--from", 0, "--to", 0).status == status
