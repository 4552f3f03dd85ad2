import gzip
import hashlib
import json
from pathlib import Path

import pytest

import refpk

ANSWERS = {
    "right": [{"to": "3/2", "items": [0]}, {"items": [1]}],
    "late": [{"to": 2, "items": [0]}, {"items": [1]}],
    "bare": [{"items": [1]}, {"items": []}, {"items": [0]}],
    "bare-overweight": [{"items": [1]}, {"items": [0, 1]}, {"items": [0]}],
    "misstated": [{"to": "3/2", "items": [0], "slope": 7}, {"items": [1]}],
    "gap": [{"to": 1, "items": [0]}, {"from": "3/2", "items": [1]}],
}


@pytest.fixture
def cli(cli):
    refpk.write(refpk.Instance(1, [(1, 3, -1), (1, 0, 1)]), "i.json")
    for name, pieces in ANSWERS.items():
        Path(name).write_text(json.dumps({"pieces": pieces}))
    return cli


@pytest.mark.parametrize(
    ("proved", "met", "unmet"),
    [
        (
            "right --eps 1/10 --from 0 --to 5",
            [
                "",
                "--claim certified",
                "--eps 0.1",
                "--eps 1/2",
                "--from 0 --to 5",
                "--from 1 --to 2",
                "--answer right --eps 1/10 --from 0 --to 5",
                "--answer bare --eps 1/10 --from 1 --to 2",
            ],
            [
                "--claim refuted",
                "--eps 1/11",
                "--from -inf",
                "--to 6",
                "--from 6",
                "--answer right --eps 1/10",
                "--answer right --from 0 --to 5",
                "--answer late --eps 1/10 --from 0 --to 5",
                "--answer misstated --eps 1/10 --from 0 --to 5",
                "--answer bare-overweight --eps 1/10 --from 0 --to 5",
            ],
        ),
        (
            "bare",
            ["--answer bare --from -inf --to inf --eps 0"],
            ["--answer bare-overweight", "--answer late"],
        ),
        (
            "late --eps 1/10",
            ["", "--claim refuted", "--claim refuted --eps 0 --from 2 --to 2 --answer late"],
            [
                "--eps 1/2",
                "--answer late",
                "--claim refuted --eps 1/5",
                "--claim refuted --to 1",
                "--claim refuted --answer right",
            ],
        ),
        ("gap", ["--claim refuted --answer gap"], ["--claim refuted --from 2"]),
        ("misstated", ["--claim refuted --answer misstated"], ["--claim refuted --answer right"]),
    ],
)
def test_a_demand_is_met_only_by_a_proof_of_at_least_that(proved, met, unmet, cli):
    cli("certify", "i.json", *proved.split(), "--proof", "p.json")
    for demands, expected in ((met, (0, "valid")), (unmet, (1, "insufficient"))):
        for demand in demands:
            run = cli("check-proof", "p.json", "--json", *demand.split())
            assert (run.status, run.json["result"]) == expected, demand


def test_the_statement_as_json(cli):
    cli("certify", "i.json", "late", "--eps", "0.5", "--from", 0, "--proof", "p.json")
    found = cli("check-proof", "p.json", "--json").json
    assert [found[key] for key in ("claim", "eps", "from", "to")] == [
        "certified",
        "1/2",
        "0",
        "inf",
    ]
    assert found["digest"] == hashlib.sha256(b"1\n1 3 -1\n1 0 1\n").hexdigest()


def test_an_unchecked_witness_does_not_narrow_a_refutation(cli):
    cli("certify", "i.json", "gap", "--proof", "p.json")
    forged = json.loads(Path("p.json").read_text()) | {"witness": {"lambda": 9}}
    Path("p.json").write_text(json.dumps(forged))
    assert cli("check-proof", "p.json", "--claim", "refuted", "--from", 2).status == 1


def test_a_packed_proof_is_checked(cli):
    cli("generate", "signed", "--size", 6, "-o", "items.json")
    assert cli("certify", "items.json", "--proof", "proof.json").status == 0
    Path("proof.json.gz").write_bytes(gzip.compress(Path("proof.json").read_bytes()))
    assert cli("check-proof", "proof.json.gz", "--claim", "certified").status == 0
    assert "absent.json" in cli("check-proof", "absent.json").err
