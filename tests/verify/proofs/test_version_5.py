"""Proofs with constraints: what we write is valid, and whatever is accepted is true.

The truth comes from enumeration. `second_opinion` puts each proof to the formal checker too.
"""

import copy
import json
import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest

import refpk
import verify
from refpk.constrained import branching, solver
from refpk.errors import InputError
from refpk.formats.instances.instance_json import instance_document
from tests.support import DATA, needs_data, some_range
from tests.verify import forgeries, forgeries_5
from tests.verify.proofs.test_version_4 import answer_proof, is_valid
from verify import checker

FAR = 10**6


def some_instance(rng, parameters=1, most=7):
    """Some set of its items keeps all its constraints, and often the empty set does not."""
    count, (low, high) = rng.randint(2, most), rng.choice([(0, 9), (-9, 9), (-9, 9), (-9, 0)])
    rows = [
        (rng.randint(0, 6), rng.randint(low, high), rng.choices(range(low, high + 1), k=parameters))
        for _ in range(count)
    ]
    packed, constraints = rng.sample(range(count), rng.randint(1, count)), []
    for _ in range(rng.randint(1, 3)):
        items = rng.sample(range(count), rng.choice([2, count]))
        unit = rng.choice([1, 2, Fraction(1, 3)])
        factors = [unit * rng.randint(rng.choice([1, 1, -3]), 3) for _ in items]
        used = sum(factor for item, factor in zip(items, factors) if item in packed)
        limits = {"at_most": used + rng.choice([0, 1]), "at_least": used - rng.choice([0, 1, 4])}
        keys = rng.sample(sorted(limits), rng.choice([1, 1, 2]))
        constraints.append(
            {"items": items, "coefficients": factors, **{k: limits[k] for k in keys}}
        )
    capacity = sum(rows[i][0] for i in packed) + rng.choice([0, 3, 9])
    return refpk.Instance(capacity, rows, constraints=constraints)


def packings_of(instance):
    """Return each packing's items with its values."""

    def keeps(items, rule):
        used = sum(factor for i, factor in zip(rule.items, rule.coefficients) if i in items)
        low, high = (used if limit is None else limit for limit in (rule.at_least, rule.at_most))
        return low <= used <= high

    count = len(instance.items)
    return {
        items: [
            sum(instance.items[i].values[j] for i in items) for j in range(instance.parameters + 1)
        ]
        for size in range(count + 1)
        for items in combinations(range(count), size)
        if sum(instance.items[i].weight for i in items) <= instance.capacity
        and all(keeps(items, rule) for rule in instance.constraints)
    }


def at(values, *point):
    return values[0] + sum(x * slope for x, slope in zip(point, values[1:]))


def is_good(own, other, eps):
    return own >= other - eps * abs(other)


def some_search(rng, instance, is_complete):
    """With a multiplier for every row, a search lists exactly the packings above its threshold."""
    rows = 1 + len(checker.Knapsack(instance_document(instance)).rows)
    named = range(rows) if is_complete else rng.choices(range(rows), k=rng.randint(0, rows))
    items, blocks = rng.sample(range(len(instance.items)), len(instance.items)), []
    while items and rng.random() < 0.8:
        blocks.append([items.pop() for _ in range(rng.randint(0, min(3, len(items))))])
    multipliers = [[row, rng.choice([0, 0, 1, 2, 7])] for row in named]
    return {"multipliers": multipliers, "blocks": blocks, "half": rng.randint(-1, len(blocks) + 1)}


def some_branches(rng, free, leaf, fixed=()):
    """Yield a tree in preorder. `leaf` makes an entry from the fixings."""
    if not free or rng.random() < 0.6:
        yield leaf(dict(fixed))
        return
    yield {"branch": (item := rng.choice(sorted(free)))}
    for is_packed in (False, True):
        yield from some_branches(rng, free - {item}, leaf, (*fixed, (item, is_packed)))


