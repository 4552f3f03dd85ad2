"""Each field of a document that is judged is made false, null and unreadable in turn.

The run must then fail, refuse, or name the field as unchecked. The documents are those that refpk
writes, so a new key is covered at once. A new kind of document needs a line in DOCUMENTS.
"""

import copy
import csv
import io
import json
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
from refpk.formats.documents import compact
from tests.support import CASES
from tests.sweeps import assert_no_faults, quick_cli  # noqa: F401 (a fixture)
from tests.verify.forgeries_4 import REDUCED
from verify.ports.transports import LineByLine

ONE = refpk.Instance(4, [(2, 9, -3), (2, 7, 1), (3, 12, 1), (1, 1, 6), (2, 6, 2)])
TWO = refpk.Instance(2, [(1, 9, [-3, 1]), (1, 5, [1, 2]), (2, 8, [4, -1])])
MANY = refpk.Instance(4, [(1, 20, 9)] * 3 + [(1, 9, 0), (1, 5, 3), (1, 1, 4)])
SMALL = refpk.Instance(1, [(1, 4, 0), (1, 0, 1)])
FLAT = refpk.Instance(2, [(1, 9, 0), (2, 10, 0), (1, 4, 0)])
BOX, PAPER = "--from 0 --to 3", "--method paper --eps 1/2"
PARETO = "certify one.json --front d.json --pareto"
PORT = "conform --corpus {}.json --out found {} -- port"
# How each document comes about, and the command that judges it. Its file is called d.json or d.csv.
DOCUMENTS = {
    "answer": ("solve one.json --eps 1/3 -o d.json", "certify one.json d.json"),
    "best few": (f"solve one.json {BOX} --max-pieces 1 --json", f"certify one.json d.json {BOX}"),
    "one λ": ("solve one.json --at 1 --json", "certify one.json d.json --from 1 --to 1"),
    "several": (f"solve two.json {BOX} -o d.json", f"certify two.json d.json {BOX}"),
    "answer's table": ("solve one.json -o d.csv", "certify one.json d.csv"),
    "front": ("solve one.json --from 0 -o d.json", "certify one.json --front d.json"),
    "front's table": ("solve one.json --from 0 -o d.csv", "certify one.json --front d.csv"),
    "whole front": ("front one.json -o d.json", PARETO),
    "whole front, compact": ("front many.json --compact -o d.json", PARETO.replace("one", "many")),
    "covering points": ("front one.json --eps 1/3 -o d.json", PARETO),
    "whole front's table": ("front one.json -o d.csv", PARETO.replace("d.json", "d.csv")),
    "compact answer": ("solve many.json --compact -o d.json", "certify many.json d.json"),
    "proof": (
        "certify one.json --eps 1/3 --proof d.json",
        "check-proof d.json --instance one.json",
    ),
    "cones": (f"certify two.json {BOX} --proof d.json", "check-proof d.json --instance two.json"),
    "refutation": (
        "certify one.json wrong.json --proof d.json",
        "check-proof d.json --instance one.json --answer wrong.json --claim refuted",
    ),
    "proved answer": (
        f"solve one.json {BOX} --max-pieces 1 -o d.json; certify one.json d.json {BOX} --proof p",
        f"check-proof p --answer d.json {BOX}",
    ),
    "proof of few": (
        f"solve one.json {BOX} --max-pieces 1 --proof d.json",
        "check-proof d.json --instance one.json",
    ),
    "reductions": (REDUCED, "check-proof d.json --instance four.json"),
    "proof of a front": (
        "front many.json --proof d.json",
        "check-proof d.json --instance many.json",
    ),
    "proved front": (
        "front one.json --eps 1/3 -o d.json --proof p",
        "check-proof p --front d.json",
    ),
    "trace": (f"solve small.json {PAPER} --trace d.json", "diff-trace small.json d.json"),
    "trace, overruled": (
        f"solve small.json {PAPER} --trace d.json",
        f"diff-trace small.json d.json {PAPER}",
    ),
    "reply": ("solve one.json -o d.json", PORT.format("one", "")),
    "reply, several": (
        f"solve two.json {BOX} -o d.json",
        PORT.format("two", f"--parameters 2 {BOX}"),
    ),
    "reply, plain": ({"items": [0, 2], "profit": 13}, PORT.format("flat", "--plain")),
    "reply, a profit": ({"profit": 13}, PORT.format("flat", "--plain")),
}
LABELS = ("format", "method")
"""They claim nothing of the instance."""
UNREADABLE = ("?", ["?"], {"?": 1})


def fields_of(value, path=()):
    """Yield the path to each key and to each entry of a list."""
    entries = value.items() if isinstance(value, dict) else ()
    for key, entry in enumerate(value) if isinstance(value, list) else entries:
        yield (*path, key)
        yield from fields_of(entry, (*path, key))


def at(document, path):
    return at(document[path[0]], path[1:]) if path else document


def with_value(document, path, value):
    changed = copy.deepcopy(document)
    at(changed, path[:-1])[path[-1]] = value
    return changed


def falsified(value):
    """Return other values of the same form, of which some are false."""
    if isinstance(value, list | dict):
        return [type(value)(), value[1:]] if isinstance(value, list) and value else []
    text = str(value).lstrip("'")
    if re.fullmatch(r"-?inf", text):
        return ["1", "-1", "-inf" if text == "inf" else "inf"]
    if not re.fullmatch(r"-?[\d./]+", text):
        return [text[:-1].strip()]
    x = Fraction(text)
    if isinstance(value, int):
        return [value + 1, value - 1, value + 99]
    return [str(other) for other in (x / 2, (x + 1) / 2, 0, x - 1, -1, x + 99) if other != x]


