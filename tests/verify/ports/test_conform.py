import json
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest

import refpk
import verify
from corpus.build import build
from tests.support import CORPUS, EXAMPLE_PORT, ROOT
from verify.ports import outcome

EMPTY = (
    """print(json.dumps({"id": json.loads(line)["id"], "pieces": [{"items": []}]}), flush=True)"""
)


def script(body, before="pass"):
    code = f"import json, os, subprocess, sys, time\n{before}\nfor line in sys.stdin:\n {body}"
    return [sys.executable, "-S", "-c", code]


def gone(pid):
    for _ in range(600):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def two_cases(cli, monkeypatch):
    """Run a port on two instances for which the empty packing is right."""
    Path("own").mkdir()
    for name, n in (("a", 1), ("b", 2)):
        refpk.write(refpk.Instance(1, [(1, -1, 0)] * n), f"own/{name}.json")
    return lambda command, *flags: cli("conform", "--corpus", "own", *flags, "--", *command)


@pytest.mark.parametrize(
    ("kind", "body", "before"),
    [
        ("crash", "sys.exit(3)", "pass"),
        ("crash", "os.abort()", "pass"),
        ("timeout", "time.sleep(99)", "pass"),
        ("not-reading", "pass", "time.sleep(99)"),
        ("flood", "while True: sys.stdout.write('x' * 99999)", "pass"),
        ("flood", "while True: print('debug ' * 99)", "pass"),
        ("noise", "print('solving', flush=True)", "pass"),
        ("noise", "os.write(1, b'\\xff\\x1b[31m\\n')", "pass"),
        ("wrong-id", EMPTY.replace('["id"]', '["id"] + 1'), "pass"),
        ("malformed", EMPTY.replace('"items": []', '"items": "none"'), "pass"),
        ("malformed", "print('{\"id\": 1, ', flush=True)", "pass"),
    ],
)
def test_misbehaviour_is_named_and_the_port_restarted(kind, body, before, two_cases):
    command = script(body, f"print('last words', file=sys.stderr, flush=True); {before}")
    run = two_cases(
        command, "--json", *(["--timeout", 0.3, "--start-up", 0.5] * ("sleep" in body + before))
    )
    assert run.status == 1
    assert [(case["kind"], case["stderr"]) for case in run.json["cases"]] == [
        (kind, "last words")
    ] * 2


def test_a_port_that_never_flushes_gets_the_hint_and_is_not_asked_forever(cli, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    run = cli(
        "conform",
        "--timeout",
        0.3,
        "--start-up",
        0.5,
        "--",
        *script(EMPTY.replace("True", "False")),
    )
    assert (run.status, "flush its output" in run.out) == (1, True)
    assert "0 passed, 2 failed, 0 undecided" in run.out and "does not answer" in run.out


def test_a_large_request_to_a_port_that_does_not_read(cli):
    refpk.write(refpk.generate("signed", 5000), "large.json")
    command = script("pass", "time.sleep(99)")
    run = cli(
        "conform",
        "--corpus",
        "large.json",
        "--timeout",
        0.1,
        "--start-up",
        1,
        "--json",
        "--",
        *command,
    )
    assert run.json["cases"][0]["kind"] == "not-reading"


def test_chatter_on_standard_error_and_blank_lines_are_fine(two_cases):
    assert two_cases(script(f"sys.stderr.write('x' * 10**6); print(); {EMPTY}")).status == 0


@pytest.mark.parametrize("detached", [False, True])
def test_no_child_outlives_us(detached, two_cases):
    child = f"subprocess.Popen(['sleep', '99'], start_new_session={detached}).pid"
    assert two_cases(script(EMPTY, f"open('pid', 'w').write(str({child}))")).status == 0
    assert gone(int(Path("pid").read_text()))


def test_commands_run_without_a_shell(two_cases):
    run = two_cases(["true; touch made"])
    assert (run.status, "cannot start" in run.err, Path("made").exists()) == (2, True, False)


def test_the_plain_text_wire(two_cases):
    body = "open('seen', 'a').write(line); print(line.split()[0], 0, flush=True)"
    assert two_cases(script(body), "--plain", "--wire", "text", "--eps", "0.1").status == 0
    assert Path("seen").read_text() == "1 1 10 1 1 1 -1\n2 1 10 2 1 1 -1 1 -1\n"


def test_own_folders_rationals_and_junit(cli):
    Path("own").mkdir()
    rational = refpk.Instance("3/2", [("1/2", "1/3", -1), (1, 0, "1/2")], "<b>&\x07")
    refpk.write(rational, "own/a<&.csv")
    refpk.write(refpk.Instance(1, [(0, 1, 1)]), "own/weightless.json")
    refpk.write(refpk.solve(rational), "own/answer.json")
    run = cli("conform", "--corpus", "own", "--json", "--", *EXAMPLE_PORT)
    assert (run.status, [case["status"] for case in run.json["cases"]]) == (
        0,
        ["passed", "skipped"],
    )
    Path("own/broken.json").write_text("{")
    assert cli("conform", "--corpus", "own", "--", *EXAMPLE_PORT).status == 2

    refpk.write(rational, "own/noted.json")
    cli("conform", "--corpus", "own", "--junit", "out.xml", "--", *script(EMPTY))
    suite = ElementTree.parse("out.xml").getroot()
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == [*"4211"]
    assert suite[0].get("name") == "a<&"


def test_undecided_is_neither_a_pass_nor_a_failure(cli, monkeypatch):
    monkeypatch.setattr(outcome, "QUOTA", 0)
    run = cli("conform", "--corpus", CORPUS[0].parent, "--json", "--", *EXAMPLE_PORT)
    assert (run.status, run.json["failed"]) == (3, 0)
    assert run.json["undecided"] == len(run.json["cases"]) - run.json["passed"] > 0


def test_the_corpus_is_what_its_one_command_builds(tmp_path):
    build(tmp_path)
    files = sorted(path.relative_to(tmp_path) for path in tmp_path.glob("*/*.json"))
    assert len(files) == 2 * len(CORPUS) >= 120
    for name in files:
        assert (ROOT / "corpus" / name).read_text() == (tmp_path / name).read_text()
    assert all(json.loads(path.read_text())["note"] for path in CORPUS)


def test_check_port_passes_a_sound_function():
    assert verify.check_port(refpk.solve, eps="1/10", examples=100) >= len(CORPUS) + 90

    def as_dicts(instance, eps):
        assert len(instance.items) <= 5 and all(0 <= item.slope <= 99 for item in instance.items)
        return [{"items": piece.items} for piece in refpk.solve(instance, lo=0).pieces]

    assert verify.check_port(as_dicts, max_items=5, max_abs=99, nonnegative=True, lo=0, examples=50)


@pytest.mark.parametrize(
    ("function", "kind", "most"),
    [
        (lambda instance, eps: refpk.solve(instance, method="half"), "suboptimal", 3),
        (lambda instance, eps: instance.items[0] and refpk.solve(instance), "crash", 0),
        (lambda instance, eps: None, "malformed", 0),
        # No corpus instance has 14 items, so only the generated cases can find it.
        (lambda i, eps: [] if len(i.items) == 14 else refpk.solve(i), "gap", 14),
    ],
)
def test_check_port_raises_a_small_failure(function, kind, most):
    with pytest.raises(verify.PortFailure) as caught:
        verify.check_port(function, eps="1/10", examples=3000)
    assert (caught.value.kind, len(caught.value.instance.items) <= most) == (kind, True)
