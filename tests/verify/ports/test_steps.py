"""`steps`: each case's trace is compared too, and whatever is not compared is listed."""

import shlex
import subprocess
from pathlib import Path

import pytest

import refpk
import verify
from tests.verify.ports.catalogue import HASTY
from tests.verify.ports.test_conform import script
from verify.ports import steps

FLAGS = ["--steps", "--eps", "1/2", "--max-items", 4, "--max-abs", 100]


@pytest.mark.parametrize("where", ["reply", "{trace}"])
def test_a_sound_port_passes_and_its_missing_keys_are_waived(where, cli):
    run = cli("fuzz", "--json", "--examples", 40, "--jobs", 1, *FLAGS, "--", *HASTY, "", where)
    assert (run.status, run.json["passed"]) == (0, 40)
    assert {(p["what"], p["why"], p["count"], p["waived"]) for p in run.json["unchecked"]} == {
        ("trace", "the trace has no scaling_eps, phi", 40, True),
        ("trace", "the trace gives no from, to, scaled_optimum for a cell", 40, True),
    }


def test_a_differing_trace_is_shrunk_replayed_and_reported_with_its_step(cli):
    port = ["--", *HASTY, "open-segments", "{trace}"]
    words = ["fuzz", "--examples", 20, "--jobs", 1, "--out", "out", *FLAGS, *port]
    (failure,) = cli(words[0], "--json", *words[1:]).json["failures"]
    assert (failure["kind"], failure["cause"]) == ("steps", "critical_values")
    assert len(failure["instance"]["items"]) == 2
    replay = cli(*shlex.split(failure["replay"])[1:])
    assert (replay.status, "differ first at critical_values (§3.3" in replay.out) == (1, True)
    commands = dict(line.strip().split(": ", 1) for line in replay.out.splitlines() if ": " in line)
    subprocess.run(commands["debug"], shell=True, check=True, capture_output=True)
    assert cli(*shlex.split(commands["then"])[1:]).status == 1
    assert cli("conform", "--corpus", failure["file"], *FLAGS[1:], *port[:-1]).status == 0


def conform(body, words=(), rows=((1, -1, 0),), **keywords):
    """Run a port twice on a case that the empty packing answers; `body` may add to its `reply`."""
    Path("own").mkdir()
    for name in "ab":
        refpk.write(refpk.Instance(1, rows), f"own/{name}.json")
    code = [
        'reply = {"id": json.loads(line)["id"], "pieces": [{"items": []}]}',
        body,
        "print(json.dumps(reply), flush=True)",
    ]
    command = [*script("\n ".join(code)), *words]
    return verify.conform(command, eps="1/2", steps=True, corpus="own", **keywords)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("pass", []),
        ("reply['trace'] = {}", []),
        ("pass", ["{trace}"]),
        ("open(sys.argv[1], 'w').close()", ["{trace}"]),
    ],
)
def test_a_case_with_no_trace_is_undecided(body, words, cli):
    report = conform(body, words)
    assert (report.status, report.counts) == (3, {"undecided": 2})
    assert [(part.why, part.waived) for part in report.unchecked] == [(steps.NO_TRACE, False)]


def test_a_campaign_lists_such_cases_too(cli):
    run = cli("fuzz", "--json", "--examples", 5, "--jobs", 1, *FLAGS, "--", *HASTY)
    assert (run.status, run.json["passed"], run.json["undecided"]) == (3, 0, 5)
    assert [(p["why"], p["count"]) for p in run.json["unchecked"]] == [(steps.NO_TRACE, 5)]


def test_the_last_cases_file_is_not_taken_for_this_ones(cli):
    write = """open(sys.argv[1], 'w').write('{"critical_values": [12345]}')"""
    report = conform(f"reply['id'] > 1 or {write}", ["{trace}"])
    assert [result.outcome.status for result in report.results] == ["failed", "undecided"]


def test_a_trace_that_only_repeats_the_request_checks_nothing(cli):
    report = conform("reply['trace'] = {'n': 1}", [])
    assert (report.status, report.counts) == (3, {"undecided": 2})


@pytest.mark.parametrize(
    ("trace", "kind"),
    [
        ('{"n": ', "malformed-trace"),
        ('{"eps": "1/2"}', "malformed-trace"),
        ("[1]", "malformed-trace"),
        ('{"cells": []}', "steps"),
        ('{"eps": "1/4", "scaling_eps": "1/4"}', "steps"),
        ('{"phi": [{"from": 0, "to": 1, "intercept": 0, "slope": 0}]}', "steps"),
    ],
)
def test_a_trace_must_be_readable_and_cannot_choose_its_terms(trace, kind, cli):
    report = conform(f"open(sys.argv[1], 'w').write({trace!r})", ["{trace}"])
    assert [result.outcome.kind for result in report.results] == [kind, kind]


def test_a_case_too_large_for_our_trace_is_listed(cli, monkeypatch):
    monkeypatch.setattr(steps, "_MOST_SCALED_PROFITS", 2)
    report = conform("reply['trace'] = {'n': 3}", rows=[(1, -1, 0)] * 3)
    assert (report.status, [part.why for part in report.unchecked]) == (3, [steps.TOO_LARGE])


def test_a_wrong_answer_keeps_its_kind_and_gains_the_step(cli):
    outcome = conform("reply['trace'] = {'n': 2}", rows=[(1, 1, 0)]).results[0].outcome
    assert (outcome.kind, "differ first at n " in outcome.reason) == ("suboptimal", True)


@pytest.mark.parametrize(
    "flags",
    [["--eps", 0], ["--plain"], ["--parameters", 2], ["--wire", "text"]],
)
def test_steps_are_refused_where_there_are_none(flags, cli):
    run = cli("conform", "--steps", "--eps", "1/2", *flags, "--", *HASTY)
    assert (run.status, "--steps needs" in run.err) == (2, True)
