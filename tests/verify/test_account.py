"""However a fault is hidden, the status is not 0 unless a waived part accounts for it."""

import json
import sys
from pathlib import Path
from random import Random

import pytest

import refpk
import verify
from tests.support import CASES, ROOT
from tests.verify.verdicts.test_certifier import hard
from verify.account import Account
from verify.bench import ladder
from verify.ports import outcome

CHECKS = CASES / "checks"
HIDING = [sys.executable, "-S", str(ROOT / "tests/verify/ports/hiding.py")]
QUICK = {"plain": True, "timeout": 0.15}
SEEDS = range(8)


def assert_accounted_for(report, excuse=None):
    """`excuse` is what a waived part must say if the run is to pass; None allows no pass."""
    parts = report.to_dict()["unchecked"]
    assert all(set(part) == {"what", "why", "count", "waived"} for part in parts)
    assert bool(report) == (report.status == 0)
    if report:
        assert all(part["waived"] for part in parts)
        assert excuse and any(excuse in part["why"] for part in parts), parts
    elif report.status == 3:
        assert any(part["count"] and not part["waived"] for part in parts)


def test_what_is_neither_checked_nor_left_counts_as_unchecked():
    account = Account("case", 5)
    account.passed = 3
    account.leave("declined", waived=True)
    status, parts = account.conclusion()
    assert (status, [(part.count, part.waived) for part in parts]) == (3, [(1, True), (1, False)])
    account.passed = 4
    assert account.conclusion().status == 0
    account.failed = 1
    assert account.conclusion().status == 1


def test_a_run_that_waives_everything_has_passed_nothing():
    account = Account("case", 2)
    account.leave("declined", 2, waived=True)
    assert account.conclusion().status == 3


EXCUSES = {
    "wrong": None,
    "empty-skip": None,
    "blank-skip": None,
    "true-skip": None,
    "no-items": None,
    "hang": None,
    "crash": None,
    "skip": "declined by the port: not now",
}
"""What `hiding.py` may do on the case where it is wrong, and what may then excuse it."""


def sized(count):
    return refpk.Instance(1, [(1, 1, 0)] * count)


@pytest.mark.parametrize("seed", range(8))
def test_conform(seed, cli):
    rng, veil = Random(seed), list(EXCUSES)[seed % len(EXCUSES)]
    plan = {size: rng.choice(["right", "skip", "hang", "hang"]) for size in range(2, 8)} | {8: veil}
    Path("own").mkdir(), Path("known").mkdir()
    for size in (1, *plan):
        refpk.write(sized(size), f"own/{size}.json")
        if plan.get(size) == "hang" and size < 8:
            refpk.write(sized(size), f"known/{size}.json")
    most = rng.choice([None, None, None, 7])
    report = verify.conform(
        [*HIDING, json.dumps(plan)], corpus="own", known="known", max_items=most, **QUICK
    )
    assert_accounted_for(report, "more than 7 items" if most else EXCUSES[veil])
    assert most or veil != "wrong" or report.status == 1


@pytest.mark.parametrize("seed", [1, 3, 5, 7])
def test_fuzz(seed, cli):
    rng, veil = Random(seed), list(EXCUSES)[seed]
    plan = {2: rng.choice(["skip", "hang"]), 3: rng.choice(["right", "skip"]), 5: veil}
    refpk.write(sized(2), "known.json")
    known = ["known.json"] if plan[2] == "hang" else []
    domain = {"max_items": 6, "max_abs": 5, "positive": True, "all_fit": True}
    command = [*HIDING, json.dumps(plan)]
    report = verify.fuzz(command, examples=40, seed=seed, jobs=1, known=known, **domain, **QUICK)
    assert_accounted_for(report, EXCUSES[veil])


def test_a_known_hang_does_not_pass_for_the_cases_that_it_stops(cli):
    refpk.write(sized(2), "known.json")
    words = [
        "--plain",
        "--timeout",
        0.15,
        "--max-items",
        6,
        "--max-abs",
        5,
        "--known",
        "known.json",
    ]
    run = cli("fuzz", "--examples", 100, *words, "--", *HIDING, '{"2": "hang"}')
    assert (run.status, "a hang ends its group" in run.out) == (3, True)
    assert run.out.splitlines()[-1].startswith("undecided")


