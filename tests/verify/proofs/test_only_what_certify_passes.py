"""`check-proof` passes an answer or a front only if `certify` would pass that same file.

Each spoilt file is put to true proofs: about the file that it came from, about itself at a loose ε
or on a short range, and about whatever else the prover can truly say of it.
"""

import json
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import refpk
import verify
from refpk.formats.answers.answer_json import answer_document
from refpk.model.problem import Problem
from refpk.pareto.search import ZoneSearch
from tests.second_opinion import FORMAL
from tests.support import CASES
from tests.verify.test_formal import formal
from verify import checker
from verify.proofs import front_prover, prover

pytestmark = pytest.mark.filterwarnings("ignore")
GIVEN = CASES / "proofs"
SHARES = [None, "0", "1/50", "1/4", "9/10"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.fsync", lambda _: None)


def drawn(rng, parameters):
    def item():
        return rng.randint(1, 5), rng.randint(1, 9), [rng.randint(-2, 9) for _ in range(parameters)]

    return refpk.Instance(8, [item() for _ in range(6)])


def status_of(call, *arguments, **options):
    try:
        return call(*arguments, **{k: v for k, v in options.items() if v is not None}).status
    except refpk.InputError:
        return 2


def spoil_answer(document, rng):
    pieces = document["pieces"]
    piece, kind = rng.choice(pieces), rng.randrange(8)
    if kind == 0:
        document["eps_at_least"] = rng.choice([document.get("eps"), "1/50", "1/4"]) or "0"
    elif kind == 1:
        document.pop("eps", None)
    elif kind == 2:
        document["eps"] = rng.choice(SHARES[1:])
    elif kind == 3:
        for each in pieces:
            each.pop("from", None), each.pop("to", None)
    elif kind == 4:
        pieces.insert(pieces.index(piece), dict(piece))
    elif kind == 5 and len(pieces) > 1:
        pieces.remove(piece)
    elif kind == 6:
        piece["items"] = list(piece["items"])[1:]
        for key in ("intercept", "slope", "slopes"):
            piece.pop(key, None)
    elif "to" in piece:
        pieces[0]["from"], pieces[-1]["to"] = "-inf", "inf"


def test_answers():
    tally = Counter()
    for seed in range(120):
        rng = Random(seed)
        instance = drawn(rng, rng.choice([1, 1, 1, 2]))
        ranges = [{}, {"lo": 0, "hi": 3}, {"lo": 0, "hi": 1}]
        span = rng.choice(ranges)
        if instance.parameters == 1 and span and rng.random() < 0.6:
            true = refpk.solve(instance, max_pieces=rng.randint(1, 2), **span)
        else:
            true = refpk.solve(instance, rng.choice(SHARES) or 0, **span)
        document = json.loads(json.dumps(answer_document(true)))
        for _ in range(rng.randint(0, 2)):
            spoil_answer(document, rng)
        Path("a.json").write_text(json.dumps(document))
        try:
            spoilt = refpk.read_answer("a.json", instance=instance)
        except refpk.InputError:
            continue
        for answer, eps, proved in [(true, None, span), (spoilt, "9/10", rng.choice(ranges))]:
            plain = refpk.Answer(answer.pieces, answer.eps)
            if not (verdict := verify.certify(instance, plain, eps, **proved)):
                continue
            Path("p.json").write_bytes(prover.proof_of(instance, answer, verdict)[0])
            for asked in ({}, span, proved | {"eps": "9/10"}, ranges[2] | {"eps": "9/10"}):
                checked = status_of(verify.check_proof, "p.json", answer="a.json", **asked)
                certified = status_of(verify.certify, instance, spoilt, **asked)
                assert checked or not certified, (seed, asked)
                tally[checked == 0, certified == 0] += 1
    assert tally[True, True] > 100 and tally[False, False] > 100


def spoil_front(document, kind, rng):
    points = document["points"]
    point = rng.choice(points)
    if kind == 0:
        points.append({"values": [0] * len(point["values"]), "items": []})
    elif kind == 1:
        points.append({"values": [x + rng.choice([-1, 1, 99]) for x in point["values"]]})
    elif kind == 2:
        point["extreme"] = not point.get("extreme")
    elif kind == 3:
        point["items"] = [rng.randrange(6)]
    elif kind == 4:
        document.pop("eps", None)
    elif kind == 5:
        document["eps"] = rng.choice(SHARES[1:])
    elif kind == 6 and len(points) > 1:
        points.remove(point)
    else:
        for each in points:
            each.pop("items", None)


def test_fronts():
    tally = Counter()
    for seed in range(150):
        rng = Random(seed)
        instance = drawn(rng, rng.choice([1, 1, 2, 3]))
        refpk.write(refpk.pareto_front(instance, rng.choice([0, 0, "1/4"])), "f.json")
        document = json.loads(Path("f.json").read_text())
        for kind in (seed % 8, rng.randrange(8))[: rng.choice([0, 1, 1, 1, 2])]:
            spoil_front(document, kind, rng)
        Path("f.json").write_text(json.dumps(document))
        lines = [tuple(point["values"]) for point in document["points"]]
        stated = [tuple(p["items"]) if "items" in p else None for p in document["points"]]
        packings = front_prover._true_packings(instance, lines, stated) if seed % 3 else None
        eps, search = Fraction(rng.choice([0, 0, "1/4"])), ZoneSearch(Problem.of(instance), False)
        proof = front_prover._document(instance, lines, packings, eps, search)
        Path("p.json").write_bytes(prover.checked(proof)[0])
        for asked in (None, "0", "1/4"):
            checked = status_of(verify.check_proof, "p.json", front="f.json", eps=asked)
            certified = status_of(verify.certify_front, instance, "f.json", eps=asked, pareto=True)
            assert checked or not certified, (seed, asked)
            tally[checked == 0, certified == 0] += 1
    assert tally[True, True] > 60 and tally[False, False] > 100


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("vec.proof.json --front vec.txt --claim certified --eps 1/100", 3, "beyond all packings"),
        ("vec.proof.json --claim certified", 3, "beyond all packings"),
        ("dom.proof.json --front dom.json --eps 0", 1, "point (0, 0) is dominated"),
        ("dom.proof.json --front dom.json --eps 1/100", 0, "points: 9"),
        ("liar.proof.json --answer liar.json", 3, "eps_at_least of 1/2 for 2 pieces"),
        ("few4.proof.json", 0, "it has 4 pieces, and no answer of 2 or fewer"),
    ],
)
def test_proofs_that_show_less_than_they_seem_to(words, status, said, cli, monkeypatch):
    monkeypatch.chdir(GIVEN)
    ran = cli("check-proof", *words.split(), "--instance", "items.json")
    assert ran.status == status and said in ran.out


