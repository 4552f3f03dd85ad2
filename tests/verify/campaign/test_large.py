"""The large cases of a long campaign: fixed shares, and every class stays in play."""

from collections import Counter
from concurrent.futures import Future
from fractions import Fraction
from pathlib import Path
from tempfile import mkdtemp
from types import SimpleNamespace

import refpk
from verify.campaign.folder import opened
from verify.campaign.records import LARGE, Finding, Shard
from verify.campaign.runner import Runner
from verify.cases.domain import Domain
from verify.cases.family import Rung
from verify.cases.large import STANDARD_CLASSES
from verify.cases.stream import ON_TRIAL, Stream
from verify.ports.options import PortOptions
from verify.ports.reach import Reach

LIMITS = {"plain": True, "max_items": 10_000, "max_abs": 10**7}


def spend(reach, rung, seconds):
    effort = reach.effort(rung)
    effort.cases += 1
    effort.seconds += seconds
    effort.of_port += seconds


def test_a_slow_class_takes_no_time_from_the_others():
    ladders, reach = Stream(Domain.read(**LIMITS), Fraction(0)).ladders(ON_TRIAL), Reach()
    seconds, large = Counter(), Counter()
    while seconds.total() < 150:
        rung = reach.next_rung(ladders, 10, by_time=True)
        took = min(rung.height, 10_000) / (10_000 if "spanner" in str(rung) else 100_000)
        spend(reach, rung, took := max(took, 0.01))
        seconds[rung.family] += took
        large[rung.family] += rung.height >= 5000
    times = [seconds[family] for family in STANDARD_CLASSES]
    assert max(times) - min(times) <= 2  # The head starts, and part of one slow case.
    assert min(large[f] for f in STANDARD_CLASSES if "spanner" not in f.name) >= 60


def test_one_unlucky_case_does_not_keep_a_family_small():
    reach, (small, large) = Reach(), (Rung(STANDARD_CLASSES[0], size) for size in (300, 1100))
    spend(reach, small, 3)
    assert (reach.allows(small, 10), reach.allows(large, 10)) == (True, False)
    for _ in range(3):
        spend(reach, small, 0.01)
    assert reach.allows(large, 10)
    for _ in range(4):
        spend(reach, large, 3)
    assert (reach.allows(large, 10), reach.allows(large, 100)) == (False, True)


def first_orders(examples, **limits):
    """Return the shards that nine free workers get."""
    options = PortOptions.read(["true"], 0, **LIMITS | limits)
    with opened(Path(mkdtemp(dir=".")), 1, options) as folder:
        folder.record(Shard(0, done=200))
        runner = Runner(folder, SimpleNamespace(slots=lambda: 9), examples, 60)
        runner._has_begun, shards = True, []
        for _ in range(9):
            runner._running[Future()] = order = runner._next_order()
            shards.append(order.arguments[0])
    return [shard.index for shard in shards if shard.is_large]


def test_a_timed_campaign_gives_large_cases_a_fixed_share_of_its_workers(cli):
    assert first_orders(None) == [-1, -2, -3, -4, -5]
    assert first_orders(None, max_items=100) == first_orders(100_000) == [LARGE]


def test_a_smaller_failing_case_replaces_a_large_one(cli):
    def finding(size, case, large):
        instance = refpk.Instance(1, [(1, 1, 0)] * size)
        return Finding("suboptimal", case, instance, "", "", large=large, size=size)

    with opened(Path("out"), 1, PortOptions.read(["true"], 0, **LIMITS)) as folder:
        for index, found in enumerate([finding(280, 3, False), finding(11, 900, True)]):
            folder.record(Shard(index, done=1, findings=[found]))
        folder.record(Shard(2, done=1, findings=[finding(1016, 0, False)]))
    assert len(refpk.read("out/failures/suboptimal.json").items) == 11
