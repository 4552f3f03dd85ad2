"""What a worker does: run on in a shard, or shrink a finding. Neither touches the folder."""

import copy
import math
import time
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from random import Random

from refpk.instance import Instance
from verify.campaign.records import SHARD_SIZE, Finding, Shard
from verify.cases.drawing import bred, draw_case
from verify.cases.shrink import Enough, shrink
from verify.cases.traps import Dice
from verify.ports.outcome import Outcome
from verify.ports.port import HANGS, OutOfTime, Port, PortOptions
from verify.selfcheck.own_methods import CHECKS, check_own

GRACE = 1
"""The seconds beyond the campaign's time in which a request under way may still end."""
_FIRST_CONTACT = Instance(1, [(1, 1, 0)])  # In every domain, and no sound port is slow on it.
_DRAWN_FIRST = 60
_MAX_SHORT_HANGS = 25


def _case(seed: int, number: int, shard: Shard, options: PortOptions) -> tuple[str, Instance]:
    """Return case `number`, which depends only on the seed and on its shard's earlier cases."""
    if number == 0:
        return "first-contact", _FIRST_CONTACT
    d = Dice(Random(f"{seed}/{number}").randint, options.domain, options.eps)
    if shard.parent and shard.done >= _DRAWN_FIRST and d.roll(0, 1):
        family, instance = "steered", bred(d, shard.parent)
    else:
        family, instance = draw_case(d)
    if options.command or d.roll(0, 3):
        return family, instance
    # Our own methods also take what no port is sent: rationals, and weights of 0.
    per, unit = d.pick((1, 2, 3)), d.pick((1, 7, 10))
    rows = [
        (Fraction(i.weight * bool(d.roll(0, 3)), per), Fraction(i.intercept, unit), i.slope)
        for i in instance.items
    ]
    return family, Instance(Fraction(instance.capacity, per) + Fraction(d.roll(0, 1), 5), rows)


def _judge(
    port: Port, options: PortOptions, number: int, instance: Instance, patience: float
) -> Outcome:
    if options.command:
        return port.judge(instance, patience)
    return check_own(list(CHECKS)[number % len(CHECKS)], instance, options.eps)


def run_shard(seed: int, options: PortOptions, shard: Shard, until: int, seconds: float) -> Shard:
    """Judge the shard's cases below number `until`, in a fresh process of the port.

    Return early at the shard's first failure of a kind, so that it is saved at once.
    """
    shard, deadline = copy.deepcopy(shard), time.monotonic() + seconds
    shard.cut_off = ""
    first = shard.index * SHARD_SIZE + shard.done
    with closing(Port(options, has_answered=first > 0)) as port:
        for number in range(first, until):
            if (left := deadline - time.monotonic()) <= 0:
                break
            family, instance = _case(seed, number, shard, options)
            try:
                outcome = _judge(port, options, number, instance, left + GRACE)
            except OutOfTime as error:
                shard.cut_off = str(error) if left > GRACE or not number else ""
                break
            shard.done += 1
            shard.families[family] += 1
            if outcome.status == "failed":
                shard.failed[outcome.kind] += 1
                shard.abandoned = outcome.kind in HANGS
                if shard.failed[outcome.kind] == 1:
                    finding = Finding(
                        outcome.kind, number, instance, outcome.reason, outcome.stderr
                    )
                    shard.findings.append(finding)
                    break
            elif outcome.status == "undecided":
                shard.undecided += 1
            else:
                shard.passed += 1
                _steer(shard, instance, outcome.verdict.worst_ratio if outcome.verdict else None)
    return shard


def _steer(shard: Shard, instance: Instance, ratio: Fraction | None) -> None:
    if ratio is not None and (shard.worst_ratio is None or ratio <= shard.worst_ratio):
        shard.worst_ratio = ratio
        shard.parent = instance if ratio < 1 else None


def shrink_finding(options: PortOptions, finding: Finding, seconds: float) -> Finding:
    """Shrink within the time, and keep the result only if it fails a fresh process in full."""
    deadline, hangs = time.monotonic() + seconds, 0
    hanging = finding.kind in HANGS
    if hanging and not finding.case:
        return replace(finding, shrunk=True)
    # A suspected hang is given up on early; the result then has to outlast the whole timeout.
    last_try = deadline - (options.timeout + 3 if hanging else GRACE)

    def fails(instance: Instance) -> bool:
        nonlocal hangs
        if (left := last_try - time.monotonic()) <= 0 or hangs >= _MAX_SHORT_HANGS:
            raise Enough
        patience = 0.25 + 2 * port.slowest_start if hanging else math.inf
        try:
            return (
                _judge(port, options, finding.case, instance, min(left, patience)).kind
                == finding.kind
            )
        except OutOfTime:
            hangs += 1
            return hanging and patience <= left

    with closing(Port(options, has_answered=True)) as port:
        try:
            if hanging:  # Learn how long a start takes.
                port.judge(_FIRST_CONTACT, max(0, last_try - time.monotonic()))
            smallest = shrink(finding.instance, fails)
            if hanging and smallest == finding.instance:
                return replace(finding, shrunk=hangs > 0 or time.monotonic() < last_try)
            for instance in dict.fromkeys((smallest, finding.instance)):
                port.close()
                outcome = _judge(port, options, finding.case, instance, deadline - time.monotonic())
                if outcome.kind == finding.kind:
                    reason, stderr = outcome.reason, outcome.stderr
                    return Finding(finding.kind, finding.case, instance, reason, stderr, True)
        except OutOfTime:
            return finding
    return replace(finding, shrunk=True, alone=False)
