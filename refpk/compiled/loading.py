"""When the compiled code is loaded: once interpreted work has cost more than loading does.

No job waits for the compiler. If the code is not built yet, that is done in the background, and a
job that is still running then takes it up.
"""

import os
import subprocess
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from refpk.compiled import background, cache
from refpk.limits import MIB, announce, checkpoint, memory_left, seconds_left

# Work is counted in states of the interpreted code, which visits up to two million a second.
# On hard classes, such as spanner, the same count takes up to ten times as long.
WORK_THAT_REPAYS = 600_000
_SLOW_WORK = 8_000_000
_WORK_BETWEEN_LOOKS = 200_000
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 2, 120
_MEMORY_TO_LOAD = 512 * MIB
_INSTALL = "the fast extra would help: install refpk[fast], or run pip install numba"
_COMPILE = "the fast extra could not be used; python -m refpk.compiled compiles it"


@dataclass
class _State:
    """What this process has done so far."""

    entries: cache.Entries | None = None
    work: int = 0
    next_look: int = 0
    """The work after which to look at the cache again."""
    place: Path | None = None
    useless_build: int | None = None
    """When the cache was built that turned out to be outdated or damaged."""
    has_compiled: bool = False
    compiler: subprocess.Popen[bytes] | None = None
    has_advised: bool = False


state = _State()
_may_compile = ContextVar("may_compile", default=True)


def loaded(work: int = 0, expected: int = 0) -> cache.Entries | None:
    """Return the code if it is there, or if loading it now pays and takes no compiling.

    `work` is what the interpreted code is doing, and `expected` a forecast of the job's rest.
    """
    if state.entries is None and (work or expected):
        state.work += work
        if max(state.work, expected) > WORK_THAT_REPAYS and state.work >= state.next_look:
            state.next_look = state.work + _WORK_BETWEEN_LOOKS
            _look()
        if state.entries is None and state.work > _SLOW_WORK and not state.has_advised:
            _advise()
    return state.entries


def _look() -> None:
    if seconds_left() < _SECONDS_TO_LOAD or memory_left() < _MEMORY_TO_LOAD:
        return
    if load_if_built() is None and _is_due_to_compile():
        state.has_compiled = True
        state.compiler = background.start()


def _advise() -> None:
    state.has_advised = True
    if _is_disabled() or (state.compiler and state.compiler.poll() is None):
        return
    with suppress(OSError):
        if _place() and background.is_running():
            return
    advice = _COMPILE if _place() else _INSTALL
    if _place() and memory_left() < _MEMORY_TO_LOAD:
        advice = f"that is loaded only if the memory limit leaves {_MEMORY_TO_LOAD // MIB} MiB"
    warnings.warn(f"this is slow without compiled code; {advice}.", stacklevel=3)


def _is_disabled() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def _place() -> Path | None:
    """Return the cache's folder, or None if numba is absent, broken or switched off."""
    if state.place is None and not _is_disabled():
        with suppress(ImportError, OSError, RuntimeError, ValueError):
            state.place = cache.folder() if find_spec("numba") else None
    return state.place


def _is_due_to_compile() -> bool:
    allowed = _may_compile.get() and seconds_left() >= _SECONDS_TO_COMPILE
    return allowed and not state.has_compiled and _place() is not None


def load_if_built() -> cache.Entries | None:
    """Load the code now if the cache has it."""
    if state.entries is None and (place := _place()):
        built = cache.built_at(place)
        if built not in (None, state.useless_build):
            state.entries = cache.read()
            state.useless_build = built
    return state.entries


def load() -> cache.Entries | None:
    """Load the code now, and wait for the compiler if need be: for tests of that very code."""
    if load_if_built() is None and _is_due_to_compile():
        state.has_compiled = True
        with suppress(OSError), background.during_block(yielding=False) as process:
            while (process and process.poll() is None) or background.is_running():
                checkpoint()
                announce("compiling the fast extra")
                time.sleep(0.1)
    return load_if_built()


@contextmanager
def compiling_meanwhile() -> Iterator[None]:
    """Build the cache while the block runs, if there is none; but leave no process behind."""
    place = _place()
    if place and cache.built_at(place) is None and _is_due_to_compile():
        with background.during_block():
            yield
    else:
        yield


@contextmanager
def never_compiling() -> Iterator[None]:
    """Let the block use the cache but not build it, as suits one of many workers."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)
