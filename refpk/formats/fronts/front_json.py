"""Fronts as JSON: lists of values, or objects with a point's values and perhaps its packing."""

import re
from itertools import count, takewhile
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.answers.answer_json import vector_items
from refpk.formats.documents import keys_left_out
from refpk.formats.files import placed
from refpk.formats.fronts.points import FrontOptions, FrontPoint, as_line
from refpk.limits import paced
from refpk.model.numbers import derived, excerpt

_LISTS = ("solutions", "points", "front", "pieces")
_VALUES = ("values", "Y", "y", "objectives", "point")
_COUNTS = ("solutionCount", "count")


def is_json(text: str) -> bool:
    """An array as numpy prints it has no commas, and a list on each line is no one document."""
    if re.match(r"\s*+\[\s*+\[", text):
        return "," in text and not re.search(r"\]\s*+\[", text)
    return bool(re.match(r"\s*+(\[\s*+[\]{]|\{)", text))


def points_of(document: Any, options: FrontOptions) -> list[FrontPoint]:
    names = {item.name: k for k, item in enumerate(options.instance.items) if item.name}
    points = []
    for position, entry in enumerate(paced(_entries(document))):
        with placed(f"point {position}"):
            points.append(_point(entry, options, names))
    return points


def _take(unread: dict[str, Any], keys: tuple[str, ...]) -> Any:
    """Remove the first of the keys that the object has, and return its value, or None."""
    return next((unread.pop(key) for key in keys if key in unread), None)


def _entries(document: Any) -> list[Any]:
    unread = dict(document) if isinstance(document, dict) else {}
    entries = _take(unread, _LISTS) if unread else document
    if not isinstance(entries, list):
        raise InputError(f"expected a list of points, or one under a key of {', '.join(_LISTS)}.")
    for key in _COUNTS:
        if derived(stated := unread.pop(key, len(entries)), key) != len(entries):
            raise InputError(f"{key} is {excerpt(stated)}, but {len(entries):,} points follow.")
    keys_left_out(unread, unread)
    return entries


def _point(entry: Any, options: FrontOptions, names: dict[str, int]) -> FrontPoint:
    unread = dict(entry) if isinstance(entry, dict) else {}
    values = _values(unread) if unread else entry
    if not isinstance(values, list) or len(values) < min(2, options.wanted):
        raise InputError(f"expected a list of numbers, or one under a key of {', '.join(_VALUES)}.")
    chosen = options.picked(len(values))
    line = as_line([derived(values[k], f"objective {k + 1}") for k in chosen])
    items = _packing(unread, options, names)
    keys_left_out(unread, unread)
    passed_over = [k for k in range(len(values)) if k not in chosen]
    for k in passed_over:
        left_out(f"value {k + 1} of each point")
    return FrontPoint(line, items, items is None and bool(unread or passed_over))


def _values(unread: dict[str, Any]) -> Any:
    if "intercept" in unread and isinstance(unread.get("slopes"), list):
        return [unread.pop("intercept"), *unread.pop("slopes")]
    numbered = list(takewhile(unread.__contains__, (f"slope{k}" for k in count(1))))
    slopes = ["slope"] if "slope" in unread else numbered
    if "intercept" in unread and slopes:
        return [unread.pop(key) for key in ("intercept", *slopes)]
    return _take(unread, _VALUES)


def _packing(
    unread: dict[str, Any], options: FrontOptions, names: dict[str, int]
) -> list[int] | None:
    if "items" in unread:
        return options.items(unread.pop("items"))
    given = _take(unread, ("X", "x", "variables"))
    if not isinstance(given, dict):
        return None if given is None else vector_items(given, len(options.instance.items))
    variables, items = list(given), []
    for name in (variables[k] for k in vector_items(list(given.values()), None)):
        if name in names:
            items.append(names[name])
        elif numbered := re.fullmatch(r"\D*+(\d{1,9})\W?", name):
            items.append(int(numbered[1]) - options.first_item)
        else:
            raise InputError(f"the variable {excerpt(name)} is no item's name and has no number.")
    return items
