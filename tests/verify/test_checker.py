"""The checker refuses each kind of bad proof, and needs every one of its checks to do so."""

import ast
import copy
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from verify import checker

SOURCE = Path(checker.__file__).read_text()
ROWS = [(2, 3, 0), (2, 3, 0), (3, 0, 1)]
# Written by hand from docs/reference/proofs.md: p* = max(3, λ), and one item fits.
PROOF = {
    "format": "refpk-proof/1",
    "claim": "certified",
    "eps": "0",
    "from": "-inf",
    "to": "inf",
    "instance": {
        "capacity": 3,
        "items": [dict(zip(("weight", "intercept", "slope"), row)) for row in ROWS],
    },
    "answer": {
        "pieces": [
            {"from": "-inf", "to": "3", "items": [0], "intercept": 3},
            {"from": "3", "to": "inf", "items": [2]},
        ]
    },
    "bounds": [
        {"lambda": "-inf", "multiplier": "0"},
        {"lambda": "3", "multiplier": "3/2", "order": [1, 0]},
        {"lambda": "inf", "multiplier": "1/3"},
    ],
}
REFUTATION = {
    **PROOF,
    "claim": "refuted",
    "answer": {
        "pieces": [{"from": "-inf", "to": 5, "items": [0]}, {"from": 5, "to": "inf", "items": [2]}]
    },
    "witness": {"lambda": "4", "piece": 0, "better_items": [2]},
}


def altered(path, value, proof=PROOF):
    proof = holder = copy.deepcopy(proof)
    *steps, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return json.dumps(proof)


def many_states():
    weights = [1000 + 2**k for k in range(14)]
    items = [{"weight": w, "intercept": 2 * w, "slope": 0} for w in weights]
    return json.dumps(
        {
            **PROOF,
            "from": 0,
            "to": 0,
            "instance": {"capacity": 7000, "items": items},
            "answer": {"pieces": [{"items": []}]},
            "bounds": [{"lambda": 0, "multiplier": 2, "order": [*range(14)]}],
        }
    )


# Two of the five items fit. With a toll of 10 each, the net profits are the weights: 20 + 8.
COUNTED = {
    **PROOF,
    "format": "refpk-proof/2",
    "from": 0,
    "to": 0,
    "instance": {
        "capacity": 8,
        "items": [{"weight": w, "intercept": w + 10, "slope": 0} for w in (3, 3, 5, 3, 5)],
    },
    "answer": {"pieces": [{"items": [0, 2]}]},
    "bounds": [{"lambda": 0, "multiplier": 1, "toll": 10}],
}
LONG = "1/" + "7" * 9000
# (status, part of the message, text), under the small limits of `outcome` below
BAD = [
    (2, "too large", json.dumps(PROOF) + " " * 50_000),
    (2, "too many digits", altered("note", 1).replace('"note": 1', '"note": ' + "1" * 10_001)),
    (2, "appears twice", json.dumps(PROOF)[:-1] + ', "eps": "0"}'),
    (2, "nested too deeply", "[" * 40_000),
    (2, "as JSON", json.dumps(PROOF)[:-9]),
    (2, "not refpk-proof/1", altered("format", "refpk-proof/3")),
    (2, "claim is unknown", altered("claim", "probably")),
    (2, "wrong type", altered("eps", False)),
    (2, "not a number", altered("eps", "0e999999999")),
    (2, "not a number", altered("eps", "0/0")),
    (2, "must hold integers", altered("answer.pieces.0.items", [True])),
    (2, "is negative", altered("instance.items.1.weight", -2)),
    (2, "denominators are too large", altered("instance.items.1.slope", LONG)),
    (2, "multiplier is too long", altered("bounds.1.multiplier", LONG)),
    (2, "state list is too long", many_states()),
    (2, "lambda has too many", altered("from", LONG, json.loads(altered("bounds.0.lambda", LONG)))),
    (1, "eps is not in", altered("eps", "2")),
    (1, "range is empty", altered("from", "inf", REFUTATION)),
    (1, "another instance", altered("instance.items.1.intercept", 2)),
    (1, "unknown item", altered("answer.pieces.1.items", [-1])),
    (1, "repeats an item", altered("answer.pieces.0.items", [0, 0])),
    (1, "overweight", altered("answer.pieces.1.items", [0, 2])),
    (1, "misstates", altered("answer.pieces.0.intercept", 4)),
    (1, "not in order", altered("answer.pieces", PROOF["answer"]["pieces"] * 2)),
    (1, "leave a gap", altered("answer.pieces.1.from", "4")),
    (1, "stop short", altered("answer.pieces", PROOF["answer"]["pieces"][:1])),
    (1, "no bound is given", altered("bounds", PROOF["bounds"][:2])),
    (1, "multiplier is negative", altered("bounds.0.multiplier", "-1")),
    (1, "unit is not positive", altered("bounds.1.unit", -1)),
    (1, "does not follow", altered("bounds.1.order", [])),
    (1, "does not follow", altered("bounds.1.unit", 2)),
    (1, "does not follow", altered("format", "refpk-proof/1", COUNTED)),
    (1, "does not follow", altered("answer.pieces.0.items", [0, 1], COUNTED)),
    (1, "does not follow", altered("bounds.0.toll", -10, COUNTED)),
    (1, "cannot go with a unit", altered("bounds.0.unit", 2, COUNTED)),
    (1, "does not divide", altered("bounds.0.divisor", 13, COUNTED)),
    (1, "does not divide", altered("bounds.0.divisor", -1, COUNTED)),
    (2, "wrong type", altered("bounds.0.toll", "10", COUNTED)),
    (1, "unknown piece", altered("witness.piece", -2, REFUTATION)),
    (1, "outside its piece", altered("witness.lambda", "6", REFUTATION)),
    (1, "outside its piece", altered("to", "3", REFUTATION)),
    (1, "not better by enough", altered("witness.lambda", "3", REFUTATION)),
    (
        1,
        "not better by enough",
        altered("answer.pieces", [{"items": [0]}, {"items": [2]}], REFUTATION),
    ),
    (1, "overweight", altered("witness.better_items", [0, 2], REFUTATION)),
]


def outcome(tree, case, folder):
    """Run a version of the checker, with limits that small files can reach."""
    module = {"__name__": "checker"}
    exec(compile(tree, "checker", "exec"), module)
    module.update(MAX_BYTES=50_000, MAX_DIGITS=10_000, MAX_BITS=25_000)
    (folder / "proof").write_text(case[2])
    (folder / "instance").write_text(json.dumps(PROOF["instance"]))
    instance = str(folder / "instance") if case[1] == "another instance" else None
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
        assert checker.spell(checker.Fraction(int(text))) == text


def test_it_stands_alone():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    modules += [name.name for n in nodes if isinstance(n, ast.Import) for name in n.names]
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names
    assert not any(isinstance(getattr(n, "value", None), float) for n in nodes)
    assert not any(getattr(n, "id", "") == "float" for n in nodes)
