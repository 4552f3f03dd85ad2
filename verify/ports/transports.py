"""The two ways in which a request reaches a port: as a line, or as the input of a new process."""

import math
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import MIB, announce
from verify.ports.causes import crash_cause, error_line, fate
from verify.ports.clocks import Allowance, Stopwatch, Timing
from verify.ports.options import PortOptions
from verify.ports.outcome import Misbehaviour
from verify.ports.process import Process

START_UP = 30
"""The seconds that a port may take to start, beyond the timeout of its first request."""
_FLOOD, _LONGEST_REPLY = 64 * MIB, 256 * MIB
_STARTS_VARY = 2
_UNSEEN = 0.1  # The seconds that may pass between our last look at the port and its reply.
_UNFLUSHED = (
    "Its output came once its input was closed: it must read a line at a time, end each reply"
    " with a newline, and flush its output."
)


class OutOfTime(Exception):
    """Our own time ran out while the port still had some. That is not its fault."""


class Beyond(Exception):
    """The case is beyond what we can ask or take in, which is no fault of the port's."""


class Terms(NamedTuple):
    """A case's number of items, the seconds that it may take, and the terms of `Port.judge`."""

    size: int
    allowed: float
    patience: float
    within: float | None


class Transport:
    """Runs the port's process, waits for its replies, and learns how long it takes to start."""

    def __init__(self, options: PortOptions, start: float | None, timed: bool) -> None:
        self.options, self._timed = options, timed
        self.start = start
        """The seconds in which the port is known to start and answer, once it has done so."""
        self.seconds = self.net_seconds = 0.0
        """What the last request took, roughly: in all, and as the port's own work on the case."""
        self._counted = 0.0
        self.timing = Timing(0, 0)
        self.process: Process | None = None
        self.trace_file: Path | None = None
        self._resources = ExitStack()
        self._waited_in_vain = False

    def close(self) -> None:
        self.process = None
        self._resources.close()

    def _temporary(self, name: str) -> Path:
        """Return the path of a file that lasts as long as the process."""
        return Path(self._resources.enter_context(tempfile.TemporaryDirectory()), name)

    def _started(self, command: tuple[str, ...]) -> Process:
        self.process = Process(command, self.options.folder)
        self._resources.callback(self.process.close)
        return self.process

    @contextmanager
    def _timing(self, pid: int, born: float | None = None) -> Iterator[None]:
        watch, began = Stopwatch(pid, born) if self._timed else None, time.monotonic()
        self._counted = 0
        yield
        if watch:
            self.timing = watch.stop()
        self.seconds = time.monotonic() - began
        self.net_seconds = min(self.seconds, self._counted + _UNSEEN)

    def _waiting(
        self, process: Process, done: Callable[[], bool], terms: Terms
    ) -> Iterator[Allowance]:
        """Listen until `done` or until the process has ended, and keep yielding its clock."""
        allowance, deadline = Allowance(process.pid), time.monotonic() + terms.patience
        while not done():
            has_ended, heard = process.status() is not None, process.listen(0.02)
            _refuse_flood(process, terms.size)
            if done() or (has_ended and (not heard or allowance.used() > terms.allowed)):
                return
            if time.monotonic() > deadline:
                self.close()
                raise OutOfTime("The time ended while the port was working on a case.")
            self._counted = allowance.used()
            yield allowance

    def _time_to_start(self, expected: float) -> float:
        """Return the seconds that a new process gets beyond the timeout of its first request."""
        start_up = self.options.start_up or START_UP
        if self.start is None and not self._waited_in_vain:
            announce("waiting for the port's first reply")
            return start_up
        return min(start_up, expected)

    def _usual_start(self) -> float:
        return 2 + 3 * (self.start or 0)

    def _overdue(self, process: Process, busy: bool, terms: Terms) -> Exception:
        if terms.within is not None:
            return Beyond(f"The port needed more than {terms.within:g} s.")
        within, self._waited_in_vain = f"within {self.options.timeout:g} s", self.start is None
        if process.has_unread_input() and not busy:
            reason = f"The port did not read its request {within}."
            if process.has_read_nothing():
                reason += f" If it is only slow to start, raise {keyword('start_up')}."
            return Misbehaviour("not-reading", reason)
        hint = self._hint(process, busy)
        return Misbehaviour("timeout", f"The port gave no answer {within}. {hint}")

    def _hint(self, process: Process, busy: bool) -> str:
        smaller = f"{keyword('max_items')} or {keyword('max_abs')}"
        return f"If it is only slow, raise {keyword('timeout')}, or state a smaller {smaller}."


