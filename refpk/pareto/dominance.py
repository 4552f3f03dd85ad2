"""Find the vectors that no other equals or beats in every objective."""

from typing import Any

import numpy as np

from refpk.limits import checkpoint, reserve

_BLOCK = 512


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
