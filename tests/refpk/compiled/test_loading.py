"""Whatever is wrong with the compiled code or its cache, the interpreted path gives the answer."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import refpk
from refpk.compiled import cache, loading
from tests.verify.campaign.test_campaign import wait_for

pytest.importorskip("numba")

SCRIPT = """
import json, sys, refpk
from refpk.compiled import loading
loading.WORK_THAT_REPAYS, loading._SLOW_WORK = 0, 1000
answer = refpk.solve(refpk.generate("signed", 40), time_limit=100 if sys.argv[1:] else None)
print(json.dumps([len(answer.pieces), loading.state.entries is not None]))
"""
PIECES = len(refpk.solve(refpk.generate("signed", 40), kernel=False).pieces)


def solved(*words, before="", **environment):
    command = [sys.executable, "-c", before + SCRIPT, *words]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    assert run.returncode == 0, run.stderr
    pieces, compiled = json.loads(run.stdout)
    assert pieces == PIECES
    return compiled, run.stderr


def test_with_the_jit_disabled():
    assert solved(NUMBA_DISABLE_JIT="1") == (False, "")


def test_without_the_extra_it_says_once_what_would_help():
    compiled, said = solved(before="import sys; sys.modules['numba'] = None")
    assert (compiled, said.count("refpk[fast]")) == (False, 1)


def test_with_nowhere_to_write(tmp_path):
    (tmp_path / "file").write_text("")
    compiled, said = solved(NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"))
    assert (compiled, "compiling" in said) == (False, False)


@pytest.fixture
def built():
    assert loading.load()
    return max(cache.folders(), key=lambda folder: len(list(folder.glob("*/*.nbc"))))


READ_ONLY = """
import os
def refusing(event, arguments):
    if event == "open" and str(arguments[0]).startswith(os.environ["NUMBA_CACHE_DIR"]):
        if arguments[2] & (os.O_WRONLY | os.O_RDWR):
            raise PermissionError
import sys
sys.addaudithook(refusing)
os.access = lambda path, mode: not str(path).startswith(os.environ["NUMBA_CACHE_DIR"])
"""


def test_a_cache_serves_a_user_who_cannot_write_there(built, tmp_path):
    shutil.copytree(built, tmp_path / built.name)
    assert solved("limited", before=READ_ONLY, NUMBA_CACHE_DIR=str(tmp_path)) == (True, "")


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cut_file_is_not_run_and_a_time_limit_forbids_compiling(built, suffix, tmp_path):
    file = next(shutil.copytree(built, tmp_path / built.name).rglob(f"search*.{suffix}"))
    file.write_bytes(file.read_bytes()[:100])
    compiled, said = solved("limited", NUMBA_CACHE_DIR=str(tmp_path))
    assert (compiled, "python -m refpk.compiled" in said) == (False, True)


def test_no_job_waits_for_the_compiler_and_one_compile_runs_at_a_time(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", "relative")
    monkeypatch.setattr(loading, "state", loading._State())

    def compilers():
        found = psutil.process_iter(["cmdline", "environ"])
        ours = str(tmp_path / "relative")
        return [p for p in found if (p.info["environ"] or {}).get("NUMBA_CACHE_DIR") == ours]

    try:
        compiled, said = solved()
        assert (compiled, said.count("compiling")) == (False, 1)
        wait_for(lambda: list(tmp_path.glob("relative/*/compiled_*")))
        assert (solved(), len(compilers())) == ((False, ""), 1)
    finally:
        for process in compilers():
            process.kill()
    wait_for(lambda: not loading._is_compiling())
    with loading.compiling_meanwhile():
        assert loading.state.compiler.poll() is None
    assert loading.state.compiler.poll() is not None


def test_a_running_job_takes_up_a_cache_that_appears(built, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(loading, "state", loading._State(has_advised=True))
    monkeypatch.setattr(cache, "read", lambda _: "the code")
    with loading.never_compiling():
        assert (loading.loaded(10**9), os.listdir(tmp_path)) == (None, [])
        shutil.copytree(built, tmp_path / built.name)
        assert loading.loaded(10**9) == "the code"


def test_an_edit_of_any_source_file_leads_to_another_folder(tmp_path, monkeypatch):
    before = cache.folders()[0].name
    for source in Path(cache.__file__).parent.glob("*.py"):
        shutil.copy(source, tmp_path)
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "cache.py"))
    assert cache.folders()[0].name == before
    with (tmp_path / "wide.py").open("a") as callee:
        callee.write("#")
    assert cache.folders()[0].name != before