class LineByLine(Transport):
    """One process stays alive, and answers each line with a line."""

    _loading: float | None = None
    """The least time that a new process has taken from reading a request to its reply."""

    @property
    def is_warm(self) -> bool:
        return self.process is not None

    def exchange(self, request: bytes, terms: Terms) -> tuple[bytes, str]:
        is_new = self.process is None
        if is_new and self.options.writes_trace:
            self.trace_file = self._temporary("trace.json")
        elif self.trace_file is not None and self.trace_file.is_file():
            self.trace_file.unlink(missing_ok=True)  # It is the last case's.
        command = self.options.command_tracing_to(str(self.trace_file))
        process = self.process or self._started(command)
        process.send(request)
        with self._timing(process.pid):
            read_at = self._await_line(process, is_new, terms)
        if not process.has_line:
            raise self._ended(process, is_new)
        if is_new:
            loading = 0 if read_at is None else max(0, self.seconds - read_at)
            self._loading = loading if self._loading is None else min(self._loading, loading)
            self.start = self.start or self.seconds
        return process.take_line(), process.stderr

    def _await_line(self, process: Process, is_new: bool, terms: Terms) -> float | None:
        """Return how much time had counted when a new process was seen to have read its request."""
        read_at = None
        for allowance in self._waiting(process, lambda: process.has_line, terms):
            used, due = allowance.used(), terms.allowed
            if is_new:
                if read_at is None and not process.has_read_nothing():
                    read_at = used
                due += self._time_to_start(self._expected_start(read_at))
            if process.input_closed and used > min(due, 2):
                raise Misbehaviour("not-reading", "The port closed its standard input.")
            if used > due:
                raise self._overdue(process, allowance.busy, terms)
        return read_at

    def _expected_start(self, read_at: float | None) -> float:
        """Having read the request, it has started, unless it is known to load its code then."""
        if read_at is None:
            return self._usual_start() if self._waited_in_vain else math.inf
        loading = (self.start or 0) if self._loading is None else self._loading
        return read_at + _STARTS_VARY * loading

    def _ended(self, process: Process, is_new: bool) -> Exception:
        status = process.status() or 0
        if is_new and process.has_read_nothing():
            return _unstarted(status, process.stderr)
        reason = f"The port {fate(status)} before it answered."
        if self.start is None and not process.output:
            other = "text" if self.options.wire == "json" else "json"
            what = "bare numbers" if other == "text" else "JSON"
            reason += f" If it reads {what}, use {keyword('wire', other)}."
        elif not status:
            way_out = f", or be run with {keyword('once')}" if self.options.domain.ordinary else ""
            reason += f" It must stay alive for the next request{way_out}."
        return Misbehaviour("crash", reason, cause=crash_cause(status, process.stderr))

    def _hint(self, process: Process, busy: bool) -> str:
        if self.start is None and not busy:
            process.end_input()  # This shows whether it is holding a reply back.
            process.listen_until(lambda: process.silent, 2)
            if process.output:
                return _UNFLUSHED
        return super()._hint(process, busy)


class OncePerCase(Transport):
    """Each case gets a new process, which prints its reply and ends with the status 0."""

    @property
    def is_warm(self) -> bool:
        return self.start is not None

    def exchange(self, request: bytes, terms: Terms) -> tuple[bytes, str]:
        command = self.options.command
        if self.options.reads_file:
            file = self._temporary("instance.txt")
            file.write_bytes(request)
            command, request = tuple(word.replace("{}", str(file)) for word in command), b""
        process = self._started(command)
        process.send(request, last=True)
        with self._timing(process.pid, process.born):
            self._await(process, lambda: process.silent, terms)
        self._await(process, lambda: process.status() == 0, terms)
        if status := process.status():
            raise self._ended(status, process.stderr)
        self.start = self.start or self.seconds
        self.net_seconds -= self.start
        process.keeps_writing()
        self.close()
        return bytes(process.output), process.stderr

    def _await(self, process: Process, done: Callable[[], bool], terms: Terms) -> None:
        for allowance in self._waiting(process, done, terms):
            if allowance.used() > terms.allowed + self._time_to_start(self._usual_start()):
                raise self._overdue(process, allowance.busy, terms)

    def _ended(self, status: int, stderr: str) -> Exception:
        files = [word for word in self.options.command[1:] if "." in word and word in stderr]
        lacks_file = any(not os.path.exists(Path(self.options.folder or "", f)) for f in files)
        is_broken = status in (126, 127) or lacks_file or "SyntaxError" in _last_words(stderr)
        if self.start is None and is_broken:
            return _unstarted(status, stderr)
        return Misbehaviour("crash", f"The port {fate(status)}.", cause=crash_cause(status, stderr))


def _refuse_flood(process: Process, size: int) -> None:
    """A reply may list about size² items. Beyond that, and far beyond any log, it is a flood."""
    longest = 8 * size * size
    if process.received > max(_FLOOD, min(longest, _LONGEST_REPLY)):
        if longest > _LONGEST_REPLY:
            raise Beyond(f"The reply is over {_LONGEST_REPLY // MIB} MiB, our limit.")
        raise Misbehaviour("flood", f"The port wrote {process.received // MIB} MiB with no reply.")


def _last_words(stderr: str) -> str:
    return error_line(stderr) or stderr.rpartition("\n")[2]


def _unstarted(status: int, stderr: str) -> InputError:
    """A port that ends without looking at its first request cannot have failed on it."""
    said = f": {line[:300].rstrip('.')}" if (line := _last_words(stderr)) else ""
    return InputError(f"cannot start the port: it {fate(status)} without reading a case{said}.")
