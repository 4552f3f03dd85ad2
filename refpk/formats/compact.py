"""Packings in a row, each given by how it differs from an earlier one.

An entry has either `items`, or `adds` and `drops`. Those count from the entry before it, or from
the earlier entry whose position is `base`.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from refpk.errors import InputError
from refpk.limits import checkpoint
from refpk.model.bitsets import Bits, mask_within, members
from refpk.model.instance import MAX_ITEMS
from refpk.model.numbers import excerpt

Items: TypeAlias = Bits | tuple[int, ...]
KEYS = ("adds", "drops", "base")
TWO_PACKINGS = 'it gives its packing in full, and by "adds" or "drops" too; give only one.'
_FEW_CHANGES = 4  # Beyond so many, a nearer base is sought.
_BASES_TRIED = 100


def in_full(packings: Iterable[Items]) -> Iterator[dict[str, Any]]:
    """Yield an entry with `items` for each packing."""
    for items in packings:
        checkpoint()
        yield {"items": members(items.mask) if isinstance(items, Bits) else items}


def entries(packings: Iterable[Items]) -> Iterator[dict[str, Any]]:
    """Yield a short entry for each packing.

    >>> list(entries([(0, 1, 2, 3), (0, 1, 2, 7), (5,)]))
    [{'items': (0, 1, 2, 3)}, {'adds': (7,), 'drops': (3,)}, {'items': (5,)}]
    """
    recent = deque[tuple[int, int]](maxlen=_BASES_TRIED)
    for position, items in enumerate(packings):
        checkpoint()
        mask = mask_within(items, MAX_ITEMS)
        changes = None if mask is None or not recent else _changes(position, mask, recent)
        yield changes or next(in_full([items]))
        if mask is not None:
            recent.appendleft((position, mask))


def _changes(position: int, mask: int, recent: deque[tuple[int, int]]) -> dict[str, Any] | None:
    """Return the changes from the nearest recent packing, unless they outnumber the items."""

    def distance(earlier: tuple[int, int]) -> int:
        return (mask ^ earlier[1]).bit_count()

    nearest = recent[0] if distance(recent[0]) <= _FEW_CHANGES else min(recent, key=distance)
    if distance(nearest) >= mask.bit_count():
        return None
    base, old = nearest
    changes = {"adds": members(mask & ~old), "drops": members(old & ~mask)}
    return changes if base == position - 1 else {"base": base, **changes}


def is_compact(entry: Any) -> bool:
    return isinstance(entry, dict) and ("adds" in entry or "drops" in entry)


def changed(
    entry: dict[str, Any], earlier: Sequence[Items | None], read: Callable[[Any], Sequence[int]]
) -> Bits:
    """Return the packing of an entry that follows the `earlier` ones. `read` reads a list."""
    base = entry.get("base", len(earlier) - 1)
    if not earlier:
        raise InputError('it has "adds" or "drops", but the first entry must list its "items".')
    if type(base) is not int or not 0 <= base < len(earlier):
        last = len(earlier) - 1
        raise InputError(f"base is {excerpt(base)}; expected an earlier position, 0 to {last}.")
    old = earlier[base]
    if old is None or (mask := mask_within(old, MAX_ITEMS)) is None:
        raise InputError(f"it counts from entry {base}, which gives no set of items.")
    adds, drops = (_set_of(key, entry.get(key, []), read) for key in ("adds", "drops"))
    if there := adds & mask:
        raise InputError(f"it adds item {members(there)[0]}, which entry {base} has already.")
    if absent := drops & ~mask:
        raise InputError(f"it drops item {members(absent)[0]}, which entry {base} does not have.")
    return Bits(mask ^ adds ^ drops)


def _set_of(key: str, items: Any, read: Callable[[Any], Sequence[int]]) -> int:
    if not isinstance(items, list | tuple):
        raise InputError(f"{key} is {excerpt(items)}; expected a list of items.")
    if (mask := mask_within(tuple(read(items)), MAX_ITEMS)) is None:
        raise InputError(f"{key} repeats an item, or holds a number that no item can have.")
    return mask