def test_vectors_do_not_meet_the_claim_of_a_bare_checker():
    path = str(GIVEN / "vec0.proof.json")
    status, line = checker.outcome(path, None, claim="certified")
    assert status == 1 and line.startswith("insufficient: the points have no packings")
    assert checker.outcome(path, None)[0] == 0
    if FORMAL.exists():
        assert formal(path, "--claim", "certified") == (status, line)


def test_an_invalid_proof_names_a_lambda_at_which_its_answer_fails():
    proof = checker.load(str(GIVEN / "wrong-answer.proof.json"))
    with pytest.raises(checker.Invalid, match="does not follow") as caught:
        checker.check(proof)
    at = caught.value.where.removeprefix("at lambda = ")
    for key in ("instance", "answer"):
        Path(f"{key}.json").write_text(json.dumps(proof[key]))
    instance, answer = refpk.read("instance.json"), refpk.read_answer("answer.json")
    assert verify.certify(instance, answer, proof["eps"], lo=at, hi=at).verdict == "refuted"


def test_the_packings_that_attain_mere_vectors_are_checked():
    instance = refpk.Instance(1, [(1, 5, 0), (1, 2, 2), (1, 0, 5)])
    points = [(5, 0), (2, "3/2"), (0, 5)]
    assert verify.certify_front(instance, points, "1/4", pareto=True, proof="p.json")
    assert verify.check_proof("p.json", front=points, eps="1/4")
    proof = json.loads(Path("p.json").read_text())
    for wrong in ([{"items": [0]}] * 3, [{"items": [0, 1, 2]}] * 3, proof["attaining"][:2]):
        Path("p.json").write_text(json.dumps(proof | {"attaining": wrong}))
        assert verify.check_proof("p.json", front=points, eps="1/4").status == 3
