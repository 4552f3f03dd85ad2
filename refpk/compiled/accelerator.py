"""When the compiled kernel may run, and how it is called. It changes speed and nothing else."""

import importlib
import math
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path
from typing import Any

from refpk.knapsack.search import HEAD_START
from refpk.limits import MIB, memory_left, progress, seconds_left
from refpk.lines import Packing
from refpk.numbers import INT64_MAX
from refpk.parametric.dichotomy import Stretch
from refpk.problem import Problem

_MODULE = "refpk.compiled.kernel"
# Loading takes about half a second. It repays that from this many items on, or once the plain
# path has run this long. Clocks choose only between two paths that give the same answer.
_ITEMS_THAT_REPAY = 1500
_SECONDS_THAT_REPAY = 0.5
_SECONDS_TO_COMPILE = 30
_MEMORY_TO_LOAD = 512 * MIB
_ITEMS_THAT_ARE_BRIEF = 16  # The kernel is done with so few before a thread would have started.


def largest_value(problem: Problem) -> int:
    """Bound every integer that the kernel forms on this problem.

    With A = Σ|a| and B = Σ|b|, two packings cross at v/u with |v| ≤ A and u ≤ B. There a set of
    items is worth at most 2AB, and one item at most B·max|a| + A·max|b|. The kernel multiplies a
    difference of two sets' profits by one weight, and a sum of weights by one item's profit,
    and adds the two.
    """
    a, b = [1, *map(abs, problem.intercepts)], [1, *map(abs, problem.slopes)]
    weights = [1, *problem.weights]
    one_item = sum(b) * max(a) + sum(a) * max(b)
    return 4 * sum(a) * sum(b) * max(weights) + 2 * sum(weights) * one_item


@cache
def load() -> Any:
    """Return the kernel's module, or None without the `fast` extra or a place for its cache."""
    try:
        kernel = importlib.import_module(_MODULE)
    except (ImportError, RuntimeError):
        return None
    kernel.dichotomy.compile(kernel.SIGNATURE)  # Here, where Ctrl-C is heard.
    return kernel


def _watching(call: Callable[[], Any], signals: Any, found: int) -> Any:
    """Run the kernel in a thread of its own, so that limits and Ctrl-C are heard meanwhile."""
    with ThreadPoolExecutor(1) as thread:
        try:
            run = thread.submit(call)
            while not wait([run], timeout=0.02).done:
                progress("packings found", found + int(signals[load().FOUND]))
        finally:
            signals[load().STOP] = 1
    return run.result()


class Accelerator:
    """Hands stretches of one solve to the kernel, where that is safe and pays."""

    def __init__(self, problem: Problem, alone: bool) -> None:
        # The kernel holds the expanding core only: it gives up where a rival would join in.
        self._quota = INT64_MAX if alone else HEAD_START
        self._due = time.monotonic() + _SECONDS_THAT_REPAY * (len(problem) < _ITEMS_THAT_REPAY)

    def _affordable(self) -> bool:
        if _MODULE in sys.modules:
            return True
        if time.monotonic() < self._due:
            return False
        compiled = any(Path(__file__).with_name("__pycache__").glob("kernel.*.nbi"))
        needed = 4 * _SECONDS_THAT_REPAY if compiled else _SECONDS_TO_COMPILE
        return seconds_left() > needed and memory_left() > _MEMORY_TO_LOAD

    def finish(self, stretch: Stretch, found: int) -> list[Packing] | None:
        """Return all that the dichotomy finds on the stretch, or None if the plain path must."""
        problem, left, right = stretch
        if not self._affordable() or largest_value(problem) > INT64_MAX:
            return None
        if (kernel := load()) is None:
            self._due = math.inf  # Do not weigh it up again at every stretch.
            return None
        import numpy as np

        columns = (problem.index, problem.weights, problem.intercepts, problem.slopes)
        base, size = problem.packed, max(problem.index, default=0) // 8 + 1
        ends = [(p.intercept - base.intercept, p.slope - base.slope) for _, p, _ in (left, right)]
        signals = np.zeros(2, np.int64)
        call = partial(
            kernel.dichotomy,
            np.array([*columns, left.sides, right.sides], np.int64),
            min(problem.capacity, sum(problem.weights)),
            np.array(ends, np.int64),
            size,
            self._quota,
            min(memory_left(), INT64_MAX),
            signals,
        )
        brief = len(problem) <= _ITEMS_THAT_ARE_BRIEF
        finished, lines, rows = call() if brief else _watching(call, signals, found)
        if not finished:
            return None
        return [
            Packing(base.intercept + a, base.slope + b, base.mask | int.from_bytes(row, "little"))
            for (a, b), row in zip(lines[2:], rows[2:])
        ]
