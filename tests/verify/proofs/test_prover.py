import copy
import json
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

import refpk
import verify
from refpk.errors import InternalError
from refpk.families import PISINGER
from refpk.formats.answers.answer_json import answer_from
from refpk.model.numbers import end
from tests.support import (
    CASES,
    CORPUS,
    DATA,
    arbitrary_answer,
    awkward,
    line,
    needs_data,
    packings,
    some_range,
    within,
)
from tests.verify.forgeries import places_in
from verify import certify, checker
from verify.proofs import prover


def proof(instance, answer, eps=None, **ends):
    return json.loads(prover.proof_of(instance, answer, certify(instance, answer, eps, **ends))[0])


def assert_provable(instance):
    for eps in ("0", "1/100"):
        statement = checker.check(proof(instance, refpk.solve(instance, eps)))
        assert statement.startswith("the answer is within") and f"eps = {eps}," in statement


def test_every_corpus_instance_has_proofs():
    for path in CORPUS:
        assert_provable(refpk.read(path))


@needs_data
def test_every_public_instance_up_to_200_items_has_proofs():
    paths = [*DATA.glob("*/*.dat"), *DATA.glob("mobkp/[npr]*.in")]
    small = [instance for instance in map(refpk.read, paths) if len(instance.items) <= 200]
    assert len(small) == 17
    for instance in small:
        assert_provable(instance)


def test_twins_and_strong_correlation_do_not_blow_up():
    assert_provable(refpk.Instance(1001, [(10, 11, 1), (14, 15, 2), (21, 22, -1)] * 60))
    assert_provable(refpk.generate("strongly-correlated", 80))
    assert_provable(refpk.generate("exponential", 5))


def test_slack_is_proved_by_rounding_where_no_exact_list_would_end(monkeypatch):
    monkeypatch.setattr(
        "verify.proofs.bounds._with_cardinality", lambda *_: (0 for _ in ())
    )  # Counting would do too.
    rng = Random(0)  # Nine items fit, and leave a gap that the LP fills.
    weights = [10**30 + rng.randrange(10**27) for _ in range(60)]
    instance = refpk.Instance(95 * 10**29, [(w, w, 0) for w in weights])
    bounds = proof(instance, refpk.solve(instance, "1/100"))["bounds"]
    assert [bound.get("unit", 1) > 1 for bound in bounds] == [False, True, False]


def test_a_false_verdict_gets_no_proof():
    instance = refpk.generate("signed", 12)
    verdict = certify(instance, refpk.solve(instance))
    with pytest.raises(InternalError):
        prover.proof_of(instance, refpk.solve(instance, method="half"), verdict)


def is_true(document):
    """Decide by enumeration whether the answer in a proof keeps the guarantee there."""
    instance = refpk.Instance(**{k: document["instance"][k] for k in ("capacity", "items")})
    pieces = answer_from(document["answer"]).pieces
    lo, hi = end(document["from"], ""), end(document["to"], "")
    try:
        for piece in pieces:
            assert all(0 <= i < len(instance.items) for i in piece.items)
            a, b = line(instance, piece.items)
            assert piece.intercept in (None, a) and piece.slope in (None, b)
    except AssertionError:
        return False
    starts = [piece.lo for piece in pieces]
    if starts != sorted(starts) or any(piece.lo > piece.hi for piece in pieces):
        return False
    cuts = sorted(
        {x for p in pieces for x in (p.lo, p.hi, lo, hi) if not isinstance(x, float)}
        | {Fraction(0)}
    )
    places = [cuts[0] - 1, cuts[-1] + 1, *cuts, *((x + y) / 2 for x, y in pairwise(cuts))]
    covered = all(any(p.lo <= x <= p.hi for p in pieces) for x in places if lo <= x <= hi)
    return (
        bool(pieces) and covered and within(instance, refpk.Answer(pieces), document["eps"], lo, hi)
    )


def alter(document, rng):
    part = rng.choice(
        ["instance", "answer", "bounds", "bounds", "witness", "eps", "from", "to", "claim"]
    )
    holder, key = document, part
    if isinstance(document.get(part), dict | list):
        holder, key = rng.choice([*places_in(document[part]), (document, part)])
    old = holder[key] if isinstance(holder, list) else holder.get(key)
    if key == "claim":
        holder[key] = "refuted" if old == "certified" else "certified"
    elif isinstance(old, list):
        holder[key] = rng.choice(
            [old[1:], old[:-1], old[::-1], old + old[:1], rng.sample(old, len(old))]
        )
    elif isinstance(old, dict):
        holder[key] = rng.choice(
            [{k: v for k, v in old.items() if k != gone} for gone in old]
            + [old | {"unit": rng.randint(-2, 9)}]
        )
    elif isinstance(old, int):
        holder[key] = rng.choice([old + 1, old - 1, 2 * old, -old, 0])
    else:
        holder[key] = rng.choice(["0", "inf", "-inf", "1/100", "9/10", f"{rng.randint(-9, 9)}/2"])


