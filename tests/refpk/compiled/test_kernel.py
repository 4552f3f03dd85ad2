from random import Random

import pytest

import refpk
from refpk import Instance
from refpk.compiled import accelerator
from refpk.families import FAMILIES
from refpk.problem import Problem
from tests.support import awkward, some_range

pytest.importorskip("numba")


@pytest.fixture
def calls(monkeypatch):
    """Load the kernel, and record for each call its number of items and whether it finished."""
    kernel, seen = accelerator.load(), []
    compiled = kernel.dichotomy

    def recorded(items, *rest):
        result = compiled(items, *rest)
        seen.append((items.shape[1], result[0]))
        return result

    monkeypatch.setattr(kernel, "dichotomy", recorded)
    return seen


def assert_same(instance, **options):
    assert refpk.solve(instance, **options) == refpk.solve(instance, kernel=False, **options)


def test_both_paths_give_the_same_packings(calls):
    for family in FAMILIES:
        assert_same(refpk.generate(family, {"exponential": 5, "jooken": 20}.get(family, 120)))
    for seed in range(300):
        lo, hi = some_range(seed)
        assert_same(awkward(seed, 14), lo=lo, hi=hi)
    for seed in range(60):  # So many ties that only the same decisions give the same items.
        rng = Random(seed)
        rows = [(rng.randint(0, 5), rng.randint(-4, 6), rng.randint(-3, 3)) for _ in range(80)]
        assert_same(Instance(rng.randint(5, 120), rows))
    assert sum(finished for _, finished in calls) > 150


def test_the_kernel_hands_back_what_needs_a_rival(calls):
    rng = Random(1)
    weights = [rng.randint(10**5, 10**6) for _ in range(26)]
    assert_same(Instance(sum(weights) // 2, [(w, w // 200, rng.randint(-2, 2)) for w in weights]))
    assert_same(refpk.generate("exponential", 5))
    assert {finished for _, finished in calls} == {True, False}


def test_no_kernel_never_calls_it(calls):
    refpk.solve(refpk.generate("signed", 50), kernel=False)
    assert calls == []


@pytest.mark.parametrize("seed", range(12))
def test_right_at_the_overflow_bound(seed, calls):
    rng, n = Random(seed), [3, 6, 25][seed % 3]
    rows = [
        [rng.randint(500, 999), rng.randint(-999, 999), rng.randint(-999, 999)] for _ in range(n)
    ]

    def scaled(k):
        grown = [(w, a * k + i, b * (k if seed % 2 else 1) - i) for i, (w, a, b) in enumerate(rows)]
        return Instance(400 * n, grown)

    safe, unsafe = 1, 2**63
    while unsafe - safe > 1:
        k = (safe + unsafe) // 2
        fits = accelerator.largest_value(Problem.of(scaled(k))) < 2**63
        safe, unsafe = (k, unsafe) if fits else (safe, k)
    assert_same(scaled(safe))
    assert calls == [(n, True)]
    calls.clear()
    assert_same(scaled(unsafe))
    assert all(size < n for size, _ in calls)


def test_a_time_limit_stops_the_kernel_in_mid_run(calls, monkeypatch):
    def expired(*_):
        raise refpk.LimitError("the time is over")

    monkeypatch.setattr(accelerator, "progress", expired)
    with pytest.raises(refpk.LimitError):
        refpk.solve(refpk.generate("signed", 20_000))
    assert calls == [(20_000, False)]
