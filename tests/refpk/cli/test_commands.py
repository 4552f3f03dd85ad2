import io
import json
import os
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
from tests.support import DATA, REFPK, ROOT, needs_data
from tests.verify.verdicts.test_certifier import hard
from verify.selfcheck import cross_check

SIGNED = ROOT / "corpus/instances/mixed-signs.json"
TWO = refpk.Instance(1, [(1, 3, -1, "[red]\x1b[2J$x^"), (1, 0, 1)])


@pytest.fixture
def cli(cli):
    refpk.write(TWO, "two.json")
    return cli


def test_solve_prints_one_json_document(cli):
    assert cli("solve", "two.json", "--json").json == {
        "format": "refpk-answer/1",
        "eps": "0",
        "method": "exact",
        "pieces": [
            {"from": "-inf", "to": "3/2", "items": [0], "intercept": 3, "slope": -1},
            {"from": "3/2", "to": "inf", "items": [1], "intercept": 0, "slope": 1},
        ],
    }


def test_standard_input_and_negative_ends(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("two.json").read_bytes())))
    (piece,) = cli("solve", "-", "--from", "-inf", "--to", "-1/2", "-o", "-").json["pieces"]
    assert (piece["from"], piece["to"]) == ("-inf", "-1/2")


def test_one_lambda(cli):
    assert cli("solve", "two.json", "--at", "-1/2", "--json").json["profit"] == "7/2"
    assert "0 [red]\\x1b[2J$x^" in cli("solve", "two.json", "--at", 0).out


def test_a_long_answer_is_summarised(cli):
    cli("generate", "signed", "--size", 200, "-o", "items.json")
    short, full = (cli("solve", "items.json", *flags).out for flags in ([], ["--all"]))
    assert len(short.splitlines()) < 25 < len(full.splitlines())
    assert "≈" in short and "--all" in short and "…" not in full


def test_an_answer_cannot_narrow_its_obligation_and_eps_has_a_source(cli):
    cli("solve", "two.json", "--from", 0, "--eps", "1/5", "-o", "a.json")
    assert cli("certify", "two.json", "a.json").status == 1
    for flags, expected in (([], ["1/5", "answer"]), (["--eps", "0.5"], ["1/2", "option"])):
        run = cli("certify", "two.json", "a.json", "--from", 0, "--json", *flags)
        assert [run.status, run.json["eps"], run.json["eps_source"]] == [0, *expected]
    assert cli("certify", "two.json", "--json").json["eps_source"] == "default"


def test_a_refutation_and_its_proof(cli):
    Path("a.json").write_text('{"pieces": [{"items": [0]}]}')
    run = cli("certify", "two.json", "a.json", "--to", 3, "--json", "--proof", "p.json")
    assert (run.status, run.json["worst_ratio"]) == (1, "0")
    assert run.json["witness"] == {"lambda": "3", "piece": 0, "better_items": [1]}
    cli("convert", "two.json", "-o", "two.csv")
    checked = cli("check-proof", "p.json", "--instance", "two.csv")
    assert (checked.status, "REFUTED" in checked.out) == (0, True)
    assert cli("check-proof", "p.json", "--instance", SIGNED).status == 1
    assert cli("check-proof", "two.json").status == 2


def test_all_the_evidence_at_once(cli):
    flags = ["--cross-check", "--lemmas", "--proof", "p.json", "--vipr", "v", "--json"]
    run = cli("certify", SIGNED, "--eps", "1/10", "--method", "paper", *flags)
    assert (run.status, run.json["cross_check"]) == (0, ["enumeration", "longest-path"])
    assert len(run.json["lemmas"]) == 11 and Path("v/index.json").exists()
    assert cli("check-proof", "p.json", "--json").json["result"] == "valid"


def test_a_disagreement_is_our_fault_and_certifies_nothing(cli, monkeypatch):
    monkeypatch.setattr(cross_check, "by_enumeration", lambda *_: [(0, 0)])
    run = cli("certify", "two.json", "--cross-check")
    assert (run.status, run.out, "a fault of refpk" in run.err) == (70, "", True)


def test_thousands_of_digits(cli):
    big = 10**5000
    refpk.write(refpk.Instance(big, [(big, 3 * big, -1), (big - 1, 1, big + 7)]), "big.json")
    assert cli("solve", "big.json", "-o", "a.json").status == 0
    assert refpk.read_answer("a.json").breakpoints == (Fraction(3 * big - 1, big + 8),)
    assert cli("certify", "big.json", "a.json", "--proof", "p.json", "--vipr", "v").status == 0
    assert cli("check-proof", "p.json", "--instance", "big.json").status == 0
    assert cli("certify", "big.json", "--eps", 0.5, "--method", "paper", "--lemmas").status == 0


def test_a_front(cli):
    refpk.write(refpk.Instance(1, [(1, 10, 0), (1, 8, 8), (1, 0, 10), (1, 9, 1)]), "i.json")
    Path("front").write_text("10 0\n9 4\n9 1\n9 5\n0 10\n-5 11\n")
    run = cli("certify", "i.json", "--front", "front", "--json")
    assert (run.status, [piece["items"] for piece in run.json["missing"]]) == (1, [[1]])
    assert (run.json["not_extreme"], run.json["beyond"]) == ([[9, 4], [9, 1]], [[9, 5], [-5, 11]])
    assert "feasible" not in cli("certify", "i.json", "--front", "front").out
    Path("front").write_text("10 0\n8 8\n0 10\n9 1\n")
    assert cli("certify", "i.json", "--front", "front").status == 0


