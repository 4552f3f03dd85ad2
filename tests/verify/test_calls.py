"""Every command is a Python call, whose report is what the command prints."""

import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import refpk
import verify
from tests.support import CASES, CORPUS, EXAMPLE_PORT, REFPK

BI = CASES / "instances/bi.json"
INSTANCE = refpk.read(BI)
ANSWER = refpk.solve(INSTANCE)
FRONT = [(52, 99), (57, 84), (74, 63)]


def test_each_report_is_the_commands_json(cli):
    refpk.write(ANSWER, "a.json")
    Path("front").write_text("52 99\n57 84\n74 63\n")
    verdict = verify.certify(INSTANCE, ANSWER, 0)
    verify.write_proof(INSTANCE, ANSWER, verdict, "p.json")
    refpk.formats.documents.write_document("t.json", trace := refpk.trace(INSTANCE, "1/2"))
    reports = {
        "certify BI a.json --eps 0": verdict,
        "certify BI a.json --cross-check": verify.cross_check(INSTANCE, ANSWER),
        "certify BI a.json --eps 0 --vipr v": verify.write_vipr(INSTANCE, ANSWER, verdict, "v"),
        "certify BI --front front": verify.certify_front(INSTANCE, "front"),
        "check-proof p.json --instance BI": verify.check_proof("p.json", instance=INSTANCE),
        "diff-trace BI t.json": verify.diff_trace(INSTANCE, trace),
        "conform --corpus BI -- PORT": verify.conform(EXAMPLE_PORT, corpus=BI),
    }
    for line, report in reports.items():
        command, *words = line.split()
        words = [w for word in words for w in {"BI": [BI], "PORT": EXAMPLE_PORT}.get(word, [word])]
        run = cli(command, "--json", *words)
        assert (run.status, bool(report), report.to_dict()) == (0, True, run.json), line


@pytest.mark.parametrize("points", [FRONT, np.array(FRONT), np.array(FRONT) + 1e-12, iter(FRONT)])
@pytest.mark.filterwarnings("ignore:floating-point noise")
def test_a_front_as_values(points):
    report = verify.certify_front(INSTANCE, points)
    assert (bool(report), report.extreme, report.not_extreme) == (True, FRONT[::2], FRONT[1:2])
    assert [(part.what, part.count, part.waived) for part in report.unchecked] == [
        ("packing", 3, True)
    ]


def test_a_script_runs_a_campaign_with_no_guard_around_it(tmp_path):
    call = f"verify.fuzz({EXAMPLE_PORT!r}, examples=10, max_items=5, jobs=1)"
    (tmp_path / "script.py").write_text(f"import verify\nprint({call}.to_dict()['passed'])")
    run = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("10\n", "")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (
            lambda: verify.certify(INSTANCE, [5, 8, 9]),
            "answer is of type list; expected a refpk.An",
        ),
        (lambda: verify.certify("items.csv", ANSWER), "expected a refpk.Instance"),
        (lambda: refpk.solve([(1, 2, 3)]), "expected a refpk.Instance"),
        (lambda: refpk.trace({}, "1/2"), "expected a refpk.Instance"),
        (lambda: refpk.Answer([[0, 1]]), "expected a refpk.Piece"),
        (lambda: verify.write_proof(INSTANCE, ANSWER, True, "p.json"), "expected the Verdict"),
        (lambda: verify.certify_front(INSTANCE, [52, 99]), "point 0: it is 52"),
        (lambda: verify.conform("python port.py"), "expected a list of strings"),
        (lambda: verify.conform(EXAMPLE_PORT, max_item=3), "'max_item' is unknown"),
        (lambda: verify.fuzz(EXAMPLE_PORT, max_items=0), "^max_items is 0"),
        (lambda: verify.check_port("port.py"), "expected your solver"),
        (lambda: refpk.generate("signed", "5"), "size is '5'"),
    ],
)
def test_a_wrong_argument_is_told_what_was_expected(call, expected):
    with pytest.raises(refpk.InputError, match=expected):
        call()


def test_help_shows_the_domains_keywords():
    for call in (verify.conform, verify.fuzz, verify.time_port, verify.check_port):
        assert {"max_sum", "lo", "plain"} <= inspect.signature(call).parameters.keys()


def test_a_failing_check_port_shows_none_of_our_source(tmp_path):
    test = "import verify\ndef test():\n    verify.check_port(lambda instance, eps: 1 / 0)\n"
    (tmp_path / "test_port.py").write_text(test)
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest", "test_port.py"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert ("crash: The port raised" in output, "in_process.py" in output) == (True, False)
    assert output.count("\n") < 25


def test_a_users_own_verify_module_does_not_hide_ours(tmp_path):
    (tmp_path / "verify.py").write_text("raise SystemExit('mine')")
    run = subprocess.run([*REFPK, "certify", CORPUS[0]], cwd=tmp_path, capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