@pytest.fixture(autouse=True)
def brief_timings(monkeypatch):
    monkeypatch.setattr(ladder, "_SECONDS_A_CASE", 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_bench(seed, cli):
    rng, veil = Random(seed), list(EXCUSES)[seed]
    cases = {"families": "uncorrelated", "sizes": [2, 4, 6], "tolerance": 10**6}
    right, port = (
        [*HIDING, "{}"],
        [*HIDING, json.dumps({4: rng.choice(["right", "skip"]), 6: veil})],
    )
    assert verify.time_port(right, save="old.json", **cases, **QUICK)
    rival = rng.choice([{"against": right}, {"baseline": "old.json"}])
    assert_accounted_for(verify.time_port(port, **cases, **rival, **QUICK))


def test_bench_without_a_rival_waives_only_what_the_user_chose(cli):
    def run(plan):
        return verify.time_port([*HIDING, json.dumps(plan)], sizes=[2, 4], **QUICK)

    assert [run({4: veil}).status for veil in ("skip", "hang", "true-skip")] == [0, 0, 3]
    assert run({2: "hang"}).status == 3


@pytest.mark.parametrize("seed", SEEDS)
def test_certify(seed, cli):
    rng = Random(seed)
    instance, answer = hard()  # Its one packing is not the best, which nobody can show in time.
    if rng.random() < 0.5:
        answer = refpk.Answer([refpk.Piece(None, None, answer.pieces[0].items)])
    evidence = rng.choice([{}, {"proof": "p.json"}, {"vipr": "v"}, {"cross_check": True}])
    limit = rng.choice([1e-6, 0.01, 0.05])
    assert_accounted_for(
        verify.certify_with_evidence(instance, answer, time_limit=limit, **evidence)
    )


def test_a_cross_check_that_no_solver_could_make_is_no_pass():
    report = verify.cross_check(refpk.generate("uncorrelated", 200, range=10**5))
    assert (report.verdict.verdict, report.oracles, report.status) == ("certified", [], 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_front(seed):
    rng, (instance, _) = Random(seed), hard()
    # The first is clearly too good; the second is the capacity, which no packing quite fills.
    point = rng.choice([(10**45, 10**45), (instance.capacity, 0)])
    others = [(rng.randrange(10**40), -rng.choice([0, 10**30])) for _ in range(rng.randrange(9))]
    report = verify.certify_front(
        instance, [*others, point], rng.choice([0, "1/100"]), time_limit=0.3
    )
    assert_accounted_for(report)
    assert (report.status == 1) == (point[1] > 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_check_proof(seed, cli):
    rng, instance = Random(seed), refpk.read(CHECKS / "i.json")
    wrong = refpk.read_answer(CHECKS / "wrong.json")
    verify.write_proof(instance, wrong, verify.certify(instance, wrong, 0, lo=0, hi=0), "p.json")
    proof = json.loads(Path("p.json").read_text())
    if rng.random() < 0.5:  # Widen its claim, and leave out what would have to back that.
        proof["to"] = "inf"
        proof["bounds"] = rng.sample(proof["bounds"], rng.randrange(2))
    Path("p.json").write_text(json.dumps(proof))
    demands = {"instance": instance, "answer": wrong, "claim": "certified", "time_limit": 1e-9}
    chosen = dict(rng.sample(sorted(demands.items(), key=str), rng.randrange(4)))
    assert_accounted_for(
        verify.check_proof("p.json", **rng.choice([{"lo": 0}, {"hi": 0}]), **chosen)
    )


@pytest.mark.parametrize("seed", range(60))
def test_diff_trace(seed):
    rng, instance = Random(seed), refpk.read(CHECKS / "i.json")
    trace = refpk.trace(instance, "1/2")
    cell = rng.choice([trace["cells"][0], trace["cells"][-1], rng.choice(trace["cells"])])
    cell["scaled_profits"][0] += 1
    excuse = None
    for veil in rng.sample(["key", "cell", "tails", "cells", "phi"], rng.randint(1, 3)):
        if veil == "key":
            del cell["scaled_profits"]
            excuse = excuse or "scaled_profits"
        elif veil == "cell" and "cells" in trace:
            trace["cells"] = [other for other in trace["cells"] if other is not cell]
        elif veil == "tails":
            trace |= {key: trace[key][1:-1] for key in ("phi", "cells") if key in trace}
        elif veil in trace:
            del trace[veil]
            excuse = "cells" if veil == "cells" else excuse
    assert_accounted_for(verify.diff_trace(instance, trace), excuse)


@pytest.mark.parametrize("name", ["no-tails", "point", "digits"])
def test_a_trace_neither_narrows_its_range_nor_shows_false_digits(name, cli):
    run = cli("diff-trace", CHECKS / "i.json", CHECKS / f"{name}.json")
    assert (run.status, "--from" in run.out) == (1, name != "digits")


def test_check_port_does_not_pass_what_it_could_not_judge(monkeypatch):
    def silent_on_three(instance, eps):
        return {"skip": True} if len(instance.items) == 3 else refpk.solve(instance)

    with pytest.raises(verify.PortFailure, match="no reason given") as caught:
        verify.check_port(silent_on_three, examples=1, max_items=5)
    assert (caught.value.kind, len(caught.value.instance.items)) == ("undecided", 3)
    monkeypatch.setattr(outcome, "QUOTA", 0)
    with pytest.raises(verify.PortFailure, match="reached a limit"):
        verify.check_port(refpk.solve, examples=1, max_items=20)
