"""Test cases inside a port's domain: drawn from the traps, or bred from a case that came close."""

import math
from fractions import Fraction

from refpk.instance import Instance
from verify.cases.relations import RELATIONS
from verify.cases.traps import TRAPS, Dice, Raw

_FEW = 12  # More items with slopes would be slow for a sound port of the paper.
_WHEEL = [trap for trap, share in TRAPS.items() for _ in range(share)]


def _fitted(d: Dice, raw: Raw) -> Instance:
    """Bring an instance into the domain, changing as little as possible."""
    domain, (capacity, rows) = d.domain, raw
    w, a, b = ([row[k] for row in rows[: domain.max_items]] for k in range(3))
    if domain.plain:
        at = d.pick((0, 0, 0, 1, -1))
        a, b = [x + at * y for x, y in zip(a, b)], [0] * len(b)
    if domain.nonnegative:
        # Lifting a column keeps the crossings of packings with equally many items.
        lift = d.roll(0, 1)
        a, b = ([x - min(0, *c) if lift else abs(x) for x in c] for c in (a, b))
    top = domain.max_abs or max([1, capacity, *w, *map(abs, a + b)])
    w, a, b = ([max(-top, min(top, x)) for x in column] for column in (w, a, b))
    return Instance(max(0, min(top, capacity)), zip((max(1, x) for x in w), a, b))


def _into_range(d: Dice, raw: Raw) -> Raw:
    """Move what happens around λ = 0 to an end or the middle of the port's range."""
    span, (capacity, rows) = d.domain.span, raw
    centre = d.pick([span.inner_point, *(end for end in span if isinstance(end, Fraction))])
    zoom = d.pick((1, 4, 32))
    if isinstance(span.lo, Fraction) and isinstance(span.hi, Fraction) and span.lo < span.hi:
        zoom *= math.ceil(1 / (span.hi - span.lo))
    v, u = centre.as_integer_ratio()
    return capacity, [(w, u * a - zoom * v * b, zoom * u * b) for w, a, b in rows]


def draw_case(d: Dice) -> tuple[str, Instance]:
    """Return a family's name and an instance of it."""
    trap = d.pick(_WHEEL)
    raw = trap(d)
    if not d.domain.plain and d.domain.span != (-math.inf, math.inf) and d.roll(0, 1):
        raw = _into_range(d, raw)
    instance = _fitted(d, raw)
    if d.roll(0, 3) == 3:
        changed = d.pick(RELATIONS)(d, instance).changed
        instance = instance if d.domain.objection(changed) else changed
    return trap.__name__.replace("_", "-"), instance


def bred(d: Dice, parent: Instance) -> Instance:
    """Return a small change of the instance, to climb toward a worse ratio."""
    capacity = int(parent.capacity)
    rows = [[int(i.weight), int(i.intercept), int(i.slope)] for i in parent.items] or [[1, 1, 0]]
    for _ in range(d.roll(1, 2)):
        row, column = d.pick(rows), d.roll(0, 2 if len(rows) <= _FEW else 1)
        step = d.pick((1, -1)) * (1 + abs(row[column]) // d.pick((2, 8, 64, 10**9)))
        match d.roll(0, 7):
            case 0 if len(rows) < (_FEW if any(b for _, _, b in rows) else 2 * _FEW):
                rows.append(list(row))
                capacity += row[0] * d.roll(0, 1)
            case 1 if len(rows) > 1:
                rows.remove(row)
            case 2:
                capacity += d.pick((1, -1, row[0], -row[0]))
            case 3:
                rows = [[w, 3 * a, 3 * b] for w, a, b in rows]
            case 4:
                for twin in [other for other in rows if other == row]:
                    twin[column] += step
            case _:
                row[column] += step
    return _fitted(d, (capacity, [(w, a, b) for w, a, b in rows]))
