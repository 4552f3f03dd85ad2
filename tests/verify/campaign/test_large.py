"""The large cases of a long campaign: every class stays in play, on half of the workers."""

from collections import Counter
from concurrent.futures import Future
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import mkdtemp
from types import SimpleNamespace

import pytest

from refpk.families import PISINGER
from verify.campaign.folder import opened
from verify.campaign.records import LARGE, Shard
from verify.campaign.runner import Runner
from verify.cases.domain import Domain
from verify.cases.large import FAMILIES, Planned, climbs, large_case, planned_at
from verify.cases.traps import Dice
from verify.ports.climbing import Reach
from verify.ports.options import PortOptions

LIMITS = {"plain": True, "max_items": 10_000, "max_abs": 10**7}
REACHED = dict.fromkeys(FAMILIES, 10_000)


def test_after_the_climb_every_class_is_drawn_often_and_large():
    domain = Domain.read(**LIMITS)
    start = len(climbs(domain))
    planned = [planned_at(1, domain, number, REACHED) for number in range(start, start + 4000)]
    large = Counter(case.family for case in planned if case.size >= 2000)
    assert min(large[f"large-{name}"] for name in PISINGER) >= 120


@pytest.mark.parametrize("limits", [{"max_abs": 5000, "all_fit": True}, {"max_sum": 5000}])
def test_a_series_has_the_same_items_and_different_capacities_inside_the_domain(limits):
    domain = Domain.read(plain=True, max_items=100, **limits)
    start = len(climbs(domain))
    cases = [
        large_case(
            Dice(Random(number).randint, domain, Fraction(0)),
            planned_at(1, domain, number, REACHED),
        )
        for number in range(start, start + 156)
    ]
    assert not any(map(domain.objection, cases))
    assert len({case.items for case in cases[:12]}) == 1
    assert len({case.capacity for case in cases[:12]}) > 10


def test_one_unlucky_case_does_not_keep_a_family_small():
    reach, small = Reach(), Planned("large-circle", 256)
    reach.note(small, quick=False, answered=True)
    assert not reach.allows(small._replace(size=300), 0)
    for _ in range(10):
        reach.note(small, quick=True, answered=True)
    assert reach.allows(small._replace(size=300), 0)


def first_orders(examples, small=None):
    """Return the shards that eight free workers get, once the climb is over."""
    options = PortOptions.read(["true"], 0, **LIMITS)
    with opened(Path(mkdtemp(dir=".")), 1, options) as folder:
        for shard in small or [Shard(0, done=200)]:
            folder.record(shard)
        folder.record(Shard(LARGE, position=len(climbs(options.domain))))
        runner = Runner(folder, SimpleNamespace(slots=lambda: 8), examples, 60)
        runner._has_begun, shards = True, []
        for _ in range(8):
            order = runner._next_order()
            runner._running[Future()] = order.name
            shards.append(order.arguments[0])
    return shards


def test_a_timed_campaign_gives_half_of_its_workers_different_large_cases(cli):
    assert len({shard.position for shard in first_orders(None) if shard.is_large}) == 4
    assert [shard.index for shard in first_orders(10_000) if shard.is_large] == [LARGE]


def test_large_cases_get_more_once_the_small_ones_show_nothing_new(cli):
    small = [Shard(index, done=200, worst_ratio=Fraction(1)) for index in range(30)]
    assert sum(shard.is_large for shard in first_orders(None, small)) == 7
    small[25].worst_ratio = Fraction(9, 10)
    assert sum(shard.is_large for shard in first_orders(None, small)) == 4
