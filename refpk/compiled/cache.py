"""The compiled code on disk: numba's own cache, in a folder named by the hash of our sources.

numba notices a change only in the file of the function that it has cached, and not in those of
the functions that this one calls. The folder's name makes up for that.
"""

import hashlib
import os
import pickle
import shutil
import tempfile
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple


class Entries(NamedTuple):
    """The compiled functions that Python calls."""

    solve: Any
    dichotomy: Any
    sweep: Any
    divide: Any
    listing: Any
    halves: Any


_SIGNATURES = Entries(
    "(int64[:, ::1], int64[::1], int64[::1], uint8[::1], int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64, int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64[::1], int64[::1])",
    "(int64[:, ::1], int64[:, ::1], int64[::1])",
    "(int64[:, ::1], int64[::1], int64[:, ::1], int64[:, ::1], int64[::1])",
    "(int64[:, ::1], int64[::1], int64[:, ::1], int64[:, ::1], int64[:, ::1], int64[::1])",
)


def folders() -> list[Path]:
    """Return where the cache may be: under NUMBA_CACHE_DIR, or else the package or the user's home.

    This does not import numba, which takes as long as many a whole job.
    """
    here = Path(__file__).resolve().parent
    sources = b"".join(file.read_bytes() for file in sorted(here.glob("*.py")))
    name = f"refpk-{hashlib.sha256(sources).hexdigest()[:16]}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, name).absolute()]
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [here / "__pycache__" / name, Path(users, name).absolute()]


def writable_folder() -> Path:
    """Return the folder in which this user builds the cache. Raise OSError if there is none."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    raise OSError(f"{folder} cannot be written; name another place in NUMBA_CACHE_DIR")


def lock() -> Any:
    """Return the lock that a process holds while it compiles."""
    from filelock import FileLock

    return FileLock(writable_folder() / "lock")


def last_written(folder: Path) -> int | None:
    """Return when numba last saved code in the folder, or None if it has saved none."""
    try:
        return max((file.stat().st_mtime_ns for file in folder.glob("*/*.nbc")), default=None)
    except OSError:
        return None


def _entries(folder: Path, may_compile: bool) -> Entries:
    import numba
    from numba.core import event

    from refpk.compiled import dichotomy, halves, listing, runs, search, zones

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, event: object) -> None:
            raise LookupError("the cache lacks this code")

        def on_end(self, event: object) -> None:
            pass

    entries = Entries(
        search.solve, dichotomy.dichotomy, runs.sweep, zones.divide, listing.listing, halves.halves
    )
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        for entry in entries:
            entry.enable_caching()
    finally:
        numba.config.CACHE_DIR = before
    with nullcontext() if may_compile else event.install_listener("numba:compile", Refusal()):
        for entry, signature in zip(entries, _SIGNATURES):
            try:
                entry.compile(signature)
            except (EOFError, pickle.UnpicklingError):
                entry.recompile()  # This discards the damaged file.
                entry.compile(signature)
    for entry in entries:  # Not sooner, or a cache that fails halfway would bar the next one.
        entry.disable_compile()
    return entries


def read(folder: Path) -> Entries | None:
    """Load the code, or return None if the folder lacks some of it. This never compiles."""
    try:
        if os.access(folder, os.W_OK):
            return _entries(folder, may_compile=False)
        with tempfile.TemporaryDirectory() as copy:  # numba reads only where it could write.
            for file in folder.glob("*/*.nb[ic]"):
                Path(copy, file.parent.name).mkdir(exist_ok=True)
                shutil.copyfile(file, Path(copy, file.parent.name, file.name))
            return _entries(Path(copy), may_compile=False)
    except Exception:  # Whatever went wrong, the interpreted code gives the same result.
        return None


def build() -> Path:
    """Return a folder that holds all the code, after compiling what is lacking."""
    for folder in folders():
        if last_written(folder) and read(folder):
            return folder
    with lock():
        _entries(folder := writable_folder(), may_compile=True)
    return folder
