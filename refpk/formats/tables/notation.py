"""Cells of a table: numbers as spreadsheets spell them, and text that must not become a formula.

A spreadsheet would run some cells as formulas, or turn a fraction into a date. So in a text file
that we write, an apostrophe guards fractions, infinities and names that start like a formula. It
also guards the inside of a name such as `a;=1+1`, and the table then gets an empty column with the
heading `GUARDED_INSIDE`. Reading takes the apostrophes off again.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from refpk.errors import InputError
from refpk.formats.accounting import remark
from refpk.keywords import keyword
from refpk.model.numbers import (
    MAX_DIGITS,
    Rational,
    excerpt,
    format_decimal,
    rational,
    with_ascii_minus,
)

CURRENCY = "$€£¥₹"
_OTHER = {".": ",", ",": "."}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f\u2009'’]\d{3})++(?:[.,]\d*+)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_A_COMMA = re.compile(r"\d{1,9},\d{1,9}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})++(?:[{mark}]\d*+)?")
    for mark, other in _OTHER.items()
}
_FORMULA = re.compile(r"'*+\s*+[=+\-@]|'*+[\t\r\n]")
# A spreadsheet may split a row at another mark than ours, and may run full-width signs too.
_CELL_START = r"(?:^|(?<=[;,\t\r\n]))"
_SIGN_AHEAD = r"(?='*+[ \"]*+[=+\-@＝＋－＠])"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}{_SIGN_AHEAD}|^(?={_FORMULA.pattern})")
_HAS_GUARD = re.compile(rf"{_CELL_START}'{_SIGN_AHEAD}|^'(?={_FORMULA.pattern})")
GUARDED_INSIDE = "apostrophes added"
"""The heading of an empty column, which says that a table's names went through `guarded`."""
UNCALCULATED = "\0"
"""On both sides of a cell's address, it stands for a formula with no result. No text has it."""
_FLAGS = ("true", "false", "yes", "no")
_STARTS_AS_NUMBER = re.compile(r"\W*+\d")
_MISSING = re.compile(
    r"#[\w/]+[!?]|\W*+(?:nan|n/?a|n\.a\.|null|none|tb[acd]|unknown)|\?+", re.IGNORECASE
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_NUMBER = re.compile(r"\0.*|\W{0,3}\d[\deE\W]*+")


def is_number(cell: str) -> bool:
    """Say whether a cell is meant as a number, though perhaps not as one that can be read."""
    return bool(_NUMBER.fullmatch(cell.strip()))


def is_missing(cell: str) -> bool:
    """Say whether a cell stands for a number that is unknown."""
    return bool(_MISSING.fullmatch(cell.strip()))


def different_texts(cells: Iterable[str]) -> int | None:
    """Count the different texts in a column, or return None if it is a column of numbers.

    A column of flags or categories, which tells few rows apart, counts as 0.

    >>> different_texts(["Dam", "", "3D lab"]), different_texts(["Dam", "3"])
    (2, None)
    """
    texts, count = set(), 0
    for cell in cells:
        if is_number(cell):
            return None
        texts.add(cell.strip())
        count += 1
    texts.discard("")
    with_units = sum(1 for text in texts if _STARTS_AS_NUMBER.match(text))
    if 2 * with_units > len(texts):
        return None
    tells_apart = 2 * len(texts) > count and not all(text.lower() in _FLAGS for text in texts)
    return len(texts) if tells_apart else 0


def require_calculated(text: str) -> None:
    """Refuse text that holds a formula with no result, which is neither 0 nor blank."""
    if UNCALCULATED in text:
        raise InputError(
            f"the formula in cell {text.split(UNCALCULATED)[1]} was never calculated. Open the "
            "workbook in a spreadsheet, recalculate all of it and save it, or write values in "
            "place of formulas."
        )


def guarded(text: str) -> str:
    """Keep a spreadsheet from running any part of the text as a formula, by its own mark."""
    return _NEEDS_GUARD.sub("'", text)


def guarded_at_start(text: str) -> str:
    """Guard as a table without the column `GUARDED_INSIDE` does."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str, inside: bool) -> str:
    if inside:
        return _HAS_GUARD.sub("", text)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _tidy(cell: str) -> str:
    text = with_ascii_minus(cell.strip().removeprefix("'").translate(_FULL_WIDTH))
    if text.endswith("-") and text[0].isdigit():
        text = "-" + text[:-1]
    if text.startswith("(") and text.endswith(")"):  # An accountant's negative number.
        text = "-" + text[1:-1]
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def typed_capacity(text: str) -> Rational | str:
    """Read a capacity as a cell is read. One such as 1,500 or 7,5 is left for a table to settle.

    >>> typed_capacity("$15,000,000"), typed_capacity("1.500")
    (15000000, '1.500')
    """
    text = text.strip().strip(CURRENCY).strip()
    if _DOUBTFUL.fullmatch(text) or _WITH_A_COMMA.fullmatch(text):
        return text
    return Notation.of([], ",", None).number(text, "capacity")


@dataclass(frozen=True)
class Notation:
    """What a table shows of how it writes numbers. It settles "1,234" only where it can."""

    decimal_marks: frozenset[str]
    grouping_marks: frozenset[str]

    @staticmethod
    def of(cells: Iterable[str], delimiter: str, decimal: str | None) -> "Notation":
        if decimal is not None:
            return Notation(frozenset(decimal), frozenset(_OTHER[decimal]))
        decimals, groupings = set[str](), set[str]()
        for text in (_tidy(cell) for cell in cells if "." in cell or "," in cell):
            if not _DOUBTFUL.fullmatch(text):
                grouped = [mark for mark in _OTHER if _GROUPED[mark].fullmatch(text)]
                groupings.update(_OTHER[mark] for mark in grouped)
                decimals.update(grouped or (mark for mark in _OTHER if mark in text))
        if not decimals and delimiter != ";":  # Semicolons hint at decimal commas.
            decimals.add(".")
        return Notation(frozenset(decimals), frozenset(groupings))

    def mention_doubt(self, column: Sequence[str]) -> None:
        """Beside 800, the cell 1.200 may be thousands, although nothing else shows that."""
        pointed = [cell.strip() for cell in column if "." in cell]
        if self.decimal_marks != {"."} or not 0 < len(pointed) < len(column):
            return
        if all(map(_DOUBTFUL.fullmatch, pointed)) and any(cell[-1] == "0" for cell in pointed):
            remark(
                f"{pointed[0]} was read as a decimal (if the point sets thousands apart, say so "
                f"with {keyword('decimal', ',')})"
            )

    def capacity(self, given: Rational | str) -> Rational:
        """Settle what `typed_capacity` left open. Unless the table says otherwise, 1.500 is 3/2."""
        if not isinstance(given, str):
            return given
        if given.endswith("%"):
            share = rational(Fraction(self.capacity(typed_capacity(given[:-1])), 100))
            remark(f"the limit {given} was read as {format_decimal(share)}")
            return share
        is_decimal = "." in given and "." not in self.grouping_marks
        value = rational(given) if is_decimal else self.number(given, "capacity")
        is_odd_comma = not _DOUBTFUL.fullmatch(given) and self.decimal_marks == {"."}
        if is_odd_comma or ("." in given and "," in self.decimal_marks):
            remark(f"the capacity {given} was read as {format_decimal(value)}")
        return value

    def number(self, cell: str, name: str, digits: int = MAX_DIGITS) -> Rational:
        if cell.isascii() and cell.removeprefix("-").isdigit():
            return rational(cell, name, digits)
        require_calculated(cell)
        if _DATE.match(cell):
            raise InputError(f"{name} is {excerpt(cell)}, which is a date, and no number.")
        if not (text := _tidy(cell)):
            raise InputError(f"{name} is empty; write 0 if that is meant.")
        if "." not in text and "," not in text:
            return rational(text, name, digits)
        if match := _DOUBTFUL.fullmatch(text):
            mark = match[1]
            if self.decimal_marks == {mark}:
                return rational(text.replace(mark, "."), name)
            if self.decimal_marks == {_OTHER[mark]} and mark in self.grouping_marks:
                return rational(text.replace(mark, ""), name)
            raise InputError(
                f"{name} is {excerpt(cell)}, which is ambiguous: a decimal, or thousands? "
                f"Name the decimal mark with {keyword('decimal', '.')} or {keyword('decimal', ',')}"
            )
        for mark, other in _OTHER.items():
            if _GROUPED[mark].fullmatch(text):
                return rational(text.replace(other, "").replace(mark, "."), name)
        return rational(text.replace(",", ".") if text.count(",") == 1 else text, name)