@needs_data
def test_published_fronts_are_complete(cli):
    own, pair = DATA / "mobkp/random_50_1.in", DATA / "voptlib/2KP50-50.dat"
    assert cli("certify", own, "--front", own).status == 0
    assert cli("certify", pair, "--front", pair.with_suffix(".min")).status == 0


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_plot_is_of_its_kind(suffix, cli):
    pytest.importorskip("matplotlib")
    Path("two.json").rename("$a^$.json")
    assert (
        cli("plot", "$a^$.json", "--eps", 0.2, "--phi", "--hull", "-o", f"p.{suffix}").status == 0
    )
    assert suffix.encode() in Path(f"p.{suffix}").read_bytes()[:200].lower()


@pytest.mark.parametrize("name", ["no-items", "zero-on-a-stretch", "breakpoints-1e-30-apart", None])
@pytest.mark.parametrize("flags", [[], ["wrong.json"], ["--from", 2, "--to", 2]])
def test_awkward_plots(name, flags, cli):
    pytest.importorskip("matplotlib")
    refpk.write(refpk.Instance(1, [(1, 10**900, -1), (1, 0, 10**400)]), "huge.json")
    Path("wrong.json").write_text('{"pieces": [{"items": []}]}')
    path = SIGNED.with_stem(name) if name else "huge.json"
    assert cli("plot", path, *flags, "--hull", "-o", "p.svg")[::2] == (0, "")


@pytest.mark.parametrize(
    ("module", "extra", "words"),
    [
        ("matplotlib", "plot", "plot two.json -o p.png"),
        ("distributed", "cluster", "fuzz --scheduler x"),
    ],
)
def test_a_missing_extra_is_one_line(module, extra, words, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    run = cli(*words.split())
    assert (run.status, run.err.count("\n"), f"refpk[{extra}]" in run.err) == (2, 1, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve absent.json -o kept", "absent.json: cannot read it"),
        ("solve kept -o other", "kept: "),
        ("solve two.json --eps 1 -o kept", "eps is 1"),
        ("solve two.json --eps nan -o kept", "eps is 'nan'"),
        ("solve two.json --from 2 --to 1 -o kept", "reversed"),
        ("solve two.json --method paper -o kept", "eps above 0"),
        ("solve two.json --trace kept", "--trace needs"),
        ("solve two.json --at 1 --to 2", "--at names one"),
        ("solve two.json -o two.json", "already uses"),
        ("solve two.json -o no/folder.json", "does not exist"),
        ("solve two.json --time-limit soon", "--time-limit"),
        ("solve two.json --objectives x", "--objectives"),
        ("certify two.json two.json --proof kept", "expected refpk-answer/1"),
        ("certify two.json kept --method half", "leave it out"),
        ("generate nothing --size 3 -o kept", "family is"),
        ("generate signed --size -1 -o kept", "size is -1"),
        ("plot two.json -o kept", "must end in"),
        ("conform", "name the port"),
        ("fuzz --jobs 0", "--jobs"),
        ("fuzz --max-abs 0.5", "max-abs"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_is_one_line_and_damages_nothing(words, cause, cli):
    Path("kept").write_text("mine")
    run = cli(*words.split())
    assert (run.status, run.out, run.err.count("\n"), cause in run.err) == (2, "", 1, True)
    assert Path("kept").read_text() == "mine"
    assert sorted(os.listdir()) == ["kept", "two.json"]


@pytest.mark.parametrize("limit", [("--time-limit", "0.3"), ("--memory-limit", "40")])
def test_a_limit_ends_with_status_3(limit, cli):
    refpk.write(hard()[0], "hard.json")
    run = subprocess.run([*REFPK, "solve", "hard.json", *limit], capture_output=True, text=True)
    assert (run.returncode, f"{limit[0][2:].replace('-', ' ')} of" in run.stderr) == (3, True)
    run = subprocess.run([*REFPK, "certify", "hard.json", "--json", *limit], capture_output=True)
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (3, "undecided")


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v binds on Linux only")
def test_the_default_memory_limit_heeds_ulimit(cli):
    refpk.write(hard()[0], "hard.json")
    command = ["sh", "-c", 'ulimit -v 300000; exec "$@"', "sh", *REFPK, "solve", "hard.json"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, "memory" in run.stderr, run.stderr.count("\n")) == (3, True, 1)


def test_progress_shows_on_a_terminal_and_ctrl_c_stops(cli):
    refpk.write(refpk.generate("exponential", 11), "slow.json")
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen([*REFPK, "solve", "slow.json"], stderr=terminal, env=environment)
    os.close(terminal)
    try:
        shown = b""
        while b"packings found" not in shown:
            shown += os.read(screen, 999)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        process.kill()
        os.close(screen)


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    for words in (["solve", SIGNED], ["generate", "signed", "--size", "9000"]):
        run = subprocess.run([*REFPK, *words], stdout=writer, stderr=subprocess.PIPE)
        assert (run.returncode, run.stderr) == (141, b"")
    os.close(writer)


def test_a_small_solve_loads_nothing_heavy():
    code = (
        f"import sys, refpk.cli.main as m; m.run(['solve', {str(SIGNED)!r}]); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "refpk.cli.main" in loaded
    assert not {"numpy", "numba", "sympy", "networkx", "hypothesis", "matplotlib"} & {
        *loaded.split()
    }
