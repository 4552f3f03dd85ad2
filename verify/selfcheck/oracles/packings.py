"""Every packing, from the instance's own numbers."""

from operator import add, le

from refpk.limits import paced
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational


def _rows(instance: Instance) -> list[tuple[list[Rational], Rational]]:
    """Return coefficients whose sum over a packing is at most a limit, with that limit."""
    count = len(instance.items)
    rows = [([item.weight for item in instance.items], instance.capacity)]
    for constraint in instance.constraints:
        terms = dict(constraint.terms(count))
        for sign, limit in ((1, constraint.at_most), (-1, constraint.at_least)):
            if limit is not None:
                rows.append(([sign * terms.get(k, 0) for k in range(count)], sign * limit))
    return rows


def all_packings(instance: Instance, parameters: int, most: int) -> dict[Line, int] | None:
    """Return the values of all packings, each with a bit mask of items, or None beyond `most`.

    A partial packing is dropped once it breaks a row that the later items cannot mend.

    >>> all_packings(Instance(1, [(1, 3, -1), (1, 0, 1)]), 1, 10)
    {(0, 0): 0, (3, -1): 1, (0, 1): 2}
    """
    rows = _rows(instance)
    rooms = [limit - sum(x for x in row if x < 0) for row, limit in rows]
    # A partial packing's numbers are its sums in the rows, its values and its mask.
    partial: list[Line] = [(0,) * (len(rows) + parameters + 2)] if min(rooms) >= 0 else []
    for k, item in enumerate(instance.items):
        change = (*(row[k] for row, _ in rows), *item.values, 1 << k)
        rooms = [room + min(0, x) for room, x in zip(rooms, change)]
        partial += [tuple(map(add, numbers, change)) for numbers in paced(partial)]
        partial = [numbers for numbers in paced(partial) if all(map(le, numbers, rooms))]
        if len(partial) * len(rows) > most:
            return None
    return {numbers[len(rows) : -1]: int(numbers[-1]) for numbers in paced(partial)}
