"""Which column of a table, field of a record or key of a mapping holds which number of an item."""

import re
from collections.abc import Collection, Sequence

from refpk.errors import InputError
from refpk.model.numbers import excerpt

NUMERIC = ("weight", "intercept", "slope")
_ROLES = {
    **dict.fromkeys(("weight", "weights", "w"), "weight"),
    **dict.fromkeys(("intercept", "intercepts", "a", "profit", "profits"), "intercept"),
    **dict.fromkeys(("slope", "slopes", "b"), "slope"),
    **dict.fromkeys(("name", "names", "item name", "item", "items"), "name"),
    "capacity": "capacity",
}
_SECOND_CHOICE = {
    **dict.fromkeys(("size", "sizes"), "weight"),
    **dict.fromkeys(("value", "values", "p", "v"), "intercept"),
}
"""These count only where no heading of the first choice has their role."""
_NUMBERED = re.compile(r"(?:profits?|values?|objective|obj|[pvfzc]) ?(\d{1,3})")
_HARMLESS = re.compile(r"|id|item id|index|no\.?|nr\.?|number|unnamed: \d+|apostrophes added")
_UNIT = re.compile(r"[(\[].*")


def heading(cell: str) -> str:
    return " ".join(_UNIT.sub("", cell).replace("_", " ").strip("# \t\u200b").lower().split())


def roles_named(cells: Sequence[str]) -> set[str]:
    """Return the roles that the cells could stand for."""
    headings = list(map(heading, cells))
    roles = {_ROLES.get(text) or _SECOND_CHOICE.get(text) or "" for text in headings} - {""}
    return roles | set(NUMERIC[1:][: sum(bool(_NUMBERED.fullmatch(text)) for text in headings)])


def columns_of(
    cells: Sequence[str], objectives: Sequence[int] | None = None, texts: Collection[int] = ()
) -> dict[str, int]:
    """Return each role's position. The slope is absent only where there is no doubt of that.

    `texts` are the columns known to hold no numbers, which leave no such doubt.

    >>> columns_of(["id", "Value (EUR)", "size"])
    {'weight': 2, 'intercept': 1}
    """
    headings = list(map(heading, cells))
    columns: dict[str, int] = {}
    for position, text in enumerate(headings):
        role = _ROLES.get(text)
        if role in columns and role != "name":
            both = f"{excerpt(cells[columns[role]])} and {excerpt(cells[position])}"
            raise InputError(f"the columns {both} both give the {role}; rename one.")
        if role and (role not in columns or text == role):
            columns[role] = position
    numbered = sorted((int(m[1]), k) for k, m in enumerate(map(_NUMBERED.fullmatch, headings)) if m)
    if (
        "intercept" not in columns
        and "slope" not in columns
        and len(dict(numbered)) == len(numbered) > 1
    ):
        first, second = two_of(len(numbered), objectives)
        columns |= {"intercept": numbered[first][1], "slope": numbered[second][1]}
    elif objectives is not None:
        raise InputError("--objectives needs numbered columns, such as profit1, profit2, profit3.")
    for role in ("weight", "intercept"):
        found = [k for k, text in enumerate(headings) if _SECOND_CHOICE.get(text) == role]
        if role not in columns and len(found) == 1:
            columns[role] = found[0]
    others = [
        excerpt(cells[k])
        for k, text in enumerate(headings)
        if k not in (*columns.values(), *texts)
        and text not in _ROLES
        and not _HARMLESS.fullmatch(text)
    ]
    for role in NUMERIC:
        # A table of profits alone is an ordinary knapsack; beside an unknown column it is not.
        plain = role == "slope" and not others and headings[columns["intercept"]][0] in "pv"
        if role not in columns and not plain:
            known = ", ".join(word for word, r in _ROLES.items() if r == role and word[-1] != "s")
            hint = f" Is it {' or '.join(others[:5])}?" if others else ""
            raise InputError(f"no column gives the {role}; name one {known}.{hint}")
    return columns


def two_of(count: int, objectives: Sequence[int] | None) -> tuple[int, int]:
    """Return which of a file's objectives, counted from 0, are intercept and slope."""
    if objectives is None and count != 2:
        way_out = "pick two with --objectives I,J" if count > 2 else "it needs two"
        raise InputError(f"the file has {excerpt(count)} objectives; {way_out}.")
    picked = (1, 2) if objectives is None else tuple(objectives)
    if len(picked) != 2 or picked[0] == picked[1] or not all(1 <= k <= count for k in picked):
        raise InputError(f"--objectives must name two different ones from 1 to {count}.")
    return picked[0] - 1, picked[1] - 1
