"""Name a file's format by its content, and say what was assumed or what else would fit."""

import re
from collections import Counter
from contextlib import suppress
from itertools import islice, product

from refpk.errors import InputError
from refpk.formats.instances import pisinger, voptlib
from refpk.formats.instances.layout import Layout, Words
from refpk.formats.models import lp, mps
from refpk.formats.rows import rows_of
from refpk.formats.tables import table

ASSUMED = {
    "plain": ("n and the capacity, then rows of profit weight", "n capacity (weight profit)"),
    "jooken": ("n, rows of number profit weight, and the capacity", "n (_ weight profit) capacity"),
    "mobkp": (
        "n and the number of objectives, the capacity, then rows of weight profit1 profit2",
        "n _ capacity (intercept slope weight)",
    ),
    "voptlib": (
        "n, the number of objectives and 1, then each objective, the weights and the capacity",
        "n _ _ (weight) (intercept) (slope) capacity",
    ),
}
"""For each layout of bare numbers: what it is in words, and an example of another."""

_JSON_KEY = re.compile(r'"(capacity|items)"\s*+:')
_FRAMES = (
    "n capacity {}",
    "capacity n {}",
    "n {} capacity",
    "n _ capacity {}",
    "n _ _ {} capacity",
    "_ n _ _ {} capacity",
    "n capacity _ {}",
    "n capacity {} _",
)
_ROWS = {
    2: ["(profit weight)", "(weight profit)"],
    3: ["(weight intercept slope)", "(intercept slope weight)"],
    4: ["(_ weight intercept slope)"],
}
_COLUMNS = [
    "(profit) (weight)",
    "(weight) (profit)",
    "(intercept) (slope) (weight)",
    "(weight) (intercept) (slope)",
]


def guess_format(text: str) -> str | None:
    """Go by the file's marks, or else by the widths of its first rows. None is bare numbers."""
    start = text[:10_000]
    if re.match(r"\s*+(\{|\[\s*+[\[\]{\"\d])", text) or _JSON_KEY.search(start):
        return "json"
    for name, mark in (
        ("pisinger", pisinger.START),
        ("voptlib", voptlib.SLIPPED),
        ("mps", mps.START),
        ("lp", lp.START),
    ):
        if mark.search(start) and not (
            name == "lp" and table.find_header(start) and "<" not in text
        ):
            return name
    rows = [row.words for row in islice(rows_of(text), 4)]
    if not rows or not rows[0][0].isdigit() or not rows[0][-1][-1].isdigit():
        if table.find_header(text) or re.search("[,;\t]", start):
            return "csv"
        rows = []
    match [len(words) for words in rows]:
        case [1, 1, 1, _] if rows[3][0].startswith("["):
            return "tamby"
        case [1, 1, 1, *_] | [3, *_] if not table.find_header(text):
            return "voptlib"
        case [1, 3, *_]:
            return "jooken"
        case [2, 1, *_]:
            return "mobkp"
        case [2, 2, *_] | [1, 1, 2, *_] | [2]:
            return "plain"
    return "csv" if table.find_header(text) or re.search("[,;]", start) else None


def notice(name: str) -> str:
    words, other = ASSUMED[name]
    return (
        f"the file's layout was guessed: {words}. If that is wrong, describe it, as in "
        f'--layout "{other}"; --format {name} confirms the guess.'
    )


def what_would_fit(text: str) -> str:
    """Describe a file of bare numbers that could not be read, and offer layouts of its length."""
    words = Words(text)
    widths = Counter(words.widths)
    usual = widths.most_common(1)[0][0] if len(words.widths) > 3 else 0
    every_row = [body for bodies in _ROWS.values() for body in bodies]
    fitting: dict[bool, list[str]] = {True: [], False: []}
    for bodies in (_ROWS.get(usual, []), _COLUMNS, every_row):
        for frame, body in product(_FRAMES, bodies):
            with suppress(InputError):
                if count := (layout := Layout.read(frame.format(body))).count(words):
                    fitting[layout.starts_on_lines(words, count)].append(
                        f'--layout "{layout.text}"'
                    )
        if fitting[True]:
            break
    found = f"It has {len(words.words):,} values on {len(words.widths):,} lines"
    if offers := list(dict.fromkeys(fitting[True] or fitting[False]))[:4]:
        return f"{found}, which would fit {' or '.join(offers)}; check the order of the names."
    example = '--layout "n capacity (profit weight)"'
    return f"{found}, which fit no usual layout; describe yours, as in {example}."
