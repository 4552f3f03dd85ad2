"""What a worker does: go on with a shard, or shrink a finding. It never touches the folder."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, cycle, islice, repeat
from typing import NamedTuple

from refpk.compiled.loading import never_compiling
from refpk.errors import InputError
from refpk.keywords import Spelling, spelled_by
from refpk.limits import in_bulk
from refpk.model.instance import Instance
from verify.campaign import digests
from verify.campaign.records import LARGE, SHARD_SIZE, Finding, Shard
from verify.cases.dice import Dice
from verify.cases.family import Case
from verify.cases.stream import ON_TRIAL, Stream
from verify.ports.loop import Loop, Result
from verify.ports.options import PortOptions
from verify.ports.port import HANGS, Port
from verify.ports.shrinking import Shrinker
from verify.ports.transports import OutOfTime
from verify.selfcheck.own_methods import CHECKS, OwnMethods

TURN = 1.5
"""A worker reports back after about so many seconds, or later if the port is slow to start."""
_MOST_FINDINGS = 40
_CASES_A_LARGE_SHARD = 10**9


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
    with (
        closing(Port(options, job.start)) as port,
        never_compiling(),
        in_bulk(),
        spelled_by(job.spelling),
    ):
        return Done(
            task(Stream(options.domain, options.eps, job.seed), port, *arguments),
            port.start,
            time.monotonic() - began,
        )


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


def _small_cases(stream: Stream, shard: Shard) -> Iterator[Case]:
    for case in stream.drawn(str(shard.index), shard.position):
        shard.position += 1
        is_first = shard.index == 0 and shard.position == 1
        first = Case("first-contact", "first-contact", lambda: stream.domain.simplest)
        yield first if is_first else case


def _large_cases(stream: Stream, shard: Shard, timeout: float, by_time: bool) -> Iterator[Case]:
    ladders, before = stream.ladders(ON_TRIAL), shard.done
    for _ in range(SHARD_SIZE):
        if (rung := shard.reach.next_rung(ladders, timeout, by_time)) is None:
            break
        shard.position += 1
        is_first = not shard.reach.effort(rung).cases
        yield stream.at_rung(rung, f"{shard.index}/{shard.position}", is_first)
    shard.abandoned = shard.done == before  # The port or the domain takes none of them.


def _own_cases(stream: Stream, shard: Shard) -> Iterator[Case]:
    """Our own methods also take what no port is sent: any rationals, and weights of 0."""
    for number in count(shard.done):
        case = stream.trap(f"{shard.index}/{number}", is_aimed=number % 7 == 6)
        d, instance = (
            Dice.seeded(f"{stream.seed}/own/{case.name}", stream.domain, stream.eps),
            case.make(),
        )
        if isinstance(instance, Instance) and d.one_in(4):
            per, unit = d.pick((1, 2, 3)), d.pick((1, 7, 10))
            rows = [
                (
                    Fraction(0 if d.one_in(4) else i.weight, per),
                    Fraction(i.intercept, unit),
                    i.slopes,
                )
                for i in instance.items
            ]
            rational = Instance(Fraction(instance.capacity, per) + Fraction(d.roll(0, 1), 5), rows)
            if not stream.domain.own_objection(rational):
                case = Case.of(case.name, rational)._replace(family=case.family)
        yield case


def run_shard(
    stream: Stream, port: Port, shard: Shard, cases: int, seconds: float, by_time: bool
) -> Shard:
    """Judge so many more cases of the shard, but return at a new finding or after a turn.

    With `by_time`, the families of large cases share the time, and else an estimate of the work.
    """
    shard = replace(shard.copy(), cut_off="")
    options, until = port.options, shard.done + cases
    if not options.command:
        checks = islice(cycle(CHECKS), (shard.index * SHARD_SIZE + shard.done) % len(CHECKS), None)
        loop, due = Loop(OwnMethods(options, checks), shard), _own_cases(stream, shard)
    elif shard.is_large:
        loop, due = (
            Loop(port, shard, shard.reach),
            _large_cases(stream, shard, options.timeout, by_time),
        )
    else:
        loop, due = Loop(port, shard, shard.reach), _small_cases(stream, shard)
    began = time.monotonic()
    try:
        for _, result in loop.run(due, seconds):
            shard.abandoned = result.outcome.kind in HANGS and not shard.is_large
            is_news = _keeps_finding(shard, result)
            is_over = time.monotonic() - began > TURN + 5 * (port.start or 0)
            if is_news or is_over or shard.abandoned or shard.done >= until:
                break
    except OutOfTime as error:
        shard.cut_off = str(error)
    return shard


def _keeps_finding(shard: Shard, result: Result) -> bool:
    """Keep a failure if it is the shard's first with its key, or much smaller than that."""
    if (sent := result.sent) is None:
        return False
    outcome, size = result.outcome, len(sent.instance.items)
    start = (
        (LARGE - shard.index) * _CASES_A_LARGE_SHARD if shard.is_large else shard.index * SHARD_SIZE
    )
    new = Finding(outcome.kind, start + shard.done - 1, sent.instance, "", "", cause=outcome.cause)
    new = replace(new, large=shard.is_large, size=size).seen_as(sent, outcome)
    others = [finding for finding in shard.findings if finding.key != new.key]
    if len(others) >= _MOST_FINDINGS or any(
        f.key == new.key and f.rank <= new.rank for f in shard.findings
    ):
        return False
    shard.findings = [*others, new]
    return True


def shrink_finding(_: Stream, port: Port, finding: Finding, seconds: float) -> Finding:
    own = OwnMethods(port.options, repeat(finding.kind.removesuffix("-crash")))
    subject, any_cause = port if port.options.command else own, finding.cause is None
    shrunk = Shrinker(subject, finding.sent, finding.outcome, seconds, any_cause).smallest()
    finding = finding.seen_as(shrunk.sent, shrunk.outcome)
    return replace(finding, shrunk=shrunk.is_finished, alone=shrunk.is_alone)
