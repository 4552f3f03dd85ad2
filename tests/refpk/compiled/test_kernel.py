from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refpk
import verify
from refpk import Instance
from refpk.compiled import loading
from refpk.compiled.admission import LIMIT, Sums
from refpk.families import FAMILIES, PISINGER
from refpk.knapsack.search import Portfolio
from refpk.knapsack.solver import KnapsackSolver
from refpk.model.bitsets import members
from refpk.model.problem import Problem
from tests.support import (
    assert_well_formed,
    awkward,
    by_capacity,
    line,
    optimum,
    packings,
    some_range,
)

pytest.importorskip("numba")


@pytest.fixture(autouse=True)
def calls(monkeypatch):
    """Load the compiled code, and record each call's name and what it returned."""
    entries, seen = loading.load(), []

    def recording(name):
        def call(*arguments):
            seen.append((name, result := getattr(entries, name)(*arguments)))
            return result

        return call

    monkeypatch.setattr(loading.state, "entries", entries._make(map(recording, entries._fields)))
    return seen


def lines(answer):
    return [(p.lo, p.hi, p.intercept, p.slope) for p in answer.pieces]


def assert_same(instance, lo=None, hi=None):
    fast, plain = (refpk.solve(instance, lo=lo, hi=hi, kernel=k) for k in (True, False))
    assert_well_formed(instance, fast, plain.pieces[0].lo, plain.pieces[-1].hi)
    if lo is not None and lo == hi:
        assert fast.at(lo).profit(lo) == plain.at(lo).profit(lo)
    else:
        assert lines(fast) == lines(plain)


def test_both_paths_give_the_same_lines(calls):
    for family in FAMILIES:
        assert_same(refpk.generate(family, {"exponential": 5, "jooken": 20}.get(family, 120)))
    for seed in range(300):
        assert_same(awkward(seed, 14), *some_range(seed))
    for seed in range(60):
        rng = Random(seed)
        rows = [(rng.randint(0, 5), rng.randint(-4, 6), rng.randint(-3, 3)) for _ in range(80)]
        assert_same(Instance(rng.randint(5, 120), rows))
    assert sum(name == "dichotomy" for name, _ in calls) > 150


@pytest.mark.parametrize("family", PISINGER)
def test_long_searches_against_a_table_over_weights(family):
    for seed in range(3):
        instance = refpk.generate(
            family, 150, seed, range=1 if family == "similar-weights" else 100
        )
        weights, profits = [i.weight for i in instance.items], [i.intercept for i in instance.items]
        best = by_capacity(weights, profits, instance.capacity)
        for penalised in (False, True):
            compiled = KnapsackSolver(Problem.of(instance)).kernel()
            packing, value, upper, _ = compiled.solve((1, 0), -1, 0, False, 10**8, penalised)
            assert line(instance, members(packing.mask))[0] == value == upper == best


def test_it_hands_back_what_needs_another_search(calls, monkeypatch):
    monkeypatch.setattr(Portfolio, "compiled_quota", 40)
    assert_same(refpk.generate("strongly-correlated", 60))
    assert {bool(result[2]) for name, result in calls if name == "dichotomy"} == {True, False}


def test_no_kernel_never_calls_it(calls):
    instance = refpk.generate("signed", 50)
    for eps in (0, "1/100"):
        assert verify.certify(instance, refpk.solve(instance, eps, kernel=False), kernel=False)
    assert calls == []


def stretched(numbers, total):
    """Scale the numbers so that their absolute values sum to exactly `total`."""
    grown = [x * (total // sum(map(abs, numbers))) for x in numbers]
    grown[0] += (total - sum(map(abs, grown))) * (1 if grown[0] > 0 else -1)
    return grown


COLUMN = st.lists(st.integers(-999, 999).filter(bool), min_size=9, max_size=9)


@settings(max_examples=150)
@given(
    COLUMN,
    COLUMN,
    COLUMN,
    st.sampled_from([(1, 0), (1, 1), (1, -1), (4, 1), (2, -8)]),
    st.integers(1, 7),
    st.booleans(),
)
def test_one_solve_right_at_the_limit(w, a, b, at, eighths, correlated):
    point, w = at, stretched([abs(x) for x in w], LIMIT // 2)
    a = [x + LIMIT // 200 for x in w] if correlated else a
    a = stretched([x >> 10 for x in a] if correlated else a, LIMIT // 2 // at[0])
    b = stretched(b, LIMIT // 2 // max(1, abs(at[1])))
    instance = Instance(sum(w) * eighths // 8, zip(w, a, b))
    problem = Problem.whole(instance)
    best = max(at[0] * x + at[1] * y for x, y in (line(instance, p) for p in packings(instance)))
    compiled = KnapsackSolver(problem).kernel()
    assert compiled.sums.admit(point) and not compiled.sums.admit((2 * at[0] + 1, 2 * at[1]))
    for penalised in (False, True):
        for cutoff, slack in ((-1, 0), (best - 1, 0), (10**40, 10**40), (-(10**40), 10**40)):
            packing, value, upper, _ = compiled.solve(point, cutoff, slack, False, 10**8, penalised)
            assert best <= upper <= value + slack
            assert value == cutoff if packing is None else packing.at(point) == value <= best


@pytest.mark.parametrize("column", range(3))
def test_one_beyond_the_limit_is_refused(column):
    for extra, admitted in ((0, True), (1, False)):
        rows = [[1, 1, 1], [1, 1, 1]]
        rows[0][column] = LIMIT // 2 - 1 + extra
        problem = Problem.whole(Instance(LIMIT, rows))
        assert Sums.of(problem).greatest == LIMIT // 2 + extra
        assert (KnapsackSolver(problem).kernel() is not None) == admitted


@pytest.mark.parametrize("bits", [24, 26, 27, 28, 29, 30, 31, 40, 54, 58, 62])
def test_dichotomy_and_certifier_where_some_points_fit_and_some_do_not(bits):
    for seed in range(6):
        rng, top = Random(seed), 2**bits
        rows = [
            (rng.randint(1, top), rng.randint(-top, top), rng.randint(-top, top)) for _ in range(9)
        ]
        instance = Instance(2 * top, rows)
        answer = refpk.solve(instance)
        assert lines(answer) == optimum(instance)
        assert verify.certify(instance, answer)
        fewer = [refpk.Piece(None, None, p.items) for p in answer.pieces]
        del fewer[seed % len(fewer)]
        assert verify.certify(instance, refpk.Answer(fewer)).verdict == "refuted"


@pytest.mark.parametrize("use_kernel", [False, True])
def test_the_certifier_misses_no_single_piece_of_many(use_kernel, calls):
    instance = refpk.generate("signed", 150)
    pieces = [refpk.Piece(None, None, p.items) for p in refpk.solve(instance).pieces]
    assert verify.certify(instance, refpk.Answer(pieces), kernel=use_kernel)
    for k in range(0, len(pieces), 1 if use_kernel else 7):
        verdict = verify.certify(
            instance, refpk.Answer(pieces[:k] + pieces[k + 1 :]), kernel=use_kernel
        )
        assert verdict.verdict == "refuted" and verdict.worst_ratio < Fraction(1)
    assert any(name == "sweep" for name, _ in calls) == use_kernel


def test_a_time_limit_stops_it_in_mid_run(calls, monkeypatch):
    def expired(*_):
        raise refpk.LimitError("the time is over")

    monkeypatch.setattr("refpk.compiled.metered.progress", expired)
    with pytest.raises(refpk.LimitError):
        refpk.solve(refpk.generate("signed", 50_000))
    assert calls[-1][0] == "dichotomy" and calls[-1][1][2]
