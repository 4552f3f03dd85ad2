"""A port's own time, without the time that a busy machine makes it wait for a processor."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_TICK = 0.05
_LEAST_SHARE = 1 / 50  # Of the time on the wall, so that every wait ends.


def _family(pid: int) -> list[Any]:
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    return []


class Allowance:
    """Counts toward a timeout: all the time in which the port sleeps, and else its CPU time."""

    def __init__(self, pid: int) -> None:
        self._pid, self._looked, self._counted = pid, time.monotonic(), 0.0
        self._cpu: float | None = None
        self.busy = False
        """Whether the port was at work when last looked at."""

    def used(self) -> float:
        now = time.monotonic()
        if (passed := now - self._looked) >= _TICK:
            cpu, self.busy = self._look()
            spent = passed if self._cpu is None or not self.busy else min(passed, cpu - self._cpu)
            # After a long gap it is refpk that was held up or stopped, and the port with it.
            self._counted += min(max(spent, passed * _LEAST_SHARE), 4 * _TICK)
            self._looked, self._cpu = now, cpu
        return self._counted

    def _look(self) -> tuple[float, bool]:
        import psutil

        cpu, busy = 0.0, False
        for process in _family(self._pid):
            with suppress(psutil.Error):
                cpu += sum(process.cpu_times()[:4])
                threads = [t.id for t in process.threads()] if psutil.LINUX else [process.pid]
                busy = busy or any(psutil.Process(t).status() == "running" for t in threads)
        return cpu, busy


class Timing(NamedTuple):
    seconds: float
    cpu: float
    """How much of that the port's busiest thread was computing; 0 where the system does not say."""


class _Scheduled(NamedTuple):
    """The seconds that a thread has run, and has waited to run."""

    ran: float = 0
    waited: float = 0


def _longest_since(before: dict[str, _Scheduled], after: dict[str, _Scheduled]) -> _Scheduled:
    """Return the most that any thread has run, and the most that any has waited, in between."""
    pairs = [(before.get(thread, _Scheduled()), now) for thread, now in after.items()]
    return _Scheduled(
        max((now.ran - then.ran for then, now in pairs), default=0),
        max((now.waited - then.waited for then, now in pairs), default=0),
    )


def _schedule(pids: list[int]) -> dict[str, _Scheduled]:
    """Return the times of these processes' threads. Only Linux gives them."""
    threads = {}
    for pid in pids:
        with suppress(OSError):
            for thread in os.listdir(f"/proc/{pid}/task"):
                ran, waited, _ = Path(f"/proc/{pid}/task/{thread}/schedstat").read_text().split()
                threads[thread] = _Scheduled(int(ran) / 1e9, int(waited) / 1e9)
    return threads


class Stopwatch:
    """Times one request for a benchmark. With `born`, the port's whole life since then counts."""

    def __init__(self, pid: int, born: float | None = None) -> None:
        self._pids = [process.pid for process in _family(pid)] if born is None else [pid]
        self._port = _schedule(self._pids) if born is None else {}
        self._own = _schedule([os.getpid()])
        self._began = born or time.perf_counter()

    def stop(self) -> Timing:
        """Take off the time that the port, and we ourselves, spent waiting for a processor."""
        wall = time.perf_counter() - self._began
        port = _longest_since(self._port, _schedule(self._pids))
        own = _longest_since(self._own, _schedule([os.getpid()]))
        without_waits = wall - port.waited - own.waited
        seconds = max(without_waits, port.ran, wall * _LEAST_SHARE)
        return Timing(min(wall, seconds), min(wall, port.ran))
