"""The one loop that sends cases to a port, judges its replies and counts them."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from refpk.errors import InputError
from refpk.model.instance import Instance
from verify.cases.family import Case, Rung
from verify.ports.counts import Counts
from verify.ports.outcome import FRONT_TOO_LARGE, OUTSIDE, Outcome
from verify.ports.port import HANGS, Subject
from verify.ports.reach import Reach, patience
from verify.ports.saved import Expected, Sent, earlier_cases
from verify.ports.steps import TOO_LARGE
from verify.ports.transports import OutOfTime

GRACE = 1
"""The seconds beyond a run's time in which a request under way may still end."""
_JUDGING_COUNTS = 1 / 8
"""A case counts as slow, too, if so much of the time that refpk itself needs for it does."""
_ANSWER_ALONE = "a case that was sent on trial is too large for refpk's own trace"


@dataclass
class Result:
    name: str
    path: Path | None
    """The case's file, unless it was generated."""
    note: str
    outcome: Outcome
    seconds: float = 0
    instance: Instance | None = None
    """As it was sent."""
    sent: Sent | None = None
    """For a failure, what it takes to repeat it."""
    saved: Path | None = None
    """Where a failure was saved."""


@dataclass
class Loop:
    """`counts` and `reach` are all its state, so that a later loop can go on with them."""

    port: Subject
    counts: Counts = field(default_factory=Counts)
    reach: Reach = field(default_factory=Reach)
    expected: Expected = field(default_factory=Expected)

    def run(
        self, cases: Iterable[Case], seconds: float = math.inf
    ) -> Iterator[tuple[Case, Result]]:
        """Yield each case that is within the port's reach, with its result, until the time is up.

        The clock starts at the port's first reply. Raise OutOfTime if it ends during a case that
        the port must answer, and has long been working on.
        """
        left, deadline = seconds + 2 * (self.port.start or math.inf), None
        for case in cases:
            try:
                result = self._result(case, left + GRACE)
            except OutOfTime:
                is_on_trial = case.rung and patience(case.rung, self.port.options.timeout)
                if left > GRACE and not is_on_trial:
                    raise
                return
            if result is not None:
                size = len(result.instance.items) if result.instance else 0
                self.counts.add(result.outcome, case.family, size)
                yield case, result
            deadline = deadline or time.monotonic() + seconds
            if (left := deadline - time.monotonic()) <= 0:
                return

    def _result(self, case: Case, left: float) -> Result | None:
        port, began = self.port, time.monotonic()
        if case.rung and not self.reach.allows(case.rung, port.options.timeout):
            return None
        instance = case.make()
        if isinstance(instance, InputError):
            unreadable = Outcome("unreadable", reason=str(instance), lack="the file is unreadable")
            return Result(case.name, case.path, case.note, unreadable)
        if instance is None:
            self._note_effort(case.rung, time.monotonic() - began, 0)
            return None
        if outcome := self._unsent(case, instance):
            return Result(case.name, case.path, case.note, outcome, 0, instance)
        if case.rung:
            outcome = self._on_trial(case.rung, instance, left, began)
        else:
            if case.path and (earlier := earlier_cases(case.path, port.options.domain)):
                port.restart_with(earlier)
            outcome = port.judge(instance, left, is_brief=case.is_drawn)
        result = Result(case.name, case.path, case.note, outcome, port.seconds, instance)
        if outcome.status == "failed" and self.expected.excuses(case, instance, outcome):
            result.outcome = outcome._replace(status="known")
        elif outcome.status == "failed":
            result.sent = Sent(instance, port.asked, port.earlier)
        return result

    def _unsent(self, case: Case, instance: Instance) -> Outcome | None:
        """Return the outcome of a fixed case that need not be sent. Others lie in the domain."""
        if case.is_drawn or case.rung:
            return None
        if objection := self.port.objection(instance):
            return Outcome("skipped", reason=f"{OUTSIDE}: {objection}")
        known = self.expected.outcomes.get(instance)
        # A known hang has just been waited for once.
        return known._replace(status="known") if known and known.kind in HANGS else None

    def _on_trial(self, rung: Rung, instance: Instance, left: float, began: float) -> Outcome:
        port, within = self.port, patience(rung, self.port.options.timeout)
        making = time.monotonic() - began
        port.warm_up(left)  # Starting is no part of the case's time.
        began = time.monotonic() - making
        outcome = port.judge(instance, left, within, is_brief=True)
        seconds = time.monotonic() - began
        of_port = max(port.net_seconds, (seconds - port.seconds) * _JUDGING_COUNTS)
        if outcome.lack == TOO_LARGE:
            outcome = outcome._replace(
                status="passed", reason="", lack="", left_out=(_ANSWER_ALONE,)
            )
        elif outcome.status == "undecided" and outcome.reason == FRONT_TOO_LARGE:
            outcome = outcome._replace(status="slow")
        if outcome.status == "slow" or outcome.kind in HANGS:
            of_port = within or port.options.timeout
        self._note_effort(rung, seconds, of_port)
        return outcome

    def _note_effort(self, rung: Rung | None, seconds: float, of_port: float) -> None:
        if rung:
            effort = self.reach.effort(rung)
            effort.cases += 1
            effort.seconds += seconds
            effort.of_port += of_port
