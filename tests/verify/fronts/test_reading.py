"""Fronts as other programs write them: none that is right is accused, and none passes unread."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
import verify
from refpk import InputError, Instance
from tests.support import CASES, ROOT

READING = CASES / "reading"
KP = READING / "kp.csv"
FRONT = [(41, 98), (60, 84), (63, 70), (67, 68), (76, 59), (82, 47)]
ROWS = "".join(f"{x},{y}\n" for x, y in FRONT)
FLOATS = refpk.read(READING / "floats.json")


@pytest.fixture
def judged(cli):
    def call(text, *flags, instance=KP):
        Path("f.txt").write_text(text)
        return cli("certify", instance, "--front", "f.txt", "--pareto", *flags)

    return call


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("header-1-2.csv", []),
        ("moea-runs.set", ["--front-columns", "2,3"]),
        ("moea-table.csv", ["--front-columns", "2,3"]),
    ],
)
def test_a_complete_front(name, flags, judged):
    assert judged((READING / name).read_text(), *flags).status == 0


@pytest.mark.parametrize("header", [",0,1", ",1,2", ",1.0,2.0"])
def test_a_numbered_header_above_an_index(header, judged):
    rows = "".join(f"{k},{row}\n" for k, row in enumerate(ROWS.split(), 1))
    assert judged(f"{header}\n{rows}").status == 0


@pytest.mark.parametrize("header", ["0,1", "1,2"])
def test_a_line_that_may_be_a_header_accuses_nobody(header, judged):
    ran = judged(f"{header}\n{ROWS}")
    assert (ran.status, "line 1 of the front may be a header" in ran.err) == (2, True)
    assert judged(f"z1,z2\n{header}\n{ROWS}").status == 1
    x, y = map(int, header.split(","))
    refpk.write(Instance(1, [(1, x, y), (1, 4, -1)]), "i.json")
    ran = judged(f"{header}\n4,-1\n", instance="i.json")
    assert (ran.status, "was read as a point" in ran.err) == (0, True)


def test_columns_are_listed_and_not_guessed(judged):
    ran = judged((READING / "moea-table.csv").read_text())
    assert ran.status == 2 and "(2 'Obj1', 3 'Obj2' and 4 'Constr1')" in ran.err
    assert "--front-columns." in ran.err


@pytest.mark.parametrize(
    "text",
    [
        (READING / "deap-print.txt").read_text(),
        "Solution(objectives=[82, 47], feasible=True)\n" * 2,
        "{'profit': 82, 'co2': 47}\n",
        "Solution[0,0,1,1,0,1,0,1|82,47|0]\n",
        "f1=82 f2=47\nf1=76 f2=59\n",
    ],
)
def test_a_printout_is_refused_with_a_form_that_we_read(text, judged):
    ran = judged(text)
    assert ran.status == 2 and "printout" in ran.err and "--front-columns" not in ran.err
    assert judged(ran.err.split("`")[1] + "\n").status == 1


def test_a_statistic_is_reason_to_ask(judged):
    rows = "".join(f"plan,{row}\n" for row in ROWS.split())
    assert "may be no point" in judged(f"name,z1,z2\n{rows}std,14.3,18.1\n").err


@pytest.mark.parametrize(
    "beside",
    [
        {"points": [[999, 999]]},
        {"archive": [[999, 999]]},
        {"runs": [{"best": [{"z1": 999, "z2": 999}]}]},
        {"more": [[[999, 999]]]},
    ],
)
def test_a_second_list_of_points_is_refused(beside, judged):
    ran = judged(json.dumps({"solutions": FRONT} | beside))
    assert (ran.status, "second list of points" in ran.err) == (2, True)


def test_the_case_of_two_lists_and_what_is_no_second_list(judged):
    instance = refpk.read(ROOT / "examples/items.csv", capacity=50)
    with pytest.raises(InputError, match="'points' holds a second list"):
        verify.certify_front(instance, READING / "two-lists.json", pareto=True)
    assert judged('[{"values": [41, 98], "objectives": [999, 999]}]').status == 2
    assert judged(json.dumps({"points": FRONT, "chosen": [[0, 1], [2, 3, 4]] * 3})).status == 3
    assert judged(json.dumps({"points": FRONT, "ideal": [82, 98], "seed": 1})).status == 0


@pytest.mark.parametrize("pareto", [False, True])
@pytest.mark.parametrize("eps", [0, "1e-9"])
def test_a_packing_is_judged_in_place_of_its_sums_in_floats(eps, pareto):
    with pytest.warns(UserWarning, match="packing was judged in place"):
        assert verify.certify_front(FLOATS, READING / "floats-front.txt", eps, pareto=pareto)


def in_floats(spell=float):
    """Return the rows of the front, as values and as vectors."""
    rows = [line.split() for line in (READING / "floats-front.txt").read_text().splitlines()]
    return [(x, spell(float(y))) for x, y, _ in rows], [list(map(int, x)) for *_, x in rows]


@pytest.mark.parametrize(
    ("spell", "verdict"),
    [
        ("{:f}".format, "complete"),
        ("{:g}".format, "complete"),
        ("{:.18e}".format, "complete"),
        ("{:.1f}".format, "refuted"),
        (lambda value: value * (1 + 1e-11), "refuted"),
    ],
)
def test_only_rounding_is_forgiven(spell, verdict):
    assert verify.certify_front(FLOATS, in_floats(spell), pareto=True).verdict == verdict


@pytest.mark.parametrize(
    ("true", "stated", "passes"),
    [
        ("182733.98", "1.82734e+05", True),
        ("1827338.5", "1.82734e+06", True),
        ("182733.98", "182733", False),
        ("1827.98", "1828", False),
        ("1827338", "1827340", False),
    ],
)
def test_six_digits_of_a_decimal_may_be_a_whole_number(true, stated, passes):
    instance = Instance(1, [(1, true, 5)])
    assert bool(verify.certify_front(instance, ([(stated, 5)], [[1]]), pareto=True)) == passes


@pytest.mark.parametrize("header", [",0,1,2", ",f0,f1,f2"])
def test_columns_that_count_from_0_are_not_taken_from_1(header, judged):
    rows = "".join(f"{k},{row},0\n" for k, row in enumerate(ROWS.split()))
    ran = judged(f"{header}\n{rows}")
    assert (ran.status, "--front-columns" in ran.err) == (2, True)


def test_a_minimisers_sums_in_floats():
    values, vectors = in_floats()
    negated = [(-float(x), -y) for x, y in values]
    assert verify.certify_front(FLOATS, (negated, vectors), pareto=True, negated=True)


@pytest.mark.parametrize(("value", "is_true"), [(1e17, True), (10**17 + 2, False)])
def test_a_large_sum_is_forgiven_only_if_a_double_could_hold_it(value, is_true):
    instance = Instance(1, [(1, 10**17 + 1, 5)])
    assert bool(verify.certify_front(instance, ([(value, 5)], [[1]]), pareto=True)) == is_true


@pytest.mark.parametrize("pareto", [False, True])
def test_without_packings_rounding_gets_a_hint(pareto):
    values, _ = in_floats()
    report = verify.certify_front(FLOATS, values, pareto=pareto)
    assert report.verdict == "refuted" and "only by floating-point rounding" in report.hint
    far = [(x, Fraction(str(y)) + Fraction(1, 1000)) for x, y in values]
    assert verify.certify_front(FLOATS, far, pareto=pareto).hint is None


def test_an_item_called_total(cli):
    cli("front", READING / "total.json", "-o", "f.csv")
    ran = cli("certify", READING / "total.json", "--front", "f.csv", "--pareto")
    assert (ran.status, ran.err) == (0, "")
