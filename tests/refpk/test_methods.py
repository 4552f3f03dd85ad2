from fractions import Fraction

import pytest

import refpk
from refpk import InputError, Instance
from tests.support import assert_well_formed, awkward, some_range, within, worst


@pytest.mark.parametrize(
    ("method", "inner", "most", "seeds"),
    [
        ("exact", None, 8, 300),
        ("sandwich", None, 8, 400),
        ("half", None, 8, 400),
        ("paper", None, 7, 250),
        ("paper-basic", None, 6, 100),
        ("paper-combined", "lawler", 5, 80),
        ("paper-combined", "kellerer-pferschy", 5, 80),
        ("ptas", None, 7, 250),
    ],
)
def test_a_method_keeps_its_guarantee(method, inner, most, seeds):
    for seed in range(seeds):
        instance, (lo, hi) = awkward(seed, most), some_range(seed)
        eps = ["9/10", "1/2", "1/3", "1/10"][seed % 4]
        answer = refpk.solve(instance, eps, method, lo=lo, hi=hi, inner=inner)
        assert answer.eps == Fraction({"exact": 0, "half": "1/2"}.get(method, eps))
        assert_well_formed(instance, answer, lo, hi)
        assert within(instance, answer, answer.eps, lo, hi), seed


def test_bicriteria_keeps_its_guarantee_and_uses_its_slack():
    ratios = []
    for seed in range(300):
        drawn = awkward(seed, 8)
        rows = [(i.weight, abs(i.intercept), abs(i.slope)) for i in drawn.items]
        instance, eps = Instance(drawn.capacity, rows), Fraction(1 + seed % 9, 10)
        answer = refpk.solve(instance, eps, "bicriteria", lo=0)
        assert_well_formed(instance, answer, 0)
        ratios.append(worst(instance, answer, 0))
        assert ratios[-1] >= 1 - eps
    assert min(ratios) < 1


def test_bicriteria_refuses_by_name():
    with pytest.raises(InputError, match="item 1: slope is -2; bicriteria cannot take negative"):
        refpk.solve(Instance(1, [(1, 1, 1), (1, 1, -2)]), 0.1, "bicriteria", lo=0)
    with pytest.raises(InputError, match="below λ = 0; bicriteria"):
        refpk.solve(Instance(1, [(1, 1, 1)]), 0.1, "bicriteria", lo=-1)


def test_any_callable_is_an_inner_scheme_and_gets_half_of_eps():
    seen = set()

    def everything(weights, profits, capacity, eps):
        seen.add(eps)
        return range(len(weights))

    instance = Instance(2, [(1, 5, 0), (1, 0, 1)])
    answer = refpk.solve(instance, "1/5", "paper-combined", inner=everything)
    assert seen == {Fraction(1, 10)}
    assert answer.at(-100).items == (0,)
    assert within(instance, answer, "1/5")
    with pytest.raises(InputError, match="not a packing"):
        refpk.solve(Instance(1, instance.items), "1/5", "paper-combined", inner=everything)


@pytest.mark.parametrize(
    "options",
    [
        {"eps": 1},
        {"eps": -0.1},
        {"method": "paper"},
        {"method": "fast"},
        {"lo": 2, "hi": 1},
        {"lo": "inf"},
        {"inner": "lawler"},
        {"eps": 0.1, "method": "paper-combined", "inner": "other"},
        {"time_limit": 0},
        {"memory_limit": float("nan")},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        refpk.solve(Instance(1, []), **options)
