# mypy: disable-error-code="untyped-decorator"
"""Products of two int64, compared in 128 bits, where they cannot overflow."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

Array: TypeAlias = Any

word: Any = np.int64
"""Marks a constant as any integer. numba would compile a callee once more for its very value."""


@intrinsic
def _products_less(context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, c, d = (builder.sext(factor, ir.IntType(128)) for factor in arguments)
        return builder.icmp_signed("<", builder.mul(a, b), builder.mul(c, d))

    return types.boolean(*[types.int64] * 4), emit


less: Any = _products_less
"""`less(a, b, c, d)` says whether a·b < c·d. Only compiled code can call it."""


@njit
def part_of(value: int, top: int, bottom: int) -> int:
    """Return ⌊value·top/bottom⌋, for value ≥ 0 and 0 ≤ top ≤ bottom."""
    if less(value, top, 2**31, 2**31):
        return value * top // bottom
    low, high = 0, value
    while low < high:
        middle = high - (high - low) // 2
        if less(value, top, middle, bottom):
            high = middle - 1
        else:
            low = middle
    return low
