# mypy: disable-error-code="untyped-decorator"
"""`constrained.halves` in int64. Here the lists are rearranged in place."""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import COST, LOSS, MEMORY, QUOTA, ROWS, STOP, WORK
from refpk.compiled.states import grown
from refpk.compiled.wide import Array, word
from refpk.compiled.zones import divide, is_dominated

_HALF, _BITS, _MOST_COST, _SCALE, _MOST_STATES = range(5)
_FEW_PARTNERS, _FEW_ASKERS = 6, 3
_MANY_FOUND = 2**12
_FAR = 2**62


@njit(inline="always")
def _may_fit(states: Array, row: int, above_low: Array, above_high: Array, rates: Array) -> bool:
    """`above_low` and `above_high` are the room less the two corners of a box."""
    cost, fits = states[row, COST], states[row, LOSS] <= above_low[LOSS]
    for column in range(ROWS, len(rates)):
        own = states[row, column]
        fits &= own <= above_low[column]
        cost += rates[column] * max(0, above_high[column] - own)
    return bool(fits & (cost <= above_low[COST]))


@njit(inline="always")
def _swap(states: Array, one: int, other: int) -> None:
    for column in range(states.shape[1]):
        states[one, column], states[other, column] = states[other, column], states[one, column]


@njit
def _distinct(states: Array, count: int, bits: int) -> int:
    """Keep the best of equal states, through a hash table of rows, and return how many are kept."""
    shift = 60
    while 1 << (64 - shift) < 2 * count:
        shift -= 1
    table, kept = np.full(1 << (64 - shift), -1, np.int32), 0
    for row in range(count):
        mixed = np.uint64(0)
        for column in range(ROWS, bits):
            mixed = (mixed ^ np.uint64(states[row, column])) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        slot = np.int64(mixed >> np.uint64(shift))
        while table[slot] >= 0:
            is_equal = True
            for column in range(ROWS, bits):
                is_equal &= states[table[slot], column] == states[row, column]
            if is_equal:
                break
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            table[slot] = kept
            kept += 1
        elif states[table[slot], LOSS] <= states[row, LOSS]:
            continue
        for column in range(states.shape[1]):
            states[table[slot], column] = states[row, column]
    return kept


@njit
def _reach(changes: Array, start: int, end: int, sign: int, low: Array, high: Array) -> None:
    """Add `sign` times the least and the most that one block adds to each column."""
    for column in range(len(low)):
        least = most = 0
        for change in range(start, end):
            least, most = min(least, changes[change, column]), max(most, changes[change, column])
        low[column] += sign * least
        high[column] += sign * most


@njit
def _listed(search: Any, first: Array, start: int, end: int, meter: Array) -> tuple[Array, int]:
    """Return the states of some blocks and their number, which is -1 at a limit."""
    changes, starts, room, rates, asked = search
    above_low, above_high = room.copy(), room.copy()
    for block in range(len(starts) - 1):
        _reach(changes, starts[block], starts[block + 1], word(-1), above_low, above_high)
    states, count, distinct = np.empty((64, len(first)), np.int64), word(1), 16
    for column in range(len(first)):
        states[0, column] = first[column]
    for block in range(end - 1, start - 1, -1):
        _reach(changes, starts[block], starts[block + 1], word(1), above_low, above_high)
        before = count
        for change in range(starts[block], starts[block + 1]):
            meter[WORK] += before // 4 + 1
            affordable = asked[_MOST_COST] - changes[change, COST]
            for row in range(before):
                if states[row, COST] <= affordable:
                    if count == len(states):
                        if count > 2 * asked[_MOST_STATES] or 40 * states.size > meter[MEMORY]:
                            return states, -1
                        states = grown(states, count, count)
                    for column in range(len(first)):
                        states[count, column] = states[row, column] + changes[change, column]
                    count += _may_fit(states, count, above_low, above_high, rates)
        meter[WORK] += count - before
        if count >= min(2 * distinct, asked[_MOST_STATES]):
            kept = word(0)
            for row in range(count):
                if _may_fit(states, row, above_low, above_high, rates):
                    for column in range(len(first)):
                        states[kept, column] = states[row, column]
                    kept += 1
            meter[WORK] += 2 * count
            count = distinct = _distinct(states, kept, asked[_BITS])
        if count > asked[_MOST_STATES] or meter[STOP] or meter[WORK] > meter[QUOTA]:
            return states, -1
    return states, count