def names(ran, key):
    lines = (ran.out + ran.err).splitlines()
    said = [line for line in lines if re.search("not checked|left out|ignored|null", line)]
    return any(re.search(rf"\b{key}\b", line) for line in said)


def fault_of(judge, document, path, true):
    key, value = next(part for part in reversed(path) if isinstance(part, str)), at(document, path)
    keys = [part for part in path if isinstance(part, str)]
    if key in LABELS or any(names(true, part) for part in keys):
        return None
    refusals = 0
    is_true_anyway = (key, value) == ("eps", "0")  # An exact answer keeps every guarantee.
    # A proof holds with any weighting that is not negative, and a reduction with any multiplier.
    is_true_anyway |= key == "weighting" or (keys[0], key) == ("reductions", "multiplier")
    for other in (others := [] if is_true_anyway else falsified(value)):
        ran = judge(with_value(document, path, other))
        if ran.status in (1, 3) or names(ran, key):
            break
        refusals += ran.status == 2
    else:
        if refusals < len(others):
            return f"each of {others} passes, or is unreadable"
    is_table = isinstance(document, list)  # An empty cell is how a table leaves a value out.
    for other in UNREADABLE if is_table else (None, *UNREADABLE):
        ran = judge(with_value(document, path, other))
        is_waived = ran.out.count("waived") > true.out.count("waived")
        is_named = names(ran, key) and not (is_waived and other is not None)
        if ran.status == 70 or (ran.status == 0 and not is_named):
            return f"{other!r} gives status {ran.status}"
    return None


def load(file):
    text = file.read_text()
    return json.loads(text) if file.suffix == ".json" else [*csv.DictReader(io.StringIO(text))]


def store(file, document):
    if file.suffix == ".json":
        file.write_text(compact(document))
        return
    with file.open("w", newline="") as stream:
        csv.writer(stream).writerows([document[0], *(row.values() for row in document)])


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_no_claim_passes_unseen(kind, quick_cli, monkeypatch):  # noqa: F811
    instances = {"one": ONE, "two": TWO, "flat": FLAT, "small": SMALL, "many": MANY}
    store(Path("four.json"), REDUCED["instance"])
    for name, instance in instances.items():
        refpk.write(instance, f"{name}.json")
    refpk.write(refpk.Answer([refpk.Piece("-inf", "inf", [0], 9, -3)], "1/9"), "wrong.json")
    source, command = DOCUMENTS[kind]
    file = Path("d.csv" if "d.csv" in command else "d.json")
    if isinstance(source, dict):
        store(file, source)
    for line in source.split(";") if isinstance(source, str) else ():
        made = quick_cli(*shlex.split(line))
        if not file.exists():
            file.write_text(made.out)
    document = load(file)

    def reply(*_):
        return compact({"id": 1, **load(file)}).encode(), ""

    def judge(changed):
        store(file, changed)
        return quick_cli(*shlex.split(command))

    monkeypatch.setattr(LineByLine, "exchange", reply)
    monkeypatch.setattr("os.fsync", lambda _: None)
    true = judge(document)
    assert true.status == 0, true
    # Of the entries of a list, one must show the fault; the others may have room to spare.
    paths = {}
    for path in fields_of(document):
        name = ".".join(part if isinstance(part, str) else "*" for part in path)
        if name != "*":
            paths.setdefault(name, []).append(path)
    faults = {}
    for name, places in paths.items():
        found = (fault_of(judge, document, path, true) for path in places[:4])
        if (first := next(found)) and all(found):
            faults[name] = first
    assert_no_faults(kind, faults)


@pytest.mark.parametrize("stray", [{"slope": None}, {"from": None}, {"slope": [0, 0]}])
def test_a_refutation_of_a_malformed_answer_is_none_of_the_right_one(cli, stray):
    proof = json.loads((CASES / "claims/null-refutation.json").read_text())
    proof["answer"]["pieces"] = [{"items": [0], **stray}]
    Path("proof.json").write_text(json.dumps(proof))
    demands = ["--instance", CASES / "claims/one2.json", "--answer", CASES / "claims/right.json"]
    ran = cli("check-proof", "proof.json", *demands, "--claim", "refuted")
    assert ran.status == 1 and "about another answer" in ran.out


def test_an_answers_own_eps_is_demanded_of_its_proof(cli):
    words = ["check-proof", CASES / "claims/loose-proof.json"]
    words += ["--answer", CASES / "claims/claims-exact.json"]
    ran = cli(*words)
    assert ran.status == 1 and "it is for eps = 9/10, not 0" in ran.out
    ran = cli(*words, "--eps", "9/10")
    assert ran.status == 0 and "says nothing of the answer's 'eps'" in ran.out


def test_a_trace_without_a_step_is_undecided(cli):
    ran = cli("diff-trace", CASES / "claims/ten.json", CASES / "claims/eps-only.json")
    assert ran.status == 3 and "agrees" not in ran.out


def test_a_packing_under_another_key_is_not_waived(cli, monkeypatch):
    refpk.write(FLAT, "flat.json")
    reply = b'{"id": 1, "profit": 13, "chosen": [0, 1, 2]}'
    monkeypatch.setattr(LineByLine, "exchange", lambda *_: (reply, ""))
    ran = cli(*PORT.format("flat", "--plain").split())
    assert ran.status == 3 and "'chosen'" in ran.out and "waived" not in ran.out
