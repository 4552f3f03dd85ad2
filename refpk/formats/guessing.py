"""Name a file's format by its content, and say what was assumed or what else would fit."""

import re
from collections import Counter
from itertools import islice, product

from refpk.errors import InputError
from refpk.formats.instances import pabulib, pisinger, voptlib
from refpk.formats.instances.layout import Layout, Words
from refpk.formats.models import lp, mps
from refpk.formats.rows import rows_of
from refpk.formats.tables.finding import find_header
from refpk.keywords import keyword
from refpk.model.numbers import excerpt

ASSUMED = {
    "plain": ("n and the capacity, then rows of profit weight", "n capacity (weight profit)"),
    "jooken": ("n, rows of number profit weight, and the capacity", "n (_ weight profit) capacity"),
    "mobkp": (
        "n and the number of objectives, the capacity, then rows of weight profit1 profit2 …",
        "n _ capacity (intercept slope weight)",
    ),
    "adbjesus": (
        "n, the number of objectives and 1, the capacity, then rows of profit1 profit2 … weight",
        "n _ _ capacity (weight intercept slope)",
    ),
    "voptlib": (
        "n, the number of objectives and 1, then each objective, the weights and the capacity",
        "n _ _ (weight) (intercept) (slope) capacity",
    ),
}
"""For each layout of bare numbers: what it is in words, and an example of another."""

_START = 10_000  # The characters in which a mark is sought.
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
_FRAMES = (
    "n capacity {}",
    "capacity n {}",
    "n {} capacity",
    "n _ capacity {}",
    "n _ _ {} capacity",
    "n _ _ capacity {}",
    "_ n _ _ {} capacity",
    "n capacity _ {}",
    "n capacity {} _",
)
_ROWS = {
    2: ["(profit weight)", "(weight profit)"],
    3: ["(weight intercept slope)", "(intercept slope weight)"],
    4: ["(_ weight intercept slope)", "(weight intercept slope slope)"],
}
_COLUMNS = [
    "(profit) (weight)",
    "(weight) (profit)",
    "(intercept) (slope) (weight)",
    "(weight) (intercept) (slope)",
]


def refuse_other_languages(text: str) -> None:
    """Name a model in a language that we do not read, and say how to get one that we do."""
    start = text[:_START]
    for language, pattern in _OTHER_LANGUAGES.items():
        if re.search(pattern, start, re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"the file looks like {language}, which refpk does not read. Have its own tool "
                "write the model as MPS or as CPLEX LP, or put the items in a table."
            )


def _refuse_several_constraints(words: list[str]) -> None:
    """Name the layout of the OR-Library: perhaps a count of problems, and then each of them."""
    counts = [int(word) if word.isdecimal() and len(word) < 9 else 0 for word in words]
    for problems, start in ((counts[0], 1), (1, 0)) if counts else ():
        constraints: list[int] = []
        while len(constraints) < problems and start + 1 < len(counts):
            n, m = counts[start : start + 2]
            constraints.append(m if n else 0)
            start += 3 + n + m * n + m
        if (
            start == len(counts)
            and len(constraints) == problems
            and min(constraints, default=0) > 1
        ):
            raise InputError(
                f"the file looks like a multidimensional knapsack of the OR-Library, with "
                f"{constraints[0]:,} constraints. refpk takes only one."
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
    if re.match(r"\s*+(\{|\[\s*+[\[\]{\"\d])", text) or _JSON_KEY.search(start):
        return "json"
    marks = {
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
    words, other = ASSUMED[name]
    return (
        f"the file's layout was guessed: {words}. If that is wrong, describe it, as in "
        f"{keyword('layout', other)}; {keyword('format', name)} confirms the guess"
    )


def what_would_fit(text: str) -> str:
    """Describe a file of bare numbers that could not be read, and offer layouts that suit it."""
    words = Words(text)
    _refuse_several_constraints(words.words)
    found = f"It has {len(words.words):,} values on {len(words.widths):,} lines"
    usual = Counter(words.widths).most_common(1)[0][0] if len(words.widths) > 3 else 0
    every_row = [body for bodies in _ROWS.values() for body in bodies]
    for bodies in (_ROWS.get(usual, []), _COLUMNS, every_row):
        layouts = (Layout.read(frame.format(body)) for frame, body in product(_FRAMES, bodies))
        fitting = (layout.text for layout in layouts if _fits(layout, words))
        if offers := [keyword("layout", text) for text in islice(fitting, 4)]:
            return f"{found}, which would fit {' or '.join(offers)}; check the order of the names."
    example = keyword("layout", "n capacity (profit weight)")
    if word := next((word for word in words.words if word.isalpha()), None):
        found += f", with words such as {excerpt(word)} among them (a _ in a layout skips one)"
    columns = keyword("columns", {"weight": 1, "profit": 2})
    return (
        f"{found}, which fit no usual layout; describe yours, as in {example}, "
        f"or name a table's columns, as in {columns}."
    )


def _fits(layout: Layout, words: Words) -> bool:
    try:
        count = layout.count(words)
    except InputError:
        return False
    return count > 0 and layout.agrees_with_lines(words, count)
