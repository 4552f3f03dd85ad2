"""Fronts as JSON: pairs, or objects that hold a point's values and perhaps its packing."""

import re
from typing import Any

from refpk.errors import InputError
from refpk.formats.answers.answer_json import read_items, vector_items
from refpk.formats.files import placed
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.limits import paced
from refpk.model.answer import item_numbers
from refpk.model.numbers import derived, excerpt

_LISTS = ("solutions", "points", "front", "pieces")
_VALUES = ("values", "Y", "y", "objectives", "point")
_COUNTS = ("solutionCount", "count")


def points_of(document: Any, options: FrontOptions) -> list[FrontPoint]:
    entries = document
    if isinstance(document, dict):
        entries = next((document[key] for key in _LISTS if key in document), None)
    if not isinstance(entries, list):
        raise InputError(f"expected a list of points, or one under a key of {', '.join(_LISTS)}.")
    for key in _COUNTS if isinstance(document, dict) else ():
        if derived(document.get(key, len(entries)), key) != len(entries):
            raise InputError(
                f"{key} is {excerpt(document[key])}, but {len(entries):,} points follow."
            )
    names = {item.name: k for k, item in enumerate(options.instance.items) if item.name}
    points = []
    for position, entry in enumerate(paced(entries)):
        with placed(f"point {position}"):
            values = _values(entry)
            first, second = (
                derived(values[k], f"objective {k + 1}") for k in options.picked(len(values))
            )
            items = _packing(entry, options, names) if isinstance(entry, dict) else None
            points.append(FrontPoint((first, second), items))
    return points


def _values(entry: Any) -> list[Any]:
    if isinstance(entry, dict) and entry.keys() >= {"intercept", "slope"}:
        return [entry["intercept"], entry["slope"]]
    if isinstance(entry, dict):
        entry = next((entry[key] for key in _VALUES if key in entry), None)
    if not isinstance(entry, list) or len(entry) < 2:
        raise InputError(f"expected a pair of numbers, or one under a key of {', '.join(_VALUES)}.")
    return entry


def _packing(
    entry: dict[str, Any], options: FrontOptions, names: dict[str, int]
) -> list[int] | None:
    if "items" in entry:
        return [item - options.first_item for item in item_numbers(read_items(entry["items"]))]
    given = next((entry[key] for key in ("X", "x", "variables") if key in entry), None)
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
