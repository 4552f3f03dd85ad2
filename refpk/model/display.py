"""Short reprs and notebook tables for values of any size."""

import dataclasses
import html
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from refpk.model.numbers import excerpt

ROWS = 10
"""The rows that a notebook shows of a long table."""
_ENTRIES, _CHARACTERS = 8, 300


def brief(value: Any) -> str:
    """Return the usual repr of a short value, and the start of it for a long one."""
    if isinstance(value, Fraction):
        return f"Fraction({brief(value.numerator)}, {brief(value.denominator)})"
    if isinstance(value, int):
        return excerpt(value)
    if isinstance(value, str) and len(value) > _CHARACTERS // 3:
        return repr(value[: _CHARACTERS // 3] + "...")
    if isinstance(value, tuple):
        most = _ENTRIES if all(type(entry) is int for entry in value[:1]) else _ENTRIES // 2
        shown = [brief(entry) for entry in value[: most if len(value) <= most else most // 2]]
        more = [f"... {len(value):,} in all"] * (len(shown) < len(value))
        return f"({', '.join(shown + more)}{',' * (len(value) == 1)})"
    return repr(value)


def short_repr(value: Any) -> str:
    fields = (f"{f.name}={brief(getattr(value, f.name))}" for f in dataclasses.fields(value))
    return f"{type(value).__name__}({', '.join(fields)})"


def html_table(
    caption: str, header: Sequence[str], rows: Iterable[Sequence[str]], total: int = 0
) -> str:
    """Escape every cell: a name is text, whatever it holds."""

    def cells(tag: str, row: Sequence[str]) -> str:
        # Notebooks would typeset what stands between two dollar signs.
        texts = (
            html.escape(text[:_CHARACTERS] + "…" * (len(text) > _CHARACTERS)).replace(
                "$", "<span>$</span>"
            )
            for text in row
        )
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = [cells("td", row) for row in rows]
    body += [cells("td", [f"… {total:,} in all"])] * (total > len(body))
    head = cells("th", header) if header else ""
    return f"<table><caption>{html.escape(caption)}</caption>{head}{''.join(body)}</table>"