@pytest.mark.filterwarnings("ignore:the key")
def test_no_altered_proof_of_a_false_statement_is_accepted():
    tally = Counter()
    for seed in range(400):
        instance, (lo, hi), rng = awkward(seed, 6), some_range(seed), Random(seed)
        answer = arbitrary_answer(instance, seed) if seed % 3 else refpk.solve(instance)
        original = proof(instance, answer, Fraction(seed % 4, 6), lo=lo, hi=hi)
        for piece in original["answer"]["pieces"]:  # Or most changes would fail on these alone.
            piece.pop("intercept", None), piece.pop("slope", None)
        for _ in range(40):
            document = copy.deepcopy(original)
            for _ in range(rng.choice([1, 1, 2, 3])):
                alter(document, rng)
            try:
                checker.check(document)
            except (checker.Invalid, checker.Unreadable) as error:
                tally[type(error).__name__] += 1
                continue
            pieces = document["answer"]["pieces"]
            if all("from" in p and "to" in p for p in pieces):
                try:
                    truth = is_true(document)
                except refpk.InputError:
                    continue
                assert truth == (document["claim"] == "certified"), document
                tally[document["claim"]] += 1
    assert min(tally[key] for key in ("certified", "refuted", "Invalid", "Unreadable")) > 500


def test_no_evidence_at_all_proves_a_bound_below_the_optimum():
    for seed in range(3000):
        rng = Random(seed)
        weights, profits = rng.choices(range(9), k=6), rng.choices(range(-3, 20), k=6)
        instance = refpk.Instance(rng.randint(0, 20), zip(weights, profits, [0] * 6))
        best = max(line(instance, items)[0] for items in packings(instance))
        multiplier = f"{rng.randint(0, 12)}/{rng.randint(1, 3)}"
        bound = {"multiplier": multiplier, "order": rng.sample(range(6), 6)}
        list(checker.replay(weights, profits, instance.capacity, best, bound))
        bound = {**bound, "order": rng.choices(range(-1, 7), k=9), "unit": rng.randint(1, 4)}
        with pytest.raises(checker.Invalid):
            list(checker.replay(weights, profits, instance.capacity, best - 1, bound))


def test_weights_with_a_common_factor_that_the_capacity_lacks():
    rows = [(2, "6/7", 0), (4, "2/7", -5), (0, "-1/7", 0), (4, "2/7", -4)]
    assert_provable(refpk.Instance(5, rows))
    for seed in range(300):
        rng = Random(seed)
        rows = [(6 * rng.randint(1, 4), rng.randint(-3, 9), rng.randint(-5, 5)) for _ in range(7)]
        assert_provable(refpk.Instance(rng.randint(6, 60), rows))


def test_no_toll_or_divisor_proves_a_bound_below_the_optimum():
    closed_at_once = 0
    for seed in range(4000):
        rng = Random(seed)
        weights, bonus, factor = (
            rng.choices(range(9), k=7),
            rng.randint(-4, 6),
            rng.choice([1, 1, 3]),
        )
        profits = [factor * (w + bonus + rng.choice([0, 0, 1, -2])) for w in weights]
        instance = refpk.Instance(rng.randint(0, 30), zip(weights, profits, [0] * 7))
        best = max(line(instance, items)[0] for items in packings(instance))
        bound = {
            "multiplier": rng.choice([factor, factor, f"{rng.randint(0, 12)}/{rng.randint(1, 3)}"]),
            "toll": rng.choice([factor * bonus, rng.randint(-30, 30)]),
            "divisor": factor,
            "order": rng.sample(range(7), 7),
        }
        closed_at_once += not list(checker.replay(weights, profits, instance.capacity, best, bound))
        bound["divisor"] = rng.choice([factor, factor, rng.randint(-2, 9)])
        with pytest.raises(checker.Invalid):
            list(
                checker.replay(weights, profits, instance.capacity, best - rng.randint(1, 4), bound)
            )
    assert 1000 < closed_at_once < 3900


@pytest.mark.parametrize("family", PISINGER)
def test_every_hard_class_has_proofs(family):
    instance = refpk.generate(family, 1000)
    document = proof(instance, refpk.solve(instance, lo=0, hi=0), lo=0, hi=0)
    assert checker.check(document).startswith("the answer is within")
    needs_version_2 = any(bound.keys() & {"toll", "divisor"} for bound in document["bounds"])
    assert document["format"] == checker.FORMATS[needs_version_2]
    assert needs_version_2 or family not in ("strongly-correlated", "inverse-strongly-correlated")


def test_a_bound_that_is_long_in_coming_is_given_up_unless_there_is_a_time_limit(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("verify.proofs.bounds._EFFORT", 500)
    monkeypatch.setattr("verify.proofs.bounds._LONG", 0)
    items = refpk.read(CASES / "stalls/cents.json").items[:14]
    instance = refpk.Instance(sum(item.weight for item in items) // 2, items)
    asked = {"lo": 0, "hi": 0, "proof": tmp_path / "p.json"}
    report = verify.certify_with_evidence(instance, **asked)
    assert report.verdict and report.status == 3 and "time_limit" in report.lacking["proof"]
    assert verify.certify_with_evidence(instance, time_limit=1000, **asked)
