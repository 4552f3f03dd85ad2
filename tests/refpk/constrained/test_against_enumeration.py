"""Several constraints against enumeration, also with every threshold at its lowest."""

from fractions import Fraction

import pytest
from hypothesis import given, settings

import refpk
import verify
from refpk.constrained import blocks, branching, costs, halves, running, solver
from tests.support import awkward
from verify import strategies
from verify.cases import constraints
from verify.selfcheck import decisions, pareto, several
from verify.selfcheck.own_methods import check_own

SETTINGS = {
    "usual": [],
    "large rows": [(blocks, "MOST_OPTIONS", 0), (blocks, "OPTIONS_PER_ITEM", 0)],
    "cores": [(branching, "SHORT", 0), (branching, "_FIRST_CORE", 1), (halves, "_FEW_PAIRS", 2)],
    "branches": [(branching, "SHORT", 0), (branching, "LONG", 0), (branching, "_FIRST_CORE", 1)],
    "sides": [(solver, "LONG_LISTING", 0), (solver, "GAIN", 1)],
    "short lists": [(running, "_MOST_STATES", 4)],
}


def assert_passes(check, seeds):
    for seed in seeds:
        outcome = check_own(check, awkward(seed, 9), Fraction(0))
        assert outcome.status == "passed", f"seed {seed}: {outcome.reason}{outcome.stderr}"


@pytest.mark.parametrize("setting", SETTINGS)
def test_bounds_and_listings(setting, monkeypatch):
    for change in SETTINGS[setting]:
        monkeypatch.setattr(*change)
    start = 100 * list(SETTINGS).index(setting)
    assert_passes("halves", range(start, start + 12))


@pytest.mark.parametrize("check", ["constraints", "several", "decisions", "pareto"])
def test_all_that_stands_on_the_solver(check, monkeypatch):
    def always_constrained(instance, most, dice):
        small = refpk.Instance(instance.capacity, instance.items[:most])
        return constraints.with_constraints(small, dice)

    for module in (decisions, pareto, several):
        monkeypatch.setattr(module, "cut_down", always_constrained)
    for change in (*SETTINGS["large rows"], *SETTINGS["branches"], *SETTINGS["sides"]):
        monkeypatch.setattr(*change)
    assert_passes(check, range(60 if check == "decisions" else 20))


def a_bound_too_low(original):
    def init(self, *arguments):
        original(self, *arguments)
        self.bound -= self.multipliers.scale

    return init


@pytest.mark.parametrize(
    ("owner", "name", "spoil"),
    [
        (costs.Costs, "__init__", a_bound_too_low),
        (blocks, "_spare", lambda original: lambda row: original(row) - 1),
        (halves, "_distinct", lambda original: lambda states, bits: original(states, bits - 1)),
    ],
)
def test_a_planted_fault_is_caught(owner, name, spoil, monkeypatch):
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    kinds = (check_own("halves", awkward(seed, 9), Fraction(0)).kind for seed in range(500))
    assert "halves" in kinds


@settings(max_examples=40)
@given(strategies.constrained(strategies.instances(max_items=8)))
def test_the_strategy_with_the_cross_check(instance):
    assert instance.constraints
    report = verify.cross_check(instance, refpk.solve(instance, "1/4"))
    assert report and report.oracles == ["enumeration"]
