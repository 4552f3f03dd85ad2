"""A port behind its command: started when needed, asked, judged, restarted after misbehaving."""

import math
import os
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import MIB, announce
from refpk.model.instance import Instance
from refpk.model.lines import Span
from verify.ports import wire
from verify.ports.causes import crash_cause, error_line, fate, lacked_memory
from verify.ports.clocks import Allowance, Stopwatch, Timing
from verify.ports.options import PortOptions
from verify.ports.outcome import Misbehaviour, Outcome, Reply, outcome_of
from verify.ports.process import Process
from verify.ports.steps import NO_TRACE, with_steps

HANGS = ("timeout", "not-reading")
START_UP = 30
"""The seconds that a port may take to start, beyond the timeout of its first request."""
_FLOOD, _LONGEST_REPLY = 64 * MIB, 256 * MIB
_STARTS_VARY = 2
_UNFLUSHED = (
    " Its output came once its input was closed: it must read a line at a time, end each reply"
    " with a newline, and flush its output."
)


class OutOfTime(Exception):
    """Our own time ran out while the port still had some. That is not its fault."""


class _Beyond(Exception):
    """The case is beyond what we can ask or take in, which is no fault of the port's."""


class _Terms(NamedTuple):
    """How long to wait for one reply; `patience` and `within` are those of `Port.judge`."""

    is_first: bool
    """True if the process is new, and may need time to start."""
    patience: float
    within: float | None


def _refuse_flood(process: Process, size: int) -> None:
    """A reply may list about size² items. Beyond that, and far beyond any log, it is a flood."""
    longest = 8 * size * size
    if process.received > max(_FLOOD, min(longest, _LONGEST_REPLY)):
        if longest > _LONGEST_REPLY:
            raise _Beyond(f"The reply is over {_LONGEST_REPLY // MIB} MiB, our limit.")
        raise Misbehaviour("flood", f"The port wrote {process.received // MIB} MiB with no reply.")


