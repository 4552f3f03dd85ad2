"""A result is neither lost to its output nor printed beyond its limits."""

import subprocess
from pathlib import Path

import pytest

import refpk
from refpk import limits
from refpk.cli import flags, solve
from refpk.errors import InputError, LimitError
from refpk.formats.documents import render
from tests.support import CASES, REFPK
from verify.ports.outcome import Outcome
from verify.selfcheck import own_methods

ONE = refpk.Instance(1, [(1, 3, -1), (1, 0, 1)])


@pytest.fixture(autouse=True)
def one(cli):
    refpk.write(ONE, "one.json")


@pytest.mark.parametrize("name", ["old.json", "/proc/new.json", "n" * 300 + ".json"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(cli, monkeypatch, name):
    Path("old.json").write_text("mine")
    Path("old.json").chmod(0o444)
    monkeypatch.setattr(flags, "solve", lambda *_, **__: pytest.fail("the work has begun"))
    ran = cli("solve", "one.json", "-o", name)
    assert ran.status == 2 and "cannot write it" in ran.err
    assert sorted(file.name for file in Path().iterdir()) == ["old.json", "one.json"]


def test_a_read_only_file_stays():
    Path("one.json").chmod(0o444)
    with pytest.raises(InputError, match="it is read-only"):
        refpk.write(refpk.Instance(0, []), "one.json")
    assert refpk.read("one.json") == ONE


def test_an_answer_that_no_workbook_can_hold_is_kept(cli):
    pytest.importorskip("openpyxl")
    refpk.write(refpk.Instance(1, [refpk.Item(1, 1, 0, "n" * 33_000)]), "long.json")
    ran = cli("solve", "long.json", "-o", "answer.xlsx")
    assert ran.status == 2 and "kept in answer-kept-1.json" in ran.err and "1 piece" in ran.out
    assert [piece.items for piece in refpk.read_answer("answer-kept-1.json").pieces] == [(0,)]


def test_a_report_outlives_an_output_that_fails(cli, monkeypatch):
    def check(*_):
        Path("j.xml").mkdir()
        return Outcome("passed")

    monkeypatch.setattr(own_methods, "check_all", check)
    ran = cli("conform", "--self", "--corpus", "one.json", "--junit", "j.xml")
    assert ran.status == 2 and "1 passed" in ran.out and "1 output: j.xml: cannot write" in ran.out


@pytest.mark.parametrize("output", ["/dev/stdout >> log", "/dev/fd/3 3>> log"])
def test_a_log_is_appended_to(output):
    Path("log").write_text("earlier\n")
    subprocess.run(["sh", "-c", f'"$@" solve one.json -o {output}', "sh", *REFPK], check=True)
    assert Path("log").read_text().startswith('earlier\n{\n "format": "refpk-answer/1"')


def test_a_workbook_on_a_full_disk_gives_one_line():
    pytest.importorskip("openpyxl")
    refpk.write(refpk.generate("uncorrelated", 500), "many.json")
    script = 'ulimit -f 20; "$@" convert many.json -o many.xlsx'
    ran = subprocess.run(["sh", "-c", script, "sh", *REFPK], capture_output=True, text=True)
    assert ran.returncode == 2 and ran.stderr.count("\n") == 1 and "many.xlsx" in ran.stderr


@pytest.mark.parametrize("more", [["--all"], ["--json"], ["--max-pieces", "2", "--json"]])
def test_printing_is_within_the_time_limit(cli, monkeypatch, more):
    def slow(original):
        def call(*given):
            monkeypatch.setattr(limits.time, "monotonic", lambda: 1e12)
            return original(*given)

        return call

    for name in ("print_pieces", "deliver", "conclude"):
        monkeypatch.setattr(solve, name, slow(getattr(solve, name)))
    ran = cli("solve", "one.json", "--time-limit", 99, *more)
    assert ran.status == 3 and "99 s was reached while the result was being printed" in ran.err


def test_json_is_made_within_the_memory_limit():
    with pytest.raises(LimitError, match="memory limit of 8 MiB"), limits.limited(None, 8):
        render({"pieces": [{"name": "n" * 2**20}] * 5})


@pytest.mark.parametrize(
    ("words", "result"),
    [
        ("certify", "certified"),
        ("front", "nondominated"),
        ("solve --from 0 --max-pieces 1", "No answer of 1 piece"),
        ("certify --pareto --front f.txt", "refuted"),
    ],
)
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full device")
def test_a_full_disk_under_the_proof_does_not_lose_the_result(words, result, cli):
    Path("f.txt").write_text("52 99\n")
    ran = cli(*words.split(), CASES / "instances/bi.json", "--proof", "/dev/full")
    assert result in ran.out and "/dev/full" in ran.out + ran.err
    assert ran.status == (1 if result == "refuted" else 2)
