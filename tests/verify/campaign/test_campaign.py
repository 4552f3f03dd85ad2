import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from refpk import methods
from tests.support import CORPUS, EXAMPLE_PORT, REFPK
from tests.verify.ports.catalogue import PORT
from tests.verify.ports.test_conform import EMPTY, gone, script
from verify.campaign import runner

FAULTY = ["--plain", "--max-items", "12", "--", *PORT, "exact", "double-weights"]


FIRST = EMPTY.replace("[]", "[0]")


def results(run):
    """Return a summary without what names its folder."""
    summary = {key: value for key, value in run.json.items() if key not in ("out", "run_now")}
    for failure in summary["failures"]:
        del failure["file"], failure["replay"], failure["request"]
    return summary


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.025)
    raise AssertionError("it never happened")


def test_our_own_methods_are_clean(cli, one_process):
    run = cli("fuzz", "--examples", 900, "--seed", 7, "--json")
    assert (run.status, run.json["passed"]) == (0, 900)


def test_a_fault_of_ours_is_reported_as_ours(cli, monkeypatch):
    monkeypatch.setitem(methods.METHODS, "ptas", methods.METHODS["half"])
    case = CORPUS[0].with_name("half-is-tight.json")
    run = cli("conform", "--self", "--eps", "1/10", "--corpus", case)
    assert (run.status, "failed: ptas" in run.out) == (70, True)


def test_the_findings_do_not_depend_on_jobs_or_on_resuming(cli):
    flags = ["fuzz", "--json", "--seed", 3, "--eps", "1e-12"]
    one = results(cli(*flags, "--examples", 500, "--jobs", 1, *FAULTY))
    assert one["cases"] == 500 and one["failures"]
    assert results(cli(*flags, "--examples", 500, "--jobs", 3, *FAULTY)) == one
    cli(*flags, "--examples", 333, "--out", "out", *FAULTY)
    with Path("out/journal.jsonl").open("a") as journal:
        journal.write('{"index": 1, "do')
    assert results(cli(*flags, "--examples", 500, "--out", "out", *FAULTY)) == one
    other = cli("fuzz", "--seed", 4, "--examples", 5, "--out", "out", *FAULTY)
    assert (other.status, "another seed" in other.err) == (2, True)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_after_a_signal_nothing_is_lost_or_left_running(how, cli):
    process = subprocess.Popen(
        [*REFPK, "fuzz", "--time", "100", "--out", "out", *FAULTY],
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        wait_for(lambda: list(Path("out/failures").glob("*.json")))
        assert "another campaign" in cli("fuzz", "--out", "out", *FAULTY).err
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, how) if how == signal.SIGINT else process.kill()
        process.communicate(timeout=60)
    finally:
        process.kill()
    assert process.returncode == (130 if how == signal.SIGINT else -9)
    assert children and all(gone(child.pid) for child in children)
    assert cli("fuzz", "--examples", 1, "--out", "out", *FAULTY).status == 1


def test_a_port_that_never_answers_costs_one_case(cli, one_process):
    run = cli(
        "fuzz", "--timeout", 0.1, "--start-up", 0.5, "--json", "--", *script("time.sleep(99)")
    )
    assert (run.status, run.json["cases"]) == (1, 1)
    assert run.json["failures"][0]["kind"] == "timeout"
    assert "flush" not in run.json["failures"][0]["reason"]


def test_time_that_ends_before_the_timeout_blames_nobody(cli):
    port = script(f"time.sleep(99 * (line.count('weight') != 1)); {FIRST}")
    run = cli("fuzz", "--time", 1, "--timeout", 90, "--jobs", 1, "--json", "--", *port)
    assert (run.status, run.json["passed"], run.json["failed"]) == (3, 1, 0)


def test_a_hang_is_shrunk(cli, one_process):
    body = f"time.sleep(99 * (line.count('weight') > 2)); {EMPTY}"
    run = cli(
        "fuzz", "--examples", 30, "--timeout", 0.5, "--max-abs", 3, "--json", "--", *script(body)
    )
    (hang,) = (failure for failure in run.json["failures"] if failure["kind"] == "timeout")
    assert len(hang["instance"]["items"]) == 3


def test_a_slow_start_is_not_counted_and_is_no_fault(cli, one_process):
    port = ["sh", "-c", 'sleep 2; exec "$@"', "sh", *PORT, "exact"]
    run = cli(
        "fuzz", "--time", 2, "--timeout", 1, "--plain", "--max-items", 9, "--json", "--", *port
    )
    assert (run.status, run.json["passed"] >= 20) == (0, True)


