"""A port on its own terms: how it starts, what it may reply, and how its failures are told."""

import fcntl
import json
import os
import shlex
import subprocess
import sys
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
import verify
from tests.support import CASES, CORPUS, EXAMPLE_PORT, ROOT
from tests.verify.ports.catalogue import PORT
from tests.verify.ports.test_conform import script
from verify.ports import process as pipes
from verify.ports.causes import crash_cause, error_line
from verify.ports.options import PortOptions
from verify.ports.port import Port

ONE = CORPUS[0].with_name("exact-fit.json")


@pytest.fixture
def replying(cli):
    """Run a plain port that always says the same, on a case whose optimum is 12, by items 0, 1."""
    refpk.write(refpk.Instance(10, [(4, 5, 0), (6, 7, 0), (9, 9, 0)]), "case.json")

    def call(reply, *flags):
        port = ["sh", "-c", f"while read line; do echo '{reply}'; done"]
        port = ["echo", reply] if "--once" in flags else port
        run = cli("conform", "--corpus", "case.json", "--plain", "--json", *flags, "--", *port)
        return run.status, run.json["cases"][0]["kind"] or run.json["cases"][0]["status"]

    return call


@pytest.mark.parametrize(
    ("as_json", "as_text", "eps", "expected"),
    [
        ('"skip": "too big"', "skip too big", 0, (3, "skipped")),
        ('"profit": 12', "profit 12", 0, (0, "passed")),
        ('"profit": 12.000000000000002', "profit 11.999999999999998", 0, (0, "passed")),
        ('"profit": 11', "profit 11.5", 0, (1, "suboptimal")),
        ('"profit": 9', "profit 9", "1/4", (0, "passed")),
        ('"profit": 13', "profit 13", "1/4", (1, "impossible-profit")),
        ('"items": [0, 1], "profit": 12', "2 0 1 profit 12", 0, (0, "passed")),
        ('"items": [2], "profit": 12', "1 2 profit 12", "1/4", (1, "misstated-profit")),
        ('"items": [], "profit": 12', "0 profit 12", 0, (1, "suboptimal")),
        ('"profit": "much"', "profit", 0, (1, "malformed")),
    ],
)
def test_skips_and_stated_profits(as_json, as_text, eps, expected, replying):
    assert replying(f'{{"id": 1, {as_json}}}', "--eps", eps) == expected
    assert replying(f"1 {as_text}", "--eps", eps, "--wire", "text") == expected


def test_a_packing_under_another_key_is_named_as_unread(replying, cli):
    port = ["echo", '{"id": 1, "profit": 12, "x": [0, 0, 1]}']
    run = cli(
        "conform",
        "--corpus",
        "case.json",
        "--plain",
        "--",
        "sh",
        "-c",
        f"read a; {shlex.join(port)}",
    )
    assert (run.status, "left out the key 'x'" in run.out) == (3, True)


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("3 items; optimum: 12.", (0, "passed")),
        ("z=1.2e+01 by x0 and x1", (0, "passed")),
        ("12 in 0.5 s", (1, "suboptimal")),
        ("optimum \N{MINUS SIGN}12", (1, "suboptimal")),
        ("optimum \N{EN DASH} 12", (0, "passed")),
        ("12 then nan", (1, "malformed")),
        ("done", (1, "malformed")),
    ],
)
def test_a_program_run_once_is_judged_by_its_last_number(output, expected, replying):
    assert replying(output, "--once", "capacity (weight profit)") == expected


@pytest.mark.parametrize("way", ["{}", "/dev/stdin"])
def test_a_research_code_needs_no_adapter(way, cli, one_process):
    flags = ["--plain", "--max-abs", 99, "--max-items", 20, "--json", "--once"]
    program = ["--", sys.executable, "-S", ROOT / "examples/research_code.py", way]
    assert (
        cli("fuzz", "--examples", 12, *flags, "n capacity (profit weight)", *program).json["passed"]
        == 12
    )
    wrong = cli("conform", "--corpus", ONE, *flags, "n capacity / (weight) (profit)", *program)
    assert (wrong.status, Path(wrong.json["cases"][0]["request"]).read_text()) == (
        1,
        "3 10\n4 6 9\n5 7 9\n",
    )


@pytest.mark.parametrize("command", ["conform", "fuzz", "bench"])
@pytest.mark.parametrize("flags", [[], ["--plain", "--once", "capacity (weight profit)"]])
def test_a_port_that_cannot_start_is_a_usage_error(command, flags, cli):
    run = cli(command, *flags, "--", sys.executable, "absent.py")
    assert (run.status, run.err.count("\n"), "absent.py" in run.err) == (2, 1, True)


