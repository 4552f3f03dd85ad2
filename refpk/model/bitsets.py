"""Sets of items as the bits of an integer: thousands of large packings stay small."""

import struct
from collections.abc import Sequence
from itertools import compress, count
from typing import NamedTuple

_BIT_VALUES = bytes.maketrans(b"01", b"\0\1")
_FEW, _MANY = 24, 400  # From _MANY on, numpy repays its import.


class Bits(NamedTuple):
    """A solver's packing, which a piece keeps as a bit mask."""

    mask: int


def mask_of(items: Sequence[int]) -> int:
    """Return the integer whose set bits are the (distinct) items."""
    if len(items) < 100:
        return sum(1 << item for item in items)
    digits = bytearray(b"0") * (max(items) + 1)
    for item in items:
        digits[item] = 49  # "1"
    return int(digits[::-1], 2)


def mask_within(items: Bits | tuple[int, ...], size: int) -> int | None:
    """Return the items' mask, or None unless they are distinct and lie in range(size)."""
    if isinstance(items, Bits):
        return None if items.mask >> size else items.mask
    if len(items) < _MANY:
        sound = not items or (0 <= min(items) <= max(items) < size and len({*items}) == len(items))
        return mask_of(items) if sound else None
    import numpy as np

    bits = np.zeros(size, bool)
    try:  # `struct` refuses what is negative or beyond 32 bits, and numpy what is beyond `size`.
        bits[np.frombuffer(struct.pack(f"={len(items)}I", *items), np.uint32).astype(np.int64)] = (
            True
        )
    except (struct.error, IndexError):
        return None
    if np.count_nonzero(bits) < len(items):
        return None
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def members(mask: int) -> tuple[int, ...]:
    """Return the set bits, in rising order.

    >>> members(mask_of([5, 0, 2]))
    (0, 2, 5)
    """
    if mask.bit_count() <= _FEW:
        found = []
        while mask:
            found.append(mask.bit_length() - 1)
            mask ^= 1 << found[-1]
        return tuple(reversed(found))
    if mask.bit_length() > 10 * _MANY:
        import numpy as np

        row = np.frombuffer(mask.to_bytes(mask.bit_length() // 8 + 1, "little"), np.uint8)
        return tuple(np.flatnonzero(np.unpackbits(row, bitorder="little").view(bool)).tolist())
    return tuple(compress(count(), bin(mask)[:1:-1].encode().translate(_BIT_VALUES)))
