"""The proved checker agrees with the Python one. `second_opinion` adds the other tests' proofs."""

import copy
import json
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from tests.second_opinion import FORMAL, agree, assert_agreement, needs_formal
from tests.verify import forgeries, forgeries_4, forgeries_5
from tests.verify.forgeries import BAD, INSTANCES, PROOF, REFUTATION, SEVERAL, altered, places_in
from tests.verify.triangulations import some_proof
from verify import checker

pytestmark = needs_formal
GOOD = [
    PROOF,
    REFUTATION,
    forgeries.COUNTED,
    SEVERAL,
    forgeries.SEVERAL_REFUTED,
    forgeries.SEGMENT,
    forgeries.POINT,
    *forgeries_4.GOOD,
    *forgeries_5.GOOD,
]


def formal(*words, **more):
    ran = subprocess.run([FORMAL, *map(str, words)], capture_output=True, text=True, **more)
    assert not (ran.stdout if ran.returncode == 2 else ran.stderr)
    return ran.returncode, (ran.stdout + ran.stderr).removesuffix("\n")


def agreed_status(folder, data, instance=None, claim=None):
    """Run both checkers on a file."""
    path, words = folder / "proof", []
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    if instance is not None:
        (folder / "instance").write_text(json.dumps(instance))
        words += ["--instance", instance := str(folder / "instance")]
    if claim is not None:
        words.append(f"--claim={claim}")
    ours, theirs = checker.outcome(str(path), instance, claim=claim), formal(path, *words)
    assert agree(ours, theirs) and (ours[0] != 2 or theirs[1].startswith("unreadable: "))
    return ours[0]


def agreed_statuses(texts):
    """Run both checkers on many proofs of one line each."""
    judged = []
    for text in texts:
        try:
            judged.append((text, (0, f"valid: {checker.check(checker.parse(text))}")))
        except checker.Invalid as error:
            judged.append((text, (1, f"invalid: {error}")))
        except checker.Unreadable as error:
            judged.append((text, (2, f"unreadable: {error}")))
    assert_agreement(judged)
    return [status for _, (status, _) in judged]


def test_the_proofs_and_forgeries_written_by_hand(tmp_path):
    assert agreed_statuses(json.dumps(proof).encode() for proof in GOOD) == [0] * len(GOOD)
    forged = BAD + forgeries_4.BAD + forgeries_5.BAD
    assert agreed_statuses(text.encode() for _, _, text in forged).count(1) > 120
    for status, message, text in BAD:
        if message in INSTANCES:
            assert agreed_status(tmp_path, text, INSTANCES[message]) == status


def test_the_arguments(tmp_path):
    for proof in (PROOF, REFUTATION, SEVERAL):
        for claim in checker.CLAIMS:
            status = agreed_status(tmp_path, json.dumps(proof), proof["instance"], claim)
            assert status == (0 if claim == proof["claim"] else 1)
    assert agreed_status(tmp_path, json.dumps(SEVERAL), PROOF["instance"]) == 1
    for rules, status in (([], 0), ([{"at_most": 0}], 1), ([{"at_most": 9}], 1), (None, 2)):
        instance = {**PROOF["instance"], "constraints": rules}
        assert agreed_status(tmp_path, json.dumps(PROOF), instance) == status
    assert agreed_status(tmp_path, json.dumps(PROOF), {"capacity": -1, "items": []}) == 2
    assert formal("-", input=json.dumps(PROOF)) == (0, f"valid: {checker.check(PROOF)}")
    good = tmp_path / "proof"
    for words in ([], [tmp_path], [tmp_path / "absent"], [good, good], [good, "--claim", "maybe"]):
        assert formal(*words)[0] == 2


@pytest.mark.parametrize("order", ["8", "16-le", "16-be", "32-le", "32-be"])
def test_encodings(order, tmp_path):
    text = json.dumps({"λ𝔸": "\udc00", "λ𝔹": 0, **PROOF}, ensure_ascii=False)
    for mark in ("", "\ufeff"):
        data = (mark + text).encode(f"utf-{order}", "surrogatepass")
        assert agreed_status(tmp_path, data) == 0
        assert agreed_status(tmp_path, data + b"\xff") == 2
    twice = '{"\\u03bb\\ud835\\udd38": 0, ' + text[1:]
    assert agreed_status(tmp_path, twice.encode(f"utf-{order}", "surrogatepass")) == 2


def with_value(path, text):
    return altered(path, "HERE").encode().replace(b'"HERE"', text)


def test_json_is_read_strictly():
    fine = [b"NaN", b"-Infinity", b"1e9999", b"-0", b"[ ]", b"\t{\r}", b'"\\/\\ud800\\u0041\x7f"']
    bad = [
        *(b"/* */ 1", b"{a: 1}", b"(1, 2)", b'<"A">', b"[1,]", b'{"a": 1,}', b"'a'", b"nul", b""),
        *(b"01", b"1.", b".5", b"+1", b"1e", b"-", b"0x1", b"1_0", b"-NaN", b"1 2", b"\x0c1"),
        *(b'"\t"', b'"\\x41"', b'"\\u00_1"', b'"\\ud800\\u12"', b'{"a": 1, "\\u0061": 1}'),
        *(b'"\xc0\x80"', b'"\xe9"', b'"\xf4\x90\x80\x80"', b'"\x80"', b"1" * 250_001),
    ]
    assert agreed_statuses(with_value("note", text) for text in fine) == [0] * len(fine)
    assert agreed_statuses(with_value("note", text) for text in bad) == [2] * len(bad)


