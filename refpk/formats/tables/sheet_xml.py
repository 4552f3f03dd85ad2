"""The XML of one sheet, as the cells that a spreadsheet shows. A formula gives its saved result."""

import io
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from functools import cache
from typing import Any, NamedTuple
from xml.etree import ElementTree

from refpk.errors import InputError
from refpk.formats import files
from refpk.formats.rows import Row
from refpk.formats.tables.area import Area, column_letters, column_number
from refpk.formats.tables.grid import Grid, is_filled
from refpk.formats.tables.notation import UNCALCULATED, guarded_at_start
from refpk.limits import MIB, checkpoint

MOST_ROWS, MOST_COLUMNS, MOST_DIGITS = 1_048_576, 16_384, 15
_BYTES_PER_CELL = 8
_DAY_ZERO, _DAYS = datetime(1899, 12, 30), 2_900_000
_TRUE = ("1", "true")
LIKE_AN_ESCAPE = r"_(?=x[0-9A-Fa-f]{4}_)"
"""An underscore that a workbook must escape, as _x005F_."""
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_AGGREGATE = re.compile(
    r"=?(?:(?:ROUND|IFERROR)\()?(?:_XLFN\.)?"
    r"(?:SUM|AVERAGEA?|M(?:AX|IN)A?|MEDIAN|COUNTA?|(?:STDEV|VAR)[.SP]*+|SUBTOTAL|AGGREGATE)"
    r"\((?:\d++,)*+([^()]++)\)(?:,[^()]*+\))?"
)
_CONDITIONAL = re.compile(r"=?(?:SUMPRODUCT|(?:SUM|AVERAGE)IFS?)\(([^!]++)")
_column_number = cache(column_number)


class Size:
    """Counts what a workbook really comes to. The sizes that it states are never trusted."""

    def __init__(self) -> None:
        self._bytes = 0

    def add(self, size: int) -> None:
        checkpoint()
        self._bytes += size
        if self._bytes > files.MAX_BYTES:
            limit = f"the limit is {files.MAX_BYTES // MIB} MiB"
            raise InputError(f"what the file unpacks to is too large; {limit}.")


class Shared(NamedTuple):
    """What the sheets of a workbook have in common."""

    strings: list[str]
    date_styles: set[int]
    zeros_are_stand_ins: bool
    size: Size


def text_in(element: Any) -> str:
    """Return a string, which may consist of runs in different fonts."""
    runs = element.findall("{*}t") + element.findall("{*}r/{*}t")
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16) or 0xFFFD), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return guarded_at_start(text.replace("\r\n", "\n").replace("\r", "\n"))


def grid_in(part: bytes, shared: Shared) -> Grid:
    sheet = _Sheet(shared)
    readers = {"row": sheet.row, "col": sheet.column, "mergeCell": sheet.merge}
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if reader := readers.get(element.tag.rpartition("}")[2]):
            reader(element)
            element.clear()
    return sheet.grid()


