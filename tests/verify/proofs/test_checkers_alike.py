"""`checker.py`, the formal checker and `check-proof` give one status for the same files."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.second_opinion import FORMAL
from tests.verify import forgeries_5
from tests.verify.forgeries import PROOF, altered
from verify import checker

FIFTH = {**PROOF, "format": "refpk-proof/5"}


def statuses(cli, proof, instance):
    Path("p.json").write_text(json.dumps(proof))
    Path("i.json").write_text(json.dumps(instance))
    words = ["p.json", "--instance", "i.json", "--claim", "certified"]
    found = {checker.outcome("p.json", "i.json", claim="certified")[0]}
    if FORMAL.exists():
        found.add(subprocess.run([FORMAL, *words], capture_output=True).returncode)
    return found | {cli("check-proof", *words).status}


@pytest.mark.parametrize(
    ("key", "value", "before_version_5", "in_version_5"),
    [
        ("note", "words", 0, 0),
        ("items.0.name", "bolt", 0, 0),
        ("source", "a book", 0, 2),
        ("items.1.colour", "red", 0, 2),
        ("Constraints", [{"at_most": 0}], 2, 2),
        ("items.1.my_CONSTRAINT", 1, 2, 2),
        ("constraints", None, 2, 2),
        ("format", "refpk-instance/4", 2, 2),
    ],
)
def test_the_keys_of_an_instance(key, value, before_version_5, in_version_5, cli):
    for proof, status in ((PROOF, before_version_5), (FIFTH, in_version_5)):
        changed = json.loads(altered(f"instance.{key}", value, proof))
        assert statuses(cli, changed, proof["instance"]) == {status}
        assert statuses(cli, proof, changed["instance"]) == {status}


def test_a_converted_table_serves_as_the_instance(cli):
    Path("t.csv").write_text("name,weight,intercept,slope,staff,site\na,1,3,0,1,x\nb,1,0,1,1,y\n")
    cli("convert", "t.csv", "--capacity", "weight=2", "--capacity", "staff=1", "-o", "t.json")
    assert cli("certify", "t.json", "--proof", "q.json").status == 0
    proof, instance = (json.loads(Path(name).read_text()) for name in ("q.json", "t.json"))
    assert "table" in instance and statuses(cli, proof, instance) == {0}


def test_the_empty_front_of_an_instance_without_packings(cli):
    instance = forgeries_5.instance(2, [(1, 3, 0), (1, 2, 0)], {"at_least": 3})
    search = {"weighting": [0, 0], "threshold": 0, **forgeries_5.search([[0, 1]])}
    evidence = {"front": {"points": []}, "searches": [search], "tree": [-1]}
    assert statuses(cli, {**forgeries_5.HEAD, "instance": instance, **evidence}, instance) == {0}
    Path("empty.json").write_text('{"points": []}')
    ran = cli("check-proof", "p.json", "--front", "empty.json")
    assert ran.status == 0 and "ONLY VECTORS" not in ran.out


def test_a_bound_that_needs_cases_is_told_so(cli):
    plain = {"lambda": 0, "multiplier": 0}
    Path("p.json").write_text(altered("bounds.0", plain, forgeries_5.BOUND))
    ran = cli("check-proof", "p.json")
    assert ran.status == 1 and "sees only the capacity" in ran.out
