"""The columns that a user names for the roles, by heading or by position."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral
from typing import TypeAlias

from refpk.errors import InputError, require_type
from refpk.formats.accounting import in_words
from refpk.formats.read_options import GivenColumns
from refpk.formats.tables.headings import heading
from refpk.keywords import keyword
from refpk.model.numbers import excerpt, is_list

Wishes: TypeAlias = dict[str, list[str]]
"""For each role that the user has named, its headings or positions."""

_ROLES = ("weight", "intercept", "slope", "name", "capacity")
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str.strip,
    lambda text: " ".join(text.casefold().split()),
)


def wishes_of(given: GivenColumns | None) -> Wishes:
    """Check the roles, and give each a list.

    >>> wishes_of({"profit": "Gain", "slope": [3, 4]})
    {'intercept': ['Gain'], 'slope': ['3', '4']}
    """
    if given is None:
        return {}
    require_type(given, Mapping, "columns", 'a dict such as {"weight": "Cost"}')
    wishes: Wishes = {}
    for key, value in given.items():
        role = {"profit": "intercept", "slopes": "slope"}.get(key, key)
        if role not in _ROLES:
            known = "weight, intercept (or profit), slope, name and capacity"
            raise InputError(f"{keyword('columns')} names {excerpt(key)}; the roles are {known}.")
        for column in value if isinstance(value, Sequence) and is_list(value) else [value]:
            if not isinstance(column, Integral):
                require_type(column, str, f"the column of the {key}", "a heading or a position")
            wishes.setdefault(role, []).append(str(column))
        if role != "slope" and len(wishes.get(role, [])) != 1:
            raise InputError(f"{keyword('columns')} must name one column for the {role}.")
    return wishes


def is_position(wish: str) -> bool:
    return wish.isascii() and wish.isdigit() and len(wish) < 10


def headed(wish: str, cells: Sequence[str]) -> list[int]:
    """Return the cells with that heading: as it is spelled, in any case, or without its unit."""
    for spelling in _SPELLINGS:
        if found := [k for k, cell in enumerate(cells) if spelling(cell) == spelling(wish)]:
            return found
    bare = _SPELLINGS[-1](wish.replace("_", " "))
    return [k for k, cell in enumerate(cells) if heading(cell) == bare]


def position_of(wish: str, cells: Sequence[str]) -> int:
    """Return the one column that the user means, counted from 0."""
    if is_position(wish) and int(wish) <= len(cells):
        if int(wish) == 0:
            raise InputError(f"{keyword('columns')} counts positions from 1, so none is 0.")
        return int(wish) - 1
    if len(found := headed(wish, cells)) == 1:
        return found[0]
    if found:
        raise InputError(f"several columns are {excerpt(wish)}; give a position. {listing(cells)}")
    raise InputError(f"there is no column {excerpt(wish)}. {listing(cells)}")


def listing(cells: Sequence[str]) -> str:
    """List the headings with their positions, for a refusal."""
    found = [f"{k} {excerpt(cell.strip())}" for k, cell in enumerate(cells, 1) if cell.strip()]
    if not found:
        return f"The table has {len(cells):,} columns, and no headings."
    return f"The columns are {in_words(found)}."
