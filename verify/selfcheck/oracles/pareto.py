"""The Pareto front from every packing."""

import sys
from operator import ge

from refpk.limits import paced
from refpk.model.instance import Instance
from refpk.model.numbers import Line
from verify.selfcheck.oracles.packings import all_packings


def front_by_enumeration(instance: Instance) -> list[Line]:
    """Return the nondominated points, in rising order.

    >>> front_by_enumeration(Instance(1, [(1, 3, 0), (1, 1, 1), (1, 1, 2)]))
    [(1, 2), (3, 0)]
    """
    packings = all_packings(instance, instance.parameters, sys.maxsize) or {}
    front: list[Line] = []
    for values in paced(sorted(packings, reverse=True)):
        if not any(all(map(ge, better, values)) for better in front):
            front.append(values)
    return front[::-1]
