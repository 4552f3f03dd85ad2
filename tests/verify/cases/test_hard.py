"""The hard cases stay inside any domain, and their measures are what hand arithmetic gives."""

from fractions import Fraction
from itertools import combinations, product

import pytest

import refpk
import verify
from tests.support import by_capacity, optimum, within
from verify.cases.domain import Domain
from verify.cases.hard import measures
from verify.cases.hard.ladders import LADDERS, Rung, hard_case, rungs
from verify.cases.hard.places import simplest_inside

ZERO, TENTH = Fraction(0), Fraction(1, 10)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_abs": 1, "max_items": 1},
        {"max_sum": 3, "parameters": 2},
        {"max_abs": 7, "lo": "1/3", "hi": "1/3"},
        {"max_sum": 1000, "positive": True, "min_items": 30, "all_fit": True},
        {"nonnegative": True, "lo": "1e400", "max_items": 9},
        {"positive": True, "lo": "1e-30", "hi": "2e-30", "max_items": 9},
        {"positive": True, "parameters": 3, "lo": [-9, 0, 2], "hi": [-7, "inf", 2], "max_items": 9},
        {"max_abs": 30, "positive": True, "parameters": 2, "lo": [-90, 0], "hi": [-40, 0]},
        {"plain": True, "subset_sum": True, "max_abs": 1000, "decimals": 2},
        {"pareto": True, "positive": True, "parameters": 2, "max_abs": 50},
    ],
)
def test_they_stay_inside_any_domain(limits):
    domain = Domain.read(**limits)
    for eps in (ZERO, Fraction(1, 1000), Fraction(499, 1000), Fraction(99, 100)):
        for rung in rungs(domain, eps):
            if case := hard_case(domain, eps, rung):
                assert not domain.objection(case)
                assert len(case.items) > 12 or LADDERS[rung.ladder].measure(case, domain, eps) >= 0


def test_the_simplest_fraction_is_the_first_that_a_search_finds():
    ends = sorted({Fraction(v, u) for v in range(-7, 8) for u in range(1, 6)})
    for lo, hi in combinations(ends, 2):
        tried = (Fraction(s * v, u) for u in range(1, 11) for v in range(8 * u) for s in (1, -1))
        assert simplest_inside(lo, hi) == next(x for x in tried if lo < x < hi)


@pytest.mark.parametrize("eps", [ZERO, Fraction(1, 50), TENTH])
@pytest.mark.parametrize("nonnegative", [False, True])
def test_no_fewer_pieces_keep_the_guarantee(eps, nonnegative):
    domain = Domain.read(lo=0, hi=1, nonnegative=nonnegative)
    case = hard_case(domain, eps, Rung("needed-pieces", 6))

    def suffices(numbers):
        kept = refpk.Instance(1, [case.items[k] for k in numbers])
        items = {(item.intercept, item.slope): [k] for k, item in enumerate(case.items)}
        pieces = [refpk.Piece(lo, hi, items.get((a, b), [])) for lo, hi, a, b in optimum(kept)]
        answer = refpk.Answer([piece for piece in pieces if piece.hi > 0 and piece.lo < 1])
        return len(answer.pieces) if within(case, answer, eps, 0, 1) else 99

    subsets = (s for size in range(7) for s in combinations(range(len(case.items)), size))
    assert measures.pieces(case, domain, eps) == min(map(suffices, subsets)) > 1


def test_the_measures_of_cases_worked_by_hand():
    unit, plain = Domain.read(lo=0, hi=1), Domain.read(plain=True)
    # The middle piece runs from 2/7 to 2/5. Where the others cross, they earn 145/157 of it.
    lines = refpk.Instance(1, [(1, 10, 0), (1, 6, 14), (1, 0, 29)])
    assert [measures.grid(lines, unit, eps) for eps in (ZERO, Fraction(1, 20), TENTH)] == [3, 3, 1]
    assert [measures.depth(lines, unit, eps) for eps in (ZERO, TENTH)] == [1, 0]
    front = refpk.Instance(1, [(1, 10, 1), (1, 9, 5), (1, 5, 9), (1, 1, 10)])
    assert [measures.points(front, unit, eps) for eps in (ZERO, TENTH, Fraction(1, 2))] == [4, 2, 1]
    # The break item is the second, and the optimum takes the last two, three places from it.
    far = refpk.Instance(10, [(6, 7, 0)] * 3 + [(5, 5, 0)] * 2)
    assert [measures.core(far, plain, eps) for eps in (ZERO, Fraction(3, 10))] == [5, 1]
    # Before the last item the sums 0 to 7 are there, and with it all of them could beat 7.
    powers = refpk.Instance(20, [(w, w, 0) for w in (1, 2, 4, 20)])
    assert measures.states(powers, plain, ZERO) == 8
    # The root, the first item packed and the second not; then the first not, and both ways on.
    assert measures.nodes(refpk.Instance(3, [(2, 3, 0), (3, 4, 0)]), plain, ZERO) == 6


def test_the_ladders_are_as_high_as_they_say_whatever_the_signs_and_the_range():
    ranges = [{}, {"lo": 0, "hi": 1}, {"lo": "-7/3", "hi": "-9/4"}, {"lo": 40, "parameters": 2}]
    for signs, ends in product([{}, {"nonnegative": True}, {"positive": True}], ranges):
        domain = Domain.read(**signs, **ends)
        for name, height in (("deep-dichotomy", 36), ("needed-pieces", 70)):
            case = hard_case(domain, ZERO, Rung(name, height))
            assert LADDERS[name].measure(case, domain, ZERO) == height


@pytest.mark.parametrize(
    ("limits", "eps", "steps"),
    [
        ({"lo": 0, "hi": "1/100", "max_abs": 100}, TENTH, 1),
        ({"lo": -2000, "hi": -1000, "max_abs": 1000}, ZERO, 1),
        ({"lo": 0, "hi": 1, "max_abs": 20, "nonnegative": True}, ZERO, 99),
    ],
)
def test_sums_of_small_numbers_give_pieces_that_a_grid_misses(limits, eps, steps):
    domain = Domain.read(**limits)
    lo, hi = domain.span

    def is_missed(case):
        grid = (lo + (hi - lo) * k / steps for k in range(steps + 1))
        exact = refpk.solve(case, lo=lo, hi=hi)
        sampled = refpk.Answer({refpk.Piece(None, None, exact.at(at).items) for at in grid})
        return verify.certify(case, sampled, eps, lo=lo, hi=hi).verdict == "refuted"

    drawn = (rung for rung in rungs(domain, eps) if rung.ladder == "crowded-range")
    assert any(is_missed(hard_case(domain, eps, rung)) for rung in drawn)


def test_only_a_packing_with_the_last_item_is_best_among_the_many_states():
    case = hard_case(Domain.read(plain=True, max_abs=3000), ZERO, Rung("one-needed-state", 3000))
    weights, profits = zip(*((item.weight, item.intercept) for item in case.items))
    assert by_capacity(weights[:-1], profits[:-1], 3000) < by_capacity(weights, profits, 3000)
