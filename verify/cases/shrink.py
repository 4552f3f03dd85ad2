"""Make a failing instance small, whatever it came from: a trap, a corpus or a user's file."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import TypeAlias

from refpk.model.instance import Instance
from refpk.model.numbers import Rational
from verify.cases.domain import instance_of

Table: TypeAlias = list[list[Rational]]
"""The capacity in a row of its own, then a row an item."""
Move: TypeAlias = Callable[[Table], Iterator[Table]]
"""Yields smaller tables, the boldest first."""

MAX_TRIES = 2000
_FEW_ITEMS, _MANY_ITEMS = 12, 150
_MAX_ITEMS_HANDLED, _COST_OF_A_TRY = 400_000, 5


class Enough(Exception):
    """Raised by the test to end the shrinking with what has been reached."""


def shrink(
    instance: Instance, fails: Callable[[Instance], bool], subset_sum: bool = False
) -> Instance:
    """Return a smaller instance that still fails: fewer items first, then smaller numbers.

    Signs are kept, and no weight becomes 0. With `subset_sum`, profits follow their weights. The
    rest of the port's domain is for `fails` to check.
    """
    search = _Search(instance, fails, subset_sum)
    with suppress(Enough):
        search.cut_the_ends()
        search.descend()
    return search.instance


class _Search:
    """Holds the smallest instance that is known to fail, and counts the work spent."""

    def __init__(
        self, instance: Instance, fails: Callable[[Instance], bool], subset_sum: bool
    ) -> None:
        self.instance, self._fails, self._subset_sum = instance, fails, subset_sum
        rows = [[item.weight, item.intercept, *item.slopes] for item in instance.items]
        self._table: Table = [[instance.capacity], *rows]
        self._tried = {instance}
        self._items_left = math.inf

    def cut_the_ends(self) -> None:
        """Of very many items, keep the fewest at the end, or at the start, that fail."""
        if len(self._table) > _MANY_ITEMS:
            for from_end in (True, False):
                _fewest(len(self._table) - 1, partial(self._fails_with, self._table, from_end))

    def _fails_with(self, table: Table, from_end: bool, count: int) -> bool:
        """Try so many of the items, with the same capacity and with one less by what has gone."""
        [capacity], *items = table
        kept = items[-count:] if from_end else items[:count]
        gone = sum(row[0] for row in items) - sum(row[0] for row in kept)
        if self._improves([[capacity], *kept]):
            return True
        return gone < capacity and self._improves([[capacity - gone], *kept])

    def descend(self) -> None:
        """Make every move in turn, until none helps."""
        before, self._items_left = None, _MAX_ITEMS_HANDLED
        while self._table != before:
            before = self._table
            for move in (_fewer_items, _fewer_but_richer, _smaller_columns):
                self._repeat(move)
            for row, numbers in enumerate(self._table):
                for column in range(len(numbers)):
                    self._repeat(partial(_smaller_number, row=row, column=column))
            if self._table == before:  # A last resort: the other moves do best on equal items.
                self._take_first(_joined_items)

    def _take_first(self, move: Move) -> bool:
        return any(self._improves(candidate) for candidate in move(self._table))

    def _repeat(self, move: Move) -> None:
        while self._take_first(move):
            pass

    def _improves(self, candidate: Table) -> bool:
        """Take the candidate if it is smaller and still fails."""
        self._items_left -= len(candidate)
        if self._items_left < 0:
            raise Enough
        if self._subset_sum:
            candidate = [candidate[0], *([weight, weight, 0] for weight, *_ in candidate[1:])]
        if len(candidate) >= len(self._table) and _size(candidate) >= _size(self._table):
            return False
        if (smaller := _instance(candidate)) in self._tried:
            return False
        self._items_left -= _COST_OF_A_TRY * len(candidate)
        if len(self._tried) > MAX_TRIES:
            raise Enough
        self._tried.add(smaller)
        if not self._fails(smaller):
            return False
        self._table, self.instance = candidate, smaller
        return True


def _instance(table: Table) -> Instance:
    [capacity], *items = table
    return instance_of(capacity, list(zip(*items))) if items else Instance(capacity, [])


def _fewest(count: int, fails: Callable[[int], bool]) -> None:
    """Double, and then bisect, to the fewest that fail, so that large tries are rare."""
    passing, failing = 0, 1
    while failing < count and not fails(failing):
        passing, failing = failing, 2 * failing
    failing = min(failing, count)
    while failing - passing > max(1, failing >> 12):
        middle = (passing + failing) // 2
        passing, failing = (passing, middle) if fails(middle) else (middle, failing)


def _size(table: Table) -> tuple[int, Rational]:
    return len(table), sum(abs(x.numerator) + x.denominator for row in table for x in row)


def _fewer_items(table: Table) -> Iterator[Table]:
    [capacity], *items = table
    width = len(items)
    while width:
        for start in range(0, len(items), width):
            gone, rest = items[start : start + width], items[:start] + items[start + width :]
            yield [[capacity], *rest]
            if width == 1 and len(items) <= _FEW_ITEMS:
                yield [[capacity], *gone]
            room = max(0, capacity - sum(row[0] for row in gone))
            yield [[room], *rest]
            if room and any(room < w <= capacity for w, *_ in rest):
                yield [[room], *([min(w, room) if w <= capacity else w, *p] for w, *p in rest)]
        width //= 2


def _joined_items(table: Table) -> Iterator[Table]:
    """Equal items may matter only by their sum. Join all pairs, or one of each run."""
    capacity, *items = table
    runs = [list(run) for _, run in groupby(items)]
    for most in (len(items), 1):
        joined = [capacity]
        for run in runs:
            pairs = min(most, len(run) // 2)
            joined += [[2 * number for number in run[0]]] * pairs + run[2 * pairs :]
        yield joined


def _fewer_but_richer(table: Table) -> Iterator[Table]:
    """Small profits may need many items to add up. Raised by the same amount, fewer do."""
    capacity, *items = table
    if 2 < len(items) <= _FEW_ITEMS and (most := max(a for _, a, *_ in items)) > 0:
        raised = [[w, a + most if a > 0 else a, *slopes] for w, a, *slopes in items]
        for k in range(len(items)):
            yield [capacity, *raised[:k], *raised[k + 1 :]]


def _smaller_columns(table: Table) -> Iterator[Table]:
    [capacity], *items = table
    for room in range(min(len(items), 4) + 1):
        yield [[room], *([1, *profit] for _, *profit in items)]
    for column in reversed(range(1, len(table[-1]))):
        yield [[capacity], *([*row[:column], 0, *row[column + 1 :]] for row in items)]
    for by in (2**32, 2**8, 10, 3, 2):
        yield [[capacity // by], *([max(1, w // by) if w else 0, *profit] for w, *profit in items)]
        for by_a, by_b in ((by, by), (by, 1), (1, by)):
            smaller = [[w, _cut(a, by_a), *(_cut(b, by_b) for b in bs)] for w, a, *bs in items]
            yield [[capacity], *smaller]


def _cut(value: Rational, by: int) -> int:
    """Divide, rounding toward 0."""
    return math.trunc(value) // by if value >= 0 else -(math.trunc(-value) // by)


def _smaller_number(table: Table, row: int, column: int) -> Iterator[Table]:
    value = table[row][column]
    least = 1 if row > 0 else 0  # of a weight, or of the capacity
    sign = 1 if value > 0 else -1
    bits = math.trunc(value).bit_length()
    candidates = [0, sign, *(_cut(value, 2**shift) for shift in (32, 8, 2, 1, 0))]
    # Then rounder numbers of the same length, and small steps for a small number.
    candidates += [_cut(value, 2**low) * 2**low for low in (bits - 1, bits // 2) if low > 0]
    candidates += [
        math.trunc(value) - sign * step for step in (16, 4, 1) if step < sign * value < 256
    ]
    for candidate in candidates:
        if column > 0 or candidate >= least:
            changed = [list(entry) for entry in table]
            changed[row][column] = candidate
            yield changed
