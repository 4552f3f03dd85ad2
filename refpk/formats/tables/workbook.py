"""An Excel workbook (.xlsx), as the cells that a spreadsheet shows. openpyxl reads it."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import product
from typing import Any

from refpk.errors import InputError, LimitError
from refpk.extras import require
from refpk.formats.rows import Row
from refpk.formats.tables.area import Area, column_letters
from refpk.formats.tables.grid import Grid, is_filled
from refpk.formats.tables.notation import UNCALCULATED, guarded_at_start
from refpk.formats.tables.workbook_archive import PacedStream, SizeLimit, parts_of, repacked
from refpk.limits import checkpoint, in_bulk
from refpk.model.numbers import excerpt

MOST_ROWS, MOST_COLUMNS, MOST_DIGITS = 1_048_576, 16_384, 15
_BYTES_PER_CELL = 8
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
# A program that cannot calculate stores 0 for each result, and leaves the work to a spreadsheet.
_LEFT_TO_CALCULATE = re.compile(
    rb"""calcPr\s[^>]{0,999}?(?:fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false))"""
)
_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}
"""Excel's built-in formats of dates in East Asia and Thailand, which openpyxl does not know."""
_LAST_DAY = 2_900_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_AGGREGATE = re.compile(
    r"=(?:(?:ROUND|IFERROR)\()?(?:_XLFN\.)?"
    r"(?:SUM|AVERAGEA?|M(?:AX|IN)A?|MEDIAN|COUNTA?|(?:STDEV|VAR)[.SP]*+|SUBTOTAL|AGGREGATE)"
    r"\((?:\d++,)*+([^()]++)\)(?:,[^()]*+\))?"
)
_CONDITIONAL = re.compile(r"=(?:SUMPRODUCT|(?:SUM|AVERAGE)IFS?)\(([^!]++)")


@contextmanager
def _or_damaged() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"), in_bulk():  # It warns of ornaments.
            yield
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"the workbook is damaged: {excerpt(str(error))}.") from None


class Workbook:
    """Each sheet's `Grid` by its title, and the titles of the `hidden` sheets."""

    def __init__(self, data: bytes) -> None:
        with _or_damaged():
            parts = dict(parts_of(data))
            self._openpyxl = require("openpyxl", "excel", "a workbook")
            self._size = SizeLimit()
            self._zeros_are_stand_ins = bool(
                _LEFT_TO_CALCULATE.search(parts.get("xl/workbook.xml", b""))
            )
            # Up to version 0.2, refpk wrote a name such as lot_x0041_ as it is, and meant it so.
            self._has_escapes = not (
                b">openpyxl</dc:creator>" in parts.get("docProps/core.xml", b"")
                and b'quotePrefix="1"' in parts.get("xl/styles.xml", b"")
            )
            has_formulas = any(map(_FORMULA.search, parts.values()))
            archive = repacked(parts)
            del parts  # openpyxl needs the memory.
            formulas = self._formulas(archive) if has_formulas else {}
            sheets = self._sheets(archive, data_only=True)
            self.grids: dict[str, Grid] = {
                sheet.title: self._grid(sheet, formulas.get(sheet.title, {})) for sheet in sheets
            }
            self.hidden = [sheet.title for sheet in sheets if sheet.sheet_state != "visible"]

    def _sheets(self, archive: bytes, data_only: bool) -> Any:
        """One load gives either the formulas or their saved results."""
        load = self._openpyxl.load_workbook
        return load(PacedStream(archive), data_only=data_only, keep_links=False).worksheets

    def _formulas(self, archive: bytes) -> dict[str, dict[tuple[int, int], str]]:
        return {s.title: _formulas_in(s) for s in self._sheets(archive, data_only=False)}

    def _grid(self, sheet: Any, formulas: dict[tuple[int, int], str]) -> Grid:
        texts = defaultdict[int, list[str]](list)
        cells = _stored_cells(sheet)
        while cells:  # Each is freed on the way, since it takes far more memory than its text.
            (row, column), cell = cells.popitem()
            if text := self._text(cell, (row, column) in formulas):
                missing = max(0, column - len(texts[row]))
                self._size.add(len(text) + _BYTES_PER_CELL * missing)
                texts[row] += [""] * missing
                texts[row][column - 1] = text
        merged, aggregates = defaultdict[int, list[Area]](list), defaultdict[int, list[int]](list)
        for area in (Area.read(merge.coord) for merge in sheet.merged_cells.ranges):
            for row in filter(texts.__contains__, range(area.top, area.bottom + 1)):
                merged[row].append(area)
        for (row, column), formula in formulas.items():
            if _sums_up_its_column(formula, column):
                aggregates[row].append(column)
        rows = [Row(row, texts[row]) for row in sorted(texts) if is_filled(texts[row])]
        return Grid(rows, "", _hidden_rows(sheet), _hidden_columns(sheet), merged, aggregates)

    def _text(self, cell: Any, is_formula: bool) -> str:
        value = cell.value
        if is_formula:
            is_missing = value is None and cell.data_type != "str"  # That is an empty text.
            if is_missing or (value == 0 and value is not False and self._zeros_are_stand_ins):
                return f"{UNCALCULATED}{cell.coordinate}{UNCALCULATED}"
        if value is None:
            return ""
        if isinstance(value, str):
            text = _unescaped(value) if self._has_escapes else value
            return guarded_at_start(text.replace("\r\n", "\n").replace("\r", "\n"))
        if cell.data_type == "n" and cell._style.numFmtId in _LOCAL_DATE_FORMATS:
            as_date = self._openpyxl.utils.datetime.from_excel
            value = as_date(value, cell.base_date) if 0 <= value < _LAST_DAY else "####"
        if isinstance(value, datetime):
            return str(value).removesuffix(" 00:00:00")
        return _as_shown(value) if isinstance(value, float) else str(value)


