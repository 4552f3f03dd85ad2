"""The sheets of an Excel workbook (.xlsx) as CSV, through openpyxl from the `excel` extra."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple

from refpk.errors import InputError, LimitError
from refpk.extras import require
from refpk.formats import files
from refpk.formats.accounting import left_out
from refpk.formats.tables.notation import UNCALCULATED, guarded_at_start
from refpk.limits import MIB, checkpoint, reserve
from refpk.model.numbers import excerpt

MOST_ROWS, MOST_DIGITS = 1_048_576, 15
_BYTES_PER_CELL = 8
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
# A program that cannot calculate stores 0 for each result, and leaves the work to a spreadsheet.
_LEFT_TO_CALCULATE = re.compile(
    rb"""calcPr\s[^>]{0,999}?(?:fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false))"""
)

_AGGREGATE = re.compile(
    r"=(?:(?:ROUND|IFERROR)\()?(?:_XLFN\.)?"
    r"(?:SUM|AVERAGEA?|M(?:AX|IN)A?|MEDIAN|COUNTA?|(?:STDEV|VAR)[.SP]*+|SUBTOTAL|AGGREGATE)"
    r"\((?:\d++,)*+([^()]++)\)(?:,[^()]*+\))?"
)


class Sheet(NamedTuple):
    text: str
    """The cells, as CSV."""
    aggregates: dict[int, list[int]]
    """For lines of the text, the columns from 0 in which a formula sums up that same column."""


class _Size:
    """Counts what a workbook really comes to. The sizes that it states are never trusted."""

    def __init__(self) -> None:
        self._bytes = 0

    def add(self, size: int) -> None:
        checkpoint()
        self._bytes += size
        if self._bytes > files.MAX_BYTES:
            limit = f"the limit is {files.MAX_BYTES // MIB} MiB"
            raise InputError(f"what the file unpacks to is too large; {limit}.")


def sheets(data: bytes) -> dict[str, Sheet]:
    """Return each visible sheet that holds anything, as CSV. A formula gives its saved result."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            found = _Book(data).sheets()
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"the workbook is damaged: {excerpt(str(error))}.") from None
    if not found:
        raise InputError("the workbook is empty.")
    return found


