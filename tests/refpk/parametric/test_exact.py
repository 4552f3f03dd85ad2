from fractions import Fraction
from random import Random

import pytest

import refpk
from refpk import Instance
from tests.support import DATA, awkward, needs_data, optimum
from verify.selfcheck.cross_check import ORACLES, confirmed_optimum


def test_exact_equals_enumeration():
    for seed in range(600):
        instance = awkward(seed, 8)
        pieces = refpk.solve(instance, kernel=False).pieces
        assert [(p.lo, p.hi, p.intercept, p.slope) for p in pieces] == optimum(instance), seed


def test_the_three_exact_solvers_agree():
    for seed in range(200):
        instance = awkward(seed)
        assert confirmed_optimum(instance) == ([*ORACLES], [p[2:] for p in optimum(instance)])


def test_fixing_items_loses_no_piece_where_enumeration_cannot_follow():
    for seed in range(12):
        rng = Random(seed)
        rows = [(rng.randint(1, 9), rng.randint(-40, 60), rng.randint(-40, 60)) for _ in range(60)]
        assert confirmed_optimum(Instance(90, rows), share=16)[0] == ["longest-path"]


@pytest.mark.parametrize("m", range(2, 7))
def test_the_exponential_family(m):
    expected = tuple(Fraction(2 * k + 1, 2) for k in range(2**m - 1))
    assert refpk.solve(refpk.generate("exponential", m)).breakpoints == expected


def test_more_breakpoints_than_the_recursion_limit():
    instance = Instance(1, [(1, 4**1100 - 4**k, 2**k) for k in range(1100)])
    assert len(refpk.solve(instance, lo=0).pieces) == 1100


def test_the_size_of_the_capacity_does_not_matter():
    small = refpk.generate("signed", 40)
    rows = [(i.weight * 10**40 + k, i.intercept, i.slope) for k, i in enumerate(small.items)]
    large = Instance(small.capacity * 10**40 + 10**39, rows)
    assert refpk.solve(large).breakpoints == refpk.solve(small).breakpoints


def extreme_points(front):
    """Return the corners of a front's convex hull, by falling first objective."""
    hull = []
    for x, y in sorted(front, reverse=True):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


@needs_data
def test_every_published_front():
    fronts = {p.with_suffix(".dat"): p.read_text().split("\n") for p in DATA.glob("voptlib/*.min")}
    for path in DATA.glob("mobkp/[npr]*.in"):
        lines = path.read_text().split("\n")
        fronts[path] = lines[int(lines[0].split()[0]) + 3 :]
    assert len(fronts) == 13
    for path, lines in fronts.items():
        front = [tuple(map(int, text.split())) for text in lines if text.strip()]
        pieces = refpk.solve(refpk.read(path), lo=0).pieces
        assert [(p.intercept, p.slope) for p in pieces] == extreme_points(front), path.name


@needs_data
def test_the_published_counts():
    instances = [refpk.read(path) for path in sorted(DATA.glob("tamby/*.dat"))]
    assert [len(refpk.solve(i).pieces) for i in instances] == [167, 164, 165, 161, 153]
    assert [len(refpk.solve(i, lo=0).pieces) for i in instances] == [36, 30, 30, 33, 33]