def test_a_timed_run_that_judged_almost_nothing_is_undecided(cli, one_process):
    reply = "json.dumps({'id': json.loads(line)['id'], 'profit': 1})"
    port = script(f"time.sleep(0.4); print({reply}, flush=True)")
    run = cli(
        "fuzz",
        "--time",
        0.5,
        "--plain",
        "--max-sum",
        1,
        "--positive",
        "--all-fit",
        "--min-items",
        1,
        "--json",
        "--",
        *port,
    )
    assert (run.status, run.json["failed"], "Only" in run.json["cut_off"]) == (3, 0, True)


@pytest.mark.parametrize("change", [lambda port: port.write_text("1 / 0"), Path.unlink])
def test_a_campaign_is_tied_to_the_ports_files(change, cli, one_process):
    port = Path(shutil.copy(EXAMPLE_PORT[1], "port.py"))
    words = [
        "fuzz",
        "--examples",
        20,
        "--max-items",
        9,
        "--out",
        "out",
        "--json",
        "--",
        sys.executable,
        port,
    ]
    assert [cli(*words).json[key] for key in ("run_now", "run_now", "passed")] == [20, 0, 20]
    change(port)
    run = cli(*words)
    assert (run.status, run.out, "port.py" in run.err, "a new --out" in run.err) == (
        2,
        "",
        True,
        True,
    )


def test_a_port_that_broke_through_an_unnamed_file_does_not_pass_again(cli, one_process):
    shutil.copy(EXAMPLE_PORT[1], "hidden.py")
    port = [sys.executable, "-c", "import runpy; runpy.run_module('hidden', run_name='__main__')"]
    words = ["fuzz", "--examples", 5, "--max-items", 9, "--out", "out", "--", *port]
    assert cli(*words).status == 0
    Path("hidden.py").write_text("input(); 1 / 0")
    assert cli(*words).status == 2


def test_a_killed_workers_shard_is_run_again(cli):
    kill = "os.path.exists('done') or (open('done', 'w').close(), os.kill(os.getppid(), 9))"
    port = [
        sys.executable,
        "-c",
        f"import os, runpy; {kill}; runpy.run_path({EXAMPLE_PORT[1]!r}, run_name='__main__')",
    ]
    run = cli("fuzz", "--examples", 50, "--max-items", 9, "--json", "--", *port)
    assert (run.status, run.json["passed"], Path("done").exists()) == (0, 50, True)


CRASHES = """
n = len(json.loads(line)["weights"])
if n < 2: raise ValueError(f"needs 2 items, got {n}")
if n == 5 and os.path.exists("aborts"): os.abort()
skip = {"id": json.loads(line)["id"], "skip": "too hard"}
print(json.dumps(skip if n != 2 else best(line)), flush=True)
""".replace("\n", "\n ")
BEST = """def best(line):
 r = json.loads(line); w, p = r["weights"], r["profits"]
 fit = [s for s in ([], [0], [1], [0, 1]) if sum(w[i] for i in s) <= r["capacity"]]
 return {"id": r["id"], "items": max(fit, key=lambda s: sum(p[i] for i in s))}"""


def test_causes_are_kept_apart_and_known_ones_are_counted_apart(cli, one_process):
    def fuzz(out, *flags):
        words = ["--plain", "--max-items", 9, "--examples", 60, "--out", out, "--json", *flags]
        return cli("fuzz", *words, "--", *script(CRASHES, BEST))

    first = fuzz("one")
    assert [f["cause"] for f in first.json["failures"]] == ["ValueError: needs N items, got N"]
    assert first.json["skipped"] == first.json["skip_reasons"]["declined by the port: too hard"] > 0
    again = fuzz("two", "--known", "one/failures")
    assert (again.status, again.json["known"], again.json["failed"]) == (0, first.json["failed"], 0)
    assert fuzz("three", "--min-items", 2).status == 0

    Path("aborts").touch()
    assert [f["cause"][:8] for f in fuzz("four").json["failures"]] == ["ValueErr", "signal 6"]
    new = fuzz("five", "--known", "one/failures")
    assert (new.status, [f["cause"][:8] for f in new.json["failures"]]) == (1, ["signal 6"])
    Path("aborts").unlink()
    states = [k["state"] for k in fuzz("six", "--known", "four/failures").json["known_failures"]]
    assert sorted(states) == ["fails", "unjudged"]


def test_the_report_gives_the_command_that_goes_on_shrinking(cli, one_process, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(runner.Runner, "_shrinking", lambda _: None)
        out = cli("fuzz", "--examples", 20, "--plain", "--", *PORT, "exact", "one-over").out
    command, *words = shlex.split(out.partition("runs no new case:\n")[2].partition("\n")[0])[1:]
    again = cli(command, "--json", *words).json
    assert again["run_now"] == 0
    assert [(len(f["instance"]["items"]), f["shrink"]) for f in again["failures"]] == [(1, None)]
