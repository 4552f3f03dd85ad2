"""Bytes to text: the one place that opens and decodes files."""

import codecs
import importlib
import io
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
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WINDOWS_1252 = {0xDC00 + k: bytes([k]).decode("cp1252", "replace") for k in range(128, 256)}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save it as .xlsx or CSV",
    b"BZh9": "packed with bzip2; unpack it, or pack it with gzip or xz",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or pack it with gzip or xz",
    b"%PDF-": "a PDF; save the table as .xlsx or CSV",
    b"\x89PNG": "a picture; save the table as .xlsx or CSV",
    b"\xff\xd8\xff": "a picture; save the table as .xlsx or CSV",
    b"PAR1\x15": "in the Parquet format; save the table as CSV",
    b"ARROW1\0": "in the Arrow format; save the table as CSV",
    b"SQLite format 3": "an SQLite database; save the table as CSV",
    b"\x93NUMPY": "an array of numpy; save it with savetxt",
    b"MATLAB 5.0 MAT": "a data file of MATLAB; save the table as CSV",
    b"\x80\x04\x95": "a pickle, which refpk never opens; save the table as CSV",
    b"\x80\x05\x95": "a pickle, which refpk never opens; save the table as CSV",
}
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


def _marked_encoding(data: bytes | bytearray) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows in the zero bytes beside digits and Latin letters.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if 4 * max(even, odd) > len(data[:2000]) // 2:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(data: bytes | bytearray, encoding: str | None = None) -> str:
    """Decode by the file's mark, else as told, else as UTF-8, with Windows-1252 for the rest."""
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}.")
    known = _marked_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {known!r} is unknown.") from None
    except UnicodeError as error:
        if known:
            raise InputError(f"the file is cut off, or is not {known} text: {error}.") from None
        text = data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
        remark(
            "the file is not UTF-8 and was read as Windows-1252 "
            f"(if names look wrong, name its code page with {keyword('encoding')})"
        )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: there is a NUL character, so the file is not text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not (text := text.lstrip("\ufeff").rstrip("\x1a")) or text.isspace():
        raise InputError("the file is empty.")
    return text


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal or break XML."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
