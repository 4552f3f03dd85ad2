"""Bytes to a file: the one place that replaces files."""

import importlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from refpk.errors import InputError
from refpk.formats.files import FilePath, label
from refpk.limits import reserve

_WRITE_BITS = 0o222


def write_bytes(path: FilePath, data: bytes) -> None:
    """Replace a file atomically, so that a failure leaves the old one; "-" is standard output."""
    if path == "-":
        sys.stdout.flush()
        unwritten = memoryview(data)
        while unwritten:  # Under `python -u` a write may take only a part.
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.buffer.flush()
        return
    with _refusals_named(path):
        if (descriptor := _open_descriptor(path)) is not None:
            if sys.stdout is not None:
                sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_special(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)


def require_writable(path: FilePath) -> None:
    """Raise InputError if `write_bytes` is sure to fail on this file."""
    with _refusals_named(path):
        if _open_descriptor(path) is None and not _is_special(path):
            with _draft_for(Path(os.path.realpath(path))) as draft:
                draft.touch()


@contextmanager
def _refusals_named(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{label(path)}: cannot write it: {error.strerror or error}.") from None


def _open_descriptor(path: FilePath) -> int | None:
    """Return the descriptor that a name like /dev/stdout stands for.

    The shell may have opened a file there for appending, which must not be replaced.
    """
    folder, name = os.path.split(os.path.abspath(path))
    if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
        return int(name)
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _is_special(path: FilePath) -> bool:
    """Say whether it is a device, a pipe or the like, which must not be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _draft_for(target: Path) -> Iterator[Path]:
    """Yield a free name beside the target, unless that is read-only: a rename would not notice."""
    with suppress(FileNotFoundError):
        if not (target.stat().st_mode & _WRITE_BITS and os.access(target, os.W_OK)):
            raise PermissionError("it is read-only")
    draft = target.parent / f".refpk-{secrets.token_hex(6)}.tmp"
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _replace(target: Path, data: bytes) -> None:
    with _draft_for(target) as draft:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def packed(data: bytes, suffix: str) -> bytes:
    """Pack as a name that ends in .gz or .xz says."""
    if suffix == ".gz":
        return bytes(importlib.import_module("gzip").compress(data, mtime=0))
    return bytes(importlib.import_module("lzma").compress(data))


def write_text(path: FilePath, text: str) -> None:
    reserve(len(text))
    write_bytes(path, text.encode("utf-8", errors="backslashreplace"))
