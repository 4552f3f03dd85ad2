"""The checker refuses each kind of bad proof, and needs every one of its checks to do so."""

import ast
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.verify import forgeries, forgeries_4, forgeries_5
from tests.verify.forgeries import COUNTED, INSTANCES, PROOF, REFUTATION, altered
from verify import checker

BAD = forgeries.BAD + forgeries_4.BAD + forgeries_5.BAD
SOURCE = Path(checker.__file__).read_text()


def outcome(tree, case, folder):
    """Run a version of the checker, with limits that small files can reach."""
    module = {"__name__": "checker"}
    exec(compile(tree, "checker", "exec"), module)
    module.update(MAX_BYTES=50_000, MAX_DIGITS=10_000, MAX_BITS=25_000)
    (folder / "proof").write_text(case[2])
    (folder / "instance").write_text(json.dumps(INSTANCES.get(case[1])))
    instance = str(folder / "instance") if case[1] in INSTANCES else None
    status, line = module["outcome"](str(folder / "proof"), instance)
    return status, case[1] in line


@pytest.mark.parametrize("case", BAD, ids=[case[1] for case in BAD])
def test_a_bad_proof_is_refused(case, tmp_path):
    assert outcome(SOURCE, case, tmp_path) == (case[0], True)


def checks(tree):
    names = ("need", "expect")
    return [n for n in ast.walk(tree) if getattr(getattr(n, "func", None), "id", "") in names]


@pytest.mark.parametrize("k", range(len(checks(ast.parse(SOURCE)))))
def test_without_any_one_check_a_case_above_fails(k, tmp_path):
    tree = ast.parse(SOURCE)
    call = checks(tree)[k]
    call.args[0] = ast.copy_location(ast.Constant(True), call.args[0])

    def changes(case):
        try:
            return outcome(tree, case, tmp_path) != (case[0], True)
        except Exception:
            return True

    likely_first = sorted(BAD, key=lambda case: case[1] not in ast.unparse(call))
    assert any(map(changes, likely_first)), ast.unparse(call)


def test_the_statements_of_version_4():
    reduced, front, vectors, incomplete, few, _ = map(checker.check, forgeries_4.GOOD)
    assert reduced.startswith("the answer is within") and reduced.endswith("range [0, 4]")
    assert front.startswith("the front is complete") and "3, each that of a packing" in front
    assert vectors.startswith("the front is complete") and "3, ONLY VECTORS" in vectors
    assert "INCOMPLETE: no point covers the packing with the values (2, 2)" in incomplete
    assert "no answer of 1 or fewer pieces keeps an eps below 3/5" in few


def test_the_statements_of_version_5():
    bound, costs, front, few, refuted, broken = map(checker.check, forgeries_5.GOOD)
    digest = hashlib.sha256(b"2\n1 5 0\n1 4 0\n1 3 0\n0:1 1:1 <= 1\n").hexdigest()
    assert bound.startswith("the answer is within") and f"sha256:{digest}," in bound
    assert costs.endswith("eps = 1/10, range [-inf, inf]")
    assert front.startswith("the front is complete")
    assert "no answer of 2 or fewer pieces keeps an eps below 1/4" in few
    assert "REFUTED: piece 0 falls short at lambda = 0" in refuted
    assert "REFUTED: a packing breaks a constraint" in broken


def test_on_a_bare_python(tmp_path):
    def run(text, *more):
        (tmp_path / "proof").write_text(text)
        command = [sys.executable, "-I", "-S", checker.__file__, tmp_path / "proof", *more]
        return subprocess.run(command, capture_output=True, text=True)

    (tmp_path / "instance").write_text(json.dumps(PROOF["instance"]).replace("3,", "0.3e1,"))
    valid = run(json.dumps(PROOF), "--instance", tmp_path / "instance")
    digest = hashlib.sha256(b"3\n2 3 0\n2 3 0\n3 0 1\n").hexdigest()
    assert valid.returncode == 0
    assert f"sha256:{digest}, eps = 0, range [-inf, inf]" in valid.stdout
    assert "REFUTED: piece 0 falls short at lambda = 4" in run(json.dumps(REFUTATION)).stdout
    assert [run(text).returncode for text in (altered("bounds", []), "[" * 10**6)] == [1, 2]


def test_a_toll_proves_what_the_lp_cannot():
    assert checker.check(COUNTED).startswith("the answer is within")


def test_a_claim_can_be_demanded_on_a_bare_python(tmp_path):
    def status(proof, claim):
        (tmp_path / "proof").write_text(json.dumps(proof))
        command = [
            sys.executable,
            "-I",
            "-S",
            checker.__file__,
            tmp_path / "proof",
            "--claim",
            claim,
        ]
        return subprocess.run(command, capture_output=True).returncode

    assert [status(p, c) for p in (PROOF, REFUTATION) for c in checker.CLAIMS] == [0, 1, 1, 0]


@pytest.mark.parametrize("digits", [599, 600, 601, 1201, 4001])
def test_long_numbers_go_both_ways(digits):
    for text in (
        "9" * digits,
        "-1" + "0" * digits,
        "-" + "102" * (digits // 3),
        "7" + "0" * digits + "7",
    ):
        assert checker.integer(text) == int(text)
        assert checker.format_number(checker.Fraction(int(text))) == text


def test_part_one_is_enough_for_one_parameter():
    module = {"__name__": "checker"}
    exec(SOURCE.partition("# PART 2")[0], module)
    for proof in (PROOF, COUNTED, REFUTATION):
        assert module["check"](proof) == checker.check(proof)


def test_it_stands_alone():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    modules += [name.name for n in nodes if isinstance(n, ast.Import) for name in n.names]
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names
    assert not any(isinstance(getattr(n, "value", None), float) for n in nodes)
    assert not any(getattr(n, "id", "") == "float" for n in nodes)
