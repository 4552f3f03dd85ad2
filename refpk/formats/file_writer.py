"""Bytes to a file: the one place that replaces files."""

import importlib
import os
import secrets
import shutil
import sys
from pathlib import Path

from refpk.errors import InputError
from refpk.formats.files import FilePath, label


def write_bytes(path: FilePath, data: bytes) -> None:
    """Replace a file atomically, so that a failure leaves the old one; "-" is standard output."""
    if path == "-":
        sys.stdout.flush()
        unwritten = memoryview(data)
        while unwritten:  # Under `python -u` a write may take only a part.
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.buffer.flush()
        return
    target = Path(os.path.realpath(path))
    draft = target.parent / f".refpk-{secrets.token_hex(6)}.tmp"
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A device or a pipe must not be replaced.
            return
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{label(path)}: cannot write it: {error.strerror or error}.") from None


def packed(data: bytes, suffix: str) -> bytes:
    """Pack as a name that ends in .gz or .xz says."""
    if suffix == ".gz":
        return bytes(importlib.import_module("gzip").compress(data, mtime=0))
    return bytes(importlib.import_module("lzma").compress(data))


def write_text(path: FilePath, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="backslashreplace"))
