"""Fronts of few items and many objectives, and of many items with the same weight."""

from fractions import Fraction
from operator import ge
from random import Random

import numpy as np
import pytest

import refpk
import verify
from refpk.compiled import loading
from refpk.model.box import Box
from refpk.model.envelope import envelope_of
from refpk.model.lines import Span
from refpk.model.problem import Problem
from refpk.pareto import dominance, extreme, one_pass
from tests.support import CASES

STALLS = CASES / "stalls"


@pytest.mark.parametrize("scale", [1, 10**30])
def test_nondominated_rows_across_blocks(scale, monkeypatch):
    monkeypatch.setattr(dominance, "_BLOCK", 64)
    rng = Random(0)
    for size in (0, 1, 63, 64, 65, 300):
        pairs = [(rng.randrange(12), rng.randrange(12)) for _ in range(size)]
        rows = [(x, y, rng.randint(0, 2) - x - y) for x, y in pairs]
        true = [
            k
            for k, row in enumerate(rows)
            if rows.index(row) == k and not any(all(map(ge, o, row)) for o in rows if o != row)
        ]
        table = np.array(rows, object).reshape(-1, 3) * scale
        assert dominance.nondominated(table).tolist() == true


@pytest.mark.parametrize("kind", ["random", "ties", "in a plane", "huge", "nearly tied"])
def test_the_extreme_points_are_those_with_a_cell(kind, monkeypatch):
    monkeypatch.setattr(extreme, "_BATCH", 16)
    for seed in range(12):
        rng, objectives = Random(seed), 4 + seed % 2
        top = {"random": 1000, "huge": 10**25}.get(kind, 3)
        rows = [[rng.randint(-top, top) for _ in range(objectives)] for _ in range(3 + 4 * seed)]
        if kind in ("in a plane", "nearly tied"):
            rows = [[*row[1:], -sum(row[1:])] for row in rows]
        if kind == "nearly tied":
            rows = [[x * 10**20 + rng.randint(0, 1) for x in row] for row in rows]
        points = sorted(set(map(tuple, rows)))
        cells = envelope_of(points, Box.of([Span(lo=Fraction(0))] * (objectives - 1))).cells()
        assert extreme.extreme_among(points) == {points[k] for k in cells}, seed


def test_six_objectives_need_no_envelope_and_no_listing(monkeypatch):
    monkeypatch.setattr(extreme, "envelope_of", None)
    monkeypatch.setattr("refpk.pareto.fronts.ZoneSearch", None)
    instance = refpk.read(STALLS / "six-objectives.json")
    front = refpk.pareto_front(instance)
    # Trying every packing finds 2,141 points, and `solve --from 0` has 455 pieces.
    assert (len(front), sum(point.extreme for point in front)) == (2141, 455)
    true, rough = np.asarray(front), np.asarray(refpk.pareto_front(instance, "1/100"))
    assert len(rough) < len(true)
    assert all((100 * rough >= 100 * y - abs(y)).all(axis=1).any() for y in true)


def test_a_front_of_many_objectives_is_audited_and_proved(tmp_path):
    six = refpk.read(STALLS / "six-objectives.json")
    instance, path = refpk.Instance(200, six.items[:8]), tmp_path / "p.json"
    report = verify.front_with_evidence(instance, proof=path)
    assert report and verify.check_proof(path, instance=instance, front=report.front)
    assert verify.certify_front(instance, report.front, pareto=True)
    fewer = [point.values for point in report.front][1:]
    assert len(verify.certify_front(instance, fewer, pareto=True, proof=path).missing) == 1
    assert verify.check_proof(path, front=fewer, claim="refuted")


def test_the_pass_is_left_to_the_two_phases_where_those_are_better(monkeypatch):
    many = Problem.of(refpk.generate("uncorrelated", 200))
    assert one_pass.one_pass(many, Fraction(0)) is None
    monkeypatch.setattr(one_pass, "_LONG", 100)
    six = Problem.of(refpk.read(STALLS / "six-objectives.json"))
    assert one_pass.one_pass(six, Fraction(1, 2)) is None


def test_equal_weights_against_a_table():
    """So many states have the same weight that the compiled staircase gives way to ranks."""
    loading.load()
    items = refpk.read(STALLS / "unit-weights.json").items[:28]
    best = np.full((15, 15_000), -(10**9))  # The greatest slope, by count and intercept.
    best[0, 0] = 0
    for a, b in (item.values for item in items):
        best[1:, a:] = np.maximum(best[1:, a:], best[:-1, :-a] + b)
    true = []
    for a, b in reversed(list(enumerate(best.max(axis=0).tolist()))):
        if b > (true[-1][1] if true else -1):
            true.append((a, b))
    assert [point.values for point in refpk.pareto_front(refpk.Instance(14, items))] == true[::-1]
