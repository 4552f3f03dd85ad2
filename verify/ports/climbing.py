"""Large and hard cases, for as long as the port stays quick. Slowness on them is no failure."""

import math
import time
from dataclasses import dataclass, field
from random import Random

from refpk.model.instance import Instance
from verify.cases.hard.ladders import LADDERS, Rung, hard_case
from verify.cases.large import SIZES, Planned, large_case
from verify.cases.traps import Dice
from verify.ports.outcome import FRONT_TOO_LARGE, Outcome
from verify.ports.port import Port
from verify.ports.steps import TOO_LARGE

QUICK, PATIENCE = 0.5, 2.0
"""A family climbs on after a case that took less than the first; at the second, we stop waiting."""
_SECONDS_FOR_JUDGING = 4.0
_QUICK_ON_A_RUNG, _PATIENCE_ON_A_RUNG = 1 / 5, 1 / 2
"""Likewise for a ladder of hard cases, as shares of the port's timeout. A port that cuts its search
short has to reach its cap first, which takes a while."""
_RECOVERY = 50
"""A stopped family regains one part in so many of its size with each quick case near that size.

Otherwise every unlucky case would lower it for good, and a long campaign would end on small ones.
"""
_ANSWER_ALONE = "a large case that was sent on trial is too large for refpk's own trace"


@dataclass
class Reach:
    """How far each family may climb."""

    sizes: dict[str, int] = field(default_factory=dict)
    stopped: list[str] = field(default_factory=list)
    """The families that have become slow, or have failed."""

    def allows(self, planned: Planned, least: int) -> bool:
        quick = self.sizes.get(planned.family, max(SIZES[0], 5 * least))
        if planned.patient:
            return quick < planned.size <= self.sizes.get(_key(planned), 5 * max(quick, SIZES[0]))
        return planned.claimed or planned.size <= quick

    def note(self, planned: Planned, quick: bool, answered: bool) -> None:
        key, size = _key(planned), planned.size
        if not quick:
            self.sizes[key] = size if answered else size // 2
            if key not in self.stopped:
                self.stopped.append(key)
        elif key not in self.stopped:
            self.sizes[key] = max(self.sizes.get(key, 0), 5 * size)
        elif not planned.patient and 2 * size >= self.sizes[key]:
            self.sizes[key] += self.sizes[key] // _RECOVERY


def _key(planned: Planned) -> str:
    return f"{planned.family} (patient)" if planned.patient else planned.family


def try_large(
    port: Port, reach: Reach, planned: Planned, seed: str, patience: float = math.inf
) -> tuple[Instance, Outcome] | None:
    """Judge a large case. Return None, and send nothing, if the family has not climbed so far."""
    options = port.options
    if not reach.allows(planned, options.domain.min_items):
        return None
    instance = large_case(Dice(Random(seed).randint, options.domain, options.eps), planned)
    within = options.timeout if planned.patient else min(PATIENCE, options.timeout)
    outcome, judging = _on_trial(port, instance, patience, None if planned.claimed else within)
    own = port.transport.net_seconds
    if planned.patient:
        quick = own < options.timeout / 4
    else:
        quick = own < QUICK and judging < _SECONDS_FOR_JUDGING
    passed = outcome.status == "passed"
    reach.note(planned, quick and passed and _ANSWER_ALONE not in outcome.left_out, passed)
    return instance, outcome


def _on_trial(
    port: Port, instance: Instance, patience: float, within: float | None
) -> tuple[Outcome, float]:
    """Return the outcome, and the seconds that judging took. With no `within`, it is no trial."""
    deadline = time.monotonic() + patience
    port.warm_up(patience)
    began = time.monotonic()
    outcome = port.judge(instance, deadline - began, within)
    if within and outcome.reason == TOO_LARGE:
        outcome = outcome._replace(status="passed", reason="", left_out=(_ANSWER_ALONE,))
    elif within and outcome.reason == FRONT_TOO_LARGE:
        outcome = outcome._replace(status="slow")
    return outcome, time.monotonic() - began - port.seconds


@dataclass
class Ascent:
    """How far a port has come on the ladders of hard cases."""

    position: int = 0
    """How many rungs a campaign has drawn."""
    stopped: dict[str, int] = field(default_factory=dict)
    """The height at which each ladder has become slow, or has failed."""
    needed: dict[str, int] = field(default_factory=dict)
    """The most of each measure among the cases that have passed."""
    measured: dict[str, int] = field(default_factory=dict)
    """The greatest height of each ladder that has been measured."""


def try_hard(
    port: Port, ascent: Ascent, rung: Rung, seed: str = "", patience: float = math.inf
) -> tuple[Instance, Outcome] | None:
    """Judge a hard case. Return None if its ladder has stopped, or the domain has no such case."""
    options, ladder = port.options, LADDERS[rung.ladder]
    if rung.height >= ascent.stopped.get(ladder.name, math.inf):
        return None
    if (instance := hard_case(options.domain, options.eps, rung, seed)) is None:
        return None
    outcome, judging = _on_trial(port, instance, patience, options.timeout * _PATIENCE_ON_A_RUNG)
    is_quick = port.transport.net_seconds < options.timeout * _QUICK_ON_A_RUNG
    if not (outcome.status == "passed" and is_quick and judging < _SECONDS_FOR_JUDGING):
        ascent.stopped[ladder.name] = rung.height
    if outcome.status == "passed" and rung.height >= ascent.measured.get(ladder.name, 0):
        name, count = ladder.measure.__name__, ladder.measure(instance, options.domain, options.eps)
        ascent.needed[name] = max(count, ascent.needed.get(name, 0))
        ascent.measured[ladder.name] = rung.height
    return instance, outcome