def some_bound(rng, is_complete):
    """Return a proof about one λ with arbitrary evidence, and whether its statement is true."""
    instance, point = some_instance(rng), Fraction(rng.randint(-4, 4), rng.randint(1, 2))
    ranked = sorted((at(values, point), items) for items, values in packings_of(instance).items())
    (own, items), eps = rng.choice(ranked[-3:]), rng.choice([0, 0, Fraction(1, 5)])

    def leaf(_):
        scale = rng.randint(int(is_complete), 3)
        return {"scale": scale, **some_search(rng, instance, is_complete)}

    cases = list(some_branches(rng, set(range(len(instance.items))), leaf))
    return is_good(own, ranked[-1][0], eps), {
        **forgeries_5.HEAD,
        **dict.fromkeys(("from", "to"), str(point)),
        "eps": str(eps),
        "instance": instance_document(instance),
        "answer": {"pieces": [{"items": list(items)}]},
        "bounds": [{"lambda": str(point), "cases": cases}],
    }


def some_front(rng, is_complete):
    instance, searches = some_instance(rng, rng.randint(1, 2), 6), []
    values, eps = list(packings_of(instance).values()), rng.choice([0, 0, Fraction(1, 5)])
    points = [vector for vector in values if rng.random() < 0.8]

    def leaf(fixed):
        weighting = [rng.randint(0, 2) for _ in values[0]]
        search = {
            "weighting": weighting,
            "threshold": -FAR,
            **some_search(rng, instance, is_complete),
        }
        for item, is_packed in fixed.items():
            if rng.random() < 0.8:
                is_with = is_packed if is_complete or rng.random() < 0.9 else not is_packed
                search.setdefault("with" if is_with else "without", []).append(item)
        searches.append(search)
        return -len(searches)

    tree = list(some_branches(rng, set(range(len(instance.items))), leaf))
    covers = all(any(all(map(is_good, p, y, [eps] * len(y))) for p in points) for y in values)
    return covers, {
        **forgeries_5.HEAD,
        "eps": str(eps),
        "instance": instance_document(instance),
        "front": {"points": [{"values": point} for point in points]},
        "searches": searches,
        "tree": tree,
    }


@pytest.mark.parametrize("make", [some_bound, some_front])
def test_arbitrary_evidence_proves_only_what_is_true(make):
    def tally(is_complete):
        made = (make(Random(seed), is_complete) for seed in range(400))
        return Counter((is_true, is_valid(proof)) for is_true, proof in made)

    complete, partial = tally(True), tally(False)
    assert complete.keys() == {(True, True), (False, False)} and min(complete.values()) > 50
    assert partial[False, True] == 0 and min(partial[True, True], partial[True, False]) > 20


# What refpk writes, and changes to that


@pytest.fixture
def eager_to_branch(monkeypatch):
    monkeypatch.setattr(branching, "SHORT", 0)
    monkeypatch.setattr(branching, "LONG", 0)
    monkeypatch.setattr(branching, "_FIRST_CORE", 2)
    monkeypatch.setattr(solver, "LONG_LISTING", 0)
    monkeypatch.setattr(solver, "GAIN", 0.5)


def forged(proof, rng):
    """Change one number of the evidence, or drop or repeat one of its entries."""
    proof = copy.deepcopy(proof)
    evidence = {key: proof[key] for key in ("bounds", "searches", "tree") if key in proof}
    holder, key = rng.choice([*forgeries.places_in(evidence)])
    if type(holder[key]) is int:
        holder[key] = rng.choice([0, 1, -holder[key], holder[key] + 1, holder[key] - 1])
    elif type(holder[key]) is list and key not in ("corner", "weighting") and type(key) is str:
        holder[key][:] = rng.choice([holder[key][1:], holder[key][:-1], holder[key][::-1]])
    return proof


def keeps_guarantee(proof, packings):
    """A margin bends only where the rival earns 0, so those places and the ends decide."""
    eps = Fraction(proof["eps"])
    for piece in proof["answer"]["pieces"]:
        lo, hi = (Fraction(piece[end].replace("inf", str(FAR))) for end in ("from", "to"))
        own = packings[tuple(piece["items"])]
        for a, b in packings.values():
            places = [x for x in (lo, hi, Fraction(-a, b or 1)) if lo <= x <= hi]
            if not all(is_good(at(own, x), a + b * x, eps) for x in places):
                return False
    return True


