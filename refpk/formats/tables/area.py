"""A range of cells, as a spreadsheet writes it."""

import re
import sys
from typing import NamedTuple

from refpk.errors import InputError
from refpk.model.numbers import excerpt

_CORNER = re.compile(r"([A-Z]{0,3})([1-9][0-9]{0,8})?")
_OPEN = sys.maxsize


class Area(NamedTuple):
    """Rows and columns count from 1, and both ends belong to it. By default it is everything."""

    top: int = 1
    bottom: int = _OPEN
    left: int = 1
    right: int = _OPEN

    @staticmethod
    def read(text: str) -> "Area":
        """Read a rectangle, whole rows, whole columns or one cell.

        >>> Area.read("$b$3:AA40")
        Area(top=3, bottom=40, left=2, right=27)
        """
        corners = [_CORNER.fullmatch(c.strip()) for c in text.upper().replace("$", "").split(":")]
        first, last = corners[0], corners[-1]
        if first and last and len(corners) <= 2 and first[0] and last[0]:
            top, bottom = int(first[2] or 1), int(last[2] or _OPEN)
            left, right = column_number(first[1]) or 1, column_number(last[1]) or _OPEN
            if top <= bottom and left <= right and bool(first[1]) == bool(last[1]):
                return Area(top, bottom, left, right)
        raise InputError(f"{excerpt(text)} is no range of cells; expected one like A3:F40 or 3:40.")

    def __str__(self) -> str:
        if self.right == _OPEN:
            return f"{self.top}:{self.bottom}"
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


def column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters
