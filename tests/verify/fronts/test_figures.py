"""What an audit measures: each of several runs, the worst ratio, and the indicators."""

import math
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
import verify
from refpk import InputError, Instance
from tests.support import CASES
from verify.fronts import indicators

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PATH = CASES / "reading/kp.csv"
KP = refpk.read(PATH)
RUNS = [
    [(41, 98), (60, 84), (63, 70)],
    [(63, 70), (67, 68), (76, 59), (82, 47)],
    [(40, 13), (41, 98)],
]


def test_each_run_has_a_row(cli):
    words = ["certify", PATH, "--front", CASES / "reading/moocore-runs.dat", "--pareto"]
    found = cli(*words, "--json").json
    assert found["verdict"] == "refuted"  # For the dominated point (40, 13).
    rows = [(run["points"], run["covered"], run["eps_needed"]) for run in found["runs"]]
    assert rows == [(3, 3, "19/82"), (4, 4, "2/7"), (2, 1, "1/2")]
    volumes = [run["indicators"]["hypervolume"] for run in found["runs"]]
    assert volumes[::2] == [41 * 98 + 19 * 84 + 3 * 70, 41 * 98]
    assert ["3", "2", "1", "1/2", "4018"] in [
        row.split()[:5] for row in cli(*words).out.split("\n")
    ]


def test_runs_in_python_and_in_a_column(tmp_path):
    report = verify.certify_front(KP, runs=RUNS, pareto=True)
    assert [run.covered for run in report.runs] == [3, 4, 1]
    assert "Each run alone" in report._repr_html_()
    rows = sorted((x, y, f"seed {k}") for k, run in enumerate(RUNS) for x, y in run)
    (path := tmp_path / "f.csv").write_text(
        "a,b,run\n" + "".join("{},{},{}\n".format(*r) for r in rows)
    )
    assert sorted(verify.certify_front(KP, path, pareto=True).runs) == sorted(report.runs)


def test_runs_may_be_files_or_empty_or_impossible(tmp_path):
    refpk.write(refpk.pareto_front(KP), path := tmp_path / "f.json")
    report = verify.certify_front(KP, runs=[path, [], [(999, 999)]], pareto=True)
    rows = [(run.points, run.covered, run.eps_needed, run.impossible) for run in report.runs]
    assert rows == [(6, 6, 0, 0), (0, 0, math.inf, 0), (1, 6, 0, 1)]
    assert report.verdict == "refuted"


def test_a_run_covers_within_the_audits_eps():
    report = verify.certify_front(KP, eps="1/2", runs=RUNS, pareto=True)
    assert (report.verdict, [run.covered for run in report.runs]) == ("certified", [6, 6, 6])


def test_one_set_has_no_rows(cli):
    Path("f.txt").write_text("41 98\n\n60 84\n\n63 70\n")
    assert "runs" not in cli("certify", PATH, "--front", "f.txt", "--pareto", "--json").json


def test_runs_that_cannot_be_read():
    for given in ({}, {"points": RUNS[0], "runs": RUNS}):
        with pytest.raises(InputError, match="either points or runs"):
            verify.certify_front(KP, **given)
    with pytest.raises(InputError, match="run 2: point 0"):
        verify.certify_front(KP, runs=[RUNS[0], [(1, "x")]])
    with pytest.raises(InputError, match="expected a list of runs"):
        verify.certify_front(KP, runs="f.txt")


@pytest.mark.parametrize(
    ("text", "ratio"),
    [("41 98\n60 84\n82 47\n", None), ("60 84\n", "30/41"), ("60 84\n99 99\n", "30/41")],
)
def test_the_worst_ratio_is_always_printed(text, ratio, cli):
    Path("f.txt").write_text(text + ("" if ratio else "76 59\n"))
    assert f"worst ratio  {ratio or 1}\n" in cli("certify", PATH, "--front", "f.txt").out


def test_indicators_of_values_that_floats_cannot_tell_apart():
    big = 10**17
    instance = Instance(1, [(1, big + 3, big + 1), (1, big + 1, big + 3)])
    found = verify.certify_front(
        instance, [(big + 3, big + 1)], pareto=True, reference=(big, big)
    ).indicators
    assert found[1:] == (3, 5, 1)
    assert (
        verify.certify_front(instance, [(big + 3, big + 1)], pareto=True).indicators.igd_plus == 1
    )


@pytest.mark.parametrize(("given", "shown"), [((-40, -45), (-40, -45)), (None, (0, 0))])
def test_the_reference_point_has_the_sign_of_the_points(given, shown):
    report = verify.certify_front(KP, [(-60, -84)], pareto=True, negated=True, reference=given)
    assert report.indicators.reference == shown
    assert report.indicators.hypervolume == (60 + shown[0]) * (84 + shown[1])


def test_under_a_time_limit_the_indicators_can_be_stopped(monkeypatch):
    monkeypatch.setattr(indicators, "_MEASURED_AT_ONCE", 0)
    apart = verify.certify_front(KP, RUNS[0], pareto=True, time_limit=100)
    assert apart.indicators == verify.certify_front(KP, RUNS[0], pareto=True).indicators

    def too_slow(command, timeout, **_):
        assert timeout < 100
        raise subprocess.TimeoutExpired(command, timeout)

    monkeypatch.setattr(indicators.subprocess, "run", too_slow)
    report = verify.certify_front(KP, RUNS[0], pareto=True, time_limit=100)
    assert (report.verdict, report.eps_needed) == ("refuted", Fraction(19, 82))
    assert "time limit" in report.indicators
