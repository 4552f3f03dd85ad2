"""Reductions, fronts and stops: what we write is valid, and whatever is accepted is true.

The truth comes from enumeration. `second_opinion` puts each proof to the formal checker too.
"""

import copy
import json
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

import refpk
import verify
from refpk.errors import InputError
from refpk.model.problem import Problem
from refpk.pareto.search import ZoneSearch
from tests.support import awkward, some_range
from tests.verify.forgeries_4 import HEAD
from verify import checker
from verify.proofs import front_prover, prover, reductions


def some_instance(rng, parameters, most=8):
    """Some of its items weigh nothing, lose, do not fit or are alike."""
    factor, low = rng.choice([1, 1, 2]), rng.choice([0, 0, -4, -9])
    unit = rng.choice([1, 1, Fraction(1, 2)])
    rows = [
        (
            factor * rng.choice([0, 99, *range(1, 9)]),
            unit * rng.randint(low, 9),
            [rng.randint(low, 9) for _ in range(parameters)],
        )
        for _ in range(rng.randint(1, most))
    ]
    return refpk.Instance(rng.randint(0, 25), rows + rows[: rng.choice([0, 0, 1])])


def all_values(instance):
    rows, found = [(item.intercept, *item.slopes) for item in instance.items], set()
    for size in range(len(rows) + 1):
        for items in combinations(range(len(rows)), size):
            if sum(instance.items[i].weight for i in items) <= instance.capacity:
                found.add(tuple(sum(rows[i][j] for i in items) for j in range(len(rows[0]))))
    return sorted(found)


def is_valid(proof):
    try:
        checker.check(proof)
    except checker.Invalid:
        return False
    return True


def answer_proof(instance, answer, **more):
    verdict = verify.certify(instance, answer, lo=more.pop("lo", None), hi=more.pop("hi", None))
    return json.loads(prover.proof_of(instance, answer, verdict, **more)[0])


@pytest.fixture
def always_reducing(monkeypatch):
    for name in ("_LARGE", "_FEW_PASSES"):
        monkeypatch.setattr(prover, name, 0)
    for name, value in {"_FEW_ITEMS": 1, "_CORNERS_A_VERTEX": 0.1, "_SHRINKING": 0.9}.items():
        monkeypatch.setattr(reductions, name, value)


def test_a_large_proof_has_reductions_and_a_small_one_keeps_its_version():
    small, large = (refpk.generate("uncorrelated", size) for size in (200, 900))
    assert answer_proof(small, refpk.solve(small))["format"] == "refpk-proof/1"
    proof = answer_proof(large, refpk.solve(large))
    assert proof["format"] == "refpk-proof/4" and len(json.dumps(proof)) < 400_000
    assert sum("within" in bound for bound in proof["bounds"]) > 0.9 * len(proof["bounds"])
    assert any("within" in reduction for reduction in proof["reductions"])