@pytest.mark.usefixtures("eager_to_branch")
def test_one_parameter():
    tally = Counter()
    for seed in range(60):
        instance, (lo, hi) = some_instance(rng := Random(seed)), some_range(seed)
        packings, eps = packings_of(instance), rng.choice([0, Fraction(1, 4)])
        proof = answer_proof(instance, refpk.solve(instance, eps, lo=lo, hi=hi), lo=lo, hi=hi)
        assert (proof["format"], proof["claim"]) == ("refpk-proof/5", "certified")
        assert keeps_guarantee(proof, packings)
        for _ in range(8):
            other = forged(proof, rng) if rng.random() < 0.7 else copy.deepcopy(proof)
            piece = rng.choice(other["answer"]["pieces"])
            piece["items"] = list(rng.choice(list(packings)))
            piece["intercept"], piece["slope"] = packings[tuple(piece["items"])]
            other["eps"] = rng.choice([other["eps"], "1/2"])
            tally[keeps_guarantee(other, packings), is_valid(other)] += 1
    assert tally[False, True] == 0 and min(tally[True, True], tally[False, False]) > 50


def test_refutations():
    refuted = 0
    for seed in range(60):
        instance = some_instance(rng := Random(seed))
        packings, eps = packings_of(instance), rng.choice([0, Fraction(1, 4)])
        items = rng.choice(list(packings))
        proof = answer_proof(instance, refpk.Answer([refpk.Piece("-inf", "inf", items)], eps))
        assert keeps_guarantee(proof, packings) == (proof["claim"] == "certified")
        if proof["claim"] == "refuted":
            refuted += 1
            point = Fraction(proof["witness"]["lambda"])
            for rival, values in list(packings.items())[:4]:
                proof["witness"]["better_items"] = list(rival)
                good = is_good(at(packings[items], point), at(values, point), eps)
                assert is_valid(proof) != good
    assert refuted > 30


@pytest.mark.parametrize(("parameters", "seeds"), [(2, 25), (3, 6), (5, 1)])
def test_several_parameters(parameters, seeds):
    for seed in range(seeds):
        instance = some_instance(rng := Random(seed), parameters, 9 - parameters)
        lo, hi = rng.choice([(-1, 1), (0, math.inf), (-math.inf, math.inf)][: 6 - parameters])
        answer = refpk.solve(instance, Fraction(1, 4), lo=lo, hi=hi)
        proof, packings = answer_proof(instance, answer, lo=lo, hi=hi), packings_of(instance)
        assert (proof["format"], proof["claim"]) == ("refpk-proof/5", "certified")
        # The evidence is asked to serve for a lower ε, or for another packing.
        proof["eps"] = str(eps := rng.choice([0, Fraction(1, 8), Fraction(1, 4)]))
        if seed % 2:
            proof["answer"]["pieces"][0] = {"items": list(rng.choice(list(packings)))}
        own = [packings[tuple(piece["items"])] for piece in proof["answer"]["pieces"]]
        if is_valid(proof):
            for point in product(
                [x for x in (-9, -1, 0, 1, 9) if lo <= x <= hi], repeat=parameters
            ):
                earned, best = (
                    max(at(y, *point) for y in some) for some in (own, packings.values())
                )
                assert is_good(earned, best, eps)


@pytest.mark.usefixtures("eager_to_branch")
def test_fronts(tmp_path):
    tally, path = Counter(), tmp_path / "proof.json"
    for seed in range(30):
        instance = some_instance(rng := Random(seed), rng.choice([1, 1, 2, 3]), 9)
        values, eps = list(packings_of(instance).values()), rng.choice([0, 0, Fraction(1, 5)])
        verify.write_front_proof(instance, refpk.pareto_front(instance, eps), path)
        proof = json.loads(path.read_text())
        tally["branches"] += any("with" in search for search in proof["searches"])
        points = [point["values"] for point in proof["front"]["points"]]
        for _ in range(8):
            other, less = forged(proof, rng), copy.deepcopy(points)
            rng.choice(less)[0] -= rng.choice([0, 1])
            other["front"]["points"] = [{"values": point} for point in less]
            covers = all(any(all(map(is_good, p, y, [eps] * len(y))) for p in less) for y in values)
            tally[covers, is_valid(other)] += 1
    assert tally[False, True] == 0 and min(tally[True, True], tally[False, False]) > 30
    assert tally["branches"] > 2


