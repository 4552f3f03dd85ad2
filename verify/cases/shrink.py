"""Make a failing instance small, whatever it came from: a trap, a corpus or a user's file."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

from refpk.instance import Instance
from refpk.numbers import Rational

Table: TypeAlias = list[list[Rational]]
"""The capacity in a row of its own, then a row an item."""

MAX_TRIES = 2000


class Enough(Exception):
    """Raised by the test to end the shrinking with what has been reached."""


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """Return a smaller instance that still fails: fewer items first, then smaller numbers.

    Signs are kept and weights stay at least 1, so the instance stays in its port's domain.
    """
    table: Table = [
        [instance.capacity],
        *([i.weight, i.intercept, i.slope] for i in instance.items),
    ]
    tried: set[Instance] = {instance}

    def improves(candidate: Table) -> bool:
        nonlocal table, instance
        if _size(candidate) >= _size(table):
            return False
        if (smaller := Instance(candidate[0][0], candidate[1:])) in tried:
            return False
        if len(tried) > MAX_TRIES:
            raise Enough
        tried.add(smaller)
        if not fails(smaller):
            return False
        table, instance = candidate, smaller
        return True

    try:
        before = None
        while table != before:
            before = table
            for move in (_fewer_items, _smaller_columns):
                while any(map(improves, move(table))):
                    pass
            for row, column in [(r, c) for r in range(len(table)) for c in range(len(table[r]))]:
                while any(map(improves, _smaller_number(table, row, column))):
                    pass
    except Enough:
        pass
    return instance


def _size(table: Table) -> tuple[int, Rational]:
    return len(table), sum(abs(x.numerator) + x.denominator for row in table for x in row)


def _fewer_items(table: Table) -> Iterator[Table]:
    [capacity], *items = table
    width = len(items)
    while width:
        for start in range(0, len(items), width):
            gone, rest = items[start : start + width], items[:start] + items[start + width :]
            yield [[capacity], *rest]
            yield [[max(0, capacity - sum(row[0] for row in gone))], *rest]
        width //= 2


def _smaller_columns(table: Table) -> Iterator[Table]:
    [capacity], *items = table
    for room in range(min(len(items), 4) + 1):
        yield [[room], *([1, a, b] for _, a, b in items)]
    yield [[capacity], *([w, a, 0] for w, a, _ in items)]
    yield [[capacity], *([w, 0, b] for w, _, b in items)]
    for by in (2**32, 2**8, 10, 3, 2):
        yield [[capacity // by], *([max(1, w // by), a, b] for w, a, b in items)]
        for by_a, by_b in ((by, by), (by, 1), (1, by)):
            yield [[capacity], *([w, _cut(a, by_a), _cut(b, by_b)] for w, a, b in items)]


def _cut(value: Rational, by: int) -> int:
    """Divide, rounding toward 0."""
    return math.trunc(value) // by if value >= 0 else -(math.trunc(-value) // by)


def _smaller_number(table: Table, row: int, column: int) -> Iterator[Table]:
    value, least = table[row][column], int(row > 0 and column == 0)
    sign, bits = 1 if value > 0 else -1, math.trunc(value).bit_length()
    candidates = [0, sign, *(_cut(value, 2**shift) for shift in (32, 8, 2, 1, 0))]
    # Then rounder numbers of the same length, and small steps for a small number.
    candidates += [_cut(value, 2**low) * 2**low for low in (bits - 1, bits // 2) if low > 0]
    candidates += [
        math.trunc(value) - sign * step for step in (16, 4, 1) if step < sign * value < 256
    ]
    for candidate in candidates:
        if column or candidate >= least:
            changed = [list(entry) for entry in table]
            changed[row][column] = candidate
            yield changed
