"""Rows as an Excel workbook (.xlsx), through openpyxl from the `excel` extra."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.tables.area import column_letters
from refpk.formats.tables.workbook import MOST_DIGITS, MOST_ROWS
from refpk.limits import checkpoint
from refpk.model.numbers import End, Rational, excerpt, format_decimal, format_number

_MOST_CHARACTERS = 32_767
_LIKE_AN_ESCAPE = r"_(?=x[0-9A-Fa-f]{4}_)"  # Such an underscore must itself be escaped.
_NARROWEST, _WIDEST = 9, 50
_COLUMNS_ON_A_PAGE = 12


class Sheet(NamedTuple):
    title: str
    rows: Iterable[Sequence[str | Rational | End | Decimal | None]]
    lay_out: Callable[[Any], None] | None = None
    """What styles a sheet that is for people. The workbook opens on such a sheet."""


def workbook_of(*sheets: Sheet) -> bytes:
    """Text stays text, and so does a number that a double would change."""
    openpyxl = require("openpyxl", "excel", "a workbook")
    book = openpyxl.Workbook()
    book.properties.creator = "refpk"
    book.remove(book.active)
    for title, rows, lay_out in sheets:
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            checkpoint()
            for column, value in enumerate(row, 1):
                if value is not None and value != "":
                    _fill(sheet.cell(min(number, MOST_ROWS), column), value, number)
        if lay_out is not None:
            lay_out(sheet)
            book.active = sheet
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet is book.active
        if sheet is not book.active:  # A blank print area keeps the data out of the printout.
            sheet.print_area = f"{column_letters(sheet.max_column + 2)}1"
    return _saved(book)


def lay_out_table(sheet: Any) -> None:
    """Set thousands apart, and make each column wide enough for what it shows."""
    from openpyxl import styles

    bold, right = styles.Font(name="Calibri", size=11, bold=True), styles.Alignment("right")
    for column in sheet.iter_cols():
        checkpoint()
        widths = [_NARROWEST]
        for cell in (cell for cell in column if cell.value is not None):
            shown = str(cell.value)
            if cell.data_type == "n" and abs(cell.value) >= 1:
                is_whole = isinstance(cell.value, int)
                cell.number_format = "#,##0" if is_whole else "#,##0.00"
                shown = f"{cell.value:,.{0 if is_whole else 2}f}"
            elif cell.data_type == "n" and abs(cell.value) >= 0.001:
                cell.number_format, shown = "0.00###", f"{cell.value:.5f}"
            widths.append(len(shown) + 2)
            if cell.column > 1:
                cell.alignment = right
            if cell.row == 1:
                cell.font = bold
        sheet.column_dimensions[column[0].column_letter].width = min(max(widths), _WIDEST)
    sheet.freeze_panes = "B2"
    if sheet.max_column <= _COLUMNS_ON_A_PAGE:
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0


def _saved(book: Any) -> bytes:
    from openpyxl.worksheet._writer import WorksheetWriter
    from openpyxl.writer.excel import ExcelWriter

    class InMemory(ExcelWriter):  # type: ignore[misc]
        """openpyxl's own writer has a temporary file, and on a full disk prints a traceback."""

        def write_worksheet(self, sheet: Any) -> None:
            writer = WorksheetWriter(sheet, io.BytesIO())
            writer.write()
            archive.writestr(sheet.path.removeprefix("/"), writer.read())
            self.manifest.append(sheet)

    archive = ZipFile(stream := io.BytesIO(), "w", ZIP_DEFLATED)
    InMemory(book, archive).save()
    return stream.getvalue()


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
    escaped = re.sub(_LIKE_AN_ESCAPE, "_x005F_", text)
    unfit = any(
        (ord(c) < 32 and c not in "\t\n") or 0xD800 <= ord(c) < 0xE000 or c in "\ufffe\uffff"
        for c in text
    )
    if unfit or len(escaped) > _MOST_CHARACTERS or row > MOST_ROWS:
        raise InputError(f"row {row}: a workbook cannot hold {excerpt(text)}; write JSON.")
    cell.value = escaped
    cell.data_type, cell.quotePrefix = "s", True
