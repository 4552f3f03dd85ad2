import json
import math
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import refpk
import verify
from refpk import InputError, Instance, LimitError
from refpk.decisions import best_few
from refpk.decisions.rivals import _frame
from refpk.model.columns import column
from refpk.model.lines import Span
from refpk.model.points import point_at
from tests.support import CASES, INF, ROOT, awkward, line, optimum, packings
from verify.selfcheck.own_methods import check_own

# One item fits. p* is 10 - 10λ, then 10λ from λ = 1/2 on; "the middle" is optimal nowhere.
THREE = Instance(1, [(1, 10, -10, "left"), (1, 4, 0, "the middle"), (1, 0, 10, "right, far")])
PROJECTS = [ROOT / "examples/projects.csv", "--capacity", 150, "--from", 40, "--to", 120]
PROJECTS += ["--column", "weight=2", "--column", "profit=3", "--column", "slope=4"]


@pytest.mark.parametrize(
    ("items", "eps", "expected"),
    [
        ([0], 0, [(-INF, Fraction(1, 2))]),
        (["the middle"], "50%", [(Fraction(1, 5), Fraction(4, 5))]),
        ("the middle", "20%", [(Fraction(1, 2), Fraction(1, 2))]),
        ("1", "19%", []),
        ('"right, far"', "1/2", [(Fraction(1, 3), INF)]),
        ([], "99%", []),
    ],
)
def test_the_range_of_a_packing(items, eps, expected):
    assert refpk.ranges(THREE, items, eps) == expected


def test_the_ranges_of_each_item(cli):
    returning = Instance(2, [(1, 1, 0), (2, 0, 0), (1, 0, -1), (1, 0, 1), (1, 5, 0)])
    refpk.write(returning, "i.json")
    found = cli("ranges", "i.json", "--to", 3, "--json").json["items"]
    assert [item["ranges"] for item in found] == [
        [["-1", "1"]], [], [["-inf", "-1"]], [["1", "3"]], [["-inf", "3"]],
    ]  # fmt: skip
    assert cli("ranges", "i.json", "--items", "0,4", "--json").json["ranges"] == [["-1", "1"]]


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ("left, the middle", "weigh 2; the capacity is 1"),
        ("lefts", "did you mean 'left'"),
        ("0, left", "repeats item 0"),
        ([7], "unknown item 7"),
        (None, "needs a packing"),
    ],
)
def test_what_ranges_refuses(items, message):
    with pytest.raises(InputError, match=message):
        refpk.ranges(THREE, items, "1%")


def test_a_name_that_could_mean_two_items_is_asked_about():
    twins = Instance(9, [(1, 1, 0, "1"), (1, 1, 0, "a"), (1, 1, 0, "a"), (1, 1, 0, "2024")])
    for items, message in (("1", "number of one item and the name"), ("a", "both called")):
        with pytest.raises(InputError, match=message):
            refpk.ranges(twins, items)
    assert refpk.ranges(twins, "2024", "3/4") == [(-INF, INF)]


def test_names_in_answers_and_fronts(cli):
    refpk.write(THREE, "i.json")
    Path("a.json").write_text(json.dumps({"pieces": [{"items": ["left"]}, {"items": [2]}]}))
    Path("a.csv").write_text('to,items\n0.5,left\n,"right, far"\n')
    Path("f.csv").write_text('intercept,slope,items\n10,-10,left\n0,10,"right, far"\n')
    assert [cli("certify", "i.json", name).status for name in ("a.json", "a.csv")] == [0, 0]
    assert cli("certify", "i.json", "--front", "f.csv", "--json").json["unchecked"] == []


def test_the_safest_packing_is_optimal_nowhere(cli):
    refpk.write(THREE, "i.json")
    run = cli(
        "solve", "i.json", "--from", 0, "--to", 1, "--max-pieces", 1, "--json", "-o", "a.json"
    )
    assert (run.status, run.json["eps"], run.json["eps_at_least"]) == (0, "3/5", "3/5")
    assert [piece["items"] for piece in run.json["pieces"]] == [[1]]
    assert refpk.read_answer("a.json").eps_at_least == Fraction(3, 5)
    run = cli("solve", "i.json", "--max-pieces", 1)
    assert (run.status, "positive share" in run.err) == (2, True)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_two_against_all_pairs(seed):
    instance = refpk.generate("uncorrelated", 6, seed, range=50)
    best = [(a, b) for *_, a, b in optimum(instance)]

    def worst(one, other):
        places = [Fraction(-1, 2), Fraction(3)]
        if one[1] != other[1]:
            places.append(min(max(Fraction(one[0] - other[0], other[1] - one[1]), places[0]), 3))
        earned = [
            [max(a + b * x for a, b in lines) for lines in ((one, other), best)] for x in places
        ]
        return min(Fraction(own) / most for own, most in earned)

    lines = {line(instance, items) for items in packings(instance)}
    expected = max(worst(*pair) for pair in combinations(lines, 2))
    assert 1 - refpk.solve(instance, lo="-1/2", hi=3, max_pieces=2).eps == expected


def test_the_self_check_on_awkward_instances():
    for seed in range(150):
        outcome = check_own("decisions", awkward(seed), Fraction(0))
        assert outcome.status == "passed", (seed, outcome.reason, outcome.stderr)


