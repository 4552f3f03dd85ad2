"""The content of any file that we read: a text, as it is or packed, or a workbook."""

import re

from refpk.errors import InputError
from refpk.formats.files import FilePath, decode, read_bytes
from refpk.formats.tables.workbook import Workbook

_FENCE = re.compile(r"^[ \t]*+(?:```|~~~)[`~]*+[ \t]*+\w*+[ \t]*+$", re.MULTILINE)


def read_content(path: FilePath, encoding: str | None = None) -> str | Workbook:
    """Return the workbook, or the text with Unix line ends and without a Markdown fence."""
    data = read_bytes(path)
    if data.startswith(b"PK\3\4"):
        return Workbook(bytes(data))
    text = decode(data, encoding)
    fence = _FENCE.search(text) if "`" in text or "~" in text else None
    is_in_a_cell = fence and text.count('"', 0, fence.start()) % 2
    return _FENCE.sub("", text, count=2) if fence and not is_in_a_cell else text


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """Return the text of a file that cannot be a table."""
    if isinstance(content := read_content(path, encoding), Workbook):
        raise InputError("the file is a workbook, but a text is needed here.")
    return content
