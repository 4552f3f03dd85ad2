"""A first line such as 0,1 may be a point, or the header that pandas gives unnamed columns."""

from itertools import chain, combinations, islice

from refpk.errors import InputError
from refpk.formats.accounting import remark
from refpk.formats.fronts.points import FrontPoint
from refpk.formats.rows import Row
from refpk.formats.tables.finding import numbers_the_columns
from refpk.limits import checkpoint
from refpk.model.instance import Instance

_SETS_TRIED = 5000  # Besides the single items. These are all the sets of up to 12 items.


def require_point(first: Row, point: FrontPoint, instance: Instance) -> None:
    """Ask about such a line, unless a packing has its values, so that it can refute nothing."""
    if point.items is not None or not numbers_the_columns(first.words):
        return
    doubt = f"line {first.line} may be a header that numbers the columns"
    if not _is_seen_in_a_packing(point, instance):
        raise InputError(
            f"{doubt}, as pandas writes it. If so, delete it; if it is a point, put a header "
            "of words above it."
        )
    remark(f"{doubt}, but was read as a point, since a packing has these values")


def _is_seen_in_a_packing(point: FrontPoint, instance: Instance) -> bool:
    items = instance.items
    sets = chain.from_iterable(combinations(items, size) for size in range(1, len(items) + 1))
    for chosen in islice(sets, len(items) + _SETS_TRIED):
        checkpoint()
        sums = map(sum, zip(*((item.weight, item.intercept, *item.slopes) for item in chosen)))
        weight, *line = sums
        if weight <= instance.capacity and line == list(point.line):
            return True
    return False
