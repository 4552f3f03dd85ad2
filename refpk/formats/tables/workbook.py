"""An Excel workbook (.xlsx), transitional or strict: its archive, its sheets and its strings.

The XML is read here, since openpyxl's streaming reader neither tells of hidden rows nor gives a
formula together with its result.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from refpk.errors import InputError, LimitError
from refpk.extras import require
from refpk.formats.tables.grid import Grid
from refpk.formats.tables.sheet_xml import (
    LIKE_AN_ESCAPE,
    MOST_COLUMNS,
    MOST_DIGITS,
    MOST_ROWS,
    Shared,
    Size,
    grid_in,
    text_in,
)
from refpk.limits import MIB, checkpoint, reserve
from refpk.model.numbers import excerpt

__all__ = ["LIKE_AN_ESCAPE", "MOST_COLUMNS", "MOST_DIGITS", "MOST_ROWS", "Workbook"]

# A program that cannot calculate stores 0 for each result, and leaves the work to a spreadsheet.
_LEFT_TO_CALCULATE = re.compile(
    rb"""calcPr\s[^>]{0,999}?(?:fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false))"""
)
_ROW_WITH_A_VALUE = re.compile(rb"(?:v|is)>(?:.*?row>|.*)", re.DOTALL)
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "content.xml": "an OpenDocument file (.ods)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "a document of Apple's Numbers",
}


@contextmanager
def _or_damaged() -> Iterator[None]:
    try:
        yield
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"the workbook is damaged: {excerpt(str(error))}.") from None


class Workbook:
    """A sheet is read only when it is asked for."""

    def __init__(self, data: bytes) -> None:
        self._sheets: dict[str, bytes] = {}
        self._grids: dict[str, Grid] = {}
        self.hidden: list[str] = []
        with _or_damaged():
            self._parts = _with_escapes(dict(_parts(data)))
            path = next(iter(self._linked("", "officeDocument").values()), "xl/workbook.xml")
            worksheets = self._linked(path, "worksheet")
            for sheet in self._elements(path, "sheet"):
                link = next(value for key, value in sheet.items() if key.endswith("}id"))
                if link in worksheets:  # The others are charts.
                    self._sheets[sheet.attrib["name"]] = self._parts[worksheets[link]]
                    if sheet.get("state", "visible") != "visible":
                        self.hidden.append(sheet.attrib["name"])
            strings = list(map(text_in, self._elements(self._part(path, "sharedStrings"), "si")))
            uncalculated = bool(_LEFT_TO_CALCULATE.search(self._parts[path]))
            self._shared = Shared(strings, self._date_styles(path), uncalculated, Size())

    @property
    def titles(self) -> list[str]:
        return list(self._sheets)

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            with _or_damaged():
                self._grids[title] = grid_in(self._sheets[title], self._shared)
        return self._grids[title]

    def has_more_rows(self, title: str, most: int) -> bool:
        """Say quickly whether more rows than that hold a value."""
        part = self._sheets[title]
        return (
            part.count(b"row>") > most and sum(1 for _ in _ROW_WITH_A_VALUE.finditer(part)) > most
        )

    def _elements(self, path: str, name: str) -> Iterator[Any]:
        for _, element in ElementTree.iterparse(io.BytesIO(self._parts.get(path, b"<none/>"))):
            checkpoint()
            if element.tag.endswith("}" + name):
                yield element
                element.clear()

    def _linked(self, path: str, kind: str) -> dict[str, str]:
        """Return the parts of that kind to which a part refers, by the links' names."""
        folder, name = posixpath.split(path)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target"))).strip(
                "/"
            )
            for link in links
            if link.get("Type").endswith("/" + kind)
        }

    def _part(self, path: str, kind: str) -> str:
        """Return the one part of that kind, which some programs put in place without a link."""
        return next(iter(self._linked(path, kind).values()), f"xl/{kind}.xml")

    def _date_styles(self, path: str) -> set[int]:
        numbers = require("openpyxl", "excel", "a workbook").styles.numbers
        styles = self._part(path, "styles")
        formats = dict(numbers.BUILTIN_FORMATS)
        for group in self._elements(styles, "numFmts"):
            formats |= {int(entry.get("numFmtId")): entry.get("formatCode") for entry in group}
        return {
            position
            for group in self._elements(styles, "cellXfs")
            for position, style in enumerate(group)
            if numbers.is_date_format(formats.get(int(style.get("numFmtId", 0))))
        }


def _with_escapes(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Up to version 0.2, refpk wrote a name such as lot_x0041_ as it is, and meant it so."""
    is_by_openpyxl = b">openpyxl</dc:creator>" in parts.get("docProps/core.xml", b"")
    if not (is_by_openpyxl and b'quotePrefix="1"' in parts.get("xl/styles.xml", b"")):
        return parts
    return {name: re.sub(LIKE_AN_ESCAPE.encode(), b"_x005F_", part) for name, part in parts.items()}


def _parts(data: bytes) -> Iterator[tuple[str, bytes]]:
    """Unpack the archive in small steps, so that the limit holds before the memory is spent."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        archive = None
    names = archive.namelist() if archive else []
    for name, kind in _OTHER_ARCHIVES.items():
        if name in names:
            raise InputError(f"the file is {kind}; save the table as .xlsx or CSV.")
    if archive is None or not any(name.startswith("xl/") for name in names):
        raise InputError("the file is a zip archive, but no whole .xlsx; save the sheet as CSV.")
    size = Size()
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the workbook is packed as no spreadsheet does it; save it again.")
        part = io.BytesIO()
        with archive.open(entry) as stream:
            while block := stream.read(MIB):
                size.add(len(block))
                reserve(part.tell())  # For its copy.
                part.write(block)
        if b"<!ENTITY" in (content := part.getvalue()):
            raise InputError("the workbook defines XML entities, as no spreadsheet does.")
        yield entry.filename, content
