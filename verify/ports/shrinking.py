"""Make a failure small against the port itself, with only the requests that it needs."""

import time
from typing import NamedTuple

from refpk.model.instance import Instance
from verify.cases.shrink import Enough, shrink
from verify.ports.outcome import Outcome
from verify.ports.port import HANGS, Subject
from verify.ports.saved import Sent
from verify.ports.sequences import shortest_sequence
from verify.ports.transports import OutOfTime

_MAX_SHORT_HANGS = 25
_SHORT_HANG = 0.25
_TO_CONFIRM = 1  # The seconds that are kept for sending the result to a new process.


class Shrunk(NamedTuple):
    sent: Sent
    outcome: Outcome
    is_finished: bool = False
    is_alone: bool = True
    """False if the instance does not fail as the first request to a new process."""


class Shrinker:
    """Its results fail a new process in full. If the time ends first, the failure is unchanged."""

    def __init__(
        self, port: Subject, sent: Sent, outcome: Outcome, seconds: float, any_cause: bool = False
    ) -> None:
        self._port, self._first, self._any_cause = port, Shrunk(sent, outcome), any_cause
        self._is_hang, self._short_hangs = outcome.kind in HANGS, 0
        start = port.start or 0
        self._deadline = time.monotonic() + seconds + 2 * start
        # A suspected hang is given up on early; the result then has to outlast the whole timeout.
        confirming = port.options.timeout + 3 if self._is_hang else _TO_CONFIRM
        self._last_try = self._deadline - confirming - start

    def smallest(self) -> Shrunk:
        sent, domain = self._first.sent, self._port.options.domain
        if self._is_hang and sent.instance == domain.simplest and not sent.earlier:
            return self._first._replace(is_finished=True)
        smallest = shrink(sent.instance, self._fails, domain.subset_sum)
        is_finished = time.monotonic() < self._last_try
        if self._is_hang and smallest == sent.instance and not (sent.earlier and is_finished):
            return self._first._replace(is_finished=is_finished)
        return self._confirmed([smallest, sent.instance], is_finished)

    def with_fewest_requests(self) -> Shrunk:
        """Leave the instance as it is."""
        return self._confirmed([self._first.sent.instance], True)

    def _confirmed(self, instances: list[Instance], is_finished: bool) -> Shrunk:
        port, sent = self._port, self._first.sent
        try:
            for instance in dict.fromkeys(instances):
                port.close()
                if self._is_same(
                    outcome := port.judge(instance, self._deadline - time.monotonic())
                ):
                    return Shrunk(Sent(instance, 1), outcome, is_finished)
            run = shortest_sequence(
                port, sent.earlier, sent.instance, self._is_same, self._deadline
            )
        except OutOfTime:
            return self._first
        if run is None:
            return self._first._replace(is_finished=True, is_alone=False)
        is_finished = run.is_shortest or time.monotonic() < self._deadline
        sent = Sent(sent.instance, len(run.earlier) + 1, run.earlier)
        return Shrunk(sent, run.outcome, is_finished, is_alone=False)

    def _is_same(self, outcome: Outcome) -> bool:
        first = self._first.outcome
        return outcome.kind == first.kind and (self._any_cause or outcome.cause == first.cause)

    def _fails(self, instance: Instance) -> bool:
        port, left = self._port, self._last_try - time.monotonic()
        if left <= 0 or self._short_hangs >= _MAX_SHORT_HANGS:
            raise Enough
        if port.objection(instance):
            return False
        try:
            if not self._is_hang:
                return self._is_same(port.judge(instance, left, is_brief=True))
            port.warm_up(left)
            outcome = port.judge(instance, left, within=min(_SHORT_HANG, port.options.timeout))
        except OutOfTime:
            raise Enough from None
        self._short_hangs += outcome.status == "slow"
        return outcome.status == "slow"
