"""Large cases, for as long as the port stays quick. Slowness on them is no failure."""

import math
import time
from dataclasses import dataclass, field
from random import Random

from refpk.model.instance import Instance
from verify.cases.large import SIZES, Planned, large_case
from verify.cases.traps import Dice
from verify.ports.outcome import Outcome
from verify.ports.port import Port
from verify.ports.steps import TOO_LARGE

QUICK, PATIENCE = 0.5, 2.0
"""A family climbs on after a case that took less than the first; at the second, we stop waiting."""
_QUICK_WITH_JUDGING = 4.0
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
    deadline = time.monotonic() + patience
    port.warm_up(patience)
    within = options.timeout if planned.patient else min(PATIENCE, options.timeout)
    began = time.monotonic()
    outcome = port.judge(instance, deadline - began, None if planned.claimed else within)
    own = port.transport.net_seconds
    if planned.patient:
        quick = own < options.timeout / 4
    else:
        quick = own < QUICK and time.monotonic() - began < _QUICK_WITH_JUDGING + port.seconds
    if outcome.reason == TOO_LARGE and not planned.claimed:
        outcome = outcome._replace(status="passed", reason="", left_out=(_ANSWER_ALONE,))
        quick = False
    passed = outcome.status == "passed"
    reach.note(planned, quick and passed, passed)
    return instance, outcome