@pytest.mark.parametrize("before", ["time.sleep(3)", "sys.stdin.buffer.peek(); time.sleep(3)"])
def test_start_up_has_its_own_allowance(before, cli):
    port = script(
        "print(json.dumps({'id': json.loads(line)['id'], 'profit': 12}), flush=True)", before
    )
    refpk.write(refpk.Instance(1, [(1, 12, 0)]), "case.json")
    assert (
        cli("conform", "--corpus", "case.json", "--plain", "--timeout", 0.2, "--", *port).status
        == 0
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it needs sched_setaffinity")
def test_waiting_for_a_processor_is_not_held_against_the_port(cli):
    pin = f"os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])"
    work = (
        "start = time.process_time()\n while time.process_time() < start + 0.4 * "
        "(json.loads(line)['id'] > 1): pass"
    )
    port = script(
        f"{work}\n print(json.dumps({{'id': json.loads(line)['id'], 'profit': 0}}), flush=True)",
        pin,
    )
    for name in "ab":
        refpk.write(refpk.Instance(0, []), f"{name}.json")
    busy = [
        subprocess.Popen([sys.executable, "-c", f"import os; {pin}\nwhile 1: pass"])
        for _ in range(4)
    ]
    try:
        run = cli(
            "conform",
            "--corpus",
            "a.json",
            "--corpus",
            "b.json",
            "--plain",
            "--timeout",
            1,
            "--",
            *port,
        )
    finally:
        for process in busy:
            process.kill()
            process.wait()
    assert run.status == 0


@pytest.mark.parametrize("claim", [[], ["--max-items", 500]])
def test_slowness_is_a_failure_only_at_a_claimed_size(claim, cli):
    solve = "import faulty; r = json.loads(line); time.sleep(99 * (len(r['weights']) > 200))"
    reply = (
        "print(json.dumps({'id': r['id'], 'items': faulty.knapsack(r['weights'], "
        "r['profits'], r['capacity'])}), flush=True)"
    )
    port = script(f"{solve}; {reply}", f"sys.path.insert(0, {str(Path(PORT[-1]).parent)!r})")
    run = cli("conform", "--plain", "--max-abs", 9, "--timeout", 0.5, *claim, "--json", "--", *port)
    kinds = {case["kind"] for case in run.json["cases"]} - {None}
    assert (run.status, kinds) == ((1, {"timeout"}) if claim else (0, set()))
    assert claim or 70 <= run.json["largest_items"] <= 200


@pytest.mark.parametrize(
    ("name", "flags", "fault"),
    [
        ("fractional-profits.json", ["--decimals", 1], "whole-profits"),
        ("zero-weight.txt", ["--zero-weights"], "sorts-by-efficiency"),
    ],
)
def test_decimals_and_zero_weights_are_sent_only_on_request(name, flags, fault, cli):
    for corpus in (["--corpus", CASES / "ports" / name], ["--max-items", 9]):
        words = ["conform", "--plain", *corpus]
        assert cli(*words, "--", *PORT, "exact", fault).status != 1
        assert cli(*words, *flags, "--", *PORT, "exact", fault).status == 1
        assert cli(*words, *flags, "--", *PORT, "exact").status == 0


def test_conform_expects_only_the_saved_wrong_answers(cli):
    def conform(*flags, fault="strict-capacity"):
        return cli(
            "conform", "--plain", "--max-items", 3, "--json", *flags, "--", *PORT, "exact", fault
        )

    failed = conform("--out", "saved").json["failed"]
    assert (run := conform("--known", "saved")).status == 0 and run.json["known"] == failed > 3
    assert conform("--known", "saved/exact-fit-at-0.json").status == 1
    mended = conform("--known", "saved", fault="none")
    assert (mended.status, {k["state"] for k in mended.json["known_failures"]}) == (0, {"passes"})


@pytest.mark.parametrize(
    ("stderr", "line"),
    [
        (
            "/p.js:9\n  throw new Error('x')\n  ^\n\nRangeError: too deep\n"
            + "    at f (p.js:1)\n" * 10
            + "\nNode.js v20",
            "RangeError: too deep",
        ),
        (
            'Error: a warning\nTraceback (most recent call last):\n  File "p.py"\n    f()\n'
            "KeyError: 3",
            "KeyError: 3",
        ),
        (
            'Exception in thread "main" java.lang.Error: x\n\tat A.main(A.java:1)',
            'Exception in thread "main" java.lang.Error: x',
        ),
        (
            "thread 'main' panicked at m.rs:2:5:\nattempt to add\nnote: run with",
            "thread 'main' panicked at m.rs:2:5: attempt to add",
        ),
        (
            "terminate called after throwing an instance\n  what():  vector::at",
            "what():  vector::at",
        ),
        ("solving case 7", ""),
    ],
)
def test_the_line_that_holds_the_error(stderr, line):
    assert error_line(stderr) == line


def test_a_cause_ignores_the_cases_own_numbers():
    assert crash_cause(1, "ValueError: bad [1, -2, 3] at 0x7f") == crash_cause(
        1, "ValueError: bad [40] at 0xab"
    )
    assert (
        crash_cause(-11, "solving 1") == crash_cause(-11, "reading") != crash_cause(-6, "reading")
    )


def test_an_error_line_survives_a_long_stack(cli):
    noise = (
        "sys.stderr.write('x\\n' * 9000 + 'TypeError: the cause\\n' + '  at f\\n"
        "' * 9000); sys.exit(1)"
    )
    assert (
        "stderr: TypeError: the cause" in cli("conform", "--corpus", ONE, "--", *script(noise)).out
    )


def test_a_report_shows_the_reply_the_weight_and_null_ends(cli):
    def report(pieces):
        body = f"print({json.dumps({'id': 1, 'pieces': pieces})!r}, flush=True)"
        return cli("conform", "--corpus", ONE, "--", *script(body)).out

    assert "weigh 13; the capacity is 10" in report([{"items": [0, 2]}])
    assert "The port's items: []. Better items: [0, 1]." in report([{"items": []}])
    assert "are null" in report([{"from": None, "to": None, "items": []}])


def test_check_port_takes_the_same_terms(tmp_path):
    def solver(weights, profits, capacity, eps):
        assert len(weights) >= 2 and min(profits) >= 1 and max(weights) <= capacity
        assert max(sum(weights), sum(profits)) <= 500
        seen.update(type(x) for x in profits), seen.update([min(weights)])
        if len(weights) > 9:
            return {"skip": "too many"}
        best = refpk.solve(refpk.Instance.from_columns(capacity, weights, profits)).at(0)
        return {"items": best.items, "profit": best.intercept}

    seen, terms = set(), {"min_items": 2, "positive": True, "all_fit": True, "max_sum": 500}
    assert (
        verify.check_port(solver, plain=True, examples=150, decimals=2, zero_weights=True, **terms)
        > 100
    )
    assert {0, Fraction} <= seen
    with pytest.raises(verify.PortFailure, match="No case was certified"):
        verify.check_port(lambda *_: {"skip": "all"}, examples=5)

    def needs_an_item(instance, eps):
        return instance.items[0] and refpk.solve(instance)

    refpk.write(refpk.Instance(1, []), tmp_path / "empty.json")
    assert verify.check_port(needs_an_item, examples=5, known=tmp_path)
    with pytest.warns(UserWarning, match="now passes"):
        verify.check_port(refpk.solve, examples=5, known=[tmp_path])


@pytest.mark.parametrize(
    "output", ["solving 3 items...12", "3 items---12", "3 done.12", "3: \x1b[1;32m12\x1b[0m"]
)
def test_decoration_hides_no_number(output, replying):
    assert replying(output, "--once", "capacity (weight profit)") == (0, "passed")


def test_a_port_that_has_read_its_request_after_a_restart_has_started():
    options = PortOptions.read(script("time.sleep(99)"), 0, timeout=0.1)
    with closing(Port(options, start=0.05)) as port:
        assert port.transport._expected_start(0.05) < 1 < port.transport._expected_start(None)
        assert port.judge(options.domain.simplest).kind == "timeout"


def test_a_mistyped_port_is_seen_where_only_a_pipes_reader_knows_its_content(cli, monkeypatch):
    ask = pipes._bytes_waiting

    def as_on_macos(descriptor):
        is_writer = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_WRONLY
        return 0 if is_writer else ask(descriptor)

    monkeypatch.setattr(pipes, "_bytes_waiting", as_on_macos)
    assert cli("conform", "--corpus", ONE, "--", sys.executable, "absent.py").status == 2
    assert cli("conform", "--corpus", ONE, "--", *script("sys.exit(1)")).status == 1


@pytest.mark.parametrize("words", [["fuzz"], ["conform", "--", "cat"]])
def test_without_posix_it_says_so_in_one_line(words, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    run = cli(*words)
    assert (run.status, run.err.count("\n"), "POSIX" in run.err) == (2, 1, True)


def test_a_folders_files_are_run_or_named_whatever_they_are_called(cli):
    Path("own").mkdir()
    Path("own/f1_l-d_kp_2").write_text("2 5\n3 4\n4 5\n")
    Path("own/README.md").write_text("Our instances.")
    run = cli("conform", "--corpus", "own", "--json", "--", *EXAMPLE_PORT)
    assert (run.status, run.json["passed"]) == (0, 1)
    assert [(part["what"], "README" in part["why"]) for part in run.json["unchecked"]] == [
        ("file", True)
    ]


@pytest.mark.parametrize(
    ("port", "flags", "advice"),
    [
        ("read line", ["--plain"], "If it reads bare numbers, use --wire text."),
        ("read line; exit 1", ["--wire", "text"], "If it reads JSON, use --wire json."),
        ("read line; printf 12", ["--plain"], "or be run with --once."),
    ],
)
def test_a_port_that_ends_at_once_gets_the_likely_cause(port, flags, advice, cli):
    run = cli("conform", "--corpus", ONE, "--json", *flags, "--", "sh", "-c", port)
    assert run.json["cases"][0]["reason"].endswith(advice)
