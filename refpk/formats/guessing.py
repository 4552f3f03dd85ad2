"""Name a file's format by its content, and say what was assumed."""

import re
from itertools import islice

from refpk.errors import InputError
from refpk.formats.instances import pabulib, pisinger, voptlib, zitzler
from refpk.formats.instances.layout import Words
from refpk.formats.models import fgt, lp, mps
from refpk.formats.rows import rows_of
from refpk.formats.tables.finding import find_header
from refpk.keywords import keyword
from refpk.model.numbers import excerpt
from refpk.model.wording import counted

ASSUMED = {
    "plain": "n and the capacity, then rows of profit weight",
    "jooken": "n, rows of number profit weight, and the capacity",
    "mobkp": "n and the number of objectives, the capacity, then rows of weight profit1 profit2 …",
    "adbjesus": "n, the number of objectives and 1, the capacity, then rows of profit1 … weight",
    "voptlib": "n, the number of objectives and 1, each objective, the weights and the capacity",
}
"""The layouts of bare numbers that are told by the widths of their rows, in words."""

_START = 10_000  # The characters in which a mark is sought.
_OWN_TABLE = re.compile(r"name[,\t]weight[,\t]intercept[,\t]")
_JSON_KEY = re.compile(r'"(capacity|items)"\s*+:')
_OTHER_LANGUAGES = {
    "an lp_solve model": r"^\s*+(?:/\*.*\*/\s*+)?m(?:ax|in)(?:imi[sz]e)?\s*+:[^;]*[a-z][^;]*+;",
    "a MiniZinc model": r"^\s*+solve\b[^;]*\b(?:maximize|minimize|satisfy)\b|^\s*+array\s*+\[",
    "an AMPL or MathProg model": r"^\s*+(?:param|var)\s++\w+[^;\n]*(?::=|\{|\bbinary\b)",
    "MiniZinc data": r"^\s*+\w++\s*+=\s*+(?:array\dd\([^\[]*+)?\[[^\]]*+\]\)?\s*+;",
    "a model in MathOptFormat": r'"(?:major"\s*+:|(?:Scalar|Vector)AffineFunction"|ZeroOne")',
    "an AMPL model in the nl format": r"\A[gb]\d[ \d]*+\s++# problem",
    "a pseudo-Boolean model (OPB)": r"\A\* #variable=",
    "XML or HTML": r"\A\s*+<(?:\?xml|!doctype|html|table)",
}


def refuse_other_languages(text: str) -> None:
    """Name a model in a language that we do not read, and say how to get one that we do."""
    start = text[:_START]
    for language, pattern in _OTHER_LANGUAGES.items():
        if re.search(pattern, start, re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"the file looks like {language}, which refpk does not read. Have its own tool "
                "write the model as MPS or as CPLEX LP, or put the items in a table."
            )


def guess_format(text: str) -> str | None:
    """Go by the file's marks, or else by the widths of its first rows. None is bare numbers."""
    if name := _by_marks(text):
        return name
    has_header, start = find_header(text) is not None, text[:_START]
    rows = [row.words for row in islice(rows_of(text), 4)]
    if not rows or not rows[0][0].isdigit() or not rows[0][-1][-1].isdigit():
        return "csv" if has_header or re.search("[,;\t]", start) else None
    name = _by_widths(rows)
    if name and not (has_header and name in ("voptlib", "adbjesus")):
        return name
    return "csv" if has_header or re.search("[,;]", start) else None


def _by_marks(text: str) -> str | None:
    start = text[:_START]
    if _OWN_TABLE.match(start):  # Its names may be anything, such as the mark of another format.
        return "csv"
    if re.match(r"\s*+(\{|\[\s*+[\[\]{\"\d])", text) or _JSON_KEY.search(start):
        return "json"
    marks = {
        "zitzler": zitzler.START,
        "fgt": fgt.START,
        "pisinger": pisinger.START,
        "voptlib": voptlib.SLIPPED,
        "mps": mps.START,
        "pabulib": pabulib.START,
    }
    for name, mark in marks.items():
        if mark.search(start):
            return name
    # A table's title may begin as an LP file does.
    if lp.START.search(start) and not (find_header(start) and "<" not in text):
        return "lp"
    return None


def _by_widths(rows: list[list[str]]) -> str | None:
    match [len(words) for words in rows]:
        case [1, 1, 1, _] if rows[3][0].startswith("["):
            return "tamby"
        case [3, 1, width, *_] if width > 1:
            return "adbjesus"
        case [1, 1, 1, *_] | [3, *_]:
            return "voptlib"
        case [1, 3, *_]:
            return "jooken"
        case [2, 1, *_]:
            return "mobkp"
        case [2, 2, *_] | [1, 1, 2, *_] | [2]:
            return "plain"
    return None


def notice(name: str) -> str:
    return (
        f"the file's layout was guessed: {ASSUMED[name]}. If that is wrong, give the true order "
        f"with {keyword('layout')}; {keyword('format', name)} confirms the guess"
    )


def what_was_found(text: str) -> str:
    """Describe a file of bare numbers that could not be read, and name the options for it."""
    words = Words(text)
    found = f"It has {counted(len(words.words), 'value')} on {counted(len(words.widths), 'line')}"
    if word := next(filter(str.isalpha, words.words), None):
        found += f", with words such as {excerpt(word)} among them"
    return (
        f"{found}. If they are a knapsack, give their order with {keyword('layout')}, or name a "
        f"table's columns with {keyword('columns')}. A file of OR-Library needs "
        f"{keyword('format', 'orlib')}."
    )
