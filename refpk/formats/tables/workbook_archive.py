"""The zip archive of a workbook (.xlsx): held to the limits, and made fit for openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator

from refpk.errors import InputError
from refpk.formats import files
from refpk.formats.tables.area import Area
from refpk.limits import MIB, checkpoint, reserve

_BYTES_PER_MERGED_CELL = 100
_MERGES = re.compile(rb"<(?:\w+:)?mergeCells\b.*mergeCells>", re.DOTALL)
_FONT = re.compile(rb"<font>.*?</font>", re.DOTALL)
_FILL = re.compile(rb"<fill ?/>|<fill>.*?</fill>", re.DOTALL)
_FROM_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


class SizeLimit:
    """Counts what a workbook really comes to. The sizes that it states are never trusted."""

    def __init__(self) -> None:
        self._bytes = 0

    def add(self, size: int) -> None:
        checkpoint()
        self._bytes += size
        if self._bytes > files.MAX_BYTES:
            limit = f"the limit is {files.MAX_BYTES // MIB} MiB"
            raise InputError(f"what the file unpacks to is too large; {limit}.")


class PacedStream(io.BytesIO):
    """openpyxl reads in small blocks, so the limits on time and memory can be looked at here."""

    def read(self, size: int | None = -1) -> bytes:
        checkpoint()
        return super().read(size)


def parts_of(data: bytes) -> Iterator[tuple[str, bytes]]:
    """Unpack the archive in small steps, so that the limit holds before the memory is spent."""
    is_whole = zipfile.is_zipfile(io.BytesIO(data))
    archive = zipfile.ZipFile(io.BytesIO(data)) if is_whole else None
    if archive is None or not any(re.fullmatch(r"xl/\w+\.xml", n) for n in archive.namelist()):
        raise InputError("the file is a zip archive, but no whole .xlsx; save the sheet as CSV.")
    size = SizeLimit()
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


def repacked(parts: dict[str, bytes]) -> bytes:
    """Return an archive of the cells alone: openpyxl refuses a whole file for an odd ornament."""
    stream, size = io.BytesIO(), SizeLimit()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            for strict, usual in _FROM_STRICT.items():
                part = part.replace(strict, usual)
            if re.search("(work|chart)sheets/_rels/", name):  # Pictures, comments, pivot tables.
                part = b"<Relationships/>"
            elif name.endswith("styles.xml"):
                part = _FILL.sub(b"<fill><patternFill/></fill>", _FONT.sub(b"<font/>", part))
            elif name.lower().endswith("sharedstrings.xml"):
                part = part.replace(b"x005F_", b"xx005F_005F_")  # openpyxl deletes each x005F_.
            elif b"sheetData>" in part:
                part = _cells_and_merges(part, size)
            archive.writestr(name, part)
    return stream.getvalue()


def _cells_and_merges(sheet: bytes, size: SizeLimit) -> bytes:
    """Cut off what follows the cells, such as filters and links, but for the merged cells."""
    cells, end_of_cells, rest = sheet.rpartition(b"sheetData>")
    merges = b"".join(_MERGES.findall(rest))
    for reference in re.findall(r"""ref=["']([^"']+)""", merges.decode()):
        top, bottom, left, right = Area.read(reference)
        size.add(_BYTES_PER_MERGED_CELL * (bottom - top + 1) * (right - left + 1))
    return cells + end_of_cells + merges + rest[rest.rindex(b"</") :]
