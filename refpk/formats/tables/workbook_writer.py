"""Rows as an Excel workbook (.xlsx), through openpyxl from the `excel` extra."""

import gc
import io
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.tables.workbook import MOST_DIGITS, MOST_ROWS
from refpk.limits import checkpoint
from refpk.model.numbers import End, Rational, excerpt, format_decimal, format_number

_MOST_CHARACTERS = 32_767


def workbook_of(rows: Iterable[Sequence[str | Rational | End | Decimal | None]]) -> bytes:
    """Write one sheet. Text stays text, and so does a number that a double would change."""
    openpyxl = require("openpyxl", "excel", "a workbook")
    book = openpyxl.Workbook()
    for number, row in enumerate(rows, 1):
        checkpoint()
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                _fill(book.active.cell(min(number, MOST_ROWS), column), value, number)
    return _saved(book)


def _saved(book: Any) -> bytes:
    """openpyxl goes through a temporary file. If that fails, so does its cleaning up, noisily."""
    stream, hook = io.BytesIO(), sys.unraisablehook
    try:
        book.save(stream)
        return stream.getvalue()
    except Exception as error:
        if not isinstance(error, OSError) and "IO_" not in str(error):  # lxml's word for those
            raise
        cause = getattr(error, "strerror", None) or str(error)
        sys.unraisablehook = lambda _: None
    gc.collect()
    sys.unraisablehook = hook
    raise InputError(f"cannot write the workbook's temporary file: {cause}.")


def _fill(cell: Any, value: str | Rational | End | Decimal, row: int) -> None:
    if isinstance(value, Decimal):
        cell.value = float(value)
        return
    if isinstance(value, int | Fraction):
        text = format_decimal(value)
        if "/" not in text and len(text) <= MOST_DIGITS:
            cell.value = int(value) if value.denominator == 1 else float(text)
            return
    text = value if isinstance(value, str) else format_number(value)
    unfit = any(
        (ord(c) < 32 and c not in "\t\n") or 0xD800 <= ord(c) < 0xE000 or c in "\ufffe\uffff"
        for c in text
    )
    if unfit or len(text) > _MOST_CHARACTERS or row > MOST_ROWS:
        raise InputError(f"row {row}: a workbook cannot hold {excerpt(text)}; write CSV or JSON.")
    cell.value = text
    cell.data_type, cell.quotePrefix = "s", True
