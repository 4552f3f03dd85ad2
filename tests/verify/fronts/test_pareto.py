from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import refpk
import verify
from refpk import Instance, LimitError
from refpk.pareto.search import ZoneSearch
from tests.support import CASES

PATH = CASES / "instances/bi.json"
BI = refpk.read(PATH)
FRONT = [(52, 99), (57, 84), (66, 66), (74, 63)]
X = [[0, 1, 0, 1, 1], [1, 1, 0, 1, 0], [1, 0, 0, 1, 1], [1, 1, 0, 0, 1]]


def test_gaps_are_found_only_against_the_whole_front(cli):
    Path("f.txt").write_text("52 99\n74 63\n31 5\n")
    ran = cli("certify", PATH, "--front", "f.txt")
    assert (ran.status, ran.out.startswith("complete"), "--pareto" in ran.out) == (0, False, True)
    ran = cli("certify", PATH, "--front", "f.txt", "--pareto", "--reference", "50,60", "--json")
    assert (ran.status, ran.json["format"], ran.json["beyond"]) == (1, "refpk-front/3", [])
    assert ran.json["missing"] == [
        {"values": [57, 84], "items": [0, 1, 3]},
        {"values": [66, 66], "items": [0, 3, 4]},
    ]
    assert [point["values"] for point in ran.json["dominated"]] == [[31, 5]]
    assert ran.json["eps_needed"] == "5/57"  # (52, 99) falls short of (57, 84) by 5.
    indicators = ran.json["indicators"]
    assert indicators["hypervolume"] == 2 * 39 + 22 * 3
    assert indicators["true_hypervolume"] == 2 * 39 + 5 * 24 + 9 * 6 + 8 * 3
    assert (indicators["igd_plus"], indicators["reference"]) == ((5 + 3) / 4, [50, 60])


@pytest.mark.parametrize(
    ("points", "eps", "status"),
    [
        (FRONT, 0, 0),
        ([*FRONT, FRONT[0]], 0, 0),
        ([*FRONT, (60, 60)], 0, 1),
        ([*FRONT, (60, 60)], "1/100", 0),
        ([*FRONT, (58, 67)], "1/2", 1),  # It lies below the hull, but no packing is as good.
        ([(52, 99), (74, 63)], "5/57", 0),
        ([(52, 99), (74, 63)], "5/58", 1),
        ([], "1/2", 1),
    ],
)
def test_the_status(points, eps, status):
    assert verify.certify_front(BI, points, eps, pareto=True).status == status


@pytest.mark.parametrize("kind", ["F", "F and X", "a result", "a population", "side by side"])
def test_arrays_as_pymoo_has_them(kind):
    values, vectors = -np.array(FRONT, float), np.array(X, bool)
    given = {
        "F": values,
        "F and X": (values, vectors),
        "a result": SimpleNamespace(F=values, X=vectors),
        "a population": [SimpleNamespace(F=f, X=x) for f, x in zip(values, vectors)],
        "side by side": np.hstack([values, vectors]),
    }[kind]
    report = verify.certify_front(BI, given, pareto=True, negated=True)
    assert (report.verdict, report.taken_on_trust) == ("complete", 4 if kind == "F" else 0)
    assert "covers 4 of the 4" in report._repr_html_()


def test_a_wrong_vector_refutes():
    report = verify.certify_front(BI, (FRONT, X[::-1]), pareto=True)
    assert (report.status, len(report.wrong_packings)) == (1, 4)


@pytest.mark.parametrize("pareto", [False, True])
def test_negative_values_get_the_hint_even_if_they_would_not_pass(pareto):
    assert "negated=True" in verify.certify_front(BI, [(-57, -84)], pareto=pareto).hint


@pytest.mark.parametrize("rounds", range(6))
@pytest.mark.parametrize("eps", [0, Fraction(1, 1000)])
def test_a_search_that_is_cut_short_neither_passes_nor_accuses(rounds, eps, monkeypatch):
    instance = refpk.generate("uncorrelated", 30)
    true = [point.values for point in refpk.pareto_front(instance)]
    lacking = [y for y in true if y != true[len(true) // 2]]
    expected = verify.certify_front(instance, lacking, eps, pareto=True).verdict
    real, left = ZoneSearch._list, [rounds]

    def cut_short(self, *arguments):
        real(self, *arguments)
        left[0] -= 1
        if left[0] < 0:
            raise LimitError("the time limit was reached")

    monkeypatch.setattr(ZoneSearch, "_list", cut_short)
    assert verify.certify_front(instance, true, eps, pareto=True).verdict != "refuted"
    left[0] = rounds
    verdict = verify.certify_front(instance, lacking, eps, pareto=True).verdict
    assert verdict in (expected, "undecided")


@pytest.mark.parametrize("parameters", [1, 2])
def test_the_picture_shows_each_kind_of_point(parameters):
    rows = [(1, 4, [0, 0]), (1, 2, [2, 1]), (1, 0, [4, 0])]
    instance = Instance(1, [(w, a, b[:parameters]) for w, a, b in rows])
    points = [point[: 1 + parameters] for point in [(4, 0, 0), (0, 4, 0), (1, 1, 0), (9, 9, 9)]]
    figure = refpk.plot(instance, front=points, pareto=True)
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "the true front (3)",
        "yours (2)",
        "yours, dominated (1)",
        "yours, impossible (1)",
    ]


def test_a_false_least_eps_is_refuted(cli):
    ran = cli("certify", CASES / "claims/ten.json", CASES / "claims/false-best.json", "--json")
    assert (ran.status, ran.json["fault"]) == (1, "eps_at_least")


def test_a_least_eps_is_checked_on_the_answers_own_range():
    instance = Instance(1, [(1, 10, -10), (1, 4, 0), (1, 0, 10)])
    best = refpk.solve(instance, lo=0, hi=1, max_pieces=1)
    assert verify.certify(instance, best, lo=0, hi="1/10")
    boast = refpk.Answer(best.pieces, "0.7", None, best.eps + Fraction(1, 10**30))
    assert verify.certify(instance, boast, lo=0, hi=1).fault == "eps_at_least"
