import json
import os
import shutil
import subprocess
from pathlib import Path

import psutil
import pytest

from tests.support import EXAMPLE_PORT, REFPK, ROOT
from tests.verify.campaign.test_campaign import results, wait_for

distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask(cli, tmp_path):
    """Start a scheduler or a worker on this machine, in a folder of its own."""
    started = []

    def start(role, **environment):
        words = ["--scheduler-file", tmp_path / "scheduler.json", "--host", "127.0.0.1"]
        words += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        words += ["--port", "0"] if role == "scheduler" else ["--nthreads", "1", "--no-nanny"]
        (folder := tmp_path / f"{role}-{len(started)}").mkdir()
        command = [REFPK[0], "-m", "dask", role, *words]
        started.append(
            subprocess.Popen(
                command, cwd=folder, stderr=subprocess.DEVNULL, env=os.environ | environment
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def address(workers):
    with distributed.Client(
        scheduler_file="scheduler.json", timeout=120, set_as_default=False
    ) as client:
        wait_for(lambda: len(client.nthreads()) == workers)
        return client.scheduler.address


def campaign(*words):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*REFPK, "fuzz", "--json", "--out", "out", *words], **pipes)


def wait_for_records():
    journal = Path("out/journal.jsonl")
    wait_for(lambda: journal.exists() and journal.read_text().count("\n") >= 2)


def test_a_relative_port_on_a_cluster_that_loses_a_worker(dask, cli):
    _, worker, _ = map(dask, ("scheduler", "worker", "worker"))
    shutil.copy(EXAMPLE_PORT[1], "port.py")
    flags = ["--examples", "3000", "--eps", "1/9", "--max-items", "12", "--", REFPK[0], "port.py"]
    with campaign("--scheduler", address(2), *flags) as run:
        wait_for_records()
        wait_for(psutil.Process(worker.pid).children)  # It is running a shard's port.
        worker.kill()
        assert run.poll() is None
        summary = json.loads(run.communicate(timeout=200)[0])
    assert (summary.pop("out"), summary.pop("run_now")) == ("out", 3000)
    assert summary == results(cli("fuzz", "--json", *flags))
    assert summary["passed"] == 3000


def test_no_workers_then_another_refpk_then_a_scheduler_that_dies(dask, cli, tmp_path):
    scheduler, port = dask("scheduler"), ["--max-items", "9", "--", *EXAMPLE_PORT]
    run = cli("fuzz", "--scheduler", address(0), "--time", 0.5, *port)
    assert (run.status, "no workers; waiting" in run.err) == (3, True)

    for package in ("refpk", "verify"):
        shutil.copytree(
            ROOT / package,
            tmp_path / "other" / package,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
    with (tmp_path / "other/verify/ports/outcome.py").open("a") as source:
        source.write("QUOTA = 1\n")
    lenient = dask("worker", PYTHONPATH=str(tmp_path / "other"))
    run = cli("fuzz", "--scheduler", address(1), "--examples", 9, *port)
    assert (run.status, run.err.count("\n"), "runs refpk" in run.err) == (2, 1, True)
    lenient.terminate()
    lenient.wait()

    dask("worker")
    with campaign("--scheduler", address(1), "--time", "200", *port) as run:
        wait_for_records()
        scheduler.kill()
        out, err = run.communicate(timeout=150)
    assert (run.returncode, out, err.count("\n"), "scheduler" in err) == (2, "", 1, True), err
    assert json.loads(Path("out/summary.json").read_text())["passed"] > 0


def test_a_scheduler_without_refpk(dask, cli, tmp_path):
    (tmp_path / "hiding").mkdir()
    (tmp_path / "hiding/refpk.py").write_text("raise ImportError")
    dask("scheduler", PYTHONPATH=str(tmp_path / "hiding"))
    run = cli("fuzz", "--scheduler", address(0), "--examples", 9)
    assert (run.status, run.err.count("\n"), "the scheduler lacks refpk" in run.err) == (2, 1, True)
