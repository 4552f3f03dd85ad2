"""Whatever is wrong with the compiled code or its cache, the interpreted path gives the answer."""

import json
import os
import shutil
import subprocess
import sys

import psutil
import pytest

import refpk
from refpk.compiled import background, cache, loading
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
    assert not solved(NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"))[0]
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))"
    assert not solved(before=limit, NUMBA_CACHE_DIR=str(tmp_path))[0]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_never_run_and_a_time_limit_forbids_compiling(suffix, tmp_path):
    assert loading.load()
    copy = shutil.copytree(cache.folder(), tmp_path / cache.folder().name)
    assert solved("limited", NUMBA_CACHE_DIR=str(tmp_path))[0]
    file = next(copy.rglob(f"*.{suffix}"))
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 1
    file.write_bytes(data)
    compiled, said = solved("limited", NUMBA_CACHE_DIR=str(tmp_path))
    assert (compiled, "python -m refpk.compiled" in said) == (False, True)


def test_no_job_waits_for_the_compiler_and_one_compile_runs_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def compilers():
        found = psutil.process_iter(["cmdline", "environ"])
        ours = (
            p for p in found if (p.info["environ"] or {}).get("NUMBA_CACHE_DIR") == str(tmp_path)
        )
        return [p for p in ours if background.MARK in p.info["cmdline"]]

    try:
        compiled, said = solved()
        assert (compiled, said.count("compiling")) == (False, 1)
        wait_for(lambda: list(tmp_path.glob("*.draft/code")))
        assert (solved(), len(compilers())) == ((False, ""), 1)
    finally:
        for process in compilers():
            process.kill()
    wait_for(lambda: not background.is_running())
    with background.during_block() as process:
        assert process.poll() is None
    assert (process.poll() is None, os.listdir(tmp_path)) == (False, [])


def test_a_running_job_takes_up_a_cache_that_appears(tmp_path, monkeypatch):
    assert loading.load()
    built = cache.folder()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(loading, "state", loading._State(has_advised=True))
    monkeypatch.setattr(cache, "read", lambda: "the code")
    with loading.never_compiling():
        assert (loading.loaded(10**9), os.listdir(tmp_path)) == (None, [])
        shutil.copytree(built, cache.folder())
        assert loading.loaded(10**9) == "the code"


def test_each_kind_of_processor_has_its_own_cache(monkeypatch):
    from llvmlite import binding

    here = cache.folder()
    monkeypatch.setattr(binding, "get_host_cpu_name", lambda: "another")
    assert cache.folder() != here


def test_the_compiler_gets_the_folder_that_a_relative_setting_names(monkeypatch, tmp_path):
    pytest.importorskip("numba")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", "relative")
    command = [sys.executable, "-c", "from refpk.compiled import cache; print(cache.folder())"]
    theirs = subprocess.check_output(command, text=True, **cache.surroundings())
    assert theirs.strip() == str(cache.folder()) and theirs.startswith(str(tmp_path / "relative"))
