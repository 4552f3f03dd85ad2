"""The cells of a table's items as text, whether they come from a file or from a data frame."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

from refpk.formats.files import placed
from refpk.formats.tables.columns import Columns
from refpk.formats.tables.notation import require_calculated


class ItemCells(NamedTuple):
    columns: Columns
    texts: Callable[[int], list[str]]
    """From a column's position to a text for each item."""
    place: Callable[[int, int], str]
    """From an item and a column's position to the name of their cell."""

    def heading(self, position: int) -> str:
        return " ".join(self.columns.cells[position].split()) or f"column {position + 1}"

    def filled(self, position: int) -> Iterator[tuple[int, str]]:
        """Yield each item whose cell in the column is not blank, with its text."""
        for item, text in enumerate(self.texts(position)):
            require_calculated(text)
            if text:
                yield item, text

    def at(self, item: int, position: int) -> AbstractContextManager[None]:
        """Name the cell in any InputError of the block."""
        return placed(self.place(item, position))


def label_key(text: str) -> str:
    """Labels that people would call the same are the same. A data frame turns 3 into 3.0.

    >>> label_key(" Heat  LEEDS"), label_key("3.0")
    ('heat leeds', '3')
    """
    key = " ".join(unicodedata.normalize("NFC", text).casefold().split())
    return key.removesuffix(".0") if re.fullmatch(r"\d++\.0", key) else key
