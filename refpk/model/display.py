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
        if len(value) == 1:
            return f"({brief(value[0])},)"
        if len(value) <= most:
            return f"({', '.join(map(brief, value))})"
        return f"({', '.join(map(brief, value[: most // 2]))}, ... {len(value):,} in all)"
    return repr(value)


def short_repr(value: Any) -> str:
    names = [field.name for field in dataclasses.fields(value) if field.repr]
    fields = (f"{name}={brief(getattr(value, name))}" for name in names)
    return f"{type(value).__name__}({', '.join(fields)})"


def _escaped(text: str) -> str:
    if len(text) > _CHARACTERS:
        text = text[:_CHARACTERS] + "…"
    # Notebooks would typeset what stands between two dollar signs.
    return html.escape(text).replace("$", "<span>$</span>")


def html_table(
    caption: str, header: Sequence[str], rows: Iterable[Sequence[str]], total: int = 0
) -> str:
    """Escape every cell: a name is text, whatever it holds."""

    def cells(tag: str, row: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_escaped(text)}</{tag}>" for text in row) + "</tr>"

    body = [cells("td", row) for row in rows]
    if total > len(body):
        body.append(cells("td", [f"… {total:,} in all"]))
    head = cells("th", header) if header else ""
    return f"<table><caption>{html.escape(caption)}</caption>{head}{''.join(body)}</table>"