class _Sheet:
    """Each cell goes where its address says, in whatever order the file has them."""

    def __init__(self, shared: Shared) -> None:
        self._shared, self._number = shared, 0
        self._cells = defaultdict[int, list[str]](list)
        self._hidden_rows, self._hidden_columns = set[int](), set[int]()
        self._merged, self._arrays = list[Area](), list[Area]()
        self._aggregates = defaultdict[int, list[int]](list)
        self._sums_up: dict[str | None, bool] = {}

    def column(self, element: Any) -> None:
        if _is_hidden(element, "width"):
            last = min(int(element.get("max")), MOST_COLUMNS)
            self._shared.size.add(last)
            self._hidden_columns.update(range(max(1, int(element.get("min"))), last + 1))

    def merge(self, element: Any) -> None:
        self._merged.append(Area.read(element.get("ref")))

    def row(self, element: Any) -> None:
        checkpoint()
        self._number = int(float(element.get("r", self._number + 1)))
        if _is_hidden(element, "ht"):
            self._hidden_rows.add(self._number)
        space, row, column = element.tag.removesuffix("row"), self._number, 0
        for cell in element.iter(space + "c"):
            column += 1
            if address := cell.get("r"):
                letters = address.rstrip("0123456789")
                row, column = int(address[len(letters) :]), _column_number(letters.upper())
            if text := self._text(cell, space, row, column):
                self._put(row, column, text)

    def _put(self, row: int, column: int, text: str) -> None:
        if not (0 < row <= MOST_ROWS and 0 < column <= MOST_COLUMNS):
            raise InputError("the workbook is damaged: a cell lies outside of its sheet.")
        cells = self._cells[row]
        missing = max(0, column - len(cells))
        self._shared.size.add(len(text) + _BYTES_PER_CELL * missing)
        cells += [""] * missing
        if cells[column - 1] not in ("", text):
            raise InputError(f"the workbook is damaged: it has {_address(row, column)} twice.")
        cells[column - 1] = text

    def _text(self, cell: Any, space: str, row: int, column: int) -> str:
        kind, value = cell.get("t", "n"), cell.findtext(space + "v")
        if (formula := cell.find(space + "f")) is not None:
            self._note(formula, row, column)
        if kind == "inlineStr":
            return "".join(map(text_in, cell.iter(space + "is")))
        if formula is not None or (self._arrays and self._in_array(row, column)):
            is_missing = not value and kind != "str"  # The result may be an empty text.
            if is_missing or (value == "0" and self._shared.zeros_are_stand_ins):
                return _uncalculated(row, column)
        if not value:
            return ""
        if kind == "n":
            return _number(value, int(cell.get("s") or 0) in self._shared.date_styles)
        if kind == "s":
            return self._shared.strings[int(value)]
        return str(value in _TRUE) if kind == "b" else _unescaped(value)

    def _note(self, formula: Any, row: int, column: int) -> None:
        if formula.get("t") == "array":
            self._arrays = [area for area in self._arrays if area.bottom >= row]
            self._arrays.append(Area.read(formula.get("ref")))
        if formula.text:  # A copy of a formula has only the number of its original.
            self._sums_up[formula.get("si")] = _sums_up_its_column(formula.text, column)
        if self._sums_up.get(formula.get("si")):
            self._aggregates[row].append(column)

    def _in_array(self, row: int, column: int) -> bool:
        return any(a.top <= row <= a.bottom and a.left <= column <= a.right for a in self._arrays)

    def grid(self) -> Grid:
        numbers, merged = sorted(self._cells), defaultdict[int, list[Area]](list)
        for area in self._merged:
            for row in numbers[bisect_left(numbers, area.top) : bisect_right(numbers, area.bottom)]:
                merged[row].append(area)
                self._shared.size.add(len(self._cells[row]))
                for column in _covered(area, row, len(self._cells[row])):
                    self._cells[row][column - 1] = ""
        rows = [Row(row, self._cells[row]) for row in numbers if is_filled(self._cells[row])]
        return Grid(rows, "", self._hidden_rows, self._hidden_columns, merged, self._aggregates)


def _covered(area: Area, row: int, width: int) -> range:
    """Return the columns of a row in which a merged cell shows another cell's value."""
    first = area.left + 1 if row == area.top else area.left
    return range(first, min(area.right, width) + 1)


def _is_hidden(element: Any, extent: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(extent) or 1) == 0


def _sums_up_its_column(formula: str, column: int) -> bool:
    """Say whether it is a formula such as MAX(B2:B6) in column B."""
    formula = formula.upper().replace("$", "").replace(" ", "")
    if match := _CONDITIONAL.fullmatch(formula):
        return bool(
            re.search(rf"\b{column_letters(column)}\d++:{column_letters(column)}\d", match[1])
        )
    if not (match := _AGGREGATE.fullmatch(formula)):
        return False
    if re.fullmatch(r"\w*+\[[^@\[\]]++\]", match[1]):  # The row of totals of an Excel table.
        return "SUBTOTAL" in formula
    ends = re.split("[:,]", match[1])
    return len(ends) > 1 and {end.rstrip("0123456789") for end in ends} == {column_letters(column)}


def _address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def _uncalculated(row: int, column: int) -> str:
    return f"{UNCALCULATED}{_address(row, column)}{UNCALCULATED}"


def _number(value: str, is_date: bool) -> str:
    """A date must not pass for a number: a spreadsheet makes one of a fraction such as 3/2."""
    if is_date:
        return str(_DAY_ZERO + timedelta(float(value))) if 0 <= float(value) < _DAYS else "####"
    if value.removeprefix("-").isdigit():
        return value
    shown = f"{float(value):.{MOST_DIGITS}g}"
    # Unlike 1.234, the number 1.2340 cannot be taken for thousands.
    return shown + "0" if re.fullmatch(r"-?\d+\.\d{3}", shown) else shown
