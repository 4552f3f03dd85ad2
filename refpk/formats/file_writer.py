"""Bytes to a file: the one place that replaces files."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from refpk.errors import InputError
from refpk.formats.files import FilePath, label

_WRITE_BITS = 0o222
_GZIP = 31  # How zlib is asked for that header.


def write_bytes(path: FilePath, data: bytes | Iterable[bytes]) -> None:
    """Replace a file atomically, so that a failure leaves the old one; "-" is standard output.

    The data may come in parts, which are then written one by one.
    """
    parts = [data] if isinstance(data, bytes) else data
    if path == "-":
        sys.stdout.flush()
        for unwritten in (memoryview(part) for part in parts):
            while unwritten:  # Under `python -u` a write may take only a part.
                unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.buffer.flush()
        return
    with _refusals_named(path):
        if (descriptor := _open_descriptor(path)) is not None:
            if sys.stdout is not None:
                sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.writelines(parts)
        elif _is_special(path):
            with open(path, "wb") as stream:
                stream.writelines(parts)
        else:
            _replace(Path(os.path.realpath(path)), parts)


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


def _replace(target: Path, parts: Iterable[bytes]) -> None:
    with _draft_for(target) as draft:
        with draft.open("xb") as stream:
            stream.writelines(parts)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def packed(parts: Iterable[bytes], suffix: str) -> Iterator[bytes]:
    """Pack as a name that ends in .gz or .xz says."""
    import lzma
    import zlib

    packer = zlib.compressobj(wbits=_GZIP) if suffix == ".gz" else lzma.LZMACompressor()
    yield from map(packer.compress, parts)
    yield packer.flush()


def encoded(texts: Iterable[str]) -> Iterator[bytes]:
    return (text.encode("utf-8", errors="backslashreplace") for text in texts)


def write_text(path: FilePath, text: str) -> None:
    write_bytes(path, encoded([text]))