@pytest.mark.parametrize("parameters", [1, 2, 3])
def test_reductions_are_written_for_any_number_of_parameters(parameters, always_reducing):
    nested = 0
    for seed in range(60 // parameters):
        rng = Random(seed)
        instance = some_instance(rng, parameters, 24 // parameters)
        lo, hi = some_range(seed) if parameters == 1 else rng.choice([(0, None), (-1, 2)])
        answer = refpk.solve(instance, rng.choice([0, 0, "1/20"]), lo=lo, hi=hi)
        proof = answer_proof(instance, answer, lo=lo, hi=hi)
        nested += sum("within" in reduction for reduction in proof.get("reductions", []))
    assert nested > 10


def test_reductions_with_numbers_that_no_float_holds(always_reducing):
    for factor in (10**30, 10**400):
        rows = [(k % 5 + 1, factor * (k * k % 11) + k, factor * (k % 7 - 3)) for k in range(20)]
        instance = refpk.Instance(25, rows)
        assert is_valid(answer_proof(instance, refpk.solve(instance)))


def forged_reduction(rng):
    """Return a proof of one bound inside two reductions, and whether that bound is true."""
    instance = refpk.Instance(
        rng.randint(3, 12),
        [(0, 1, 0)]
        + [(rng.randint(0, 5), rng.randint(-2, 9), rng.randint(-2, 2)) for _ in range(6)],
    )
    lines, at = all_values(instance), rng.randint(-1, 1)
    ranked = sorted(lines, key=lambda line: -line[0] - at * line[1])
    best = ranked[0][0] + at * ranked[0][1]
    limit = max(1, best + rng.choice([-1, -1, 0, 0, 1]))

    def within(number, ends, place):
        shares = [ends[1] - place, place - ends[0]]
        return {"within": number, "shares": shares, "over": ends[1] - ends[0]}

    def reduction(ends, outer=None):
        corners = [{"corner": [1, v], "multiplier": f"{rng.randint(0, 6)}/2"} for v in ends]
        a, b = rng.choice(ranked[:4])
        entry = {"line": [a + rng.choice([-1, 0, 0, 1]), b], "corners": corners}
        for corner in corners if outer else ():
            corner |= within(0, outer, corner["corner"][1])
        return entry | {"within": 0} if outer else entry

    wide, narrow = (-rng.randint(1, 2), 2), (at - rng.randint(0, 1), at + 1)
    items = [
        {"weight": i.weight, "intercept": i.intercept, "slope": i.slope} for i in instance.items
    ]
    return limit >= best, {
        **HEAD,
        "eps": str(1 - Fraction(1, limit)),
        "from": at,
        "to": at,
        "instance": {"capacity": instance.capacity, "items": items},
        "answer": {"pieces": [{"items": [0]}]},
        "reductions": [reduction(wide), reduction(narrow, wide)],
        "bounds": [{"lambda": at, **within(1, narrow, at), "multiplier": 1, "order": [*range(7)]}],
    }


def test_no_forged_reduction_proves_a_false_bound():
    cases = [forged_reduction(Random(seed)) for seed in range(800)]
    tally = Counter((is_true, is_valid(proof)) for is_true, proof in cases)
    assert tally[False, True] == 0 and min(tally[True, True], tally[False, False]) > 150


def is_complete(points, values, eps):
    def covers(point, other):
        return all(p >= y - eps * abs(y) for p, y in zip(point, other))

    return all(any(covers(point, other) for point in points) for other in values)


def front_proof(instance, points, eps):
    search = ZoneSearch(Problem.of(instance), kernel=False)
    data, _ = front_prover.audit_proof(instance, points, [None] * len(points), eps, search)
    return json.loads(data)


def forged_front(proof, rng):
    """Take something from the points, and try to hide that."""
    forged = copy.deepcopy(proof)
    points = [[*map(Fraction, point["values"])] for point in proof["front"]["points"]]
    point = rng.choice(points)
    point[rng.randrange(len(point))] -= rng.choice([0, Fraction(1, 2), 1, 1, 3])
    forged["front"]["points"] = [{"values": [*map(str, point)]} for point in points]
    for search in forged["searches"]:
        search["threshold"] -= rng.choice([0, 0, sum(search["weighting"]), 10**12])
        search["multiplier"] = rng.choice([search["multiplier"], 0, rng.randint(0, 10**6)])
    if rng.random() < 0.3:
        forged["tree"][rng.randrange(len(forged["tree"]))] = rng.randint(-2, len(points) - 1)
    return points, forged


@pytest.mark.parametrize("parameters", [1, 2, 4])
def test_fronts_against_enumeration(parameters):
    tally = Counter()
    for seed in range(40):
        rng = Random(seed)
        instance, eps = some_instance(rng, parameters), Fraction(rng.choice([0, 0, 1, 3]), 10)
        values = all_values(instance)
        points = [point.values for point in refpk.pareto_front(instance, eps, kernel=False)]
        proof = front_proof(instance, points, eps)
        assert proof["claim"] == "certified"
        fewer = front_proof(instance, points[1:], eps)
        assert (fewer["claim"] == "certified") == is_complete(points[1:], values, eps)
        for _ in range(5):
            others, forged = forged_front(proof, rng)
            is_true = is_complete(others, values, eps)
            tally[is_true, is_valid(forged)] += 1
            # One search that lists everything decides exactly.
            weighting = [rng.randint(0, 3) for _ in values[0]]
            search = {"weighting": weighting, "threshold": -9999, "multiplier": rng.randint(0, 9)}
            assert is_valid(forged | {"searches": [search], "tree": [-1]}) == is_true
    assert tally[False, True] == 0 and min(tally[True, True], tally[False, False]) > 25


def test_a_listing_holds_exactly_what_reaches_its_threshold():
    for seed in range(150):
        rng = Random(seed)
        instance = some_instance(rng, rng.randint(1, 2))
        whole = Problem.whole(instance)
        values = [tuple(int(x * whole.scale) for x in line) for line in all_values(instance)]
        weighting = tuple(rng.randint(0, 4) for _ in whole.columns)
        best = max(checker.value(line, weighting) for line in values)
        threshold = best - rng.choice([-1, 0, 5, 30])
        near = {line for line in values if checker.value(line, weighting) >= threshold}
        problem = checker.Subproblem(whole.weights, whole.columns, whole.capacity, whole.packed[0])
        evidence = {"multiplier": rng.randint(0, 9)}
        listed = checker.listing(problem, weighting, threshold, evidence, lambda: None)
        assert set(listed) <= near and is_complete(listed, near, 0)


def test_the_least_eps_of_few_packings_is_proved_and_nothing_above_it():
    proved = Counter()
    for seed in range(300):
        rng = Random(seed)
        instance = awkward(seed) if seed % 3 == 0 else some_instance(rng, 1)
        (lo, hi), most = rng.choice([some_range(seed), (None, None), (0, None)]), rng.randint(1, 4)
        try:
            answer = refpk.solve(instance, lo=lo, hi=hi, max_pieces=most, kernel=False)
        except InputError:  # So few packings earn no share at all.
            continue
        if answer.eps:
            proof = answer_proof(instance, answer, lo=lo, hi=hi, max_pieces=most, kernel=False)
            few = proof["few"]
            assert (few["max_pieces"], Fraction(few["eps_at_least"])) == (most, answer.eps)
            proved.update(stop["lambda"] in ("-inf", "inf") for stop in few["stops"])
            # The answer itself shows that a greater bound is false, wherever the stops are.
            few["eps_at_least"] = str(answer.eps + Fraction(1, 10**9))
            assert not is_valid(proof)
            rng.choice(few["stops"])["lambda"] = rng.choice(["-inf", "inf", rng.randint(-3, 3)])
            assert not is_valid(proof)
    assert min(proved[True], proved[False]) > 30


def test_a_front_and_stops_with_numbers_beyond_a_machine_word():
    rows = [(k % 5 + 1, 10**30 * (k * k % 11) + k, 10**25 * (k % 7) - k) for k in range(12)]
    instance = refpk.Instance(15, rows)
    points = [point.values for point in refpk.pareto_front(instance)]
    assert len(points) > 3 and front_proof(instance, points, Fraction(0))["claim"] == "certified"
    assert "few" in answer_proof(instance, refpk.solve(instance, lo=0, max_pieces=1), lo=0)


@pytest.mark.parametrize("stray", [[], [99], [0, 0], [-1], range(20)])
def test_a_compact_refutation_is_about_its_own_answer_alone(stray, always_reducing, tmp_path):
    instance, path = refpk.generate("uncorrelated", 20), tmp_path / "proof.json"
    right = refpk.solve(instance)
    pieces = list(right.pieces)
    pieces[7] = refpk.Piece(pieces[7].lo, pieces[7].hi, stray)
    wrong = refpk.Answer(pieces)
    assert "REFUTED" in verify.write_proof(instance, wrong, verify.certify(instance, wrong), path)
    assert '"adds"' in path.read_text()
    assert verify.check_proof(path, answer=wrong, claim="refuted")
    assert not verify.check_proof(path, answer=right, claim="refuted")
    verify.write_proof(instance, right, verify.certify(instance, right), path)
    assert verify.check_proof(path, answer=right) and not verify.check_proof(path, answer=wrong)
