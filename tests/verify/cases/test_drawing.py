from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest

from verify.cases.corpus import shipped_cases
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.fitting import fitted
from verify.cases.large import LARGE
from verify.cases.stream import Stream


def drawn(domain, count):
    """Yield ordinary cases, traps, and small cases of the large families."""
    for eps in (Fraction(0), Fraction(2, 7)):
        yield from (case.make() for case in islice(Stream(domain, eps).drawn(""), count))
        yield from (Stream(domain, eps).trap(str(k), k % 3 == 0).make() for k in range(count))
        for family in LARGE[1:]:
            if family.heights(replace(domain, max_items=None), eps):
                yield family.build(Dice.seeded("", domain, eps), min(80, domain.most_items))


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize(("most", "top"), [(1, 1), (2, 7), (5, 2**31 - 1), (40, 10**40)])
def test_cases_stay_in_the_domain(most, top, nonnegative, plain):
    ends = (None, None) if plain else ("1/3", 10**9)
    limits = {"max_items": most, "max_abs": top, "nonnegative": nonnegative}
    for instance in drawn(Domain.read(lo=ends[0], hi=ends[1], plain=plain, **limits), 200):
        assert len(instance.items) <= most and 0 <= instance.capacity <= top
        for item in instance.items:
            assert all(type(x) is int for x in (item.weight, item.intercept, item.slope))
            assert 1 <= item.weight <= top and not (plain and item.slope)
            assert all(-top * (not nonnegative) <= x <= top for x in (item.intercept, item.slope))


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    "terms",
    [
        {"min_items": 5, "positive": True, "all_fit": True},
        {"max_sum": 12, "positive": True, "decimals": 2},
        {"max_sum": 3, "min_items": 3},
        {"max_sum": 2**31 - 1, "zero_weights": True, "all_fit": True, "decimals": 1},
    ],
)
def test_every_kind_of_case_keeps_to_the_further_terms(terms, plain):
    domain = Domain.read(max_abs=10**9, plain=plain, **terms)
    for case in drawn(domain, 150):
        weights = [item.weight for item in case.items]
        profits = [x for i in case.items for x in (i.intercept, i.slope)[: 2 - plain]]
        assert len(weights) >= terms.get("min_items", 0)
        assert max(sum(weights), sum(map(abs, profits))) <= terms.get("max_sum", 10**12)
        assert all(w > 0 or "zero_weights" in terms for w in weights)
        assert all(w <= case.capacity or "all_fit" not in terms for w in weights)
        assert all(p >= 1 or "positive" not in terms for p in profits)
        assert all((x * 10 ** terms.get("decimals", 0)).denominator == 1 for x in weights + profits)


@pytest.mark.parametrize(
    "terms",
    [
        {"plain": True, "subset_sum": True},
        {"plain": True, "subset_sum": True, "max_sum": 50, "zero_weights": True, "decimals": 1},
        {"plain": True, "min_items": 400},
        {"parameters": 3, "positive": True, "max_abs": 9, "lo": [-9, 0, 2], "hi": [-7, "inf", 2]},
        {"parameters": 5, "decimals": 1, "zero_weights": True, "max_items": 30},
        {"pareto": True, "parameters": 2, "max_sum": 100, "all_fit": True},
        {"pareto": True, "min_items": 50, "nonnegative": True},
    ],
)
def test_every_mode_keeps_to_its_domain(terms):
    domain = Domain.read(**terms)
    ordinary = (case.make() for case in Stream(domain, Fraction(0)).ordinary(60))
    assert not any(map(domain.objection, (*drawn(domain, 70), *ordinary)))


def test_no_small_trap_has_a_large_front():
    domain = Domain.read(pareto=True)
    (case,) = (case.make() for case in shipped_cases(domain) if case.name == "exponential-4")
    trap = fitted(Dice.seeded("", domain, 0), (20, [(1, 2**k, -(2**k)) for k in range(20)]))
    assert (len(case.items) < 16, len(trap.items)) == (True, 11)


def test_the_fixed_set_depends_on_the_options_alone_and_starts_small():
    def ordinary(seed):
        cases = Stream(Domain.read(plain=True, max_items=300), Fraction(0), seed).fixed(200)
        return [case.make() for case in cases if case.is_drawn]

    sizes = [len(case.items) for case in ordinary(0)]
    assert (sizes == sorted(sizes), len(sizes), sizes[-1] > 150) == (True, 200, True)
    assert ordinary(0) == ordinary(0) != ordinary(1)
