"""Output for people. Nothing here reads markup, so a user's text stays text."""

import re
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import TypeVar

from refpk.formats.files import printable
from refpk.limits import checkpoint, watched
from refpk.model.instance import Instance
from refpk.model.origin import are_ids, id_and_name

_T = TypeVar("_T")
_BETWEEN_ENTRIES = re.compile(r'(?<=[,;]) (?![^",;]*+"(?:[,;]|$))')  # Not in a quoted name.
_ROWS = 24
_ITEMS = 12
ITEMS_ALONE = 200
"""The items that are listed in full where a packing has a line to itself."""


def say(line: str = "") -> None:
    checkpoint()
    print(printable(line))


def complain(line: str) -> None:
    """Write to standard error. If that is full or closed, the exit status still tells."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"refpk: {printable(line)}", file=sys.stderr, flush=True)


def _quoted(name: str) -> str:
    """Keep a name from looking like several entries of a list."""
    return f'"{name}"' if "," in name or ";" in name else name


def item_list(instance: Instance, items: Sequence[int], everything: bool) -> str:
    """List items by their IDs or numbers, and by name; of a long list, the first few."""
    checkpoint()
    shown = items if everything or len(items) <= _ITEMS else items[: _ITEMS // 4]
    names = [(i, _quoted(instance.items[i].name or "")) for i in shown]
    if ids := instance.origin.ids:
        first = are_ids(ids, (item.name for item in instance.items))
        text = ", ".join(id_and_name(i, _quoted(ids[i]), name, first) for i, name in names)
    else:
        text = ", ".join(f"{i} {name}" if name else str(i) for i, name in names)
    text = text or "none"
    return text if len(shown) == len(items) else f"{text}, … ({len(items):,} items)"


def abridged(rows: Sequence[_T], everything: bool) -> list[_T | None]:
    """Keep the first and last of many rows; None stands for the rest."""
    if everything or len(rows) <= _ROWS:
        return list(rows)
    return [*rows[: _ROWS // 3], None, *rows[-_ROWS // 3 :]]


def _width() -> int:
    """A file or a pipe gets 80 columns, and a wider terminal its own."""
    return max(80, shutil.get_terminal_size().columns) if sys.stdout.isatty() else 80


def _cells(text: str) -> int:
    """Return how many places of a terminal's line the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _longest_word(text: str) -> int:
    checkpoint()
    return max(map(_cells, text.split(" ")))


def _wrapped(text: str, width: int) -> list[str]:
    """Break between a list's entries, or else at spaces: a number that is cut is a wrong one."""
    words: list[str] = []
    for entry in _BETWEEN_ENTRIES.split(text):
        words += [entry] if _cells(entry) <= width else entry.split(" ")
    lines: list[str] = []
    for word in words:
        if lines and _cells(lines[-1]) + 1 + _cells(word) <= width:
            lines[-1] += " " + word
        else:
            lines.append(word)
    return lines


def table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Align columns. To fit the width, the widest cells go on in further lines."""
    cells = []
    for row in rows:
        checkpoint()
        cells.append([printable(cell) for cell in row])
    columns = list(zip_longest(*cells, fillvalue=""))
    widths = [max(map(_cells, column)) for column in columns]
    least = [max(map(_longest_word, column)) for column in columns]
    room = _width() - len(indent) - 2 * (len(columns) - 1)
    widths = [min(width, max(room, word)) for width, word in zip(widths, least)]
    while sum(widths) > room and widths != least:
        widths[max((w > least[k], w, k) for k, w in enumerate(widths))[2]] -= 1
    for row in cells:
        checkpoint()
        for line in zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            padded = (cell + " " * (width - _cells(cell)) for cell, width in zip(line, widths))
            print(indent + "  ".join(padded).rstrip())


@contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, show the time and the progress once the block has run for a moment."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    began, latest, ended = time.monotonic(), ["working"], threading.Event()

    def show() -> None:
        if ended.wait(0.5):
            return
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, markup=False, highlight=False)
        with Live(
            console=console, transient=True, redirect_stdout=False, auto_refresh=False
        ) as live:
            while not ended.is_set():
                minutes, seconds = divmod(int(time.monotonic() - began), 60)
                live.update(f"{minutes}:{seconds:02}  {latest[0]}", refresh=True)
                live.console.show_cursor()  # A run that is cut off cannot bring it back.
                ended.wait(0.2)

    display = threading.Thread(target=show, daemon=True)
    display.start()
    try:
        with watched(lambda line: latest.__setitem__(0, line)):
            yield
    finally:
        ended.set()
        display.join()
