"""Holds a command to its limits from outside, wherever the time or the memory goes.

`refpk.limits` stops our own loops, but cannot break into a stalled read or one long call of a
library. So the work goes on in a child process, and the parent only watches it.
"""

import os
import select
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from refpk.limits import MIB, out_of_memory, out_of_time

may_fork = False
"""Set by `main`. A program that calls `run` must not be split in two."""

# The margins leave the first word to `refpk.limits`, which can say what is still open.
_SPARE_SECONDS = 0.4
_SPARE_BYTES = 8 * MIB
_LOOK_EVERY = 0.005


@contextmanager
def enforced(
    seconds: float | None, mebibytes: float | None, give_up: Callable[[str], NoReturn]
) -> Iterator[None]:
    """Run the block, or else call `give_up` with the limit that it has overrun."""
    if not (may_fork and hasattr(os, "fork") and (seconds or mebibytes)):
        yield
        return
    (watched, working), (orphaned, alive) = os.pipe(), os.pipe()
    # Ctrl-C reaches both processes and `kill` only the parent, which passes either on once.
    heard = signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGUSR1, signal.default_int_handler)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it is ignored, no exit status comes back.
    if child := os.fork():
        os.close(working)
        if heard != signal.SIG_IGN:
            signal.signal(signal.SIGINT, lambda *_: os.kill(child, signal.SIGUSR1))
        if cause := _overrun(child, watched, seconds, mebibytes):
            os.kill(child, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if cause or status == -signal.SIGKILL:
            give_up(cause or "the system ended the work, perhaps for want of memory")
        os._exit(status if status >= 0 else 128 - status)
    os.close(alive)
    threading.Thread(target=_end_with_parent, args=(orphaned,), daemon=True).start()
    try:
        yield
    finally:
        os.close(working)


def _end_with_parent(orphaned: int) -> None:
    os.read(orphaned, 1)
    os._exit(1)


def _overrun(child: int, watched: int, seconds: float | None, mebibytes: float | None) -> str:
    """Wait until the child has left the block, or name the limit that it has passed."""
    began = time.monotonic()
    import psutil

    baseline = psutil.Process().memory_info().rss
    while not select.select([watched], [], [], _LOOK_EVERY)[0]:
        if seconds and time.monotonic() - began > seconds + _SPARE_SECONDS:
            return out_of_time(seconds)
        with suppress(psutil.Error):
            grown = psutil.Process(child).memory_info().rss - baseline
            if mebibytes and grown > mebibytes * MIB + _SPARE_BYTES:
                return out_of_memory(int(mebibytes * MIB))
    return ""
