"""Bytes to text: the one place that opens and decodes files."""

import importlib
import io
import math
import os
import re
import sys
from contextlib import nullcontext
from typing import BinaryIO, TypeAlias

from refpk.errors import InputError, LimitError, require_type
from refpk.formats.accounting import remark
from refpk.keywords import keyword
from refpk.limits import MIB, reserve

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 256 * MIB
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_NOT_TEXT = "the file has NUL bytes, so it is no whole text; save a table as .xlsx or CSV."
_TOO_LARGE = f"the limit is {MAX_BYTES // MIB} MiB."


def label(path: FilePath) -> str:
    """Name a file in a message. Raise WrongType for what is no path."""
    if not isinstance(path, os.PathLike | bytes):
        require_type(path, str, "path", "a file's name or a Path")
    return "standard input" if path == "-" else os.fspath(path)


class placed:
    """Put the place in front of an input error from the block, which keeps its type.

    It runs for every line of a file, and a class costs far less than a generator would.
    """

    __slots__ = ("_place",)

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            joint = ", " if str(error).startswith(("line ", "item ", "piece ", "column ")) else ": "
            error.args = (f"{self._place}{joint}{error}",)


def _drained(stream: io.BufferedIOBase | BinaryIO, what: str) -> bytearray:
    data = bytearray()
    while block := stream.read(MIB):
        reserve(2 * len(data))  # For the text, and a copy while its line ends change.
        data += block
        if len(data) > MAX_BYTES:
            raise InputError(f"{what} is too large; {_TOO_LARGE}")
    return data


def read_bytes(path: FilePath) -> bytearray:
    """Return a file's bytes, unpacked if it is packed with gzip or xz; "-" is standard input."""
    if path == "-" and sys.stdin is None:
        raise InputError("cannot read it: it is closed.")
    try:
        if path != "-" and os.stat(path).st_size > MAX_BYTES:
            raise InputError(f"the file is too large; {_TOO_LARGE}")
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream:
            data = _drained(stream, "the file")
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}.") from None
    for start, module in ((b"\x1f\x8b", "gzip"), (b"\xfd7zXZ\0", "lzma")):
        if data.startswith(start):
            try:
                with importlib.import_module(module).open(io.BytesIO(data)) as unpacked:
                    return _drained(unpacked, "what the file unpacks to")
            except (InputError, LimitError, MemoryError):
                raise
            except Exception as error:  # Each library has errors of its own.
                raise InputError(f"cannot unpack it: {str(error).rstrip('.')}.") from None
    return data


def _text_of(data: bytes | bytearray, code_page: str | None) -> str:
    from charset_normalizer import from_bytes

    # The library ranks readings by how much they look like prose, which tables do not. So we
    # allow UTF-16 only beside NUL bytes, and let valid UTF-8 beat Windows-1252.
    is_wide = b"\0" in data
    allowed = _WIDE_ENCODINGS if is_wide else ["utf_8", "cp1252"]
    readings = from_bytes(data, cp_isolation=allowed, threshold=math.inf)
    best = max(readings, key=lambda reading: reading.encoding == "utf_8", default=None)
    if code_page and not (best is not None and (best.bom or is_wide)):
        return data.decode(code_page)
    way_out = f"name its code page with {keyword('encoding')}"
    if is_wide and not (best is not None and (best.bom or re.search("[0-9]", str(best)))):
        raise InputError(_NOT_TEXT)
    if best is None:
        raise InputError(f"the file is no text in UTF-8 or Windows-1252; if it is text, {way_out}.")
    if best.encoding == "cp1252":
        assumed = "the file is not UTF-8 and was read as Windows-1252"
        remark(f"{assumed} (if names look wrong, {way_out})")
    return str(best)


def decode(data: bytes | bytearray, encoding: str | None = None) -> str:
    """Return the text, with Unix line ends. A byte-order mark counts before `encoding`."""
    try:
        text = _text_of(data, encoding)
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is unknown.") from None
    except UnicodeError as error:
        raise InputError(f"the file is cut off, or is not {encoding} text: {error}.") from None
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not (text := text.lstrip("\ufeff").rstrip("\x1a")) or text.isspace():
        raise InputError("the file is empty.")
    return text


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal or break XML."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
