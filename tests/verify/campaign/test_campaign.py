import json
import os
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest

from refpk import methods
from tests.support import CORPUS, EXAMPLE_PORT, REFPK
from tests.verify.ports.test_conform import EMPTY, gone, script
from tests.verify.ports.test_faulty_ports import PORT

FAULTY = ["--plain", "--", *PORT, "exact", "double-weights"]


def results(run):
    """Return a summary without what names its folder."""
    summary = {key: value for key, value in run.json.items() if key != "out"}
    for failure in summary["failures"]:
        del failure["file"], failure["replay"]
    return summary


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.025)
    raise AssertionError("it never happened")


def test_our_own_methods_are_clean(cli):
    run = cli("fuzz", "--examples", 900, "--seed", 7, "--json")
    assert (run.status, run.json["passed"]) == (0, 900)


def test_a_fault_of_ours_is_reported_as_ours(cli, monkeypatch):
    monkeypatch.setitem(methods.METHODS, "ptas", methods.METHODS["half"])
    case = CORPUS[0].with_name("half-is-tight.json")
    run = cli("conform", "--self", "--eps", "1/10", "--corpus", case)
    assert (run.status, "failed: ptas" in run.out) == (70, True)


def test_the_findings_do_not_depend_on_jobs_or_on_resuming(cli):
    flags = ["fuzz", "--json", "--seed", 3, "--eps", "1e-12"]
    one = results(cli(*flags, "--examples", 900, "--jobs", 1, *FAULTY))
    assert one["cases"] == 900 and one["failures"]
    assert results(cli(*flags, "--examples", 900, "--jobs", 3, *FAULTY)) == one
    cli(*flags, "--examples", 333, "--out", "out", *FAULTY)
    with Path("out/journal.jsonl").open("a") as journal:
        journal.write('{"index": 1, "do')
    assert results(cli(*flags, "--examples", 900, "--out", "out", *FAULTY)) == one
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


def test_a_port_that_never_answers_costs_one_case(cli):
    run = cli("fuzz", "--timeout", 0.1, "--json", "--", *script("time.sleep(99)"))
    assert (run.status, run.json["cases"]) == (1, 1)
    assert "flush" in run.json["failures"][0]["reason"]


def test_time_that_ends_before_the_timeout_blames_nobody(cli):
    run = cli("fuzz", "--time", 1, "--timeout", 90, "--json", "--", *script("time.sleep(99)"))
    assert (run.status, run.json["passed"], run.json["failed"]) == (3, 0, 0)


def test_a_hang_is_shrunk(cli):
    body = f"time.sleep(99 * (line.count('weight') > 2)); {EMPTY}"
    run = cli(
        "fuzz", "--examples", 30, "--timeout", 0.5, "--max-abs", 3, "--json", "--", *script(body)
    )
    (hang,) = (failure for failure in run.json["failures"] if failure["kind"] == "timeout")
    assert len(hang["instance"]["items"]) == 3


def test_a_cluster_that_loses_a_worker(cli):
    distributed = pytest.importorskip("distributed")
    dask, quiet = [REFPK[0], "-m", "dask"], {"stderr": subprocess.DEVNULL}
    common = ["--scheduler-file", "scheduler.json", "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    started = [subprocess.Popen([*dask, "scheduler", *common, "--port", "0"], **quiet)]
    try:
        worker = [*dask, "worker", *common, "--nthreads", "1", "--no-nanny"]
        started += [subprocess.Popen(worker, **quiet) for _ in range(2)]
        with distributed.Client(scheduler_file="scheduler.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        flags = ["fuzz", "--json", "--examples", "1600", "--eps", "1/9"]
        port = ["--", *EXAMPLE_PORT]
        command = [*REFPK, *flags, "--scheduler", address, "--out", "out", *port]
        started.append(campaign := subprocess.Popen(command, stdout=subprocess.PIPE))
        journal = Path("out/journal.jsonl")
        wait_for(lambda: journal.exists() and journal.read_text().count("\n") >= 2)
        wait_for(psutil.Process(started[1].pid).children)  # It is running a shard's port.
        started[1].kill()
        assert campaign.poll() is None
        summary = json.loads(campaign.communicate(timeout=120)[0])
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert summary.pop("out") == "out"
    assert summary == results(cli(*flags, *port))
    assert summary["passed"] == 1600