@njit
def _nondominated(found: Array, count: int, first: int, size: int, meter: Array) -> int:
    """Move the states that no other dominates to the front, and return their number."""
    points, box = np.empty((count, size), np.int64), np.full((2, size), _FAR, np.int64)
    for j in range(size):
        box[0, j] = -_FAR
        for row in range(count):
            points[row, j] = found[row, first + j]
    is_divided, tree, _ = divide(points, box, meter)
    is_kept, kept = np.full(count, not is_divided), 0
    for node in range(len(tree)):
        is_kept[tree[node, size]] = True
    for row in range(count):
        if is_kept[row]:
            _swap(found, row, kept)
            kept += 1
    return kept


@njit(nogil=True)
def halves(
    changes: Array, starts: Array, vectors: Array, known: Array, nodes: Array, meter: Array
) -> Any:
    """Return whether the work is finished, and the states that were found.

    The rows of `vectors` begin with the base, the room, the rates, and the numbers named above
    with the length of the room. If the states have objective values, find those that the `known`
    points in their tree do not dominate. Otherwise find the best.
    """
    asked, width, size = vectors[3], changes.shape[1], vectors[3, -1]
    room, rates, objectives = vectors[1, :size].copy(), vectors[2, :size], asked[_BITS] - size
    search, found = (changes, starts, room, rates, asked), np.empty((16, width), np.int64)
    partners, listed = _listed(search, np.zeros(width, np.int64), word(0), asked[_HALF], meter)
    if listed <= 0:
        return listed == 0, found[:0]
    askers, asking = _listed(search, vectors[0, :width], asked[_HALF], len(starts) - 1, meter)

    low, high, weights = np.empty(size, np.int64), np.empty(size, np.int64), np.zeros(size)
    above_low, above_high = np.empty(size, np.int64), np.empty(size, np.int64)
    stack, depth, count, due = np.empty((16, 3), np.int64), word(1), word(0), _MANY_FOUND
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, listed, max(0, asking)
    while depth and not meter[STOP] and meter[WORK] <= meter[QUOTA]:
        depth -= 1
        start, end, waiting = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        meter[WORK] += end - start + waiting
        for column in range(size):
            low[column] = high[column] = partners[start, column]
        for row in range(start + 1, end):
            for column in range(size):
                low[column] = min(low[column], partners[row, column])
                high[column] = max(high[column], partners[row, column])
        widest, greatest = COST, float(high[COST] - low[COST])
        for column in range(size):
            above_low[column] = room[column] - low[column]
            above_high[column] = room[column] - high[column]
            extent = high[column] - low[column]
            if column >= ROWS and end - start == listed:
                weights[column] = max(rates[column], (asked[_MOST_COST] + 1) / (extent + 1))
            if weights[column] * extent > greatest:
                widest, greatest = column, weights[column] * extent

        row = 0
        while row < waiting:
            if _may_fit(askers, row, above_low, above_high, rates):
                row += 1
                continue
            waiting -= 1
            while waiting > row and not _may_fit(askers, waiting, above_low, above_high, rates):
                waiting -= 1
            if waiting > row:
                _swap(askers, row, waiting)
                row += 1

        if end - start > _FEW_PARTNERS and waiting > _FEW_ASKERS and greatest > 0:
            middle, cut, top = low[widest] + (high[widest] - low[widest]) // 2, start, end - 1
            while cut <= top:
                if partners[cut, widest] <= middle:
                    cut += 1
                else:
                    if partners[top, widest] <= middle:
                        _swap(partners, cut, top)
                    top -= 1
            if depth + 2 > len(stack):
                stack = grown(stack, depth, depth + 2)
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = cut, end, waiting
            stack[depth + 1, 0], stack[depth + 1, 1], stack[depth + 1, 2] = start, cut, waiting
            depth += 2
            continue

        for asker in range(waiting):
            meter[WORK] += (end - start) // 2
            if meter[STOP] or meter[WORK] > meter[QUOTA] or 40 * found.size > meter[MEMORY]:
                return False, found[:count]
            for partner in range(start, end):
                fits = True
                for column in range(LOSS, size):
                    fits &= askers[asker, column] + partners[partner, column] <= room[column]
                if not fits:
                    continue
                row = count if objectives else 0
                for column in range(width):
                    found[row, column] = askers[asker, column] + partners[partner, column]
                if not objectives:
                    gain, count = room[LOSS] + 1 - found[0, LOSS], 1
                    room[LOSS] -= gain
                    room[COST] -= gain * asked[_SCALE]
                    continue
                meter[WORK] += 4
                count += not is_dominated(found, row, size, known, nodes)
                if count == due:
                    count = _nondominated(found, count, size, objectives, meter)
                    due = max(due, 4 * count)
                if count == len(found):
                    found = grown(found, count, count)
    if objectives:
        count = _nondominated(found, count, size, objectives, meter)
    return depth == 0 and asking >= 0, found[:count]
