"""No real clock decides here: a port's time is what its command line says."""

import json
import shlex
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support import ROOT
from tests.verify.ports.catalogue import PORT
from verify.bench import ladder
from verify.ports import clocks, port

EXAMPLE_PORT = [sys.executable, "-S", str(ROOT / "examples/port.py")]
LADDER = ["--family", "signed", "--sizes", "4,8,16"]


@pytest.fixture
def bench(cli, monkeypatch):
    """A port that ends in the word K takes K·n² milliseconds."""
    exchange = port.Port._exchange

    def timed(self, instance, *rest):
        result = exchange(self, instance, *rest)
        seconds = float(self.options.command[-1]) * len(instance.items) ** 2 / 1000
        self.transport.timing = clocks.Timing(seconds, seconds)
        return result

    monkeypatch.setattr(port.Port, "_exchange", timed)
    monkeypatch.setattr(ladder, "_SECONDS_A_CASE", 1e-9)
    monkeypatch.setattr(ladder, "_yardstick", lambda: 1.0)
    return lambda cost, *flags: cli("bench", *flags, "--", *EXAMPLE_PORT, cost)


def test_a_ladder_with_all_its_outputs(bench):
    pytest.importorskip("matplotlib")
    run = bench(
        1, *LADDER, "--eps", 0, "--eps", "1/10", "--json", "--junit", "j.xml", "--plot", "p.svg"
    )
    assert (run.status, run.json["passed"], run.json["largest_items"]) == (0, 6, 16)
    assert [rung["seconds"] for rung in run.json["rungs"]] == [0.016, 0.064, 0.256] * 2
    assert {rung["worst_ratio"] for rung in run.json["rungs"]} == {"1"}
    assert [entry["exponent"] for entry in run.json["growth"]] == pytest.approx([2, 2])
    assert (
        ElementTree.parse("j.xml").getroot().get("tests") == "6"
        and "<svg" in Path("p.svg").read_text()
    )
    assert "grows like n^2.0" in bench(1, *LADDER).out


def test_a_time_that_falls_is_not_said_to_grow(bench, monkeypatch):
    monkeypatch.setattr("refpk.cli.bench.growth", lambda _: -0.01)
    assert "does not grow" in bench(1, "--family", "signed", "--sizes", 4).out


def test_a_ladder_stops_quietly_where_the_port_gets_too_slow(bench):
    run = bench(300, *LADDER, "--timeout", 20, "--json")
    assert (run.status, [rung["size"] for rung in run.json["rungs"]]) == (0, [4, 8])


@pytest.mark.parametrize(
    ("cost", "flags", "status"),
    [(1, [], 0), (1.4, [], 0), (2, [], 1), (2, ["--tolerance", 2.1], 0)],
)
def test_against_another_command_and_against_a_baseline(cost, flags, status, bench):
    one_case, other = ["--family", "signed", "--sizes", 8], shlex.join([*EXAMPLE_PORT, "1"])
    assert bench(cost, *one_case, *flags, "--against", other).status == status
    assert bench(1, *one_case, "--save", "old.json").status == 0
    assert bench(cost, *flags, "--baseline", "old.json").status == status


def test_a_slower_machine_excuses_and_other_cases_are_not_compared(bench, monkeypatch):
    bench(1, *LADDER, "--save", "old.json")
    other = bench(1, "--seed", 1, "--baseline", "old.json")
    assert (other.status, "Not compared: 3 cases" in other.out) == (3, True)
    monkeypatch.setattr(ladder, "_yardstick", lambda: 2.0)
    assert [bench(cost, "--baseline", "old.json").status for cost in (2, 4)] == [0, 1]
    Path("old.json").write_text(json.dumps({"format": "refpk-bench/2"}))
    assert "upgrade" in bench(1, "--baseline", "old.json").err


def test_a_wrong_answer_fails_on_either_side(cli):
    wrong = [*PORT, "parametric", "nonnegative-lambda"]
    run = cli("bench", *LADDER, "--json", "--", *wrong)
    assert (run.status, [rung["kind"] for rung in run.json["rungs"]]) == (1, [None, "suboptimal"])
    assert (
        cli(
            "bench",
            "--sizes",
            9,
            "--family",
            "signed",
            "--against",
            shlex.join(wrong),
            "--",
            *EXAMPLE_PORT,
        ).status
        == 1
    )


def test_a_program_that_runs_once_with_the_real_clock(cli):
    flags = [
        "--plain",
        "--once",
        "n capacity (profit weight)",
        "--family",
        "uncorrelated",
        "--sizes",
        9,
    ]
    run = cli(
        "bench", *flags, "--json", "--", sys.executable, ROOT / "examples/research_code.py", "{}"
    )
    assert (run.status, run.json["rungs"][0]["seconds"] > 0) == (0, True)


def test_no_repeat_of_a_case_can_be_answered_from_memory(cli):
    logging = ["sh", "-c", 'tee -a requests | "$@"', "sh", *EXAMPLE_PORT]
    assert (
        cli("bench", "--family", "signed", "--sizes", 9, "--save", "t.json", "--", *logging)[0] == 0
    )
    cases = [json.loads(line)["instance"] for line in Path("requests").read_text().splitlines()]
    timed = [json.dumps(case) for case in cases if len(case["items"]) == 9]
    assert len(set(timed)) == len(timed) >= 3
