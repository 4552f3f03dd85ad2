"""Output for people. Nothing here reads markup, so a user's text stays text."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from decimal import ROUND_DOWN, Context, Decimal
from enum import IntEnum
from functools import cache
from itertools import zip_longest
from typing import Any, TypeVar

from refpk.formats.files import printable
from refpk.instance import Instance
from refpk.limits import watched
from refpk.numbers import End, Rational, spell

_T = TypeVar("_T")
_ROWS = 24
_ITEMS = 12
ITEMS_ALONE = 200
"""The items that are listed in full where a packing has a line to itself."""
_SIX_DIGITS = Context(prec=6, rounding=ROUND_DOWN, Emax=10**9, Emin=-(10**9))


class Status(IntEnum):
    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    LIMIT = 3
    OUR_FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def say(line: str = "") -> None:
    print(printable(line))


def complain(line: str) -> None:
    """Write to standard error. If that is full or closed, the exit status still tells."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"refpk: {printable(line)}", file=sys.stderr, flush=True)


def number(value: Rational | End | None, everything: bool = False) -> str:
    """Write a number exactly, with a decimal beside it if it is unwieldy, or instead if huge."""
    if value is None:
        return "unknown"
    text = spell(value)
    if isinstance(value, float) or len(text) <= (20 if value.denominator == 1 else 6):
        return text
    top, _, bottom = text.partition("/")
    # Rounded toward 0, so that a ratio just short of 1 never shows as 1.
    rounded = _SIX_DIGITS.divide(Decimal(top), Decimal(bottom or 1))
    return f"{text} (≈{rounded:g})" if everything or len(text) <= 30 else f"≈{rounded:g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def item_list(instance: Instance, items: Sequence[int], everything: bool) -> str:
    """List items by number and name; of a long list, the first few."""
    shown = items if everything or len(items) <= _ITEMS else items[: _ITEMS // 2]
    names = [(i, instance.items[i].name) for i in shown]
    text = ", ".join(f"{i} {name}" if name else str(i) for i, name in names) or "none"
    return text if len(shown) == len(items) else f"{text}, … ({len(items):,} items)"


def abridged(rows: Sequence[_T], everything: bool) -> list[_T | None]:
    """Keep the first and last of many rows; None stands for the rest."""
    if everything or len(rows) <= _ROWS:
        return list(rows)
    return [*rows[: _ROWS // 3], None, *rows[-_ROWS // 3 :]]


def table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Align columns. No cell is ever wrapped or cut to fit, since a cut number is a wrong one."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip_longest(*cells, fillvalue="")]
    for row in cells:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths))
        print(indent + "  ".join(padded).rstrip())


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, show a line of progress once the block has run for a moment."""
    due = time.monotonic() + 0.5

    @cache
    def live() -> Any:
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, markup=False, highlight=False)
        display = Live(console=console, transient=True, redirect_stdout=False, auto_refresh=False)
        return stack.enter_context(display)

    def show(line: str) -> None:
        nonlocal due
        if (now := time.monotonic()) > due:
            due = now + 0.1
            live().update(line, refresh=True)

    with ExitStack() as stack:
        if sys.stderr is not None and sys.stderr.isatty():
            stack.enter_context(watched(show))
        yield
