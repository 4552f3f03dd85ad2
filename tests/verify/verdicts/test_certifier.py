from fractions import Fraction
from random import Random

import pytest

import refpk
from refpk import Answer, Instance, Piece
from refpk.model.lines import WHOLE_LINE
from tests.support import INF, arbitrary_answer, awkward, line, some_range, within, worst
from verify import certify
from verify.verdicts import worst_ratio
from verify.verdicts.certifier import judge

TWO = Instance(1, [(1, 3, -1), (1, 0, 1)])
TINY = Fraction(1, 10**50)


def answer(*pieces):
    return Answer([Piece(*piece) for piece in pieces])


def assert_witness_holds(instance, given, verdict):
    at, piece = verdict.witness.at, given.pieces[verdict.witness.piece]
    assert isinstance(at, Fraction)
    assert verdict.lo <= at <= verdict.hi
    assert piece.lo is None or piece.lo <= at <= piece.hi
    (a, b), (c, d) = line(instance, piece.items), line(instance, verdict.witness.better_items)
    assert a + at * b < (1 - verdict.eps) * (c + at * d)


def test_verdict_ratio_and_witness_agree_with_enumeration():
    seen = set()
    for seed in range(1200):
        instance, (lo, hi) = awkward(seed, 6), some_range(seed)
        given, eps = arbitrary_answer(instance, seed), Fraction(seed % 7, 7)
        verdict, ratio = certify(instance, given, eps, lo=lo, hi=hi), worst(instance, given, lo, hi)
        assert bool(verdict) == within(instance, given, eps, lo, hi), seed
        assert verdict.worst_ratio == verdict.ratio_at_least == ratio, seed
        if not verdict:
            assert_witness_holds(instance, given, verdict)
        seen.add((verdict.verdict, None if ratio is None else (ratio > 0) - (ratio < 0)))
    assert seen == {("certified", 1), *(("refuted", sign) for sign in (1, 0, -1, None))}


def test_accepted_at_its_worst_ratio_and_refuted_just_beyond():
    tried = 0
    for seed in range(700):
        instance = awkward(seed)
        given = refpk.solve(instance, method="half")
        if (ratio := worst(instance, given)) < 1 - TINY:
            tried += 1
            assert certify(instance, given, 1 - ratio)
            assert_witness_holds(instance, given, certify(instance, given, 1 - ratio - TINY))
    assert tried > 30


def test_a_fault_in_a_window_of_width_1e_minus_30():
    big = 10**30
    instance = Instance(1, [(1, 10, 0), (1, 9, big), (1, 7, 2 * big)])
    given = answer((-INF, Fraction(3, 2 * big), [0]), (Fraction(3, 2 * big), INF, [2]))
    assert Fraction(1, big) < certify(instance, given).witness.at < Fraction(2, big)


def test_a_fault_that_begins_beyond_1e30():
    instance, given = Instance(1, [(1, 10**30, 0), (1, 0, 1)]), answer((-INF, INF, [0]))
    verdict = certify(instance, given, "1/2")
    assert (verdict.worst_ratio, verdict.worst_at) == (0, INF)
    assert verdict.witness.at > 2 * 10**30
    assert certify(instance, given, hi=10**30)


def test_a_loss_where_the_optimum_is_zero():
    verdict = certify(Instance(1, [(1, -1, 0)]), answer((-INF, INF, [0])), "99/100")
    assert (verdict.verdict, verdict.witness.better_items, verdict.worst_ratio) == (
        "refuted",
        (),
        1,
    )


def test_the_worst_ratio_may_be_a_limit_where_both_reach_zero():
    instance = Instance(1, [(1, 0, 1), (1, 0, 3)])
    verdict = certify(instance, answer((-INF, 0, []), (0, 5, [0]), (5, INF, [1])), "2/3")
    assert (verdict.verdict, verdict.worst_ratio) == ("certified", Fraction(1, 3))


