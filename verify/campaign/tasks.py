"""What a worker does: run on in a shard of cases. It never touches the folder."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from refpk.compiled.loading import never_compiling
from refpk.errors import InputError
from refpk.keywords import Spelling, spelled_by
from refpk.model.instance import Instance
from verify.campaign import digests
from verify.campaign.records import LARGE, SHARD_SIZE, Finding, Shard
from verify.cases.drawing import bred, draw_aimed, draw_case
from verify.cases.hard.ladders import LADDERS, Rung, rungs
from verify.cases.large import planned_at
from verify.cases.traps import Dice
from verify.ports.climbing import try_hard, try_large
from verify.ports.options import PortOptions
from verify.ports.outcome import DECLINED, NO_REASON, NO_STEPS, Outcome
from verify.ports.port import HANGS, Port
from verify.ports.transports import OutOfTime
from verify.selfcheck.own_methods import CHECKS, check_own

GRACE = 1
"""The seconds beyond the campaign's time in which a request under way may still end."""
_DRAWN_FIRST = 60
_AIMED_EVERY = 5
_MOST_REASONS = 20
_LARGE_TURN = 1.5  # The seconds after which large cases leave their worker to small ones again.
_SERIES_TURN = 0.6  # The seconds after which a timed campaign goes on to the next hard class.
_MOST_PASSED_OVER = 2000
_HARD_EVERY_AT_FIRST, _HARD_EVERY = 2, 40


@dataclass(frozen=True)
class Job:
    """What every task of a campaign is told."""

    seed: int
    options: PortOptions
    refpk: str
    folder: str
    files: dict[str, str]
    """The versions that a worker must have: of refpk, and of the port as seen from that folder."""
    spelling: Spelling
    """How messages name options for the campaign's user."""
    start: float | None = None
    """The seconds that the port takes to start, once that is known."""


class Done(NamedTuple):
    record: Shard | Finding
    start: float | None
    seconds: float


Task = Callable[..., Shard | Finding]


def perform(job: Job, task: Task, *arguments: object) -> Done:
    """Run a task on a fresh process of the port, once this worker is known to be fit for it."""
    if job.refpk != digests.OWN:
        raise InputError(f"a worker runs refpk {digests.OWN}, not {job.refpk}; install the same.")
    began, options = time.monotonic(), replace(job.options, folder=_folder_of_port(job))
    with closing(Port(options, job.start)) as port, never_compiling(), spelled_by(job.spelling):
        return Done(task(job.seed, port, *arguments), port.start, time.monotonic() - began)


def _folder_of_port(job: Job) -> str | None:
    """Return where relative paths lead to the port: in the campaign's folder, or else our own."""

    def wrong_files(folder: str) -> list[str]:
        places = {os.path.join(folder, name): digest for name, digest in job.files.items()}
        return [place for place, digest in places.items() if digests.file_digest(place) != digest]

    if not (wrong := wrong_files(job.folder)):
        return None if all(map(os.path.isabs, job.files)) else job.folder
    if not wrong_files(""):
        return None
    raise InputError(f"cannot start the port: a worker finds {wrong[0]} missing or changed.")


def _case(seed: int, number: int, shard: Shard, options: PortOptions) -> tuple[str, Instance]:
    """Return case `number`, which depends only on the seed and on its shard's earlier cases."""
    if number == 0:
        return "first-contact", options.domain.simplest
    d = Dice(Random(f"{seed}/{number}").randint, options.domain, options.eps)
    if number % _AIMED_EVERY == _AIMED_EVERY - 1:
        family, instance = draw_aimed(d)
    elif shard.parent and shard.done >= _DRAWN_FIRST and d.roll(0, 1):
        family, instance = "steered", bred(d, shard.parent)
    else:
        family, instance = draw_case(d)
    if options.command or d.roll(0, 3):
        return family, instance
    # Our own methods also take what no port is sent: any rationals, and weights of 0.
    per, unit = d.pick((1, 2, 3)), d.pick((1, 7, 10))
    rows = [
        (Fraction(i.weight if d.roll(0, 3) else 0, per), Fraction(i.intercept, unit), i.slopes)
        for i in instance.items
    ]
    rational = Instance(Fraction(instance.capacity, per) + Fraction(d.roll(0, 1), 5), rows)
    return family, instance if options.domain.own_objection(rational) else rational


def judge_case(port: Port, number: int, instance: Instance, patience: float) -> Outcome:
    if port.options.command:
        return port.judge(instance, patience)
    return check_own(list(CHECKS)[number % len(CHECKS)], instance, port.options.eps)


def finding_of(case: int, large: bool, instance: Instance, outcome: Outcome, port: Port) -> Finding:
    found = Finding(outcome.kind, case, instance, outcome.reason, outcome.stderr, large=large)
    found = replace(found, cause=outcome.cause, reply=outcome.reply)
    return replace(found, asked=port.asked, earlier=port.earlier)


