"""Limits hold wherever the time or memory goes, and a mishap never looks like a verdict."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import psutil
import pytest

import refpk
from tests.support import CORPUS, REFPK, ROOT
from tests.verify.campaign.test_campaign import wait_for
from tests.verify.ports.test_conform import gone
from tests.verify.verdicts.test_certifier import hard

SIGNED = CORPUS[0].with_name("mixed-signs.json")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


def shell(redirection, *words):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True)


@needs_full_device
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_useless_standard_error_changes_no_status(redirection, cli):
    Path("noted.json").write_text('{"capacity": 1, "items": [], "colour": 1}')
    run = shell(redirection, *REFPK, "certify", "noted.json", "--json")
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (0, "certified")
    assert shell(redirection, *REFPK, "certify", "absent.json").returncode == 2


@needs_full_device
@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
@pytest.mark.parametrize("words", [["certify", SIGNED], ["solve", SIGNED, "--json"], ["--help"]])
def test_a_useless_standard_output_is_one_line(redirection, words):
    run = shell(redirection, *REFPK, *words)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1), run.stderr


@needs_full_device
def test_the_bare_checker_does_not_call_a_proof_invalid_for_a_full_disk(cli):
    cli("certify", SIGNED, "--proof", "p.json")
    assert shell(">/dev/full", sys.executable, ROOT / "verify/checker.py", "p.json").returncode == 2


def test_a_closed_standard_input():
    run = shell("<&-", *REFPK, "solve", "-")
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize("words", [["solve"], ["certify", "--json"], ["check-proof"]])
def test_the_time_limit_ends_a_stalled_read(words):
    reader, writer = os.pipe()
    command = [*REFPK, *words, "-", "--time-limit", "0.3"]
    run = subprocess.run(command, stdin=reader, capture_output=True, text=True, timeout=120)
    os.close(reader), os.close(writer)
    assert (run.returncode, "time limit of 0.3 s" in run.stdout + run.stderr) == (3, True)
    assert "--json" not in words or json.loads(run.stdout)["verdict"] == "undecided"


def test_the_watched_process_ends_with_its_parent():
    with subprocess.Popen(
        [*REFPK, "solve", "-", "--time-limit", "999"], stdin=subprocess.PIPE
    ) as run:
        wait_for(psutil.Process(run.pid).children)
        (child,) = psutil.Process(run.pid).children()
        run.kill()
        assert gone(child.pid)


def test_the_time_limit_ends_a_drawing_and_names_the_older_file(cli):
    pytest.importorskip("matplotlib")
    rng, top = Random(0), 10**40_000
    refpk.write(
        refpk.Instance(2, [(1, rng.randrange(top), rng.randrange(top)) for _ in "abcd"]), "i.json"
    )
    Path("p.png").write_text("old")
    run = shell("", *REFPK, "plot", "i.json", "-o", "p.png", "--time-limit", 2)
    assert (run.returncode, "p.png was not replaced" in run.stderr) == (3, True)


@pytest.mark.skipif(sys.platform != "linux", reason="the unit of ru_maxrss varies")
@pytest.mark.parametrize(
    "item", ["{}", '{"weight":1,"intercept":1000,"slope":1000}', "[1000,1000]"]
)
def test_the_memory_limit_holds_while_reading(item, cli):
    count = min(999_999, 16_000_000 // len(item)) if "w" in item else 16_000_000 // len(item)
    Path("i.json").write_text('{"capacity":1,"items":[' + ",".join([item] * count) + "]}")
    code = (
        "import resource as r, subprocess as s, sys; status = s.run(sys.argv[1:]).returncode;"
        "print(status, r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss // 1024)"
    )
    run = shell("", sys.executable, "-c", code, *REFPK, "solve", "i.json", "--memory-limit", 50)
    status, mebibytes = map(int, run.stdout.split())
    assert (status, "memory limit of 50 MiB" in run.stderr, mebibytes < 150) == (3, True, True)


def test_an_undecided_run_says_that_an_older_proof_is_still_there(cli):
    refpk.write(hard()[0], "hard.json")
    assert "earlier run" not in cli("certify", SIGNED, "--proof", "p.json").err
    run = cli("certify", "hard.json", "--proof", "p.json", "--time-limit", 0.2)
    assert (run.status, "p.json was not replaced; it is from an earlier run" in run.err) == (
        3,
        True,
    )


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_certify_takes_the_long_sums_that_solve_writes(suffix, cli):
    big = 10**100_000 - 1
    refpk.write(refpk.Instance(2, [(1, big, 0), (1, big, 0)]), "i.json")
    assert cli("solve", "i.json", "-o", f"a.{suffix}").status == 0
    assert refpk.read_answer(f"a.{suffix}").pieces[0].intercept == 2 * big
    assert cli("certify", "i.json", f"a.{suffix}").status == 0


@pytest.mark.parametrize(
    "words",
    [
        ["convert", SIGNED, "-o", "out.xls"],
        ["convert", SIGNED, "-o", "out.parquet.gz"],
        ["solve", SIGNED, "-o", "out.lp"],
        ["certify", SIGNED, "--proof", "out.xlsx"],
        ["solve", SIGNED, "--method", "paper", "--eps", 0.5, "--trace", "out.csv"],
    ],
)
def test_a_name_that_promises_another_format_is_refused(words, cli):
    run = cli(*words)
    assert (run.status, "cannot be written as" in run.err, os.listdir()) == (2, True, [])


def test_tables_fit_80_columns(cli):
    named = refpk.Instance(
        9, [(1, 10**6 + k * k, k, f"a long name for item {k}") for k in range(11)]
    )
    refpk.write(named, "named.json")
    cli("generate", "uncorrelated", "--size", 300, "--range", 10**6, "-o", "many.json")
    for words in (["named.json"], ["many.json"], ["many.json", "--all"], ["named.json", "--at", 1]):
        assert max(map(len, cli("solve", *words).out.splitlines())) <= 80
    assert max(map(len, cli("certify", SIGNED, "--lemmas").out.splitlines())) <= 80


def test_an_ignored_sigchld_does_not_lose_the_status():
    run = subprocess.run(
        [*REFPK, "solve", SIGNED, "--time-limit", "60"],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN),
    )
    assert (run.returncode, run.stderr) == (0, b"")


@pytest.mark.parametrize("place", [["--at", "1e-310"], ["--from", "1e399", "--to", "1e400"]])
def test_a_lambda_beyond_the_floats_on_many_items(place, cli):
    cli("generate", "signed", "--size", 3000, "-o", "i.json")
    assert cli("solve", "i.json", "--eps", "1/10", *place, "-o", "a.json").status == 0
    ends = ["--from", place[1], "--to", place[-1]]
    assert cli("certify", "i.json", "a.json", *ends).status == 0
