"""Each lemma holds on real instances, and each check fails on an input that is broken for it."""

from fractions import Fraction

import pytest

import refpk
from refpk import Answer, Instance, Piece
from refpk.errors import InternalError
from refpk.model.lines import Segment, Span
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.paper.critical import critical_values
from refpk.paper.half import half_approximation
from tests.support import INF, awkward
from verify import certify
from verify.selfcheck import cross_check, lemmas
from verify.selfcheck.symbolic import check_identity, identities

EPS = Fraction(1, 2)
INSTANCE = Instance(1, [(1, 10, 0), (1, 0, 1)])
PROBLEM = Problem.of(INSTANCE)
PHI = half_approximation(PROBLEM)
VALUES = critical_values(PROBLEM, PHI, EPS)


def test_the_lemmas_hold():
    for seed in range(150):
        results = lemmas.check_lemmas(awkward(seed, 6), Fraction(1 + seed % 3, 5))
        assert [lemma.holds for lemma in results] == [True] * 6, seed


@pytest.mark.parametrize("right", [Packing((10, -1)), Packing((11, 1))])
def test_a_bend_down_or_a_jump_is_not_convex(right):
    phi = [Segment(Span(hi=Fraction(0)), Packing((10, 0))), Segment(Span(lo=Fraction(0)), right)]
    assert not lemmas.phi_is_convex(phi).holds


@pytest.mark.parametrize("items", [[0], [0, 1]])
def test_phi_too_low_or_too_high(items):
    assert not lemmas.phi_is_within_half(INSTANCE, Answer([Piece(-INF, INF, items)])).holds


def test_theorem_one_fails_where_phi_zigzags():
    ends = [Fraction(k) for k in range(9)]
    phi = [Segment(Span(x, x + 1), Packing((10 + 10 * (k % 2), 0))) for k, x in enumerate(ends)]
    assert not lemmas.theorem_one(PROBLEM, phi, EPS, ends[1:]).holds


def test_too_many_cells():
    assert lemmas.few_cells(2, EPS, [*range(18)]).holds
    assert not lemmas.few_cells(2, EPS, [*range(19)]).holds


@pytest.mark.parametrize("k", range(len(VALUES)))
def test_a_missing_or_moved_critical_value_is_noticed(k):
    for instead in ([], [VALUES[k] + Fraction(1, 10**30)], [VALUES[k] - Fraction(1, 10**30)]):
        broken = VALUES[:k] + instead + VALUES[k + 1 :]
        assert not lemmas.same_cells(broken, VALUES).holds
        assert not lemmas.constant_on_cells(PROBLEM, PHI, EPS, broken).holds


def test_the_identities_hold_and_spoilt_ones_do_not():
    for identity in identities():
        assert check_identity(identity).holds
        assert not check_identity(identity._replace(right=-identity.right)).holds


@pytest.mark.parametrize("oracle", ["by_enumeration", "by_longest_path"])
def test_a_disagreeing_oracle_is_our_fault(oracle, monkeypatch):
    monkeypatch.setattr(cross_check, oracle, lambda *_: [(10, 0)])
    with pytest.raises(InternalError, match="disagree"):
        cross_check.confirmed_optimum(INSTANCE)


def test_a_false_verdict_is_our_fault():
    right, wrong = refpk.solve(INSTANCE), Answer([Piece(None, None, [0])])
    optimum = [(10, 0), (0, 1)]
    for answer, verdict in ((wrong, certify(INSTANCE, right)), (right, certify(INSTANCE, wrong))):
        with pytest.raises(InternalError, match="disagree"):
            cross_check.confirm_verdict(INSTANCE, answer, verdict, optimum)
