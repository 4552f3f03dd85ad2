"""Expected values from brute force, which shares no code with what it tests."""

import math
import sys
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path
from random import Random

import pytest

import refpk

ROOT = Path(__file__).parent.parent
DATA = ROOT.parent / "shared" / "data"
CASES = ROOT / "tests" / "cases"
CORPUS = sorted((ROOT / "corpus" / "instances").glob("*.json"))
REFPK = [sys.executable, "-m", "refpk"]
EXAMPLE_PORT = [sys.executable, str(ROOT / "examples" / "port.py")]
INF = math.inf

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public instances are not here")


def line(instance, items):
    chosen = [instance.items[i] for i in items]
    assert len(set(items)) == len(items)
    assert sum(item.weight for item in chosen) <= instance.capacity
    return sum(item.intercept for item in chosen), sum(item.slope for item in chosen)


def packings(instance):
    n = len(instance.items)
    for size in range(n + 1):
        for items in combinations(range(n), size):
            if sum(instance.items[i].weight for i in items) <= instance.capacity:
                yield items


def optimum(instance):
    """Return p* as (from, to, intercept, slope): where each line is above all others."""
    lines, pieces = {line(instance, items) for items in packings(instance)}, []
    lines = [(max(a for a, b in lines if b == slope), slope) for slope in {b for _, b in lines}]
    for a, b in lines:
        lo = max((Fraction(c - a) / (b - d) for c, d in lines if d < b), default=-INF)
        hi = min((Fraction(c - a) / (b - d) for c, d in lines if d > b), default=INF)
        if lo < hi:
            pieces.append((lo, hi, a, b))
    return sorted(pieces)


def _overlaps(instance, answer, lo, hi):
    best = optimum(instance)
    for piece in answer.pieces:
        for start, end, *rival in best:
            left, right = max(piece.lo, start, lo), min(piece.hi, end, hi)
            if left <= right and left != INF and right != -INF:
                yield left, right, line(instance, piece.items), rival


def _samples(left, right):
    """Yield (u, v) for each end: λ = v/u, or a direction; and a finite point if none is."""
    for end in (left, right):
        yield (0, 1 if end > 0 else -1) if isinstance(end, float) else (1, end)
    if isinstance(left, float) and isinstance(right, float):
        yield 1, 0


def within(instance, answer, eps, lo=-INF, hi=INF):
    """Say whether each piece earns 1 - eps of the optimum."""
    return all(
        u * a + v * b >= (1 - Fraction(eps)) * (u * c + v * d)
        for left, right, (a, b), (c, d) in _overlaps(instance, answer, lo, hi)
        for u, v in _samples(left, right)
    )


def worst(instance, answer, lo=-INF, hi=INF):
    """Return the infimum of profit / p*: a ratio of two lines is monotone between poles."""
    ratios = [Fraction(1)]
    for left, right, (a, b), (c, d) in _overlaps(instance, answer, lo, hi):
        values = [(u * a + v * b, u * c + v * d) for u, v in _samples(left, right)]
        if any(best > 0 for _, best in values):
            if any(own < 0 and best == 0 for own, best in values):
                return None
            ratios += [Fraction(own) / best for own, best in values if best > 0]
    return min(ratios)


def assert_well_formed(instance, answer, lo=-INF, hi=INF):
    pieces = answer.pieces
    assert (pieces[0].lo, pieces[-1].hi) == (lo, hi)
    assert all(left.hi == right.lo for left, right in pairwise(pieces))
    assert all((p.intercept, p.slope) == line(instance, p.items) for p in pieces)
    assert all(p.lo < p.hi for p in pieces) or lo == hi


def awkward(seed, most=7):
    """Negative data, ties, twins, parallel and concurrent lines, zeros, rationals, 30 digits."""
    rng = Random(seed)
    size = rng.choice([2, 3, 10, 100, 10**30])
    heavy = rng.choice([1, 4, 20, 10**30])
    u, v, height = rng.randint(1, 3), rng.randint(-3, 3), rng.randint(-2, 9)
    rows = []
    for _ in range(rng.randint(0, most)):
        w, a, b = rng.randint(1, heavy), rng.randint(-size, size), rng.randint(-size, size)
        old = rng.choice(rows) if rows else (w, a, b)
        special = [old, (w, a, old[2]), (w, height - b * v, b * u), (0, a, b), (w, a, 0)]
        special += [(Fraction(w, 3), Fraction(a, 7), Fraction(b, 2)), tuple(2 * x for x in old)]
        rows.append(rng.choice(special) if rng.random() < 0.5 else (w, a, b))
    fit = sum(row[0] for row in rows if rng.random() < 0.6)
    return refpk.Instance(max(0, fit + rng.choice([0, 0, 1, -1])), rows)


def some_range(seed):
    rng = Random(f"range {seed}")
    lo = Fraction(rng.randint(-6, 6), rng.randint(1, 3))
    return rng.choice([(-INF, INF)] * 3 + [(lo, INF), (-INF, lo), (lo, lo + 2), (lo, lo)])


def arbitrary_answer(instance, seed):
    """Return feasible packings on intervals that have nothing to do with them."""
    rng = Random(f"answer {seed}")
    if rng.random() < 0.4:
        return refpk.solve(instance, method="half")
    cuts = {Fraction(rng.randint(-8, 8), rng.randint(1, 3)) for _ in range(rng.randint(0, 3))}
    cuts |= {b for b in refpk.solve(instance).breakpoints if rng.random() < 0.7}
    options = list(packings(instance))
    pieces = []
    for lo, hi in pairwise([-INF, *sorted(cuts), INF]):
        at = next((end for end in (lo, hi) if not isinstance(end, float)), 0)
        options.sort(
            key=lambda items, at=at: -sum(x * y for x, y in zip(line(instance, items), (1, at)))
        )
        pieces.append(refpk.Piece(lo, hi, rng.choice(options[: rng.choice([1, 3, 99])])))
    return refpk.Answer(pieces)


def by_capacity(weights, profits, capacity):
    best = [0] * (capacity + 1)
    for w, p in zip(weights, profits):
        best = [max(old, best[c - w] + p) if c >= w else old for c, old in enumerate(best)]
    return best[-1]
