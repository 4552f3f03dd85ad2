"""The Pareto front from every packing."""

from operator import add, ge

from refpk.limits import paced
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational


def front_by_enumeration(instance: Instance) -> list[Line]:
    """Return the nondominated points, in rising order.

    >>> front_by_enumeration(Instance(1, [(1, 3, 0), (1, 1, 1), (1, 1, 2)]))
    [(1, 2), (3, 0)]
    """
    packings: set[tuple[Rational, Line]] = {(0, (0,) * (1 + instance.parameters))}
    for item in instance.items:
        packings |= {
            (weight + item.weight, tuple(map(add, values, item.values)))
            for weight, values in packings
            if weight + item.weight <= instance.capacity
        }
    front: list[Line] = []
    for values in paced(sorted({values for _, values in packings}, reverse=True)):
        if not any(all(map(ge, better, values)) for better in front):
            front.append(values)
    return front[::-1]