@pytest.mark.parametrize(
    ("pieces", "fault"),
    [
        ([], "gap"),
        ([(-INF, 1, [0]), ("3/2", INF, [1])], "gap"),
        ([(0, "3/2", [0]), ("3/2", INF, [1])], "gap"),
        ([(-INF, "3/2", [0]), ("3/2", 10**99, [1]), (INF, INF, [1])], "gap"),
        ([("3/2", INF, [1]), (-INF, "3/2", [0])], "order"),
        ([(-INF, 2, [0]), (2, 1, [0]), (1, INF, [1])], "order"),
        ([(-INF, INF, [0, 1])], "overweight"),
        ([(-INF, INF, [2])], "unknown-item"),
        ([(-INF, INF, [-1])], "unknown-item"),
        ([(-INF, INF, [0, 0])], "repeated-item"),
        ([(-INF, "3/2", [0], 4, -1), ("3/2", INF, [1])], "misstated-line"),
        ([(-INF, "3/2", [0]), ("3/2", INF, [1], None, 0)], "misstated-line"),
        ([(-INF, 2, [0]), (1, INF, [1])], "breakpoints"),
        ([(-INF, "3/2", [0]), ("3/2", "3/2", []), ("3/2", INF, [1])], "breakpoints"),
        ([(None, None, [0])], "suboptimal"),
    ],
)
def test_a_wrong_answer_is_refuted_by_name(pieces, fault):
    verdict = certify(TWO, answer(*pieces))
    assert (verdict.verdict, verdict.fault) == ("refuted", fault)


def test_bare_sets_and_harmless_overlaps_pass():
    assert certify(TWO, answer((None, None, [1]), (None, None, []), (None, None, [0])))
    assert certify(TWO, answer((-INF, 2, [0]), (1, INF, [1])), "1/2")


def test_float_breakpoints_are_blamed_and_not_the_packings():
    instance = Instance(1, [(1, 2, 0), (1, 1, 3)])
    verdict = certify(instance, answer((-INF, 1 / 3, [0]), (1 / 3, INF, [1])))
    assert verdict.verdict == "refuted"
    assert "only the stated breakpoints are off" in verdict.reason
    assert "breakpoints" not in certify(instance, answer((-INF, INF, [0]))).reason


def test_eps_falls_back_on_the_answers_then_on_zero():
    pieces = [Piece(-INF, 2, [0]), Piece(2, INF, [1])]
    assert certify(TWO, Answer(pieces, "1/2"))
    assert not certify(TWO, Answer(pieces, "1/2"), 0)
    assert not certify(TWO, Answer(pieces))


def hard(easy_fault=False):
    """Subset sum in 40 digits at λ = 0; with the fault, a light item that pays from λ = 1 on."""
    rng = Random(0)
    weights = [rng.randrange(10**39, 10**40) for _ in range(70)]
    rows = [(w, w, 0) for w in weights] + [(1, -(10**50), 10**50)] * easy_fault
    return Instance(sum(weights[:35]) + 10**20, rows), answer((-INF, INF, range(35)))


def test_undecided_says_what_is_open_and_what_would_settle_it():
    instance, given = hard()
    for verdict in (
        judge(instance, given, Fraction(0), WHOLE_LINE, 10_000),
        certify(instance, given, memory_limit=30),
    ):
        assert (verdict.verdict, verdict.open_at, verdict.worst_ratio) == ("undecided", 0, None)
        assert "λ = 0 (piece 0) is open" in verdict.reason
        assert 1 - Fraction(1, 10**20) < verdict.ratio_at_least < 1


def test_slack_needs_no_exact_solve(monkeypatch):
    monkeypatch.setattr(worst_ratio, "QUOTA", 10_000)
    verdict = certify(*hard(), "1/1000")
    assert (verdict.verdict, verdict.worst_ratio) == ("certified", None)
    assert verdict.ratio_at_least > 1 - Fraction(1, 10**20)


def test_a_hard_point_hides_no_easy_fault(monkeypatch):
    monkeypatch.setattr(worst_ratio, "QUOTA", 10_000)
    instance, given = hard(easy_fault=True)
    assert_witness_holds(instance, given, certify(instance, given))
