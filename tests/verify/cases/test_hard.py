"""The hard cases stay inside any domain, and need what they are built to need."""

from fractions import Fraction
from itertools import combinations, product

import pytest

import refpk
import verify
from tests.support import by_capacity, optimum, within
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.hard.ladders import HARD
from verify.cases.hard.places import simplest_inside
from verify.cases.stream import Stream

ZERO, TENTH = Fraction(0), Fraction(1, 10)
LADDERS = {family.name: family for family in HARD}


@pytest.fixture(autouse=True)
def few_cases():
    """The ladders have all their rungs here."""


def hard_case(domain, eps, name, height):
    return LADDERS[name].build(Dice.seeded("", domain, eps), height)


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
        assert not any(domain.objection(case.make()) for case in Stream(domain, eps).climb(HARD))


def test_the_simplest_fraction_is_the_first_that_a_search_finds():
    ends = sorted({Fraction(v, u) for v in range(-7, 8) for u in range(1, 6)})
    for lo, hi in combinations(ends, 2):
        tried = (Fraction(s * v, u) for u in range(1, 11) for v in range(8 * u) for s in (1, -1))
        assert simplest_inside(lo, hi) == next(x for x in tried if lo < x < hi)


@pytest.mark.parametrize("eps", [ZERO, Fraction(1, 50), TENTH])
@pytest.mark.parametrize("nonnegative", [False, True])
def test_no_fewer_pieces_keep_the_guarantee(eps, nonnegative):
    domain = Domain.read(lo=0, hi=1, nonnegative=nonnegative)
    case = hard_case(domain, eps, "needed-pieces", 6)

    def suffices(numbers):
        kept = refpk.Instance(1, [case.items[k] for k in numbers])
        items = {(item.intercept, item.slope): [k] for k, item in enumerate(case.items)}
        pieces = [refpk.Piece(lo, hi, items.get((a, b), [])) for lo, hi, a, b in optimum(kept)]
        answer = refpk.Answer([piece for piece in pieces if piece.hi > 0 and piece.lo < 1])
        return len(answer.pieces) if within(case, answer, eps, 0, 1) else 99

    subsets = (s for size in range(7) for s in combinations(range(len(case.items)), size))
    assert min(map(suffices, subsets)) >= (2 if eps and nonnegative else 5)


def test_the_ladders_are_as_high_as_they_say_whatever_the_signs_and_the_range():
    ranges = [{}, {"lo": 0, "hi": 1}, {"lo": "-7/3", "hi": "-9/4"}, {"lo": 40, "parameters": 2}]
    for signs, ends in product([{}, {"nonnegative": True}, {"positive": True}], ranges):
        domain = Domain.read(**signs, **ends)
        for name, height, pieces in (("deep-dichotomy", 36, 38), ("needed-pieces", 70, 70)):
            case, (lo, hi) = hard_case(domain, ZERO, name, height), domain.span
            assert len(refpk.solve(case, lo=lo, hi=hi).pieces) >= pieces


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

    drawn = Stream(domain, eps).climb([LADDERS["crowded-range"]])
    assert any(is_missed(case.make()) for case in drawn)


def test_only_a_packing_with_the_last_item_is_best_among_the_many_states():
    case = hard_case(Domain.read(plain=True, max_abs=3000), ZERO, "one-needed-state", 3000)
    weights, profits = zip(*((item.weight, item.intercept) for item in case.items))
    assert by_capacity(weights[:-1], profits[:-1], 3000) < by_capacity(weights, profits, 3000)
