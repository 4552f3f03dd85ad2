"""p* from every packing."""

from refpk.limits import checkpoint, paced
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational
from verify.selfcheck.oracles.packings import all_packings

MAX_PACKINGS = 2**20


def by_enumeration(instance: Instance, most: int = MAX_PACKINGS) -> list[Line] | None:
    """List every packing, then walk from the flattest line to whichever overtakes it first.

    >>> by_enumeration(Instance(1, [(1, 3, -1), (1, 0, 1)]))
    [(3, -1), (0, 1)]
    """
    if (packings := all_packings(instance, 1, most)) is None:
        return None
    highest: dict[Rational, Rational] = {}
    for a, b in paced(list(packings)):
        highest[b] = max(a, highest.get(b, a))

    steeper = [(highest[b], b) for b in sorted(highest)]
    lines: list[Line] = [steeper.pop(0)] if steeper else []
    while steeper:
        checkpoint()
        (a, b), first = lines[-1], 0
        for k, (other_a, other_b) in enumerate(steeper):
            first_a, first_b = steeper[first]
            # It overtakes at (a - a')/(b' - b); of several at once, the steepest stays on top.
            if (a - other_a) * (first_b - b) <= (a - first_a) * (other_b - b):
                first = k
        lines.append(steeper[first])
        del steeper[: first + 1]
    return lines
