"""Excel workbooks (.xlsx), through openpyxl from the `excel` extra."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from refpk.errors import InputError, LimitError
from refpk.extras import require
from refpk.formats.files import MAX_BYTES
from refpk.formats.tables.notation import guarded_at_start
from refpk.limits import MIB, checkpoint, reserve
from refpk.model.numbers import End, Rational, excerpt, spell, spell_decimal

_MOST_CHARACTERS, _MOST_ROWS, _MOST_DIGITS = 32_767, 1_048_576, 15


def sheets(data: bytes) -> dict[str, str]:
    """Return each visible sheet that holds anything, as CSV. A formula gives its saved value."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size, names = sum(entry.file_size for entry in archive.infolist()), archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        names, size = [], 0
    if not any(name.startswith("xl/") for name in names):
        raise InputError("the file is a zip archive, but no whole .xlsx; save the sheet as CSV.")
    if size > MAX_BYTES:
        raise InputError(
            f"what the file unpacks to is too large; the limit is {MAX_BYTES // MIB} MiB."
        )
    reserve(size)
    openpyxl = require("openpyxl", "excel", "a workbook")
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = {s.title: _as_csv(s) for s in book.worksheets if s.sheet_state == "visible"}
    except (LimitError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"the workbook is damaged: {excerpt(str(error))}.") from None
    if not (found := {title: text for title, text in found.items() if text.strip(',"\n')}):
        raise InputError("the workbook is empty.")
    return found


def _as_csv(sheet: Any) -> str:
    sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    rows = []
    for row in sheet.iter_rows(values_only=True):
        checkpoint()
        rows.append([_text(value) for value in row])
        while rows[-1] and not rows[-1][-1]:
            rows[-1].pop()
    writer.writerows(rows)
    return stream.getvalue()


def _text(value: object) -> str:
    if isinstance(value, str):
        return guarded_at_start(value.replace("\r\n", "\n").replace("\r", "\n"))
    if isinstance(value, float) and len(repr(value).partition(".")[2]) == 3:
        return f"{value!r}0"  # Unlike 1.234, this cannot be taken for thousands.
    return "" if value is None else str(value)


def workbook_of(rows: Iterable[Sequence[str | Rational | End | None]]) -> bytes:
    """Write one sheet. Text stays text, and so does a number that a double would change."""
    openpyxl = require("openpyxl", "excel", "a workbook")
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        checkpoint()
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                _fill(book.active.cell(min(number, _MOST_ROWS), column), value, number)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(cell: Any, value: str | Rational | End, row: int) -> None:
    if isinstance(value, int | Fraction):
        text = spell_decimal(value)
        if "/" not in text and len(text) <= _MOST_DIGITS:
            cell.value = int(value) if value.denominator == 1 else float(text)
            return
    text = value if isinstance(value, str) else spell(value)
    unfit = any(
        (ord(c) < 32 and c not in "\t\n") or 0xD800 <= ord(c) < 0xE000 or c in "\ufffe\uffff"
        for c in text
    )
    if unfit or len(text) > _MOST_CHARACTERS or row > _MOST_ROWS:
        raise InputError(f"row {row}: a workbook cannot hold {excerpt(text)}; write CSV or JSON.")
    cell.value = text
    cell.data_type, cell.quotePrefix = "s", True