def _stored_cells(sheet: Any) -> dict[tuple[int, int], Any]:
    """The public iterators would create every blank cell up to the farthest formatted one."""
    cells: dict[tuple[int, int], Any] = sheet._cells
    return cells


def _formulas_in(sheet: Any) -> dict[tuple[int, int], str]:
    """An array formula stands in its first cell alone, but gives the results of a whole area."""
    cells, formulas = _stored_cells(sheet), {}
    for place, cell in cells.items():
        if cell.data_type == "f":
            formulas[place] = str(getattr(cell.value, "text", cell.value))
        if cell.data_type == "f" and hasattr(cell.value, "ref"):
            top, bottom, left, right = Area.read(cell.value.ref)
            for filled in product(range(top, bottom + 1), range(left, right + 1)):
                checkpoint()
                if filled in cells:
                    formulas.setdefault(filled, "")
    return formulas


def _hidden_rows(sheet: Any) -> set[int]:
    return {number for number, row in sheet.row_dimensions.items() if row.hidden or row.ht == 0}


def _hidden_columns(sheet: Any) -> set[int]:
    spans = (span for span in sheet.column_dimensions.values() if span.hidden or span.width == 0)
    return {column for span in spans for column in range(span.min, min(span.max, MOST_COLUMNS) + 1)}


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda code: chr(int(code[1], 16) or 0xFFFD), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _as_shown(value: float) -> str:
    shown = f"{value:.{MOST_DIGITS}g}"
    # Unlike 1.234, the number 1.2340 cannot be taken for thousands.
    return shown + "0" if re.fullmatch(r"-?\d+\.\d{3}", shown) else shown


def _sums_up_its_column(formula: str, column: int) -> bool:
    """Say whether it is a formula such as =MAX(B2:B6) in column B."""
    formula, letters = formula.upper().replace("$", "").replace(" ", ""), column_letters(column)
    if match := _CONDITIONAL.fullmatch(formula):
        return bool(re.search(rf"\b{letters}\d++:{letters}\d", match[1]))
    if not (match := _AGGREGATE.fullmatch(formula)):
        return False
    if re.fullmatch(r"\w*+\[[^@\[\]]++\]", match[1]):  # The row of totals of an Excel table.
        return "SUBTOTAL" in formula
    ends = re.split("[:,]", match[1])
    return len(ends) > 1 and {end.rstrip("0123456789") for end in ends} == {letters}
