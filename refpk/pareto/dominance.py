"""Find the vectors that another equals or beats in every objective."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import ge
from typing import Any

import numpy as np

from refpk.limits import checkpoint, paced, reserve
from refpk.model.points import Values

_RIVALS = 16
_BLOCK = 512


def unbeaten(vectors: list[Values], widths: list[int | None]) -> Iterator[bool]:
    """Say of each vector whether no earlier one is as good. It may miss some that are.

    The states are all within the gap, so one beats another by `widths` at most. None is no limit.
    """
    return _by_staircase(vectors) if len(widths) == 2 else _by_grid(vectors, widths)


def _by_staircase(vectors: list[Values]) -> Iterator[bool]:
    """Keep the best pairs so far, with rising first values and so with falling second ones."""
    firsts: list[int] = []
    seconds: list[int] = []
    for first, second in paced(vectors):
        start = bisect_left(firsts, first)
        is_new = start == len(firsts) or seconds[start] < second
        if is_new:
            end = bisect_right(firsts, first, start)
            while start and seconds[start - 1] <= second:
                start -= 1
            firsts[start:end], seconds[start:end] = [first], [second]
        yield is_new


def _by_grid(vectors: list[Values], widths: list[int | None]) -> Iterator[bool]:
    """Compare each vector only with the last few in its cell of a grid."""
    cells: dict[Values, list[Values]] = {}
    for vector in paced(vectors):
        cell = tuple([value // width if width else 0 for value, width in zip(vector, widths)])
        rivals = cells.setdefault(cell, [])
        is_new = not any(all(map(ge, rival, vector)) for rival in reversed(rivals[-_RIVALS:]))
        if is_new:
            rivals.append(vector)
        yield is_new


def nondominated(vectors: Any) -> Any:
    """Return the numbers of the rows that no other row dominates. Of equal rows, the first counts.

    By falling sum of ranks, a row can be dominated only by an earlier one. The rows are taken a
    block at a time. For each waiting row, `rivals` has a bit for each earlier row of the block that
    is as good in all the columns so far.

    >>> nondominated(np.array([(1, 5), (2, 2), (4, 3), (1, 5)])).tolist()
    [0, 2]
    """
    reserve(len(vectors) * (24 * vectors.shape[1] + _BLOCK // 2))
    ranks = np.array([np.unique(column, return_inverse=True)[1] for column in vectors.T])
    waiting, kept = np.argsort(-ranks.sum(axis=0), kind="stable"), [np.arange(0)]
    bits = min(_BLOCK, 64 * (len(vectors) // 64 + 1))
    own_bit = np.packbits(np.eye(bits, dtype=bool), axis=1).view(np.uint64)
    while len(waiting):
        checkpoint()
        block = waiting[:_BLOCK]
        rivals = np.full((len(waiting), own_bit.shape[1]), ~np.uint64(0))
        rivals[0], rivals[1 : len(block)] = 0, np.bitwise_or.accumulate(own_bit[: len(block) - 1])
        for column in ranks:
            falling = np.argsort(-column[block])
            as_good = np.zeros((len(block) + 1, own_bit.shape[1]), np.uint64)
            np.bitwise_or.accumulate(own_bit[falling], out=as_good[1:])
            counts = np.searchsorted(-column[block[falling]], -column[waiting], side="right")
            rivals &= as_good.take(counts, axis=0)
        is_kept: Any = ~rivals.any(axis=1)
        kept.append(block[is_kept[:_BLOCK]])
        waiting = waiting[_BLOCK:][is_kept[_BLOCK:]]
    return np.sort(np.concatenate(kept))
