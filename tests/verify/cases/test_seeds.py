"""A stored campaign resumes by its seed, so a seed must give the cases that it always gave."""

import hashlib
from fractions import Fraction
from random import Random

import pytest

from verify.cases.aimed import aimed_cases
from verify.cases.domain import Domain
from verify.cases.drawing import bred, draw_aimed, draw_case
from verify.cases.large import climbs, large_case, planned_at
from verify.cases.traps import Dice

# The digests were taken with release 0.2.0.
RELEASED = [
    ("c3120f02893f7229", 0, {}),
    (
        "ff0b4786a0f66119",
        "1/10",
        {"max_abs": 10**6, "max_items": 400, "lo": 0, "hi": 3, "decimals": 2},
    ),
    ("c11053f001d3e985", "1/3", {"plain": True, "subset_sum": True, "max_sum": 2**40}),
    ("be6bfd610c91b650", "1/10", {"parameters": 2, "positive": True, "lo": 0, "hi": "1,0"}),
    ("49ff2824425d2778", 0, {"parameters": 3, "max_abs": 999, "decimals": 1, "zero_weights": True}),
]


def cases(domain, eps):
    yield from aimed_cases(eps, domain)
    for seed in range(80):
        dice = Dice(Random(seed).randint, domain, eps)
        yield (drawn := draw_case(dice))
        yield "bred", bred(dice, drawn[1])
        yield draw_aimed(dice)
    for number in range(len(climbs(domain)) + 300):
        planned = planned_at(1, domain, number, {})
        dice = Dice(Random(number).randint, domain, eps)
        is_quick = planned.size <= 70 and not planned.rest
        yield tuple(planned), large_case(dice, planned) if is_quick else domain.simplest


@pytest.mark.parametrize(("digest", "eps", "terms"), RELEASED)
def test_a_seed_gives_the_released_cases(digest, eps, terms):
    rows = [
        (name, case.note, case.capacity, [(i.weight, i.intercept, i.slopes) for i in case.items])
        for name, case in cases(Domain.read(**terms), Fraction(eps))
    ]
    assert hashlib.sha256(repr(rows).encode()).hexdigest()[:16] == digest
