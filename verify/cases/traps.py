"""Small instances that ordinary ones hardly ever are: degenerate, or with extreme numbers."""

import math
from fractions import Fraction

from verify.cases.dice import WORDS, Dice, DraftCase


def _uniform(d: Dice, count: int, heaviest: int, size: int) -> DraftCase:
    rows = [(d.roll(1, heaviest), d.around(size), d.around(size)) for _ in range(count)]
    return d.capacity(rows), rows


def signed(d: Dice) -> DraftCase:
    return _uniform(d, d.count(0, 8), d.pick((3, 10, 100)), d.pick((2, 5, 20, 100, 1000)))


def zero_optimum(d: Dice) -> DraftCase:
    """p* = 0 on a stretch, at a point, on a ray or everywhere."""
    left, per = d.roll(-4, 4), d.roll(1, 3)
    right, lines = left + d.pick((0, 0, 1, 5)), []
    for _ in range(d.count(1, 6)):
        slope, below = d.roll(-4, 4), d.pick((0, 0, 1, 3))
        lines.append((-slope * (right if slope > 0 else left) - below, slope * per))
    return d.knapsack(lines)


def ties(d: Dice) -> DraftCase:
    """Twins, parallel lines, equal efficiencies and opposites."""
    rows = list(_uniform(d, d.count(1, 3), 4, 6)[1])
    for _ in range(d.count(1, 6)):
        (w, a, b), k = d.pick(rows), d.roll(1, 3)
        copies = [(w, a, b), (w, a + k, b), (w, a, b + k), (k * w, k * a, k * b), (w + k, a, b)]
        rows.append(d.pick([*copies, (w, -a, -b)]))
    return d.capacity(rows), rows


def concurrent(d: Dice) -> DraftCase:
    """Profit lines, or efficiency lines, through one point."""
    u, v, height, by_weight = d.roll(1, 7), d.around(9), d.roll(0, 40), d.roll(0, 1)
    rows = []
    for _ in range(d.count(3, 8)):
        w, k = d.roll(1, 3), d.around(5)
        rows.append((w, height * (w if by_weight else 1) - k * v, k * u))
    return d.capacity(rows), rows


def tangents(count: int, steep: int, centre: int, lift: int) -> list[tuple[int, int]]:
    """Lines that take over from each other at (centre + k)/steep, for k = 1, 2, …"""
    top = lift + abs(centre) * count + count * count
    return [(top - k * centre - k * (k + 1) // 2, k * steep) for k in range(count)]


def close_breakpoints(d: Dice) -> DraftCase:
    count = d.count(3, 5)
    steep = d.large(8 * count)
    centre = d.around(3) * steep // d.pick((1, 3, 7))
    return d.knapsack(tangents(count, steep, centre, d.pick((0, steep))))


def far_breakpoints(d: Dice) -> DraftCase:
    far, (_, rows) = d.large(4), _uniform(d, d.count(2, 5), 1, 3)
    base = d.pick((0, 0, far))
    return d.knapsack([(a * far + d.around(2), base + b) for _, a, b in rows])


def exact_fit(d: Dice) -> DraftCase:
    """Huge weights, where one unit decides what fits."""
    count = d.count(2, 6)
    unit = d.large(3 * count) // d.pick((1, 1, 2, count)) + 1
    weights = [max(1, unit * d.roll(0, 2) + d.roll(-2, 2)) for _ in range(count)]
    rows = [(w, d.roll(1, 20), d.around(5)) for w in weights]
    return d.capacity(rows), rows


def word_sizes(d: Dice) -> DraftCase:
    """Numbers, sums and products at the edge of a machine type."""
    word, count = d.large(among=WORDS), d.count(1, 6)
    size = d.pick((word, word // 2, word // count, math.isqrt(word)))

    def near(use: int) -> int:
        return d.pick((1, 1, -1)) * (size + d.roll(-2, 2)) if use else d.around(5)

    w, a, b = d.pick(((0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 0), (1, 1, 1)))
    rows = [(max(1, abs(near(w))), near(a), near(b)) for _ in range(count)]
    return d.capacity(rows), rows


def scaling(d: Dice) -> DraftCase:
    """One large item, and small ones whose scaled profits sit on an integer or just below."""
    count, eps = d.count(2, d.pick((5, 9, 20))), d.eps or Fraction(1, 10)
    step = eps.numerator * d.pick((1, 10, 100))
    top = count * eps.denominator * step // eps.numerator  # so that ε·top/n = step
    each = d.pick((1, 2, 3, count)) * step * d.pick((2, 2, 3)) // 2 - d.pick((1, 0))
    tilt = d.pick((0, 0, count < 10))
    rows = [(1, each, tilt * d.around(1)) for _ in range(count - 1)]
    rows.insert(d.roll(0, count - 1), (d.roll(1, count), top, tilt * d.around(count)))
    capacity = d.pick((sum(row[0] for row in rows), count, d.capacity(rows)))
    # A lure that must not set the scale: it does not fit, or it never pays.
    lures = [[], [], [(capacity + 1, 50 * top, 0)], [(1, -50 * top, 0)]]
    return capacity, rows + d.pick(lures)


TRAPS = (
    *[signed] * 2,
    zero_optimum,
    ties,
    concurrent,
    scaling,
    close_breakpoints,
    far_breakpoints,
    exact_fit,
    word_sizes,
)
