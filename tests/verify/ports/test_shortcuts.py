"""Solvers that cut their search short are refuted. The benchmark `shortcuts` has the full grid."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import refpk
import verify
from tests.support import EXAMPLE_PORT
from tests.verify.ports import shortcuts
from tests.verify.ports.catalogue import DOMAINS, FRONT_SHORTCUTS, PORT, SHORTCUTS, shortcut_port
from tests.verify.ports.refuting import first_refutation
from tests.verify.ports.test_conform import script
from verify.cases import stream
from verify.cases.domain import Domain
from verify.cases.hard.ladders import HARD

UNIT = {"nonnegative": True, "lo": 0, "hi": 1}


@pytest.fixture(autouse=True)
def few_cases(monkeypatch):
    """The ladders have all their rungs here."""
    monkeypatch.setattr(stream, "usual_examples", lambda _: 0)


@pytest.mark.parametrize("keywords", DOMAINS, ids=lambda keywords: ",".join(keywords))
def test_a_low_cap_of_each_kind_is_refuted_in_each_domain(keywords):
    kinds = dict(FRONT_SHORTCUTS if keywords.get("pareto") else SHORTCUTS)
    if keywords.get("plain"):
        del kinds["grid"], kinds["depth"], kinds["pieces"]
    elif keywords.get("eps") in ("1/10", "1/100") and keywords.get("lo", -1) >= 0:
        del kinds["depth"], kinds["pieces"]  # A few pieces are then enough for any instance.
    for kind, (names, caps) in kinds.items():
        assert all(first_refutation(kind, name, caps[0], keywords) for name in names), kind


@pytest.mark.parametrize(
    ("kind", "name", "cap", "keywords"),
    [
        ("grid", "grid-even", 100, {**UNIT, "eps": "1/10", "max_abs": 1000}),
        ("grid", "grid-middles", 100, {**UNIT, "eps": "3/5", "parameters": 2}),
        ("grid", "grid-geometric", 100, {**UNIT, "eps": "1/10"}),
        ("grid", "halving", 20, {"lo": -1, "hi": 1, "eps": "1/2"}),
        ("depth", "depth", 12, {"eps": "9/10", "max_abs": 1000}),
        ("depth", "depth", 12, {**UNIT, "eps": "1e-6"}),
        (
            "states",
            "states-core-lightest",
            20_000,
            {"plain": True, "eps": "1/10", "max_abs": 10**5},
        ),
        ("core", "core-in-order", 500, {"plain": True, "max_sum": 2000}),
        ("core", "core-in-order", 200, {"plain": True, "eps": "2/5", "max_items": 201}),
    ],
)
def test_a_high_cap_is_refuted(kind, name, cap, keywords):
    assert first_refutation(kind, name, cap, keywords)


def test_each_way_to_choose_the_states_is_refuted():
    names = [name for name in shortcuts.AT_ONE_POINT if name.startswith("states")]
    assert [n for n in names if not first_refutation("states", n, 300, {"plain": True})] == []


def test_with_no_cap_they_pass():
    limits = {"max_items": 9, "max_abs": 300}
    for kind, (names, _) in SHORTCUTS.items():
        for name in names if kind != "grid" else ():
            assert first_refutation(kind, name, 5000, limits) is None
    for kind, (names, _) in FRONT_SHORTCUTS.items():
        for name in set(names) - {"front-extreme"}:
            assert first_refutation(kind, name, 5000, {"pareto": True, **limits}) is None


def test_a_port_that_solves_only_at_the_ends_fails_conform_fuzz_and_check_port(cli, one_process):
    port = shortcut_port("grid-even", 2, UNIT)
    terms = {**UNIT, "eps": "1/10", "max_items": 5}
    assert "narrow-piece" in repr(verify.conform(port, **terms))
    assert verify.fuzz(port, examples=12, **terms).status == 1

    def ends_only(instance, eps):
        return [
            {"items": x} for x in shortcuts.packings("grid-even", 2, Domain.read(**UNIT), instance)
        ]

    with pytest.raises(verify.PortFailure, match="suboptimal"):
        verify.check_port(ends_only, examples=1, **terms)


def test_a_slow_port_is_not_accused_and_the_report_says_what_was_left_out(cli, monkeypatch):
    monkeypatch.setattr(stream, "ON_TRIAL", [f for f in HARD if f.name == "light-states"])
    solve = "r = json.loads(line); time.sleep(99 * (r['capacity'] == 2 * (2**13 + 5)))"
    reply = "{'id': r['id'], 'items': faulty.knapsack(r['weights'], r['profits'], r['capacity'])}"
    before = f"sys.path.insert(0, {str(Path(PORT[-1]).parent)!r}); import faulty"
    port = script(f"{solve}; print(json.dumps({reply}), flush=True)", before)
    run = cli("conform", "--plain", "--max-items", 20, "--timeout", 1, "--json", "--", *port)
    # Of the five rungs, the third is dropped and the last two are not sent.
    parts = run.json["unchecked"]
    slow = [
        part["count"] for words in ("in time", "too long") for part in parts if words in part["why"]
    ]
    assert (run.status, slow, run.json["left_out"]) == (0, [1, 2], 3)
    assert run.json["due"] == len(run.json["cases"]) + 3


def test_a_campaign_climbs_on_when_it_resumes(cli, one_process):
    words = ["fuzz", "--max-items", 9, "--json", "--out", "out"]
    first, second = (cli(*words, "--examples", n, "--", *EXAMPLE_PORT).json for n in (8, 40))
    assert set(first["families"]) < set(second["families"])
    assert second["large_cases"] > first["large_cases"]


def test_a_failed_assert_shows_the_case_the_reason_and_the_replay(cli):
    refpk.write(refpk.Instance(1, [(1, 7, 0)]), "lonely.json")
    port = [*PORT, "exact", "strict-capacity"]
    call = f"verify.conform({port!r}, plain=True, corpus='lonely.json')"
    Path("test_mine.py").write_text(f"import verify\ndef test():\n    assert {call}\n")
    pytest_alone = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest", "test_mine.py"]
    out = subprocess.run(pytest_alone, capture_output=True, text=True).stdout
    assert "suboptimal: lonely\n  The packing earns 0, less than the 7" in out
    replay = out.rpartition("  replay: refpk ")[2].partition(">\n")[0]
    assert cli(*shlex.split(replay)).status == 1
