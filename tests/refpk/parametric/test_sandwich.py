from fractions import Fraction

import pytest

import refpk
import verify
from refpk.compiled import bulk
from refpk.model.bitsets import members
from refpk.model.problem import Problem
from refpk.parametric import sandwich
from tests.support import INF, assert_well_formed, awkward, by_capacity, line, some_range, within


def fewest(exact, eps):
    """Return how few of the exact answer's packings serve, by a greedy interval cover."""
    lines, served = [(p.intercept, p.slope) for p in exact.pieces], []
    for a, b in lines:
        gaps = [(a - (1 - eps) * c, b - (1 - eps) * d) for c, d in lines]
        lo = max((-x / y for x, y in gaps if y > 0), default=-INF)
        served.append((lo, min((-x / y for x, y in gaps if y < 0), default=INF)))
    count, reached = 0, -INF
    while reached < INF:
        count, reached = count + 1, max(hi for lo, hi in served if lo <= reached)
    return count


@pytest.mark.parametrize("family", ["uncorrelated", "signed", "conflicting", "weakly-correlated"])
def test_few_pieces(family):
    instance = refpk.generate(family, 150)
    exact = refpk.solve(instance)
    for eps in (Fraction(1, 10), Fraction(1, 100), Fraction(1, 1000)):
        answer = refpk.solve(instance, eps)
        assert len(answer.pieces) <= Fraction(5, 4) * fewest(exact, eps) + 2
        assert verify.certify(instance, answer)


@pytest.mark.parametrize("change", [(sandwich, "_FINE_QUOTA", 0), (bulk, "_MANY", 1)])
def test_the_coarse_and_the_bulk_solves_keep_the_guarantee(change, monkeypatch):
    monkeypatch.setattr(*change)
    for seed in range(400):
        instance, (lo, hi), eps = awkward(seed, 8), some_range(seed), Fraction(1 + seed % 9, 10)
        answer = refpk.solve(instance, eps, lo=lo, hi=hi, kernel=False)
        assert_well_formed(instance, answer, lo, hi)
        assert within(instance, answer, eps, lo, hi), seed


@pytest.mark.parametrize("kernel", [False, True])
@pytest.mark.parametrize("factor", [1, 10**9])
def test_thousands_of_items(factor, kernel):
    drawn = refpk.generate("signed", 3200)
    rows = [(i.weight, i.intercept * factor + 1, i.slope * factor + 1) for i in drawn.items]
    instance = refpk.Instance(drawn.capacity, rows)
    answer = refpk.solve(instance, "1/100", kernel=kernel)
    assert len(answer.pieces) < 20
    assert verify.certify(instance, answer)


@pytest.mark.parametrize(("family", "size"), [("jooken", 400), ("exponential", 12)])
def test_beyond_the_exact_solver(family, size):
    instance = refpk.generate(family, size)
    verdict = verify.certify(instance, refpk.solve(instance, "1/1000"))
    assert verdict
    assert verdict.ratio_at_least >= Fraction(999, 1000)


@pytest.mark.parametrize("family", ["signed", "uncorrelated", "subset-sum", "spanner"])
def test_a_sample_finds_the_break_item_of_many(family, monkeypatch):
    monkeypatch.setattr(bulk, "_SAMPLE", 50)
    monkeypatch.setattr(bulk, "_MARGIN", 3)  # So the sample is sometimes misleading.
    instance = refpk.generate(family, 300, range=20)
    problem = Problem.of(instance)
    arrays = bulk.Bulk(problem)
    for point in [(0, -1), (1, -2), (1, 0), (7, 3), (1, 10**30), (0, 1)]:
        packing, upper = arrays.greedy_and_bound(point)
        optimum = by_capacity(*problem.knapsack(point))
        assert line(instance, members(packing.mask)) == packing.values
        one_item = max(map(abs, problem.profits(point)))
        assert optimum - one_item <= packing.at(point) <= optimum <= upper <= optimum + one_item
