"""The columns that a user names for the roles, by heading or by position."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import TypeAlias

from refpk.errors import InputError, require_type
from refpk.formats.accounting import in_words
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.headings import heading
from refpk.keywords import keyword
from refpk.model.numbers import excerpt, is_list

NamedColumns: TypeAlias = dict[str, list[str]]
"""For each role that the user has named, its headings or positions."""

RULES = ("required", "group", "needs")
_ROLES = ("weight", "intercept", "slope", "name", "id", "capacity", *RULES)
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str.strip,
    lambda text: " ".join(text.casefold().split()),
)


def named_columns(options: ReadOptions) -> NamedColumns:
    """Check the roles, and give each a list. The limited columns have the role "limit".

    >>> named_columns(ReadOptions(columns={"profit": "Gain", "slope": [3, 4]}))
    {'intercept': ['Gain'], 'slope': ['3', '4']}
    """
    given = {} if options.columns is None else options.columns
    require_type(given, Mapping, "columns", 'a dict such as {"weight": "Cost"}')
    named: NamedColumns = {}
    for key, value in given.items():
        role = {"profit": "intercept", "slopes": "slope"}.get(key, key)
        if role not in _ROLES:
            known = in_words(_ROLES).replace("intercept", "intercept (or profit)")
            raise InputError(f"{keyword('columns')} names {excerpt(key)}; the roles are {known}.")
        for column in value if isinstance(value, Sequence) and is_list(value) else [value]:
            if not isinstance(column, Integral):
                require_type(column, str, f"the column of the {key}", "a heading or a position")
            named.setdefault(role, []).append(str(column))
        if role not in ("slope", *RULES) and len(named.get(role, [])) != 1:
            raise InputError(f"{keyword('columns')} must name one column for the {role}.")
    if options.limits:
        named["limit"] = list(options.limits)
        named.setdefault("weight", named["limit"][:1])
    return named


def describes_a_plan(roles: Iterable[str]) -> bool:
    """Say whether the user has named limits, rules or IDs."""
    return not {"limit", "id", "category", *RULES}.isdisjoint(roles)


def is_position(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 10 and not are_years([name])


def are_years(cells: Sequence[str]) -> bool:
    """Say whether the cells are different years near ours, which may well be headings."""
    years = {cell.strip() for cell in cells}
    return len(years) == len(cells) and all(re.fullmatch(r"20[0-5]\d", year) for year in years)


def headed(name: str, cells: Sequence[str]) -> list[int]:
    """Return the cells with that heading: as it is spelled, in any case, or without its unit."""
    for spelling in _SPELLINGS:
        if found := [k for k, cell in enumerate(cells) if spelling(cell) == spelling(name)]:
            return found
    bare = _SPELLINGS[-1](name.replace("_", " "))
    return [k for k, cell in enumerate(cells) if heading(cell) == bare]


def position_of(name: str, cells: Sequence[str]) -> int:
    """Return the one column that the user means, counted from 0."""
    if is_position(name) and int(name) <= len(cells):
        if int(name) == 0:
            raise InputError(f"{keyword('columns')} counts positions from 1, so none is 0.")
        return int(name) - 1
    if len(found := headed(name, cells)) == 1:
        return found[0]
    if found:
        raise InputError(f"several columns are {excerpt(name)}; give a position. {listing(cells)}")
    raise InputError(f"there is no column {excerpt(name)}. {listing(cells)}")


def listing(cells: Sequence[str]) -> str:
    """List the headings with their positions, for a refusal."""
    found = [f"{k} {excerpt(cell.strip())}" for k, cell in enumerate(cells, 1) if cell.strip()]
    if not found:
        return f"The table has {len(cells):,} columns, and no headings."
    return f"The columns are {in_words(found)}."
