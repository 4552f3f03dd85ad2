"""Fronts as JSON: lists of values, or objects with a point's values and perhaps its packing."""

import re
from fractions import Fraction
from itertools import count, takewhile
from types import SimpleNamespace
from typing import Any

from refpk.errors import InputError
from refpk.formats import compact
from refpk.formats.accounting import left_out
from refpk.formats.answers.answer_json import vector_items
from refpk.formats.documents import check_format, is_meant_as_json, keys_left_out
from refpk.formats.files import placed
from refpk.formats.fronts.front_arrays import front_in, points_of_columns
from refpk.formats.fronts.packing_columns import is_bit, may_be_packings, one_packing
from refpk.formats.fronts.points import FrontOptions, FrontPoint, ListedFront, as_line
from refpk.formats.instances.frame_json import arrays_in
from refpk.formats.tables.notation import is_number
from refpk.limits import checkpoint, paced
from refpk.model.numbers import derived, excerpt, tolerance

FORMAT = "refpk-pareto/1"
_LISTS = ("solutions", "points", "front", "pieces")
_VALUES = ("values", "Y", "y", "objectives", "point")
_VECTORS = ("X", "x", "variables")
_COUNTS = ("solutionCount", "count")


def is_json(text: str) -> bool:
    """An array as numpy prints it has no commas, and a list on each line is no one document."""
    if re.match(r"[\s\[]*+\{'", text):  # Python prints a dict so.
        return False
    if re.match(r"\s*+\[\s*+\[", text):
        return "," in text and not re.search(r"\]\s*+\[", text)
    return bool(re.match(r"\s*+\[\s*+[\]{]", text)) or is_meant_as_json(text)


def front_of(document: Any, options: FrontOptions) -> ListedFront:
    if isinstance(document, dict) and document.keys() == {"F", "X"}:
        return front_in(SimpleNamespace(**document), options)
    if isinstance(document, dict) and (arrays := arrays_in(document)):
        return ListedFront(points_of_columns(arrays, zip(*arrays.values()), options))
    names = {item.name: k for k, item in enumerate(options.instance.items) if item.name}
    document, eps = _without_heading(document, options)
    entries, beside = _entries(document, options)
    # A list with an entry for each point, beside the points, may hold their packings.
    lists = [value for value in beside if isinstance(value, list) and len(value) == len(entries)]
    unread = any(_may_be_a_packing(entry, options) for value in lists for entry in value)
    points, packings = list[FrontPoint](), list[compact.Items | None]()
    for position, entry in enumerate(paced(entries)):
        with placed(f"point {position}"):
            point = _point(entry, packings, options, names)
        points.append(point._replace(unread=True) if unread and point.items is None else point)
        packings.append(point.stored_items)
    return ListedFront(points, eps)


def _without_heading(document: Any, options: FrontOptions) -> tuple[Any, Fraction | None]:
    """Take the format off a front that refpk wrote, and any ε where that is a claim to judge."""
    if not isinstance(document, dict):
        return document, None
    rest = dict(document)
    if str(rest.get("format")).startswith("refpk-pareto/"):
        check_format(document, FORMAT)
        del rest["format"]
    # An answer's ε is about weighted sums, and says nothing of the whole front.
    is_claim = options.pareto and "eps" in rest and "pieces" not in rest
    eps = tolerance(rest.pop("eps")) if is_claim else None
    return rest, eps


def _may_be_a_packing(value: Any, options: FrontOptions) -> bool:
    if isinstance(value, str):
        return may_be_packings([[value]], options)
    return isinstance(value, list | dict)


def _take(unread: dict[str, Any], keys: tuple[str, ...]) -> Any:
    """Remove the first of the keys that the object has, and return its value, or None."""
    return next((unread.pop(key) for key in keys if key in unread), None)


def _entries(document: Any, options: FrontOptions) -> tuple[list[Any], list[Any]]:
    """Return the points, and whatever else the document holds."""
    unread = dict(document) if isinstance(document, dict) else {}
    entries = _take(unread, _LISTS) if unread else document
    if not isinstance(entries, list):
        raise InputError(f"expected a list of points, or one under a key of {', '.join(_LISTS)}.")
    for key in _COUNTS:
        if derived(stated := unread.pop(key, len(entries)), key) != len(entries):
            raise InputError(f"{key} is {excerpt(stated)}, but {len(entries):,} points follow.")
    for key, value in unread.items():
        if (key in _LISTS and value and isinstance(value, list)) or _holds_points(value, options):
            raise InputError(
                f"the key {excerpt(key)} holds a second list of points. Keep one list in the file, "
                "with all the points that are to be judged."
            )
    keys_left_out(unread, unread)
    return entries, list(unread.values())