def _parts(data: bytes) -> Iterator[tuple[str, bytearray]]:
    """Unpack the archive in small steps, so that the limit holds before the memory is spent."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        archive = None
    if archive is None or not any(name.startswith("xl/") for name in archive.namelist()):
        raise InputError("the file is a zip archive, but no whole .xlsx; save the sheet as CSV.")
    size = _Size()
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the workbook is packed as no spreadsheet does it; save it again.")
        part = bytearray()
        with archive.open(entry) as stream:
            while block := stream.read(MIB):
                size.add(len(block))
                reserve(len(part))  # For its copy.
                part += block
        if b"<!ENTITY" in part:
            raise InputError("the workbook defines XML entities, as no spreadsheet does.")
        yield entry.filename, part


class _Book:
    def __init__(self, data: bytes) -> None:
        self._unpacked, self._size = io.BytesIO(), _Size()
        self._has_formulas = self._zeros_are_stand_ins = False
        with zipfile.ZipFile(self._unpacked, "w") as archive:
            for name, part in _parts(data):
                archive.writestr(name, part)
                self._has_formulas |= bool(_FORMULA.search(part))
                self._zeros_are_stand_ins |= bool(_LEFT_TO_CALCULATE.search(part))

    def _opened(self, results: bool) -> list[Any]:
        openpyxl = require("openpyxl", "excel", "a workbook")
        book = openpyxl.load_workbook(
            self._unpacked, read_only=True, data_only=results, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
        return list(book.worksheets)

    def sheets(self) -> dict[str, Sheet]:
        # openpyxl shows either the results or the formulas, so both views are read side by side.
        twins = self._opened(results=False) if self._has_formulas else repeat(None)
        found = {}
        for sheet, twin in zip(self._opened(results=True), twins):
            if sheet.sheet_state != "visible":
                left_out(f"the hidden sheet {excerpt(sheet.title)}")
                continue
            if (content := self._sheet(sheet, twin)).text.strip(',"\n'):
                found[sheet.title] = content
        return found

    def _sheet(self, sheet: Any, twin: Any) -> Sheet:
        rows = [(self._counted(row), columns) for row, columns in self._rows(sheet, twin)]
        stream, line, aggregates = io.StringIO(), 1, {}
        writer = csv.writer(stream, lineterminator="\n")
        for row, columns in rows:
            reserve(stream.tell())
            writer.writerow(cells := list(map(_text, row)))
            if columns:
                aggregates[line] = columns
            line += 1 + "".join(cells).count("\n")
        return Sheet(stream.getvalue(), aggregates)

    def _counted(self, row: list[Any]) -> list[Any]:
        """Trim a row. A shared string counts each time that it is used."""
        self._size.add(len(row))
        while row and row[-1] in (None, ""):
            row.pop()
        texts = sum(len(value) for value in row if isinstance(value, str))
        self._size.add(texts + _BYTES_PER_CELL * len(row))
        return row

    def _rows(self, sheet: Any, twin: Any) -> Iterator[tuple[list[Any], list[int]]]:
        """Yield each row's values, and the columns that it sums up with a formula."""
        rows = self._with_formulas(sheet, twin) if twin else ((list(r), []) for r in sheet.values)
        for number, row in enumerate(rows, 1):
            if number > MOST_ROWS:
                raise InputError(f"the workbook is damaged: a sheet has over {MOST_ROWS:,} rows.")
            yield row

    def _with_formulas(self, sheet: Any, twin: Any) -> Iterator[tuple[list[Any], list[int]]]:
        """Do as `_rows` does, with a mark in place of each result that is missing."""
        arrays: list[Any] = []
        for number, (cells, written) in enumerate(zip(sheet.iter_rows(), twin.iter_rows()), 1):
            row = [cell.value for cell in cells]
            arrays = [area for area in arrays if area.max_row >= number]
            for column in self._formula_columns(written, arrays):
                row += [None] * (column - len(row))
                stored_text = column <= len(cells) and cells[column - 1].data_type == "str"
                if self._lacks_result(row[column - 1], stored_text):
                    row[column - 1] = _uncalculated(column, number)
            yield row, [cell.column - 1 for cell in written if _sums_up_its_column(cell)]

    def _formula_columns(self, written: Any, arrays: list[Any]) -> Iterator[int]:
        """Yield the columns that a formula fills, from 1. Note each new array formula's area."""
        from openpyxl.worksheet.cell_range import CellRange

        for cell in written:
            if cell.data_type == "f":
                if area := getattr(cell.value, "ref", None):
                    arrays.append(CellRange(area))
                else:
                    self._size.add(len(cell.value))
                yield cell.column
        for area in arrays:
            self._size.add(_BYTES_PER_CELL * area.max_col)
            yield from range(area.min_col, area.max_col + 1)

    def _lacks_result(self, value: Any, stored_text: bool) -> bool:
        if value is None:
            return not stored_text  # The result may be an empty text.
        return self._zeros_are_stand_ins and value in (0, "0")


def _sums_up_its_column(cell: Any) -> bool:
    """Say whether the cell is a formula such as =MAX(B2:B6) in column B."""
    if cell.data_type != "f" or not isinstance(cell.value, str):
        return False
    formula = cell.value.upper().replace("$", "").replace(" ", "")
    if not (match := _AGGREGATE.fullmatch(formula)):
        return False
    if re.fullmatch(r"\w*+\[[^@\[\]]++\]", match[1]):  # The row of totals of an Excel table.
        return "SUBTOTAL" in formula
    ends = re.split("[:,]", match[1])
    return len(ends) > 1 and all(end.rstrip("0123456789") == cell.column_letter for end in ends)


def _uncalculated(column: int, row: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{UNCALCULATED}{get_column_letter(column)}{row}{UNCALCULATED}"


def _text(value: object) -> str:
    if isinstance(value, str):
        return guarded_at_start(value.replace("\r\n", "\n").replace("\r", "\n"))
    if isinstance(value, float):
        shown = f"{value:.{MOST_DIGITS}g}"
        # Unlike 1.234, the number 1.2340 cannot be taken for thousands.
        return shown + "0" if re.fullmatch(r"-?\d+\.\d{3}", shown) else shown
    return "" if value is None else str(value)
