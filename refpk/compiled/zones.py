# mypy: disable-error-code="untyped-decorator"
"""`pareto.zones` in int64. Floats suggest the pivot, and integers make sure that none beats it."""

from typing import Any

import numpy as np
from numba import njit

from refpk.compiled.admission import MEMORY, STOP
from refpk.compiled.states import grown
from refpk.compiled.wide import Array, word

_START, _END, _PARENT, _SIDE, _LOW = range(5)
"""A box on the stack: its points' places in `inside`, where it hangs, and its two corners."""


@njit
def _pivot(points: Array, inside: Array, high: Array, origin: Array) -> int:
    size = len(high)
    best = inside[0]
    if len(inside) == 1:
        return int(best)
    for j in range(size):
        origin[j] = high[j]
        for k in inside:
            origin[j] = min(origin[j], points[k, j])
    greatest = 0.0
    for k in inside:
        volume = 1.0
        for j in range(size):
            volume *= min(points[k, j], high[j]) - origin[j] + 1
        if volume > greatest:
            best, greatest = k, volume
    for k in inside:
        is_as_good, is_better = True, False
        for j in range(size):
            is_as_good &= points[k, j] >= points[best, j]
            is_better |= points[k, j] > points[best, j]
        if is_as_good and is_better:
            best = k
    return int(best)


@njit(nogil=True)
def divide(points: Array, box: Array, meter: Array) -> Any:
    """Return whether the work is finished, each node's children and pivot, and the zones.

    The two rows of `box` are its corners. No point lies below the first.
    """
    count, size = points.shape
    nodes, zones = np.empty((16, size + 1), np.int64), np.empty((16, size), np.int64)
    stack, inside = np.zeros((16, _LOW + 2 * size), np.int64), np.empty((count, 1), np.int64)
    low, high, origin = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    for k in range(count):
        inside[k, 0] = k
    stack[0, _END], stack[0, _PARENT] = count, -1
    for j in range(size):
        stack[0, _LOW + j], stack[0, _LOW + size + j] = box[0, j], box[1, j]
    depth, node_count, zone_count = word(1), word(0), word(0)
    while depth and not meter[STOP]:
        if 24 * (nodes.size + zones.size + inside.size + stack.size) > meter[MEMORY]:
            break
        depth -= 1
        start, end = stack[depth, _START], stack[depth, _END]
        for j in range(size):
            low[j], high[j] = stack[depth, _LOW + j], stack[depth, _LOW + size + j]
        if stack[depth, _PARENT] >= 0:
            link = node_count if start < end else -2 - zone_count
            nodes[stack[depth, _PARENT], stack[depth, _SIDE]] = link
        if start == end:
            if zone_count == len(zones):
                zones = grown(zones, zone_count, zone_count)
            for j in range(size):
                zones[zone_count, j] = low[j]
            zone_count += 1
            continue

        if node_count == len(nodes):
            nodes = grown(nodes, node_count, node_count)
        if depth + size > len(stack):
            stack = grown(stack, depth, depth + size)
        if end + size * (end - start) > len(inside):
            inside = grown(inside, end, end + size * (end - start))
        pivot, top = _pivot(points, inside[start:end, 0], high, origin), end
        nodes[node_count, size] = pivot
        for j in range(size):
            value = points[pivot, j]
            nodes[node_count, j] = -1
            if value < high[j]:
                stack[depth, _START] = top
                for place in range(start, end):
                    inside[top, 0] = inside[place, 0]
                    top += points[inside[place, 0], j] > value
                stack[depth, _END], stack[depth, _PARENT], stack[depth, _SIDE] = top, node_count, j
                for i in range(size):
                    stack[depth, _LOW + i], stack[depth, _LOW + size + i] = low[i], high[i]
                stack[depth, _LOW + j] = value + 1
                high[j] = value
                depth += 1
        node_count += 1
    return depth == 0, nodes[:node_count], zones[:zone_count]


@njit(inline="always")
def is_dominated(table: Array, row: int, first: int, points: Array, nodes: Array) -> bool:
    """The vector is the table's row, from the column `first` on."""
    size = points.shape[1]
    node = 0 if len(nodes) else -1
    while node >= 0:
        pivot, side = nodes[node, size], 0
        while side < size and table[row, first + side] <= points[pivot, side]:
            side += 1
        if side == size:
            break
        node = nodes[node, side]
    return node >= 0
