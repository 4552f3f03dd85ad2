"""The compiled code on disk. It is built in a process of its own, and checked before it is run."""

import hashlib
import os
import shutil
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

_SEAL = "sha256"
_SPACE_NEEDED = 2**21


class Entries(NamedTuple):
    """The compiled functions that Python calls."""

    probe: Any
    dichotomy: Any
    sweep: Any


_SIGNATURES = Entries(
    "(int64[:, ::1], int64[::1], int64[:, ::1], uint8[::1], int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64, int64[::1])",
    "(int64[:, ::1], int64, int64[:, ::1], int64[::1], int64[::1])",
)


def folder() -> Path:
    """Return the cache's place: under NUMBA_CACHE_DIR, the package, or the user's own cache."""
    import numba

    here = Path(__file__).resolve().parent
    if numba.config.CACHE_DIR:
        root = Path(numba.config.CACHE_DIR).absolute()
    elif os.access(here, os.W_OK):
        root = here / "__pycache__"
    else:
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    owner = f"{here} {sys.version} {numba.__version__}".encode(errors="replace")
    return root / f"refpk-{hashlib.sha256(owner).hexdigest()[:16]}"


def _seal(place: Path) -> str:
    """Digest the sources and the machine code: numba notices neither damage nor every edit."""
    files = [*sorted(Path(__file__).parent.glob("*.py")), *sorted(place.rglob("*.nb[ic]"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _entries(place: Path, may_compile: bool) -> Entries:
    import numba
    from numba.core import event

    from refpk.compiled import dichotomy, runs, search

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, event: object) -> None:
            raise LookupError("the cache lacks this code")

        def on_end(self, event: object) -> None:
            pass

    entries = Entries(search.probe, dichotomy.dichotomy, runs.sweep)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(place)
    try:
        for entry in entries:
            entry.enable_caching()
    finally:
        numba.config.CACHE_DIR = before
    with nullcontext() if may_compile else event.install_listener("numba:compile", Refusal()):
        for entry, signature in zip(entries, _SIGNATURES):
            entry.compile(signature)
            entry.disable_compile()
    return entries


def read() -> Entries | None:
    """Load the code, or return None if it is absent, outdated or damaged. This never compiles."""
    try:
        place = folder()
        return _entries(place, False) if (place / _SEAL).read_text() == _seal(place) else None
    except Exception:  # Whatever went wrong, the plain path gives the same result.
        return None


def build() -> Path:
    """Compile the code, and replace the cache with it in one move."""
    place = folder()
    place.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=place.parent) as work:
        draft = Path(work, "draft")
        draft.mkdir()
        (draft / _SEAL).write_bytes(bytes(_SPACE_NEEDED))  # A full disk fails before the work.
        _entries(draft, True)
        (draft / _SEAL).write_text(_seal(draft))
        shutil.rmtree(place, ignore_errors=True)
        draft.rename(place)
    return place
