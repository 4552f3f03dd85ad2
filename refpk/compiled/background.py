"""Compiling in a process of its own, while the work goes on in the interpreted code."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec

from refpk.compiled import cache

MARK = "in-background"
"""The argument with which `python -m refpk.compiled` gives way to all other work."""


def is_running() -> bool:
    """Say whether any process is compiling for our cache. Raise OSError if none could."""
    try:
        with cache.workshop(wait=False):
            return False
    except cache.Busy:
        return True


def start(yielding: bool = True) -> subprocess.Popen[bytes] | None:
    """Start to compile, and say so, unless that is under way or impossible.

    The process outlives ours if need be, or a user with only short jobs would never get the code.
    """
    nowhere = subprocess.DEVNULL
    try:
        if find_spec("fcntl") is None or is_running():
            return None
        process = subprocess.Popen(
            [sys.executable, "-m", "refpk.compiled", *([MARK] if yielding else [])],
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
            start_new_session=True,
            **cache.surroundings(),
        )
    except (ImportError, OSError, ValueError):
        return None
    threading.Thread(target=process.wait, daemon=True).start()
    # This is no warning, which a program may have turned into an error.
    with suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(
            "refpk: compiling the fast extra in the background. It takes about half a minute, "
            "and is needed only once.\n"
        )
    return process


@contextmanager
def during_block(yielding: bool = True) -> Iterator[subprocess.Popen[bytes] | None]:
    """Compile while the block runs. What is not finished by then is ended and removed."""
    process = start(yielding)
    try:
        yield process
    finally:
        if process is not None and process.poll() is None:
            process.kill()
            process.wait()
            with suppress(OSError):
                is_running()  # Whoever has held the draft's folder removes it.