def _holds_points(value: Any, options: FrontOptions) -> bool:
    """Say whether there is a list of points anywhere inside, and not just one of packings."""
    waiting = [value]
    while waiting:
        checkpoint()
        if isinstance(part := waiting.pop(), dict):
            waiting += part.values()
        elif isinstance(part, list):
            is_ragged = len({len(entry) for entry in part if isinstance(entry, list)}) > 1
            if not is_ragged and any(_is_point(entry, options) for entry in part):
                return True
            waiting += part
    return False


def _is_point(entry: Any, options: FrontOptions) -> bool:
    values = _values(dict(entry)) if isinstance(entry, dict) else entry
    if not isinstance(values, list) or len(values) < options.wanted:
        return False
    texts = [str(value) if isinstance(value, int | str) else "" for value in values]
    is_packing = len(texts) == len(options.instance.items) and all(map(is_bit, texts))
    return all(map(is_number, texts)) and not is_packing


def _point(
    entry: Any, earlier: list[compact.Items | None], options: FrontOptions, names: dict[str, int]
) -> FrontPoint:
    unread = dict(entry) if isinstance(entry, dict) else {}
    values = _values(unread) if unread else entry
    if not isinstance(values, list) or len(values) < min(2, options.wanted):
        raise InputError(f"expected a list of numbers, or one under a key of {', '.join(_VALUES)}.")
    for key in unread.keys() & _VALUES:
        if unread[key] != values and _is_point(unread[key], options):
            raise InputError(f"the key {excerpt(key)} gives it other values too; keep one list.")
    chosen = options.picked(len(values))
    line = as_line([derived(values[k], f"objective {k + 1}") for k in chosen])
    items: compact.Items | list[int] | None = _packing(unread, options, names)
    if compact.is_compact(unread) or type(unread.get("base")) is int:
        if items is not None:
            raise InputError(compact.TWO_PACKINGS)
        changes = {key: unread.pop(key) for key in compact.KEYS if key in unread}
        items = compact.changed(changes, earlier, options.items)
    passed_over = [k for k in range(len(values)) if k not in chosen]
    is_marked = options.pareto and not passed_over and isinstance(unread.get("extreme"), bool)
    extreme = unread.pop("extreme") if is_marked else None
    keys_left_out(unread, unread)
    for k in passed_over:
        left_out(f"value {k + 1} of each point")
    rest = [*unread.values(), *(values[k] for k in passed_over)]
    is_unread = any(_may_be_a_packing(value, options) for value in rest)
    is_unread |= may_be_packings([[str(value)] for value in rest], options)
    return FrontPoint(line, items, items is None and is_unread, extreme)


def _values(unread: dict[str, Any]) -> Any:
    if "intercept" in unread and isinstance(unread.get("slopes"), list):
        return [unread.pop("intercept"), *unread.pop("slopes")]
    slopes = ["slope"] if "slope" in unread else _numbered(unread, "slope")
    if "intercept" in unread and slopes:
        return [unread.pop(key) for key in ("intercept", *slopes)]
    if not unread.keys() & _VALUES:
        # Keys such as z1 and z2 count as a table's headings do.
        stems = [key[:-1] for key in unread if re.fullmatch(r"[^\dxX]++1", key)]
        if len(stems) == 1:
            return [unread.pop(key) for key in _numbered(unread, stems[0])]
    return _take(unread, _VALUES)


def _numbered(keys: dict[str, Any], stem: str) -> list[str]:
    return list(takewhile(keys.__contains__, (f"{stem}{k}" for k in count(1))))


def _packing(
    unread: dict[str, Any], options: FrontOptions, names: dict[str, int]
) -> list[int] | None:
    """Read each packing that the point gives, even one that is null."""
    packings = [options.items(unread.pop("items"))] if "items" in unread else []
    packings += [_vector(unread.pop(key), options, names) for key in _VECTORS if key in unread]
    return one_packing(packings)


def _vector(given: Any, options: FrontOptions, names: dict[str, int]) -> list[int]:
    if not isinstance(given, dict):
        return vector_items(given, len(options.instance.items))
    variables, items = list(given), []
    for name in (variables[k] for k in vector_items(list(given.values()), None)):
        if name in names:
            items.append(names[name])
        elif numbered := re.fullmatch(r"\D*+(\d{1,9})\W?", name):
            items.append(int(numbered[1]) - options.first_item)
        else:
            raise InputError(f"the variable {excerpt(name)} is no item's name and has no number.")
    return items
