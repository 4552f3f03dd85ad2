"""`--proof` with fronts and with `--max-pieces`, and what `check-proof` demands of such proofs."""

import json
from pathlib import Path

import pytest

import refpk
import verify
from refpk.errors import InputError, LimitError
from verify.proofs import front_prover, prover

# The front is (0, 5), (2, 2) and (5, 0).
FOUR = refpk.Instance(1, [(1, 5, 0), (1, 2, 2), (1, 1, 1), (1, 0, 5)])
AUDIT = ("certify", "i.json", "--front", "f.txt", "--pareto", "--proof", "p.json")


@pytest.fixture
def cli(cli):
    refpk.write(FOUR, "i.json")
    return cli


def demanding(cli, points, *more):
    Path("other.txt").write_text(points)
    return cli("check-proof", "p.json", "--front", "other.txt", *more)


def test_a_front_and_the_demands_on_its_proof(cli):
    assert "is in p.json" in cli("front", "i.json", "-o", "f.json", "--proof", "p.json").out
    ran = cli("check-proof", "p.json", "--instance", "i.json", "--front", "f.json", "--json")
    assert ran.status == 0 and (ran.json["points"], ran.json["with_packings"]) == (3, True)
    assert ran.json["unchecked"] == []
    assert demanding(cli, "5 0\n2 2\n0 5\n").status == 0
    assert demanding(cli, "-5 0\n-2 -2\n0 -5\n", "--negated").status == 0
    for points in ("5 0\n0 5\n", "5 0\n2 2\n0 5\n9 9\n"):
        ran = demanding(cli, points)
        assert ran.status == 1 and "about another front" in ran.out
    front = json.loads(Path("f.json").read_text())
    front["points"][1]["items"] = [2]
    ran = demanding(cli, json.dumps(front))
    assert ran.status == 1 and "wrong packing" in ran.out


def test_a_proof_of_one_kind_is_none_of_the_other(cli):
    cli("solve", "i.json", "--from", 0, "-o", "a.json")
    cli("front", "i.json", "--proof", "p.json")
    for demand in (["--answer", "a.json"], ["--from", 0]):
        ran = cli("check-proof", "p.json", *demand)
        assert ran.status == 1 and "not about an answer" in ran.out
    cli("certify", "i.json", "--from", 0, "--proof", "p.json")
    ran = demanding(cli, "5 0\n0 5\n")
    assert ran.status == 1 and "not about a front" in ran.out


def test_the_eps_that_a_front_states_is_demanded(cli):
    cli("front", "i.json", "--eps", "3/5", "-o", "f.json", "--proof", "p.json")
    front = json.loads(Path("f.json").read_text())
    assert demanding(cli, json.dumps(front)).status == 0
    ran = demanding(cli, json.dumps(front | {"eps": 0}))
    assert ran.status == 1 and "it is for eps = 3/5, not 0" in ran.out


@pytest.mark.parametrize(
    ("points", "eps", "status", "words"),
    [
        ("5 0\n2 2\n0 5\n", 0, 0, "3, each that of a packing"),
        ("5 0\n2 1.5\n0 5\n", "1/4", 0, "3, ONLY VECTORS"),
        ("5 0\n0 5\n", 0, 1, "INCOMPLETE"),
        ("5 0\n2 1.5\n0 5\n", "1/5", 1, "values (2, 2)"),
    ],
)
def test_the_proof_of_an_audit(points, eps, status, words, cli):
    Path("f.txt").write_text(points)
    ran = cli(*AUDIT, "--eps", eps)
    assert ran.status == status and words in ran.out
    ran = demanding(cli, points, "--eps", eps)
    assert ran.status == status and words in ran.out
    assert demanding(cli, points, "--claim", "refuted").status == 1 - status


@pytest.mark.parametrize("points", ["9 9\n", "5 0\n2 2\n1 1\n0 5\n"])
def test_points_that_cover_all_but_are_refuted_get_no_proof(points, cli):
    Path("f.txt").write_text(points)
    ran = cli(*AUDIT)
    assert ran.status == 1 and "only by a missing point" in ran.out
    assert not Path("p.json").exists()


def test_the_least_eps_is_proved_for_the_pieces_that_were_allowed(cli):
    box = ("--from", 0, "--to", 5)
    ran = cli("solve", "i.json", *box, "--max-pieces", 1, "-o", "a.json", "--proof", "p.json")
    assert ran.status == 0 and "The proof is in p.json" in ran.out
    report = cli("check-proof", "p.json", "--answer", "a.json", *box, "--json").json
    # (2, 2) earns 2 of 5 at λ = 0, and 12 of 25 at λ = 5.
    assert (report["max_pieces"], report["eps_at_least"], report["unchecked"]) == (1, "3/5", [])
    answer = refpk.read_answer("a.json")
    verdict = verify.certify(FOUR, answer, lo=0, hi=5)
    with pytest.raises(InputError, match="2 packings can keep an eps below"):
        verify.write_proof(FOUR, answer, verdict, "q.json", max_pieces=2)
    cli("certify", "i.json", "a.json", "--from", 0, "--to", 1, "--proof", "p.json")
    assert "nothing of the answer's 'eps_at_least'" in cli("check-proof", "p.json").out


def test_a_proof_that_is_out_of_reach_leaves_the_run_undecided(cli, monkeypatch):
    def too_large(_):
        raise LimitError("it is too large")

    for module in (prover, front_prover):
        monkeypatch.setattr(module, "checked", too_large)
    Path("f.txt").write_text("5 0\n2 2\n0 5\n")
    few = ("solve", "i.json", "--from", 0, "--to", 5, "--max-pieces", 1, "--proof", "p.json")
    for words in (AUDIT, few, ("front", "i.json", "--proof", "p.json")):
        ran = cli(*words)
        assert ran.status == 3 and "it is too large" in ran.out + ran.err


def test_the_call_takes_only_a_complete_front_of_the_instance(tmp_path):
    front, path = refpk.pareto_front(FOUR), tmp_path / "p.json"
    assert "is complete" in verify.write_front_proof(FOUR, front, path)
    assert verify.check_proof(path, instance=FOUR, front=front)
    with pytest.raises(InputError, match="does not cover"):
        verify.write_front_proof(FOUR, refpk.ParetoFront(front.points[1:], front.eps), path)
    with pytest.raises(InputError, match="not those of this instance"):
        verify.write_front_proof(refpk.Instance(1, [(1, 1, 1)]), front, path)
