"""Timing, in this process and of a whole command, and the printing of results."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")


def best_of(runs: int, work: Callable[[], _T]) -> tuple[float, _T]:
    """Return the least time of several runs, and the result."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return min(times), result


class Ran(NamedTuple):
    seconds: float
    mebibytes: int
    output: str


def python(*words: object) -> Ran:
    return command(sys.executable, *words)


def command(*words: object) -> Ran:
    """Run a process, which must succeed; start-up is included."""
    began = time.perf_counter()
    texts = [str(word) for word in words]
    with subprocess.Popen(texts, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(texts)} failed:\n{output}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Ran(time.perf_counter() - began, usage.ru_maxrss // unit, output)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time."""
    print("\n| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        cells = (
            (f"{x:.3g}" if x < 999 else f"{x:,.0f}")
            if isinstance(x, float)
            else f"{x:,}"
            if isinstance(x, int)
            else str(x)
            for x in row
        )
        print("| " + " | ".join(cells) + " |", flush=True)