@pytest.mark.parametrize("step", ["meeting", "exact"])
def test_at_a_limit_both_bounds_hold_and_the_status_is_undecided(step, cli, monkeypatch):
    instance = refpk.generate("uncorrelated", 40)
    refpk.write(instance, "i.json")
    owner = best_few if step == "exact" else best_few.Rivals
    true, real, calls = refpk.solve(instance, lo=0, max_pieces=2).eps, getattr(owner, step), []

    def limited(*arguments):
        calls.append(step)
        if step == "exact" or len(calls) > 2:
            raise LimitError("the time limit was reached")
        return real(*arguments)

    monkeypatch.setattr(owner, step, limited)
    run = cli("solve", "i.json", "--from", 0, "--max-pieces", 2, "-o", "a.json")
    answer = refpk.read_answer("a.json")
    assert (run.status, "can promise more than" in run.out) == (3, True)
    assert answer.eps_at_least <= true <= answer.eps
    assert verify.certify(instance, answer, lo=0).verdict == "certified"


@pytest.mark.parametrize(
    ("values", "decimal", "expected"),
    [
        ([Fraction(116717, 100), Fraction(11257, 10), 3], True, ["1167.17", "1125.70", "3.00"]),
        ([-INF, Fraction(-1, 3), Fraction(1, 2)], True, ["-inf", "≈-0.3333", "0.5000"]),
        (
            [Fraction(10**6 + 1, 3), Fraction(10**9 + 1001, 3000)],
            False,
            ["≈333333.6667", "333333.6670"],
        ),
        ([Fraction(8, 7), 5, INF], False, ["8/7", "5", "inf"]),
    ],
)
def test_a_column_has_one_notation_and_marks_only_what_is_rounded(values, decimal, expected):
    assert column(values, decimal) == expected


def test_the_table_shows_what_each_piece_adds_and_drops(cli):
    rows = cli("solve", ROOT / "examples/items.csv", "--capacity", 50).out.splitlines()
    assert rows[-2].endswith("adds 2 camera; drops 3 rope")
    assert "/" not in cli("solve", *PROJECTS).out


def test_numbers_stand_beside_the_exact_values(cli):
    openpyxl, pandas = pytest.importorskip("openpyxl"), pytest.importorskip("pandas")
    instance = Instance(1, [(1, 1, 0), (1, 0, 3)])
    answer = refpk.solve(instance)
    frame = pandas.DataFrame(answer.to_rows(floats=True))
    assert (frame["to_number"].dtype, list(frame["to_number"])) == (float, [1 / 3, INF])
    refpk.write(instance, "i.json"), refpk.write(answer, "a.xlsx"), refpk.write(answer, "a.csv")
    header, first, _ = openpyxl.load_workbook("a.xlsx").worksheets[0].values
    assert (first[1], first[header.index("to_number")]) == ("1/3", 0.333333333333)
    assert pandas.read_csv("a.csv")["to_number"][0] == 0.333333333333
    assert [cli("certify", "i.json", name)[::2] for name in ("a.xlsx", "a.csv")] == [(0, "")] * 2
    Path("a.csv").write_text(Path("a.csv").read_text().replace("0.333333333333", "0.5"))
    assert "left out" in cli("certify", "i.json", "a.csv").err


def test_the_picture_of_the_items():
    pytest.importorskip("matplotlib")
    (panel,) = refpk.plot(THREE, lo=0, hi=2, timeline=True).axes
    assert [label.get_text() for label in panel.get_yticklabels()] == ["0 left", "2 right, far"]
    assert [bar[:, 0].tolist() for bar in panel.collections[0].get_segments()] == [
        [0, 0.5],
        [0.5, 2],
    ]


@pytest.mark.parametrize("typed", ["Caf\u00e9\u00a0bar", "Cafe\u0301 bar", ["Caf\u00e9  bar "]])
def test_a_name_is_found_however_its_spaces_and_accents_are_stored(typed):
    instance = refpk.Instance(1, [(1, 3, -1, "safe"), (1, 0, 1, "Caf\u00e9 bar")])
    assert refpk.ranges(instance, typed) == refpk.ranges(instance, [1]) != []


def test_a_table_is_not_called_the_whole_answer_when_it_lacks_eps(cli):
    refpk.write(refpk.Instance(1, [(1, 10, -10), (1, 4, 0), (1, 0, 10)]), "three.json")
    span = ["--from", 0, "--to", 1]
    run = cli("solve", "three.json", *span, "--max-pieces", 1, "-o", "few.csv")
    assert "certify it with --eps 3/5." in run.out
    assert cli("certify", "three.json", "few.csv", *span, "--eps", "3/5").status == 0


def test_a_frame_holds_its_two_points_and_far_ones_share_it():
    places = [
        -math.inf,
        Fraction(-(10**9)),
        Fraction(-2, 3),
        Fraction(0),
        Fraction(10**9),
        math.inf,
    ]
    for lo, hi in combinations(places, 2):
        frame = _frame(point_at(lo), point_at(hi), Fraction(1))
        assert frame.lo <= lo and hi <= frame.hi
        assert (frame == Span()) == (Span(lo, hi) == Span())
    assert len({_frame((3, -2), (1, 10**k), Fraction(1)) for k in range(2, 20)}) == 1


def test_a_long_interpreted_search_ends_early_and_says_why(monkeypatch):
    monkeypatch.setattr("refpk.knapsack.solver._LONG_STEP", 100)
    instance = refpk.Instance(6, refpk.read(CASES / "stalls/unit-weights.json").items[:12])
    with pytest.warns(UserWarning, match="so many packings earn almost the same"):
        early = refpk.solve(instance, max_pieces=5, kernel=False)
    best = refpk.solve(instance, max_pieces=5, kernel=False, time_limit=1000)
    assert early.eps_at_least < best.eps_at_least == best.eps <= early.eps
