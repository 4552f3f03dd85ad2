"""The text of any file that we read: as it is, packed, or a sheet of a workbook."""

from collections.abc import Callable

from refpk.errors import InputError
from refpk.formats.files import FilePath, decode, read_bytes
from refpk.formats.tables import workbook
from refpk.formats.tables.notation import require_calculated


def read_text(
    path: FilePath,
    encoding: str | None = None,
    choose: Callable[[dict[str, workbook.Sheet]], str] | None = None,
) -> str:
    """Return the text with Unix line ends. A sheet comes as CSV; `choose` picks one of several."""
    data = read_bytes(path)
    if not data.startswith(b"PK\3\4"):
        return decode(data, encoding)
    sheets = workbook.sheets(bytes(data))
    if choose:
        return choose(sheets)
    if len(sheets) > 1:
        raise InputError(f"the workbook has {len(sheets)} sheets; save the one to read on its own.")
    (sheet,) = sheets.values()
    require_calculated(sheet.text)
    return sheet.text
