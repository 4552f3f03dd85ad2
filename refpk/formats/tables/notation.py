"""Cells of a table: numbers as spreadsheets spell them, and text that must not become a formula."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from refpk.errors import InputError
from refpk.model.numbers import MAX_DIGITS, Rational, excerpt, plain_minus, rational

_OTHER = {".": ",", ",": "."}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f\u2009'’]\d{3})++(?:[.,]\d*+)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})++(?:[{mark}]\d*+)?")
    for mark, other in _OTHER.items()
}
_FORMULA = re.compile(r"'*+\s*+[=+\-@]|'*+[\t\r]")
# A spreadsheet may split a row at another mark than ours, and may run full-width signs too.
_CELL_START = r"(?:^|(?<=[;,\t\r\n]))"
_SIGN_AHEAD = r"(?='*+[ \"]*+[=+\-@＝＋－＠])"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}{_SIGN_AHEAD}|^(?={_FORMULA.pattern})")
_HAS_GUARD = re.compile(rf"{_CELL_START}'{_SIGN_AHEAD}|^'(?={_FORMULA.pattern})")
GUARDED_INSIDE = "apostrophes added"
"""The heading of an empty column, which says that a table's names went through `guarded`."""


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
    text = plain_minus(cell.strip().removeprefix("'").translate(_FULL_WIDTH))
    if text.endswith("-") and text[0].isdigit():
        text = "-" + text[:-1]
    if text.startswith("(") and text.endswith(")"):  # An accountant's negative number.
        text = "-" + text[1:-1]
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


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

    def number(self, cell: str, name: str, digits: int = MAX_DIGITS) -> Rational:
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
                "Name the decimal mark with --decimal . or --decimal ,"
            )
        for mark, other in _OTHER.items():
            if _GROUPED[mark].fullmatch(text):
                return rational(text.replace(other, "").replace(mark, "."), name)
        return rational(text.replace(",", ".") if text.count(",") == 1 else text, name)