def test_the_best_few_packings_whatever_the_signs():
    """The answer keeps its own ε, so the proof must fail for anything higher."""
    signs = Counter()
    for seed in range(200):
        instance = some_instance(rng := Random(seed))
        lo, hi = rng.choice([some_range(seed), (0, math.inf)])
        most = rng.randint(1, 2)
        try:
            answer = refpk.solve(instance, lo=lo, hi=hi, max_pieces=most)
        except InputError:
            continue
        if answer.eps_at_least:
            proof = answer_proof(instance, answer, lo=lo, hi=hi, max_pieces=most)
            packings = packings_of(instance)
            assert keeps_guarantee(proof, packings) and len(answer.pieces) <= most
            assert proof["few"]["eps_at_least"] == proof["eps"]
            proof["few"]["eps_at_least"] = str(answer.eps + Fraction(1, 10**9))
            assert not is_valid(proof)
            places = [x for x in (max(lo, -FAR), 0, min(hi, FAR)) if lo <= x <= hi]
            signs[frozenset(max(at(y, x) for y in packings.values()) < 0 for x in places)] += 1
    assert len(signs) == 3


# The commands


def test_a_proof_without_the_constraints_is_not_about_the_instance(cli):
    rows, rule = [(1, 5, 0), (1, 4, 1)], refpk.Constraint(items=[0], at_most=0)
    refpk.write(refpk.Instance(1, rows), "free.json")
    refpk.write(refpk.Instance(1, rows, constraints=[rule]), "ruled.json")
    for own, other in (("free", "ruled"), ("ruled", "free")):
        for command in ("certify", "front"):
            assert cli(command, f"{own}.json", "--proof", "proof.json").status == 0
            assert cli("check-proof", "proof.json", "--instance", f"{own}.json").status == 0
            run = cli("check-proof", "proof.json", "--instance", f"{other}.json")
            assert run.status == 1 and "another instance" in run.out


def test_the_digest_is_of_the_constraints_and_not_of_their_spelling():
    def digest(*constraints):
        return checker.Knapsack(forgeries_5.instance(2, [(1, 5, 0)] * 3, *constraints)).digest

    rule = {"items": [0, 2], "at_most": 1}
    assert digest(rule) == digest({"name": "a", "coefficients": [1, 0, "1.0"], "at_most": "2/2"})
    others = [{**rule, "at_most": 2}, {**rule, "items": [0, 1]}, {"items": [0, 2], "at_least": 1}]
    assert len({digest(), digest(rule), *map(digest, others)}) == 5


def test_an_answer_or_a_front_that_breaks_a_constraint_meets_no_demand(cli, tmp_path):
    rows, rule = [(1, 5, 0), (1, 5, 0)], refpk.Constraint(items=[0], at_most=0)
    refpk.write(refpk.Instance(1, rows, constraints=[rule]), "ruled.json")
    assert cli("certify", "ruled.json", "--proof", "answer-proof.json").status == 0
    assert cli("front", "ruled.json", "--proof", "front-proof.json").status == 0
    for items, status in (([1], 0), ([0], 1)):
        answer = {"pieces": [{"items": [1]}, {"items": items}]}
        front = {"points": [{"values": [5, 0], "items": items}]}
        for kind, document in (("answer", answer), ("front", front)):
            (tmp_path / "theirs.json").write_text(json.dumps(document))
            assert (
                cli("check-proof", f"{kind}-proof.json", f"--{kind}", "theirs.json").status
                == status
            )


@needs_data
def test_a_published_front_is_proved_and_one_point_less_is_refuted(cli, tmp_path):
    folder = DATA / "constraints/zitzler"
    instance, points = folder / "knapsack.100.2", folder / "published/knapsack.100.2.pareto"
    (tmp_path / "less.txt").write_text("\n".join(points.read_text().strip().splitlines()[1:]))
    for front, status, claim in ((points, 0, "certified"), ("less.txt", 1, "refuted")):
        words = ["--front", front, "--pareto", "--proof", "proof.json"]
        assert cli("certify", instance, *words).status == status
        demands = ["--instance", instance, "--front", front, "--claim", claim]
        assert cli("check-proof", "proof.json", *demands).status == 0
