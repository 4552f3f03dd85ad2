"""A worker's other task: shrink a finding, against a running port and within a time."""

import time
from dataclasses import replace

from refpk.model.instance import Instance
from verify.campaign.records import Finding
from verify.campaign.tasks import GRACE, finding_of, judge_case
from verify.cases.shrink import Enough, shrink
from verify.ports.outcome import Outcome
from verify.ports.port import HANGS, Port
from verify.ports.sequences import shortest_sequence
from verify.ports.transports import OutOfTime

_MAX_SHORT_HANGS = 25
_SHORT_HANG = 0.25


def shrink_finding(seed: int, port: Port, finding: Finding, seconds: float) -> Finding:
    """Shrink within the time, and keep the result only if it fails a fresh process in full."""
    if finding.kind in HANGS and not finding.case and not finding.large:
        return replace(finding, shrunk=True)  # The first case is the simplest of all.
    try:
        return _Shrinking(port, finding, seconds).result()
    except OutOfTime:
        return finding


class _Shrinking:
    def __init__(self, port: Port, finding: Finding, seconds: float) -> None:
        self._port, self._finding = port, finding
        self._is_hang, self._short_hangs = finding.kind in HANGS, 0
        start = port.start or 0
        self._deadline = time.monotonic() + seconds + 2 * start
        # A suspected hang is given up on early; the result then has to outlast the whole timeout.
        confirming = port.options.timeout + 3 if self._is_hang else GRACE
        self._last_try = self._deadline - confirming - start

    def result(self) -> Finding:
        port, finding = self._port, self._finding
        smallest = shrink(finding.instance, self._fails, port.options.domain.subset_sum)
        finished = time.monotonic() < self._last_try
        is_first_request = not finding.earlier
        if self._is_hang and smallest == finding.instance and (is_first_request or not finished):
            return replace(finding, shrunk=finished)
        for instance in dict.fromkeys((smallest, finding.instance)):
            port.close()
            outcome = judge_case(port, finding.case, instance, self._deadline - time.monotonic())
            if self._is_same(outcome):
                found = finding_of(finding.case, finding.large, instance, outcome, port)
                return replace(found, cause=finding.cause, shrunk=finished)
        return self._with_shortest_sequence()

    def _with_shortest_sequence(self) -> Finding:
        """The case passes alone. Keep the earlier requests that it needs, if any make it fail."""
        finding = replace(self._finding, shrunk=True, alone=False)
        earlier, instance = finding.earlier, finding.instance
        run = shortest_sequence(self._port, earlier, instance, self._is_same, self._deadline)
        if run is None:
            return finding
        return replace(
            finding,
            reason=run.outcome.reason,
            stderr=run.outcome.stderr,
            reply=run.outcome.reply,
            asked=len(run.earlier) + 1,
            earlier=run.earlier,
            shrunk=run.is_shortest or time.monotonic() < self._deadline,
        )

    def _is_same(self, outcome: Outcome) -> bool:
        return outcome.kind == self._finding.kind and self._finding.cause in (None, outcome.cause)

    def _fails(self, instance: Instance) -> bool:
        options, left = self._port.options, self._last_try - time.monotonic()
        if left <= 0 or self._short_hangs >= _MAX_SHORT_HANGS:
            raise Enough
        if options.command and options.domain.objection(instance):
            return False
        try:
            if self._is_hang:
                return self._seems_to_hang(instance, left)
            return self._is_same(judge_case(self._port, self._finding.case, instance, left))
        except OutOfTime:
            raise Enough from None

    def _seems_to_hang(self, instance: Instance, left: float) -> bool:
        port = self._port
        port.warm_up(left)
        outcome = port.judge(instance, left, within=min(_SHORT_HANG, port.options.timeout))
        if outcome.status == "slow":
            self._short_hangs += 1
        return outcome.status == "slow"
