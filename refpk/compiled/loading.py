"""When the compiled code is loaded: once interpreted work has cost more than loading does.

No job waits for the compiler. If the code is not built yet, a process of its own builds it, and a
job that is still running then takes it up.
"""

import os
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from refpk.compiled import cache
from refpk.limits import MIB, announce, checkpoint, memory_left, seconds_left

# Work is counted in states of the interpreted code, which visits up to two million a second.
# On hard classes, such as spanner, the same count takes up to ten times as long.
WORK_THAT_REPAYS = 600_000
IN_BACKGROUND = "in-background"
"""The argument with which `python -m refpk.compiled` gives way to all other work."""
_SLOW_WORK = 8_000_000
_WORK_BETWEEN_LOOKS = 200_000
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 2, 120
_MEMORY_TO_LOAD = 512 * MIB
_INSTALL = "the fast extra would help: install refpk[fast], or run pip install numba"
_COMPILE = "the fast extra could not be used; python -m refpk.compiled compiles it"
_COMPILING = "compiling the fast extra in the background. It can take over a minute, but only once"


@dataclass
class _State:
    """What this process has done so far."""

    entries: cache.Entries | None = None
    work: int = 0
    next_look: int = 0
    """The work after which to look at the cache again."""
    tried: dict[Path, int] = field(default_factory=dict)
    """The folders that lacked code, each with the time of its newest file."""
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
            is_affordable = seconds_left() >= _SECONDS_TO_LOAD and memory_left() >= _MEMORY_TO_LOAD
            if is_affordable and load_if_built() is None:
                _start_compiler(IN_BACKGROUND)
        if state.entries is None and state.work > _SLOW_WORK and not state.has_advised:
            _advise()
    return state.entries


def load_if_built() -> cache.Entries | None:
    """Load the code now if the cache has it."""
    if state.entries is None and _has_numba():
        for folder in cache.folders():
            written = cache.last_written(folder)
            if state.entries is None and written and written != state.tried.get(folder):
                state.entries, state.tried[folder] = cache.read(folder), written
    return state.entries


def load() -> cache.Entries | None:
    """Load the code now, and wait for the compiler if need be: for tests of that very code."""
    if load_if_built() is None and _may_start_compiler():
        with _ended_with_block(_start_compiler()):
            while _is_compiling():
                checkpoint()
                announce("compiling the fast extra")
                time.sleep(0.1)
    return load_if_built()


@contextmanager
def compiling_meanwhile() -> Iterator[None]:
    """Build the cache while the block runs, if it lacks code; but leave no process behind."""
    with _ended_with_block(None if load_if_built() else _start_compiler(IN_BACKGROUND)):
        yield


@contextmanager
def never_compiling() -> Iterator[None]:
    """Let the block use the cache but not build it, as suits one of many workers."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


def _is_switched_off() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def _has_numba() -> bool:
    return not _is_switched_off() and find_spec("numba") is not None


def _advise() -> None:
    state.has_advised = True
    if _is_switched_off() or (_has_numba() and _is_compiling()):
        return
    advice = _COMPILE if _has_numba() else _INSTALL
    if _has_numba() and memory_left() < _MEMORY_TO_LOAD:
        advice = f"that is loaded only if the memory limit leaves {_MEMORY_TO_LOAD // MIB} MiB"
    warnings.warn(f"this is slow without compiled code; {advice}.", stacklevel=3)


def _may_start_compiler() -> bool:
    is_allowed = _may_compile.get() and seconds_left() >= _SECONDS_TO_COMPILE
    return is_allowed and state.compiler is None and _has_numba()


def _is_compiling() -> bool:
    """Say whether our compiler, or that of another process, is at work on the cache."""
    if state.compiler and state.compiler.poll() is None:
        return True
    try:
        with cache.lock().acquire(blocking=False):
            return False
    except OSError as error:
        return isinstance(error, TimeoutError)


def _start_compiler(*arguments: str) -> subprocess.Popen[bytes] | None:
    """Start to compile, and say so, unless that is under way, forbidden or impossible.

    The process outlives ours if need be, or a user with only short jobs would never get the code.
    """
    if not _may_start_compiler() or _is_compiling():
        return None
    try:
        state.compiler = subprocess.Popen(
            [sys.executable, "-m", "refpk.compiled", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            cwd=Path(__file__).parents[2],
            env=os.environ | {"NUMBA_CACHE_DIR": str(cache.writable_folder().parent)},
        )
    except OSError:
        return None
    threading.Thread(target=state.compiler.wait, daemon=True).start()
    # This is no warning, which a program may have turned into an error.
    with suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(f"refpk: {_COMPILING}.\n")
    return state.compiler


@contextmanager
def _ended_with_block(compiler: subprocess.Popen[bytes] | None) -> Iterator[None]:
    """What a compiler has saved by the time that it is ended is kept for the next one."""
    try:
        yield
    finally:
        if compiler is not None:
            compiler.kill()
            compiler.wait()
