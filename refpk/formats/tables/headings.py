"""What the heading of a column, the name of a field or the key of an array can stand for."""

import re
from collections.abc import Sequence

NUMERIC = ("weight", "intercept", "slope")
FIRST_CHOICE = {
    **dict.fromkeys(("weight", "weights", "w"), "weight"),
    **dict.fromkeys(("intercept", "intercepts", "a", "profit", "profits"), "intercept"),
    **dict.fromkeys(("slope", "slopes", "b"), "slope"),
    **dict.fromkeys(("name", "names", "item name", "item", "items"), "name"),
    "capacity": "capacity",
}
FALLBACK = {
    **dict.fromkeys(("size", "sizes"), "weight"),
    **dict.fromkeys(("value", "values", "p", "v"), "intercept"),
}
"""These count only where no heading of the first choice has their role."""
RIVALS = {
    "weight": re.compile(r".*\b(?:costs?|prices?|mass|volumes?|weights?)\b.*"),
    "intercept": re.compile(r".*\b(?:profits?|revenues?|benefits?|gains?|npv)"),
}
"""These never get the role unasked, but beside a fallback they could as well have it."""
NUMBERED_WEIGHT = re.compile(r"(?:weights?|w) ?\d{1,3}")
NUMBERED_OBJECTIVE = re.compile(r"(?:profits?|values?|objective|obj|[pvfzc]) ?(\d{1,3})")
NUMBERED_SLOPE = re.compile(r"(?:slopes?|b) ?(\d{1,3})")
NUMBERING = re.compile(r"|id|item id|index|no\.?|nr\.?|number|unnamed: \d+|apostrophes added")
"""A column of numbers with such a heading is surely no slope."""
IDENTIFYING = re.compile(
    r"\b(?:id|code|ref|reference|key|label|wbs)\b|\b(?:n[or]\.?|number)$|^index$"
)
"""A column with such a heading has a label for each item."""
REMARKS = re.compile(r"(?:remark|comment|note)s?")
"""A column of text with such a heading is no name."""
_UNIT = re.compile(r"[(\[（［].*")


def heading(cell: str) -> str:
    """Return a heading without its unit, in lower case and with single spaces.

    >>> heading(" Item_Name "), heading("Weight (kg)")
    ('item name', 'weight')
    """
    return " ".join(_UNIT.sub("", cell).replace("_", " ").strip("# \t\u200b").lower().split())


def numbered(pattern: re.Pattern[str], headings: Sequence[str]) -> list[tuple[int, int]]:
    """Return the number and the position of each heading of that pattern, by rising number."""
    matches = map(pattern.fullmatch, headings)
    return sorted((int(match[1]), k) for k, match in enumerate(matches) if match)


def roles_named(cells: Sequence[str]) -> set[str]:
    """Return the roles that the cells could stand for."""
    headings = list(map(heading, cells))
    roles = {FIRST_CHOICE.get(text) or FALLBACK.get(text) or "" for text in headings} - {""}
    objectives = len(numbered(NUMBERED_OBJECTIVE, headings))
    if objectives:
        roles.add("intercept")
    if objectives > 1 or numbered(NUMBERED_SLOPE, headings):
        roles.add("slope")
    return roles
