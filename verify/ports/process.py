"""A port's process: bytes in, bytes out, and nothing left running afterwards."""

import importlib
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from refpk.errors import InputError
from verify.ports.causes import error_line

_STDERR_KEPT = 4000  # at its start, and again at its end
_CHUNK = 2**20
_POURING = 2**17
# The guard leads the port's process group, and ends it when our end of its pipe closes. That
# happens however we die, SIGKILL included. The port's own command never meets a shell.
_GUARD = ("/bin/sh", "-c", "read _; kill -s KILL 0")


def require_posix(purpose: str) -> None:
    """Say in one line that this system lacks what is needed, if it does."""
    try:
        if os.name == "posix":
            importlib.import_module("fcntl")
            importlib.import_module("termios")
            return
    except ImportError:
        pass
    raise InputError(f"{purpose} needs a POSIX system; on Windows, use WSL.")


def _bytes_waiting(descriptor: int) -> int:
    import fcntl
    import termios

    try:
        return int.from_bytes(fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)), sys.byteorder)
    except OSError:
        return 0


def _writer_sees_unread() -> bool:
    """Linux tells either end of a pipe how much is in it, but macOS only the reading end."""
    reader, writer = os.pipe()
    try:
        os.write(writer, b"?")
        return _bytes_waiting(writer) == 1
    finally:
        os.close(reader)
        os.close(writer)


class Process:
    """A running command."""

    def __init__(self, command: Sequence[str], folder: str | None = None) -> None:
        require_posix("running a port")
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        self._guard = subprocess.Popen(
            _GUARD, stdin=pipe, stdout=nowhere, stderr=nowhere, process_group=0
        )
        reader, self._in = os.pipe()
        self._input = open(self._in, "wb", buffering=0)  # noqa: SIM115
        # Holding the port's end hides that it has closed its input, so that is a last resort.
        self._reader = None if _writer_sees_unread() else os.dup(reader)
        self.born = time.perf_counter()
        try:
            self._child = subprocess.Popen(
                command,
                stdin=reader,
                stdout=pipe,
                stderr=pipe,
                process_group=self._guard.pid,
                cwd=folder,
            )
        except OSError as error:
            self._guard.communicate()
            self._close_input()
            split = " Give the command as separate words." if " " in command[0] else ""
            raise InputError(f"cannot start {command[0]!r}: {error.strerror}.{split}") from None
        finally:
            os.close(reader)
        self.pid = self._child.pid
        self._pipes = [stream for stream in (self._child.stdout, self._child.stderr) if stream]
        self._out, self._err = (stream.fileno() for stream in self._pipes)
        os.set_blocking(self._in, False)
        self._selector = selectors.DefaultSelector()
        for descriptor in (self._out, self._err):
            self._selector.register(descriptor, selectors.EVENT_READ)
        self.output, self._errors, self._error_line = bytearray(), b"", ""
        self._unsent, self._sent, self._last = memoryview(b""), 0, False
        self.received, self.has_line, self.input_closed = 0, False, False
        self._is_writing = self.silent = False
        """It is `silent` once its standard output is closed."""

    @property
    def stderr(self) -> str:
        """What the port has written to standard error on this request; of much, start and end."""
        if not self._errors:
            return ""
        text = self._errors.decode(errors="replace").strip()
        return text if error_line(text) else f"{self._error_line}\n{text}".strip()

    def send(self, request: bytes, last: bool = False) -> None:
        """Write a request; `listen` passes on any rest. After the `last`, the input ends."""
        if self._sent:
            self.listen(0)
            self._errors, self._error_line = b"", ""
        self._unsent = memoryview(bytes(self._unsent) + request)
        self._last, self.received = last, 0
        self._write()

    def _write(self) -> None:
        try:
            written = os.write(self._in, self._unsent)
            self._unsent, self._sent = self._unsent[written:], self._sent + written
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent, self.input_closed = self._unsent[:0], True
        if self._unsent and not self._is_writing:
            self._selector.register(self._in, selectors.EVENT_WRITE)
        elif self._is_writing and not self._unsent:
            self._selector.unregister(self._in)
        self._is_writing = bool(self._unsent)
        if self._last and not self._unsent:
            self.end_input()

    def listen(self, seconds: float) -> bool:
        """Pass on what is queued, take in what the port writes, and say whether it wrote."""
        heard = False
        for key, _ in self._selector.select(min(seconds, 0.001) if self.silent else seconds):
            if key.fd == self._in:
                self._write()
            elif not (data := os.read(key.fd, _CHUNK)):
                heard, self.silent = True, self.silent or key.fd == self._out
                self._selector.unregister(key.fd)
            elif key.fd == self._err:
                heard, self._errors = True, self._errors + data
                if len(self._errors) > 2 * _STDERR_KEPT + 5:
                    text = self._errors.decode(errors="replace")
                    self._error_line = error_line(text)[:_STDERR_KEPT] or self._error_line
                    ends = self._errors[:_STDERR_KEPT], self._errors[-_STDERR_KEPT:]
                    self._errors = "\n…\n".encode().join(ends)
            else:
                heard, self.received = True, self.received + len(data)
                data = data if self.output else data.lstrip()
                self.output += data
                self.has_line = self.has_line or b"\n" in data
        return heard

    def take_line(self) -> bytes:
        line, _, rest = self.output.partition(b"\n")
        self.output = rest.lstrip()
        self.has_line = b"\n" in self.output
        return bytes(line)

    def status(self) -> int | None:
        """Return the exit status, negative for a signal, or None while it runs."""
        return self._child.poll()

    def _unread(self) -> int:
        if self._input.closed:
            return 0
        return _bytes_waiting(self._in if self._reader is None else self._reader)

    def _close_input(self) -> None:
        self._input.close()
        if self._reader is not None:
            os.close(self._reader)
            self._reader = None

    def has_unread_input(self) -> bool:
        return bool(self._unread())

    def has_read_nothing(self) -> bool:
        return self._unread() == self._sent

    def end_input(self) -> None:
        if self._is_writing:
            self._selector.unregister(self._in)
        self._is_writing = False
        self._input.close()

    def listen_until(self, done: Callable[[], object], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not done():
            self.listen(0.01)

    def keeps_writing(self) -> bool:
        """Listen a little longer, for its last words too, and say whether output pours on."""
        deadline, before = time.monotonic() + 2, self.received
        while time.monotonic() < deadline and self._selector.get_map() and self.listen(0.05):
            if self.received - before > _POURING:
                return True
        return False

    def close(self) -> None:
        """End the port and all that it started, in its process group or out of it."""
        import psutil

        strays = []
        if self._child.poll() is None:
            with suppress(psutil.Error):
                strays = psutil.Process(self._child.pid).children(recursive=True)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._child.kill()
        for stray in strays:
            with suppress(psutil.Error):
                stray.kill()
        self._selector.close()
        for stream in self._pipes:
            stream.close()
        self._close_input()
        self._child.wait()
        self._guard.communicate()