class Port:
    """Use it with `closing`, so that its process ends."""

    def __init__(
        self, options: PortOptions, start: float | None = None, timed: bool = False
    ) -> None:
        self.options, self._timed = options, timed
        self.start = start
        """The seconds in which the port is known to start and answer, once it has done so."""
        self.request, self.asked = b"", 0
        """The last request, and its number within its process."""
        self.seconds, self.timing = 0.0, Timing(0, 0)
        """What the last request took: roughly, and closely if the port is `timed`."""
        self._sent: list[Instance] = []
        self._process: Process | None = None
        self._trace_file: Path | None = None
        self._resources = ExitStack()
        self._waited_in_vain = False
        self._loading: float | None = None
        """The least time that a new process has taken from reading a request to its reply."""
        self._judged: tuple[Instance, Reply, Outcome] | None = None

    def close(self) -> None:
        self._process = None
        self._resources.close()

    @property
    def earlier(self) -> tuple[Instance, ...]:
        """The cases that the last request's process had been sent before it."""
        return tuple(self._sent[:-1])

    def restart_with(self, earlier: Sequence[Instance], patience: float = math.inf) -> None:
        """Bring a new process into the state in which these cases leave it."""
        self.close()
        deadline = time.monotonic() + patience
        for instance in earlier:
            try:
                self._exchange(instance, deadline - time.monotonic(), None)
            except (Misbehaviour, _Beyond):
                self.close()
            except OutOfTime:
                self.close()
                raise

    def warm_up(self, patience: float = math.inf) -> Outcome | None:
        """Unless the port is running, start it on the simplest case, and return that outcome."""
        if self._process is None and not (self.options.once and self.start is not None):
            return self.judge(self.options.domain.simplest, patience)
        return None

    def judge(
        self, instance: Instance, patience: float = math.inf, within: float | None = None
    ) -> Outcome:
        """Ask and judge. Raise OutOfTime if `patience` seconds end before the port's timeout.

        With `within`, a port that lacks the memory or needs more seconds than that is "slow".
        """
        try:
            line, stderr = self._exchange(instance, patience, within)
        except _Beyond as error:
            self.close()
            return Outcome("undecided" if within is None else "slow", reason=str(error))
        except OutOfTime:
            self.close()
            raise
        except Misbehaviour as failure:
            outcome = self._after(failure)
            slow = within is not None and lacked_memory(outcome.cause)
            return Outcome("slow", reason="The port ran out of memory.") if slow else outcome
        try:
            reply = wire.reply(self.asked, line, self.options)
            if self._process is not None and self._process.output:
                extra = self._process.output[:80].decode(errors="replace")
                raise Misbehaviour("noise", f"The port printed {extra!r} after its reply.")
        except Misbehaviour as failure:
            return self._after(failure, stderr)
        outcome = self._outcome(instance, reply)
        if outcome.status != "failed":
            return outcome
        return outcome._replace(stderr=stderr, reply=wire.shown(line, last=bool(self.options.once)))

    def _outcome(self, instance: Instance, reply: Reply) -> Outcome:
        eps, span, file = self.options.eps, self.options.domain.span, self._trace_file
        if self._judged is None or self._judged[0] is not instance or self._judged[1] != reply:
            self._judged = instance, reply, outcome_of(reply, instance, eps, span)
        outcome = self._judged[2]
        if not (self.options.steps and isinstance(span, Span)):
            return outcome
        outcome = with_steps(outcome, reply.trace, file, instance, eps, span)
        if outcome.reason == NO_TRACE and file is not None:
            self.close()  # A trace that is written late must not be taken for the next case's.
        return outcome

    def _after(self, failure: Misbehaviour, stderr: str = "") -> Outcome:
        """End a port that has misbehaved, once it has had its last words."""
        outcome = failure.outcome
        if process := self._process:
            if process.keeps_writing() and outcome.kind != "flood":
                reason = f"The port floods its output. {outcome.reason}"
                outcome = outcome._replace(kind="flood", reason=reason)
            stderr = process.stderr
        self.close()
        return outcome._replace(stderr=stderr)

    def _temporary(self, name: str) -> Path:
        """Return the path of a file that lasts as long as the process."""
        return Path(self._resources.enter_context(tempfile.TemporaryDirectory()), name)

    def _started(self) -> Process:
        command = self.options.command
        if self.options.reads_file:
            file = self._temporary("instance.txt")
            file.write_bytes(self.request)
            command = tuple(word.replace("{}", str(file)) for word in command)
        if self.options.writes_trace:
            self._trace_file = self._temporary("trace.json")
            command = self.options.command_tracing_to(str(self._trace_file))
        self._process = Process(command, self.options.folder)
        self._resources.callback(self._process.close)
        return self._process

    def _send(self, instance: Instance) -> Process:
        """Queue a request, for a new process if none is running."""
        if self._process is None:
            self._sent = []
        elif self._trace_file is not None and self._trace_file.is_file():
            self._trace_file.unlink(missing_ok=True)  # It is the last case's.
        self._sent.append(instance)
        self.asked = len(self._sent)
        self.request = wire.request(self.asked, instance, self.options)
        process = self._process or self._started()
        process.send(b"" if self.options.reads_file else self.request, last=bool(self.options.once))
        return process

    def _exchange(
        self, instance: Instance, patience: float, within: float | None
    ) -> tuple[bytes, str]:
        """Send a request, and return the reply and the standard error."""
        terms = _Terms(self._process is None, patience, within)
        process, size = self._send(instance), len(instance.items)
        if not self.options.once:
            read_at = self._timed_wait(process, lambda: process.has_line, size, terms)
            if terms.is_first:
                self._note_start(read_at)
            return process.take_line(), process.stderr
        self._timed_wait(process, lambda: process.silent, size, terms)
        self._wait(process, lambda: process.status() == 0, 0, terms)
        self._note_start(None)
        process.keeps_writing()
        output, stderr = bytes(process.output), process.stderr
        self.close()
        return output, stderr

    def _timed_wait(
        self, process: Process, done: Callable[[], bool], size: int, terms: _Terms
    ) -> float | None:
        born = process.born if self.options.once else None
        watch = Stopwatch(process.pid, born) if self._timed else None
        began = time.monotonic()
        read_at = self._wait(process, done, size, terms)
        if watch:
            self.timing = watch.stop()
        self.seconds = time.monotonic() - began
        return read_at

    def _note_start(self, read_at: float | None) -> None:
        """Learn from a new process's first reply how long the port takes to start."""
        loading = 0 if read_at is None else max(0, self.seconds - read_at)
        self._loading = loading if self._loading is None else min(self._loading, loading)
        self.start = self.start or self.seconds

    def _wait(
        self, process: Process, done: Callable[[], bool], size: int, terms: _Terms
    ) -> float | None:
        """Wait until `done`. Return how much time had counted when the request was seen read."""
        allowance, deadline = Allowance(process.pid), time.monotonic() + terms.patience
        allowed = terms.within or self.options.timeout
        read_at = None if terms.is_first else 0.0
        while not done():
            status, heard = process.status(), process.listen(0.02)
            _refuse_flood(process, size)
            if done():
                break
            used = allowance.used()
            if status is not None and (not heard or used > allowed):
                self._require_clean_end(process, status, terms.is_first)
                break
            if read_at is None and not self.options.once and not process.has_read_nothing():
                read_at = used
            due = allowed + self._time_to_start(read_at) if terms.is_first else allowed
            self._require_open_input(process, used, due)
            if time.monotonic() > deadline:
                raise OutOfTime("The time ended while the port was working on a case.")
            if used > due:
                raise self._overdue(process, allowance.busy, terms.within)
        return read_at

    def _require_clean_end(self, process: Process, status: int, fresh: bool) -> None:
        """Only a program that runs once may end, and only with the status 0."""
        if status or not self.options.once:
            raise self._ended(process, status, fresh)

    def _require_open_input(self, process: Process, used: float, due: float) -> None:
        if process.input_closed and not self.options.once and used > min(due, 2):
            raise Misbehaviour("not-reading", "The port closed its standard input.")

    def _time_to_start(self, read_at: float | None) -> float:
        """Return the seconds that a new process gets beyond the timeout of its first request."""
        start_up = self.options.start_up or START_UP
        if self.start is None and not self._waited_in_vain:
            announce("waiting for the port's first reply")
            return start_up
        usual = self.start or 0
        if read_at is None and not self.options.once and not self._waited_in_vain:
            return start_up
        if read_at is None:
            return min(start_up, 2 + 3 * usual)
        # Once it has read the request, it has started, unless it is known to load its code then.
        loading = usual if self._loading is None else self._loading
        return min(start_up, read_at + _STARTS_VARY * loading)

    def _overdue(self, process: Process, busy: bool, within: float | None) -> Exception:
        if within is not None:
            return _Beyond(f"The port needed more than {within:g} s.")
        return self._hang(process, busy)

    def _ended(self, process: Process, status: int, fresh: bool) -> Exception:
        """A port that ends without looking at its first request cannot have failed on it."""
        stderr, command = process.stderr, self.options.command
        line = error_line(stderr) or stderr.rpartition("\n")[2]
        if self.options.once:
            here = self.options.folder or ""
            absent = [
                w for w in command[1:] if "." in w and not os.path.exists(os.path.join(here, w))
            ]
            unstarted = self.start is None and (
                status in (126, 127) or any(w in stderr for w in absent) or "SyntaxError" in line
            )
        else:
            unstarted = fresh and process.has_read_nothing()
        if unstarted:
            said = f": {line[:300].rstrip('.')}" if line else ""
            return InputError(
                f"cannot start the port: it {fate(status)} without reading a case{said}."
            )
        when = "" if self.options.once else " before it answered"
        reason = f"The port {fate(status)}{when}."
        if not status:
            reason += f" It must stay alive for the next request, or be run with {keyword('once')}."
        return Misbehaviour("crash", reason, cause=crash_cause(status, stderr))

    def _hang(self, process: Process, busy: bool) -> Misbehaviour:
        within, self._waited_in_vain = f"within {self.options.timeout:g} s", self.start is None
        if process.has_unread_input() and not busy:
            reason = f"The port did not read its request {within}."
            if process.has_read_nothing():
                reason += f" If it is only slow to start, raise {keyword('start_up')}."
            return Misbehaviour("not-reading", reason)
        hint = (
            f" If it is only slow, raise {keyword('timeout')}, or state a smaller "
            f"{keyword('max_items')} or {keyword('max_abs')}."
        )
        if self.start is None and not busy and not self.options.once:
            process.end_input()  # This shows whether it is holding a reply back.
            process.listen_until(lambda: process.silent, 2)
            hint = _UNFLUSHED if process.output else hint
        return Misbehaviour("timeout", f"The port gave no answer {within}.{hint}")
