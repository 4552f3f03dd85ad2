"""When the compiled code is loaded: once plain work has cost about as much as loading does."""

import importlib
import subprocess
import sys
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from refpk.compiled import cache
from refpk.limits import MIB, announce, checkpoint, memory_left, seconds_left

# Work is counted in states of the plain path, which visits about two million a second.
WORK_THAT_REPAYS = 600_000
_SLOW_WORK = 4_000_000
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 2, 120
_MEMORY_TO_LOAD = 512 * MIB


@dataclass
class _State:
    """What this process has done so far."""

    entries: cache.Entries | None = None
    work: int = 0
    tried: bool = False
    hopeless: bool = False
    """The last try failed, and not for lack of time."""
    advice: str = ""
    """What would speed things up. It is said once, when the work has become slow."""


state = _State()


def loaded(plain_work: int = 0) -> cache.Entries | None:
    """Count work that the plain path does or is about to do, and return the code if it is there."""
    if state.entries is None and plain_work:
        state.work += plain_work
        if state.work > WORK_THAT_REPAYS and not state.tried:
            if seconds_left() > _SECONDS_TO_LOAD and memory_left() > _MEMORY_TO_LOAD:
                load()
        elif state.work > _SLOW_WORK and state.advice:
            advice, state.advice = state.advice, ""
            warnings.warn(f"this is slow in plain Python; {advice}.", stacklevel=2)
    return state.entries


def load() -> cache.Entries | None:
    """Load the code now, and compile it first if need be. None leaves all to the plain path."""
    if state.entries is None and not state.hopeless:
        state.entries = _attempt()
        state.tried, state.hopeless = True, seconds_left() >= _SECONDS_TO_COMPILE
    return state.entries


def _attempt() -> cache.Entries | None:
    try:
        if importlib.import_module("numba").config.DISABLE_JIT:
            return None
    except Exception:  # It is absent, or at odds with this numpy.
        state.advice = "the fast extra would help: install refpk[fast], or run pip install numba"
        return None
    state.advice = "the fast extra could not be used; python -m refpk.compiled compiles it"
    if (entries := cache.read()) or seconds_left() < _SECONDS_TO_COMPILE:
        return entries
    with suppress(OSError):
        _compile_elsewhere()
    return cache.read()


def _compile_elsewhere() -> None:
    """Compile in another process, so that the limits and Ctrl-C are heard meanwhile."""
    command, nowhere = [sys.executable, "-m", "refpk.compiled"], subprocess.DEVNULL
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdin=nowhere, stdout=nowhere, stderr=nowhere) as run:
        try:
            while run.poll() is None:
                checkpoint()
                announce("compiling the fast extra, which is needed only once")
                with suppress(subprocess.TimeoutExpired):
                    run.wait(0.05)
        finally:
            run.kill()