def test_numbers_are_read_exactly():
    rng = Random(0)
    spellings = ["".join(rng.choices("0011339--+./eE_ ", k=rng.randint(1, 6))) for _ in range(3000)]
    spellings += ["1e999", "1e-999", "1e+010", "1e0001", "-0.10", "٣", "inf", "NaN", "7" * 5000]
    texts = [form.format(text).encode() for text in spellings for form in ("{}", '"{}"')]
    tally = Counter(agreed_statuses(with_value("instance.items.1.intercept", t) for t in texts))
    assert min(tally[status] for status in range(3)) > 100


def test_the_digest_at_every_length_of_its_last_block():
    refuted = {**REFUTATION, "answer": {"pieces": []}}
    proofs = ({**refuted, "instance": {"capacity": 10**k, "items": []}} for k in range(130))
    assert set(agreed_statuses(json.dumps(proof).encode() for proof in proofs)) == {0}


def mutated(proof, rng):
    proof = copy.deepcopy(proof)
    for _ in range(rng.choice([1, 1, 2, 3])):
        holder, key = rng.choice([*places_in(proof)])
        old, odd = holder[key], [None, True, [], {}, "inf", "-inf", "x", 0.5, "refuted"]
        if rng.random() < 0.1:
            del holder[key]
        elif rng.random() < 0.1:
            holder[key] = rng.choice(odd)
        elif isinstance(old, list):
            holder[key] = rng.choice([old[1:], old[::-1], old + copy.deepcopy(old[:1])])
        elif isinstance(old, dict):
            extra = rng.choice(["unit", "toll", "divisor", "order", "from", "slope", "intercept"])
            extra = extra if rng.random() < 0.8 else rng.choice(["within", "base", "adds", "few"])
            old[extra] = rng.randint(-1, 3)
        else:
            holder[key] = rng.choice([rng.randint(-1, 5), f"{rng.randint(-9, 9)}/2"])
    return json.dumps(proof).encode()


def test_mutations():
    rng = Random(0)
    generated = [proof for proof, _ in map(some_proof, [rng] * 30) if len(proof["cones"]) < 9]
    texts = [mutated(proof, rng) for proof in GOOD * 300 + generated * 40]
    tally = Counter(agreed_statuses(texts))
    assert min(tally[status] for status in range(3)) > 400


def some_bound(rng):
    """Return a proof of one bound at or next to the optimum, and whether that bound is true."""
    weights, bonus, factor = rng.choices(range(9), k=7), rng.randint(-4, 6), rng.choice([1, 1, 3])
    profits = [factor * (w + bonus + rng.choice([0, 0, 1, -2])) for w in weights]
    weights, profits, capacity = [0, *weights], [factor, *profits], rng.randint(0, 30)
    best = max(
        sum(profits[i] for i in chosen)
        for size in range(9)
        for chosen in combinations(range(8), size)
        if sum(weights[i] for i in chosen) <= capacity
    )
    limit = max(factor, best + rng.choice([-1, 0, 0, 0, 1, 2]))
    bound = {
        "lambda": 0,
        "multiplier": rng.choice([factor, f"{rng.randint(0, 12)}/{rng.randint(1, 3)}"]),
        "divisor": rng.choice([1, factor]),
        "order": rng.choices(range(-1, 9), k=rng.randint(0, 12)),
        **rng.choice([{"toll": factor * bonus}, {"toll": rng.randint(-9, 9)}, {"unit": 2}, {}]),
    }
    items = [{"weight": w, "intercept": p, "slope": 0} for w, p in zip(weights, profits)]
    return limit >= best, {
        **forgeries.COUNTED,
        "eps": str(1 - Fraction(factor, limit)),
        "instance": {"capacity": capacity, "items": items},
        "answer": {"pieces": [{"items": [0]}]},
        "bounds": [bound],
    }


def test_both_prune_the_same_states():
    cases = [some_bound(Random(seed)) for seed in range(2000)]
    statuses = agreed_statuses(json.dumps(proof).encode() for _, proof in cases)
    tally = Counter(zip((true for true, _ in cases), statuses))
    assert tally[False, 0] == 0 and min(tally[True, 0], tally[True, 1], tally[False, 1]) > 100


def test_long_lists_need_no_stack(tmp_path):
    """With 128 KiB of stack, these lists are harder than a million entries with the usual 8 MiB."""
    resource, size = pytest.importorskip("resource"), 30_000
    rng, numbers = Random(0), list(range(size))
    items = [{"weight": 2, "intercept": 2 + i % 2, "slope": 0} for i in numbers]
    one = {
        **forgeries.COUNTED,
        "eps": "1/2",
        "instance": {"capacity": size, "items": items},
        "answer": {"pieces": [{"items": rng.sample(numbers, size // 2)}]},
        "bounds": [{"lambda": 0, "multiplier": 99, "toll": 1, "order": numbers}],
    }
    rounded = {**one, "bounds": [{"lambda": 0, "multiplier": 99, "unit": 2, "order": numbers}]}
    many_pieces = {**REFUTATION, "answer": {"pieces": [{"items": [0]}] * size}}
    many_cones = {
        **forgeries.SEGMENT,
        "bounds": [{"corner": [size, i, 0], "multiplier": size} for i in range(size + 1)],
        "cones": [{"piece": 0, "corners": [i, i + 1]} for i in numbers],
    }
    search = {"scale": 1, "multipliers": [[0, 2]], "blocks": [[i] for i in numbers[::2]], "half": 9}
    halves = {
        **one,
        "format": "refpk-proof/5",
        "instance": {**one["instance"], "constraints": [{"at_least": 1}]},
        "bounds": [{"lambda": 0, "cases": [search]}],
    }
    for proof in (one, rounded, many_pieces, many_cones, halves):
        (tmp_path / "proof").write_text(json.dumps(proof))
        status, line = formal(
            tmp_path / "proof",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (2**17, 2**17)),
        )
        assert status == 0, line