def _count(shard: Shard, family: str, instance: Instance, outcome: Outcome) -> bool:
    """Count a case, and say whether it is the shard's first failure with its key."""
    shard.done += 1
    shard.families[family] += 1
    shard.notes.update(outcome.notes)
    shard.left_out.update(outcome.left_out)
    if outcome.status in ("passed", "failed"):
        shard.largest = max(shard.largest, len(instance.items))
    if outcome.status == "failed":
        shard.failed[outcome.key] += 1
        return shard.failed[outcome.key] == 1 and len(shard.findings) < 2 * _MOST_REASONS
    if outcome.status == "skipped":
        _count_skipped(shard, outcome.reason[:200])
    elif outcome.status == "undecided":
        shard.undecided += 1
        if outcome.reason.startswith(NO_STEPS):
            shard.without_steps[outcome.reason] += 1
    else:
        _count_passed(shard, instance, outcome.ratio)
    return False


def _count_skipped(shard: Shard, reason: str) -> None:
    if len(shard.skipped) >= _MOST_REASONS and reason not in (*shard.skipped, NO_REASON):
        reason = f"{DECLINED} for other reasons"
    shard.skipped[reason] += 1


def _count_passed(shard: Shard, instance: Instance, ratio: Fraction | None) -> None:
    shard.passed += 1
    if ratio is not None and (shard.worst_ratio is None or ratio <= shard.worst_ratio):
        shard.worst_ratio = ratio
        shard.parent = instance if ratio < 1 and not shard.is_large else None


def _deadlines(port: Port, seconds: float) -> Iterator[float]:
    """Yield the time that is left before each case. The clock starts at the first reply."""
    yield math.inf if port.start is None else seconds + 2 * port.start
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        yield left


def run_shard(seed: int, port: Port, shard: Shard, until: int, seconds: float) -> Shard:
    """Judge the shard's cases below number `until`.

    Return early at the shard's first failure with a key, so that it is saved at once.
    """
    shard = replace(shard.copy(), cut_off="")
    numbers = range(shard.index * SHARD_SIZE + shard.done, until)
    for number, left in zip(numbers, _deadlines(port, seconds)):
        family, instance = _case(seed, number, shard, port.options)
        try:
            outcome = judge_case(port, number, instance, left + GRACE)
        except OutOfTime as error:
            shard.cut_off = str(error) if left > GRACE else ""
            break
        shard.abandoned = outcome.kind in HANGS
        if _count(shard, family, instance, outcome):
            shard.findings.append(finding_of(number, False, instance, outcome, port))
            break
        if shard.abandoned:
            break
    return shard


def run_large(
    seed: int, port: Port, shard: Shard, until: int, seconds: float, by_time: bool = False
) -> Shard:
    """Take a turn at the large and the hard cases, of which `until` may be judged in all.

    With `by_time` a series ends early if it is slow, so that no class takes the others' time.
    """
    shard, options, passed_over = shard.copy(), port.options, 0
    with suppress(OutOfTime):
        port.warm_up(seconds + GRACE + 2 * (port.start or 0))
        began = series_began = time.monotonic()
        series = None
        turn = min(seconds, _LARGE_TURN + 4 * (port.start or 0))
        while passed_over <= _MOST_PASSED_OVER:
            if shard.done >= until or (spent := time.monotonic() - began) > turn:
                return shard
            number, left = shard.position, seconds - spent + GRACE
            planned = planned_at(seed, options.domain, number, shard.reach.sizes)
            if rung := _due_rung(seed, shard, options, has_others=planned is not None):
                family, place = rung.ladder, shard.ascent.position
                tried = try_hard(port, shard.ascent, rung, f"{seed}/hard/{place}", left)
                shard.ascent.position = place + 1
            elif planned is None:
                break
            else:
                family = planned.family
                tried = try_large(port, shard.reach, planned, f"{seed}/large/{number}", left)
                shard.position = number + 1
                if planned.series != series:  # Its first case has paid for making the items.
                    series, series_began = planned.series, time.monotonic()
                elif by_time and time.monotonic() - series_began > _SERIES_TURN:
                    shard.position += planned.rest
            passed_over = 0 if tried else passed_over + 1
            if tried and tried[1].status == "slow":
                shard.too_slow += 1
            elif tried and _count(shard, family, *tried):
                shard.findings.append(finding_of(number, True, *tried, port))
                return shard
        shard.abandoned = True
    return shard


def _due_rung(seed: int, shard: Shard, options: PortOptions, has_others: bool) -> Rung | None:
    """Return a hard case if it is the turn of one.

    Until each ladder is climbed, one follows every few large cases, which are far quicker at first.
    After that a few are drawn anew, at any height that the port has been quick on.
    """
    first, place = rungs(options.domain, options.eps, in_campaign=True), shard.ascent.position
    if shard.index != LARGE or not first:
        return None
    if place < len(first):
        is_due = place * _HARD_EVERY_AT_FIRST < shard.position
        return first[place] if is_due or not has_others else None
    if has_others and (place - len(first)) * _HARD_EVERY >= shard.done:
        return None
    rng = Random(f"{seed}/rung/{place}")
    ladder, height, _ = rng.choice(first)
    return Rung(ladder, rng.randint(min(height, max(LADDERS[ladder].least, height // 2)), height))
