"""Time and memory limits, and progress.

A caller opens `limited`; every long loop below it calls `checkpoint`, and `reserve` before a
large allocation. The limits travel in a context variable so that solvers read like the paper.
"""

import gc
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeVar

from refpk.errors import InputError, LimitError, cause_of

MIB = 2**20
DEFAULT_MEMORY = 2048 * MIB
_LOOK_EVERY = 0.01  # seconds between two readings of the process's size
_LAST_SECONDS, _LAST_BYTES = 0.5, 16 * MIB
_STRIDE = 2048
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_T = TypeVar("_T")


def out_of_time(seconds: float) -> str:
    return f"the time limit of {seconds:g} s was reached"


def out_of_memory(size: int | None = None) -> str:
    budget = _budget.get()
    size = size or (budget and budget.memory) or _default_memory()
    return f"the memory limit of {size // MIB} MiB was reached"


@dataclass
class _Budget:
    seconds: float
    deadline: float
    memory: int | None
    next_look: float
    baseline: int | None = None
    outer: "_Budget | None" = None
    """An enclosing block's budget, if its memory limit is stated. A default one gives way."""
    is_stated: bool = False
    spare: int = 0
    """The bytes that are granted beyond the limit."""

    def room(self) -> int:
        import psutil

        resident = psutil.Process().memory_info().rss
        if self.baseline is None:
            self.baseline = resident
        if self.memory is None:
            self.memory = _default_memory()
        own = self.memory + self.spare - (resident - self.baseline)
        return own if self.outer is None else min(own, self.outer.room())

    def require(self, size: int) -> None:
        if size > self.room():
            if self.outer is not None:
                self.outer.require(size)
            raise LimitError(out_of_memory(self.memory))


_budget: ContextVar[_Budget | None] = ContextVar("budget", default=None)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@cache
def _default_memory() -> int:
    """Stay well inside what the machine, a container and `ulimit -v` leave us."""
    import psutil

    ceilings = [psutil.virtual_memory().available]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # The word "max" stands for no limit.
            ceilings.append(int(Path(file).read_text()))
    with suppress(ImportError):
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
        if allowed != resource.RLIM_INFINITY:
            ceilings.append(allowed - psutil.Process().memory_info().vms)
    return min(DEFAULT_MEMORY, min(ceilings) // 2)


def positive(value: float | None, name: str) -> None:
    """Refuse a limit that is given but is not a positive number."""
    if value is not None and not (isinstance(value, int | float) and 0 < value < 10**15):
        raise InputError(f"{name} is {value!r}; it must be a positive number.")


@contextmanager
def limited(seconds: float | None = None, mebibytes: float | None = None) -> Iterator[None]:
    """Bound the time and the added memory of the block. The limits of outer blocks go on."""
    positive(seconds, "the time limit")
    positive(mebibytes, "the memory limit")
    budget = outer = _budget.get()
    if outer is None or seconds or mebibytes:
        now, allowed = time.monotonic(), seconds or math.inf
        memory = int(mebibytes * MIB) if mebibytes else None
        budget = _Budget(allowed, now + allowed, memory, now + _LOOK_EVERY)
        if outer is not None:
            if outer.deadline < budget.deadline:
                budget.seconds, budget.deadline = outer.seconds, outer.deadline
            budget.memory = memory or outer.memory
            budget.outer = outer if outer.is_stated else None
        budget.is_stated = bool(mebibytes or budget.outer)
    token = _budget.set(budget)
    try:
        yield
    except MemoryError as error:
        raise LimitError(cause_of(error)) from None
    finally:
        _budget.reset(token)


@contextmanager
def last_words() -> Iterator[None]:
    """Leave the block enough for a short report, even if the work has used up the limits."""
    if (budget := _budget.get()) is not None:
        budget.deadline = max(budget.deadline, time.monotonic() + _LAST_SECONDS)
        if budget.baseline is not None:
            budget.spare += max(0, _LAST_BYTES - budget.room())
    try:
        yield
    except LimitError as error:
        raise LimitError(f"{error} while the result was being printed") from None


def checkpoint() -> None:
    """Raise LimitError if time or memory has run out."""
    budget = _budget.get()
    if budget is not None and (now := time.monotonic()) > budget.next_look:
        if now > budget.deadline:
            raise LimitError(out_of_time(budget.seconds))
        budget.require(0)
        budget.next_look = now + _LOOK_EVERY


def reserve(size: int) -> None:
    """Raise LimitError unless `size` more bytes fit."""
    checkpoint()
    if size > MIB and (budget := _budget.get()) is not None:
        budget.require(size)


def memory_left() -> int:
    """Return the bytes that may still be taken."""
    budget = _budget.get()
    return _default_memory() if budget is None else budget.room()


def seconds_left() -> float:
    """Return the time until the deadline."""
    budget = _budget.get()
    return math.inf if budget is None else budget.deadline - time.monotonic()


def share_of_time(share: float) -> float | None:
    """Return a time limit that is so much of the time left, or None if there is no deadline."""
    return max(1e-6, share * seconds_left()) if seconds_left() < math.inf else None


def paced(values: Sequence[_T]) -> Iterable[_T]:
    """Go through a sequence, with checkpoints on the way if it is long."""

    def strides() -> Iterator[_T]:
        for start in range(0, len(values), _STRIDE):
            checkpoint()
            yield from values[start : start + _STRIDE]

    return values if len(values) <= _STRIDE else strides()


@contextmanager
def in_bulk() -> Iterator[None]:
    """Pause the cycle collector, which would scan millions of new objects over and over."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def watched(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the block's progress to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(line: str) -> None:
    """Show a line to whoever watches."""
    if (listener := _listener.get()) is not None:
        listener(line)


def progress(what: str, done: int, total: int | None = None) -> None:
    """Tell whoever watches how far a loop has come. It is also a checkpoint."""
    checkpoint()
    if _listener.get() is not None:
        share = f" of {total:,} ({100 * done // total}%)" if total else ""
        announce(f"{what}: {done:,}{share}")
