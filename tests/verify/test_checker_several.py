"""Proofs for several parameters. `forgeries` has a case against each of their rules."""

import hashlib
import json
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations
from math import prod
from random import Random

import pytest

from tests.verify.forgeries import POINT, SEGMENT, SEVERAL, SEVERAL_REFUTED, altered
from tests.verify.triangulations import samples, some_proof, with_other_geometry
from verify import checker

DIGEST = hashlib.sha256(b"1\n1 1 0 0\n1 0 1 0\n1 0 0 1\n").hexdigest()


def accepts(proof):
    try:
        return bool(checker.check(proof))
    except checker.Invalid:
        return False


def determinant(rows):
    return sum(
        (-1) ** sum(a > b for a, b in combinations(order, 2))
        * prod(row[j] for row, j in zip(rows, order))
        for order in permutations(range(len(rows)))
    )


def test_the_statements():
    about = f"instance sha256:{DIGEST}, eps = 0, range"
    within = f"the answer is within 1 - eps of the optimum on the whole range; {about}"
    assert checker.Knapsack(SEVERAL["instance"]).digest == DIGEST
    assert checker.check(SEVERAL, DIGEST) == f"{within} [0, inf] x [0, inf]"
    assert checker.check(SEGMENT) == f"{within} [0, 1] x [0, 0]"
    assert checker.check(POINT) == f"{within} [1/2, 1/2] x [1/3, 1/3]"
    assert checker.check(SEVERAL_REFUTED) == (
        "the answer is REFUTED: every piece falls short at lambda = (1/2, 4/3); "
        f"{about} [0, inf] x [0, inf]"
    )


@pytest.mark.parametrize("pieces", [[], [{"items": [0], "slope": 0}], [{"items": [0, 1]}]])
def test_an_answer_that_is_not_sound_needs_no_witness(pieces):
    assert "REFUTED" in checker.check({**SEVERAL, "claim": "refuted", "answer": {"pieces": pieces}})


def test_profits_are_those_of_the_corner_as_written_on_one_scale():
    instance = json.loads(altered("instance.items.2.slopes", [0, "2/3"], POINT))["instance"]
    assert checker.Knapsack(instance).whole.profits((6, 3, 2)) == [18, 9, 4]
    assert accepts({**POINT, "bounds": [{"corner": [12, 6, 4], "multiplier": 12, "divisor": 2}]})


def test_an_instance_without_items():
    empty = {"instance": {"capacity": 0, "items": []}, "answer": {"pieces": [{"items": []}]}}
    assert accepts({**SEGMENT, **empty})


def test_a_long_check_can_be_stopped_before_its_first_bound():
    pulses = []
    with pytest.raises(checker.Invalid, match="uncovered"):
        checker.check(
            {**SEVERAL, "cones": SEVERAL["cones"][:1] * 99}, pulse=lambda: pulses.append(1)
        )
    assert len(pulses) > 99


def test_orientation_is_the_sign_of_the_determinant():
    rng = Random(0)
    for _ in range(600):
        size = rng.randint(1, 5)
        rows = [rng.choices([0, 0, 1, -1, 2, -7, 10**20], k=size) for _ in range(size)]
        true = determinant(rows)
        assert checker.orientation(rows) == (true > 0) - (true < 0)


def test_a_triangulation_is_accepted_exactly_if_its_pieces_are_good_enough():
    tally = Counter()
    for seed in range(150):
        proof, good = some_proof(Random(seed))
        assert accepts(proof) == good, seed
        tally[good] += 1
    assert min(tally[True], tally[False]) > 20


def is_covered(proof, point):
    """Decide by Cramer's rule whether some cone holds the point."""
    ends = zip(proof["from"], proof["to"])
    free = [0] + [j + 1 for j, (lo, hi) in enumerate(ends) if lo != hi]
    for cone in proof["cones"]:
        rows = [[proof["bounds"][i]["corner"][j] for j in free] for i in cone["corners"]]
        with_point = (
            [*rows[:k], [point[j] for j in free], *rows[k + 1 :]] for k in range(len(rows))
        )
        size = determinant(rows)
        if all(Fraction(determinant(other), size) >= 0 for other in with_point):
            return True
    return False


def test_changed_cones_are_accepted_only_if_they_still_cover_the_range():
    tally = Counter()
    for seed in range(120):
        rng = Random(seed)
        original, _ = some_proof(rng)
        if len(original["from"]) > 3:
            continue
        for item in original["instance"]["items"]:  # Every bound holds, so the geometry decides.
            item.update(intercept=0, slopes=[0] * len(item["slopes"]))
        for _ in range(12):
            proof = with_other_geometry(original, rng)
            tally[accepted := accepts(proof)] += 1
            if accepted and proof != original:
                assert all(is_covered(proof, point) for point in samples(proof, rng)), proof
    assert min(tally[True], tally[False]) > 150
