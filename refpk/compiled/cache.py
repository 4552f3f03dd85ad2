"""The compiled code on disk. It is built in a process of its own, and checked before it is run."""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple

_SEAL = "sha256"
_SPACE_NEEDED = 2**21


class Busy(Exception):
    """Another process is compiling for the same cache."""


class Entries(NamedTuple):
    """The compiled functions that Python calls."""

    solve: Any
    dichotomy: Any
    sweep: Any
    divide: Any
    listing: Any


_SIGNATURES = Entries(
    "(int64[:, ::1], int64[::1], int64[::1], uint8[::1], int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64, int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64[::1], int64[::1])",
    "(int64[:, ::1], int64[:, ::1], int64[::1])",
    "(int64[:, ::1], int64[::1], int64[:, ::1], int64[:, ::1], int64[::1])",
)


def folder() -> Path:
    """Return the cache's place: under NUMBA_CACHE_DIR, the package, or the user's own cache.

    Machines that share an install get a place for each kind of processor. This does not import
    numba, which takes as long as many a whole job.
    """
    from importlib.metadata import version

    here = Path(__file__).resolve().parent
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        root = Path(chosen).absolute()
    elif os.access(here, os.W_OK):
        root = here / "__pycache__"
    else:
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    owner = f"{here} {sys.version} {version('numba')} {_processor()}".encode(errors="replace")
    return root / f"refpk-{hashlib.sha256(owner).hexdigest()[:16]}"


def _processor() -> str:
    """Name all that numba's choice of machine instructions depends on."""
    from llvmlite import binding

    parts = [platform.machine(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # Not every platform lists them.
        parts.append(binding.get_host_cpu_features().flatten())
    settings = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")
    return " ".join(parts + [os.environ.get(name, "-") for name in settings])


def built_at(place: Path) -> int | None:
    """Return when the cache was built, or None if there is none."""
    try:
        return (place / _SEAL).stat().st_mtime_ns
    except OSError:
        return None


def _seal(place: Path) -> str:
    """Digest the sources and the machine code: numba notices neither damage nor every edit."""
    files = [*sorted(Path(__file__).parent.glob("*.py")), *sorted(place.rglob("*.nb[ic]"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _entries(place: Path, may_compile: bool) -> Entries:
    import numba
    from numba.core import event

    from refpk.compiled import dichotomy, listing, runs, search, zones

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, event: object) -> None:
            raise LookupError("the cache lacks this code")

        def on_end(self, event: object) -> None:
            pass

    entries = Entries(search.solve, dichotomy.dichotomy, runs.sweep, zones.divide, listing.listing)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(place)
    try:
        for entry in entries:
            entry.enable_caching()
    finally:
        numba.config.CACHE_DIR = before
    with nullcontext() if may_compile else event.install_listener("numba:compile", Refusal()):
        for entry, signature in zip(entries, _SIGNATURES):
            entry.compile(signature)
    for entry in entries:  # Not sooner, or a cache that fails halfway would bar the next one.
        entry.disable_compile()
    return entries


def read() -> Entries | None:
    """Load the code, or return None if it is absent, outdated or damaged. This never compiles."""
    try:
        place = folder()
        return _entries(place, False) if (place / _SEAL).read_text() == _seal(place) else None
    except Exception:  # Whatever went wrong, the interpreted code gives the same result.
        return None


def is_usable() -> bool:
    """Say whether `read` would succeed, and load nothing into this process.

    numba does not save code that it has loaded. So after a `read` that fails halfway, as it does on
    a touched source file with numba 0.60, a `build` would leave that code out.
    """
    if built_at(folder()) is None:
        return False
    trial = "import sys; from refpk.compiled.cache import read; sys.exit(read() is None)"
    return subprocess.run([sys.executable, "-c", trial], **surroundings()).returncode == 0


def surroundings() -> dict[str, Any]:
    """Return the folder and environment in which a new process finds our package and our cache."""
    environment = dict(os.environ)
    if chosen := environment.get("NUMBA_CACHE_DIR"):
        environment["NUMBA_CACHE_DIR"] = str(Path(chosen).absolute())
    return {"cwd": Path(__file__).parents[2], "env": environment}


def _is_locked_now(lock: Path, descriptor: int, wait: bool) -> bool:
    """Take the lock. Return False if its last holder has removed the file meanwhile."""
    try:
        import fcntl
    except ImportError:  # There, only `python -m refpk.compiled` ever compiles.
        return True
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        return os.path.samestat(os.fstat(descriptor), lock.stat())
    except BlockingIOError:
        raise Busy from None
    except FileNotFoundError:
        return False


@contextmanager
def workshop(wait: bool) -> Iterator[Path]:
    """Hold the one folder in which this cache is built, and remove it afterwards.

    Raise Busy if another process holds it, unless asked to `wait`.
    """
    work = folder().with_suffix(".draft")
    while True:
        work.mkdir(parents=True, exist_ok=True)
        try:
            lock = (work / "lock").open("ab")
        except FileNotFoundError:
            continue
        with lock:
            if _is_locked_now(work / "lock", lock.fileno(), wait):
                try:
                    yield work
                finally:
                    shutil.rmtree(work / "code", ignore_errors=True)
                    with suppress(OSError):
                        (work / "lock").unlink()
                        work.rmdir()
                return


def build() -> Path:
    """Compile the code, and replace the cache with it in one move."""
    place = folder()
    before = built_at(place)
    with workshop(wait=True) as work:
        if built_at(place) != before:  # Another process has built it while we waited.
            return place
        draft = work / "code"
        shutil.rmtree(draft, ignore_errors=True)  # A compile that was killed leaves it.
        draft.mkdir()
        (draft / _SEAL).write_bytes(bytes(_SPACE_NEEDED))  # A full disk fails before the work.
        _entries(draft, True)
        (draft / _SEAL).write_text(_seal(draft))
        shutil.rmtree(place, ignore_errors=True)
        draft.rename(place)
    return place
