"""The best few packings: the time to find them and to prove that no others are better."""

from functools import partial

import refpk
from benchmarks.measure import best_of, print_table

_MOST = (1, 2, 3, 5)


def _row(size: int) -> list[object]:
    instance = refpk.generate("uncorrelated", size)
    row: list[object] = [size]
    for most in _MOST:
        seconds, answer = best_of(1, partial(refpk.solve, instance, lo=0, max_pieces=most))
        row.append(seconds if answer.eps == answer.eps_at_least else "not proved")
    return row


def run() -> None:
    print_table(["items", *(f"K = {most}" for most in _MOST)], map(_row, (200, 1000)))
