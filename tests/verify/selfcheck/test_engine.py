"""The checks of the engine notice a bound that is wrong by one."""

from fractions import Fraction

import pytest

from refpk.knapsack import core, counting, runs
from refpk.knapsack.incumbent import Incumbent
from tests.support import awkward
from verify.selfcheck.own_methods import check_own


def off_by(owner, name, change):
    original = getattr(owner, name)
    return owner, name, lambda *arguments: change(original(*arguments))


def fixing_by_the_first_point(solver, run, floors):
    return solver.fixed(solver.fixings(run[0].point, run[0].line.at(run[0].point) + 1))


@pytest.mark.parametrize(
    ("check", "fault"),
    [
        ("searches", off_by(counting, "most_items", lambda count: count - 1)),
        ("searches", off_by(counting, "fewest_items", lambda count: count + 1)),
        ("searches", off_by(Incumbent, "needed", lambda needed: needed + 1)),
        ("searches", off_by(core, "changes_of", lambda changes: changes[:-1])),
        ("runs", (runs, "_narrowed", fixing_by_the_first_point)),
    ],
)
def test_a_planted_fault_is_caught(check, fault, monkeypatch):
    def failures():
        return (
            check_own(check, awkward(seed, 9), Fraction(0)).kind == check for seed in range(1500)
        )

    monkeypatch.setattr(*fault)
    assert any(failures())
