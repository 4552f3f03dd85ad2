"""A port behind its command: started when needed, asked, judged, restarted after misbehaving."""

import math
import shlex
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from refpk.answer import Answer
from refpk.instance import Instance
from refpk.numbers import spell
from verify.cases.domain import Domain
from verify.ports import wire
from verify.ports.outcome import Misbehaviour, Outcome, outcome_of
from verify.ports.process import Process

DEFAULT_TIMEOUT = 10.0
HANGS = ("timeout", "not-reading")
START_UP = 2
"""The seconds that a process's first request may take beyond the timeout."""
_SLOW = " If it is only slow, raise --timeout, or state --max-items and --max-abs."
_FLUSH = (
    " It has never answered: does it end each reply with a newline and flush its output,"
    " and read its input a line at a time?"
)


@dataclass(frozen=True)
class PortOptions:
    """What a user says of a port. With no command, our own methods stand in for it."""

    command: tuple[str, ...]
    eps: Fraction
    domain: Domain
    timeout: float
    wire: str

    def flags(self) -> list[str]:
        """Return the options and the command, as the command line takes them."""
        domain = self.domain
        ends = [] if domain.plain else zip(("--from", "--to"), domain.span)
        values = [
            ("--eps", self.eps and spell(self.eps)),
            ("--max-items", domain.max_items and spell(domain.max_items)),
            ("--max-abs", domain.max_abs and spell(domain.max_abs)),
            *((flag, spell(end)) for flag, end in ends if isinstance(end, Fraction)),
            ("--timeout", self.timeout != DEFAULT_TIMEOUT and f"{self.timeout:g}"),
            ("--wire", self.wire != "json" and self.wire),
        ]
        words = [str(word) for pair in values if pair[1] for word in pair]
        words += ["--nonnegative"] * domain.nonnegative + ["--plain"] * domain.plain
        return words + (["--", *self.command] if self.command else [])

    def replay(self, file: Path) -> str:
        """Return the command that runs one instance file."""
        own = [] if self.command else ["--self"]
        return shlex.join(["refpk", "conform", *own, "--corpus", str(file), *self.flags()])


class OutOfTime(Exception):
    """Our own time ran out while the port still had some. That is not its fault."""


class Port:
    """Use it with `closing`, so that its process ends."""

    def __init__(self, options: PortOptions, has_answered: bool = False) -> None:
        self._options, self.has_answered = options, has_answered
        self._process: Process | None = None
        self._asked = 0
        self.slowest_start = 0.0

    def close(self) -> None:
        if self._process is not None:
            process, self._process = self._process, None
            process.close()

    def judge(self, instance: Instance, patience: float = math.inf) -> Outcome:
        """Ask and judge. Raise OutOfTime if `patience` seconds end before the port's timeout."""
        eps, span = self._options.eps, self._options.domain.span
        outcome = outcome_of(lambda: self._ask(instance, patience), instance, eps, span)
        if outcome.status == "failed" and self._process is not None:
            return outcome._replace(stderr=self._process.stderr)
        return outcome

    def _ask(self, instance: Instance, patience: float) -> Answer:
        options, fresh = self._options, self._process is None
        self._process = process = self._process or Process(options.command)
        self._asked += 1
        request = wire.request(
            self._asked, instance, options.eps, options.wire, options.domain.plain
        )
        allowed, began = options.timeout + START_UP * fresh, time.monotonic()
        try:
            line = process.exchange(request, min(allowed, patience))
            self.has_answered = True
            if fresh:
                self.slowest_start = max(self.slowest_start, time.monotonic() - began)
            answer = wire.reply(self._asked, line, options.wire, options.domain.plain)
            if process.surplus:
                extra = process.surplus[:80].decode(errors="replace")
                raise Misbehaviour("noise", f"The port printed {extra!r} after its reply.")
            return answer
        except TimeoutError:
            hint = _SLOW if self.has_answered else _FLUSH
            if patience < allowed:
                self.close()
                raise OutOfTime(f"The time ended while the port was working.{hint}") from None
            kind, what = "timeout", "gave no answer"
            if process.has_unread_input():
                kind, what = "not-reading", "did not read its request"
            reason = f"The port {what} within {options.timeout:g} s.{hint}"
        except Misbehaviour as failure:
            kind, reason = failure.outcome.kind, failure.outcome.reason
        if process.keeps_writing() and kind != "flood":
            kind, reason = "flood", f"The port floods its output. {reason}"
        self.close()
        raise Misbehaviour(kind, reason, process.stderr)
