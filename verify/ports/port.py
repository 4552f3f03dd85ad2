"""What is tested. A port's command is started when needed, and restarted after misbehaving."""

import math
import time
from collections.abc import Sequence

from refpk.model.instance import Instance
from verify.ports import wire
from verify.ports.causes import lacked_memory
from verify.ports.options import PortOptions
from verify.ports.outcome import OUT_OF_MEMORY, Misbehaviour, Outcome, Reply, outcome_of, undecided
from verify.ports.steps import NO_TRACE, with_steps
from verify.ports.transports import Beyond, LineByLine, OncePerCase, Terms

HANGS = ("timeout", "not-reading")


class Subject:
    """What a loop tests. As it stands here it has no process, and so nothing to start or end."""

    seconds = net_seconds = 0.0
    """What the last request took, roughly: in all, and as the port's own work on the case."""

    def __init__(self, options: PortOptions) -> None:
        self.options = options
        self._sent: list[Instance] = []

    def judge(
        self,
        instance: Instance,
        patience: float = math.inf,
        within: float | None = None,
        is_brief: bool = False,
    ) -> Outcome:
        """Ask and judge. Raise OutOfTime if `patience` seconds end before the port's timeout.

        With `within`, a port that lacks the memory or needs more seconds than that is "slow". If
        the outcome `is_brief`, a pass need not come with a verdict.
        """
        raise NotImplementedError

    def objection(self, instance: Instance) -> str | None:
        return self.options.domain.objection(instance)

    @property
    def start(self) -> float | None:
        """The seconds in which it is known to start and answer, once it has done so."""
        return None

    @property
    def asked(self) -> int:
        """The number of the last request within its process."""
        return len(self._sent)

    @property
    def earlier(self) -> tuple[Instance, ...]:
        """The cases that the last request's process had been sent before it."""
        return tuple(self._sent[:-1])

    def restart_with(self, earlier: Sequence[Instance], patience: float = math.inf) -> None:
        """Bring a new process into the state in which these cases leave it."""

    def warm_up(self, patience: float = math.inf) -> Outcome | None:
        """Unless it is running, start it on the simplest case, and return that outcome."""
        return None

    def close(self) -> None:
        """End its process. The next case starts a new one."""


class Port(Subject):
    """A port behind its command. Use it with `closing`, so that its process ends."""

    def __init__(
        self, options: PortOptions, start: float | None = None, timed: bool = False
    ) -> None:
        super().__init__(options)
        kind = OncePerCase if options.once else LineByLine
        self.transport: OncePerCase | LineByLine = kind(options, start, timed)
        self._judged: tuple[Instance, Reply, Outcome] | None = None

    def close(self) -> None:
        self.transport.close()

    @property
    def start(self) -> float | None:
        return self.transport.start

    def restart_with(self, earlier: Sequence[Instance], patience: float = math.inf) -> None:
        self.close()
        deadline = time.monotonic() + patience
        for instance in earlier:
            try:
                self._exchange(instance, deadline - time.monotonic(), None)
            except (Misbehaviour, Beyond):
                self.close()

    def warm_up(self, patience: float = math.inf) -> Outcome | None:
        if self.transport.is_warm:
            return None
        return self.judge(self.options.domain.simplest, patience)

    def judge(
        self,
        instance: Instance,
        patience: float = math.inf,
        within: float | None = None,
        is_brief: bool = False,
    ) -> Outcome:
        try:
            line, stderr = self._exchange(instance, patience, within)
        except Beyond as error:
            self.close()
            return undecided(str(error)) if within is None else Outcome("slow", reason=str(error))
        except Misbehaviour as failure:
            outcome = self._after(failure)
            slow = within is not None and lacked_memory(outcome.cause)
            return (
                outcome._replace(status="slow", kind="", reason=OUT_OF_MEMORY) if slow else outcome
            )
        try:
            reply = wire.reply(self.asked, line, self.options)
            if (process := self.transport.process) and process.output:
                extra = process.output[:80].decode(errors="replace")
                raise Misbehaviour("noise", f"The port printed {extra!r} after its reply.")
        except Misbehaviour as failure:
            return self._after(failure, stderr)
        outcome = self._outcome(instance, reply, is_brief)
        if outcome.status != "failed":
            return outcome
        return outcome._replace(stderr=stderr, reply=wire.shown(line, self.options))

    def _outcome(self, instance: Instance, reply: Reply, is_brief: bool) -> Outcome:
        eps, domain, file = self.options.eps, self.options.domain, self.transport.trace_file
        if self._judged is None or self._judged[0] is not instance or self._judged[1] != reply:
            outcome = outcome_of(reply, instance, eps, domain, is_brief)
            self._judged = instance, reply, outcome
        outcome = self._judged[2]
        if not self.options.steps:
            return outcome
        outcome = with_steps(outcome, reply.trace, file, instance, eps, domain.spans[0])
        if outcome.reason == NO_TRACE and file is not None:
            self.close()  # A trace that is written late must not be taken for the next case's.
        return outcome

    def _after(self, failure: Misbehaviour, stderr: str = "") -> Outcome:
        """End a port that has misbehaved, once it has had its last words."""
        outcome = failure.outcome
        if process := self.transport.process:
            if process.keeps_writing() and outcome.kind != "flood":
                reason = f"The port floods its output. {outcome.reason}"
                outcome = outcome._replace(kind="flood", reason=reason)
            stderr = process.stderr
        self.close()
        return outcome._replace(stderr=stderr)

    def _exchange(
        self, instance: Instance, patience: float, within: float | None
    ) -> tuple[bytes, str]:
        if self.transport.process is None:
            self._sent = []
        self._sent.append(instance)
        request = wire.request(self.asked, instance, self.options)
        terms = Terms(len(instance.items), within or self.options.timeout, patience, within)
        try:
            return self.transport.exchange(request, terms)
        finally:
            self.seconds, self.net_seconds = self.transport.seconds, self.transport.net_seconds
