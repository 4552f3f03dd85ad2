"""The instance as JSON."""

import difflib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.documents import (
    check_format,
    coefficient,
    fields,
    keys_left_out,
    listed,
    parse,
    slope_entry,
    slope_in,
)
from refpk.formats.files import placed
from refpk.formats.instances import frame_json
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.columns import columns_of
from refpk.formats.tables.frames import items_in, text_columns
from refpk.formats.tables.given_columns import named_columns
from refpk.formats.tables.headings import roles_named
from refpk.limits import in_bulk, paced
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, Item, items_of, refuse_too_many
from refpk.model.numbers import excerpt, rational

FORMAT, FORMAT_OF_SEVERAL = "refpk-instance/1", "refpk-instance/2"
FORMAT_WITH_CONSTRAINTS = "refpk-instance/3"
_FORMATS = (FORMAT, FORMAT_OF_SEVERAL, FORMAT_WITH_CONSTRAINTS)
_KEYS = ("weight", "intercept", "slope")


@in_bulk()
def read(text: str, options: ReadOptions) -> Instance:
    document = parse(text)
    if (arrays := frame_json.arrays_in(document)) is not None:
        return frame_json.instance_of(arrays, options)
    check_format(document, *_FORMATS)
    if isinstance(document, dict) and document.keys() == {"id", "eps", "instance"}:
        left_out("the request's id and eps")
        check_format(document := document["instance"], *_FORMATS)
    constraints = _take_constraints(document) if isinstance(document, dict) else None
    instance = _without_constraints(document, options)
    return instance if constraints is None else replace(instance, constraints=constraints)


def _take_constraints(document: dict[str, Any]) -> Any:
    """Take the constraints out of the document. Those under a misspelt key must not be lost."""
    constraints = document.pop("constraints", None)
    for key, value in document.items():
        is_close = difflib.get_close_matches(key[:40].strip().lower(), ["constraints"], 1, 0.7)
        if is_close and isinstance(value, list | dict):
            raise InputError(f'the key {excerpt(key)} is unknown; did you mean "constraints"?')
    return constraints


def _without_constraints(document: Any, options: ReadOptions) -> Instance:
    if isinstance(document, dict):
        if options.capacity is not None:
            document.setdefault("capacity", options.capacity)
        if "items" not in document and (options.columns or "weight" in roles_named([*document])):
            return _from_arrays(document, options)
    fields(document, ("capacity", "items"), ("format", "note"))
    refuse_too_many(len(entries := listed(document, "items")))
    capacity, note = document["capacity"], document.get("note")
    if entries and (options.columns or _has_headings(entries[0])):
        return Instance(capacity, _by_headings(entries, options), note)
    return narrowed(Instance(capacity, _items(entries), note), options.objectives)


def _items(entries: list[Any]) -> Sequence[Item]:
    with suppress(KeyError, TypeError):  # Where every item has just the three numbers.
        if sum(map(len, entries)) == len(_KEYS) * len(entries):
            return items_of(*(list(map(itemgetter(key), entries)) for key in _KEYS))
    items = []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            slope = "slopes" if isinstance(entry, dict) and "slopes" in entry else "slope"
            name = fields(entry, ("weight", "intercept", slope), ("name", "slope")).get("name")
            name = str(name) if type(name) is int or isinstance(name, str) else name
            items.append(Item(entry["weight"], entry["intercept"], slope_in(entry), name))
    return items


def _has_headings(entry: Any) -> bool:
    """Say whether an item's keys are a table's headings, such as value and weight."""
    if not isinstance(entry, dict):
        return False
    if "intercept" in entry:
        return "slope1" in entry and not entry.keys() & {"slope", "slopes"}
    return bool(entry.keys() & {"profit", "value", "profit1"})


def _by_headings(entries: list[Any], options: ReadOptions) -> Sequence[Item]:
    keys = list(entries[0]) if isinstance(entries[0], dict) else []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            fields(entry, (), keys or _KEYS, strict=True)
    arrays = {key: [entry.get(key) for entry in entries] for key in keys}
    return _of_arrays(arrays, options)


def _of_arrays(arrays: dict[str, Any], options: ReadOptions) -> Sequence[Item]:
    keys, values = list(arrays), list(arrays.values())
    named = named_columns(options.columns)
    columns = columns_of(keys, options.objectives, named, text_columns(values))
    replace(columns, capacity=None).account_for(range(len(keys)), "key")
    return items_in(values, columns)


def _from_arrays(document: dict[str, Any], options: ReadOptions) -> Instance:
    """Read an array for each column. `profits` may hold an array for each objective."""
    arrays = {key: value for key, value in document.items() if isinstance(value, list)}
    fields(document, ("capacity",), ("format", "note", "id", "eps", "n", *arrays))
    keys_left_out(document, ("id", "eps"))
    for key in ("profits", "values"):
        if (rows := arrays.get(key)) and all(isinstance(row, list) for row in rows):
            del arrays[key]
            series = {f"profit{k}": row for k, row in enumerate(rows, 1)}
            if series.keys() & arrays.keys():
                raise InputError(f'both "{key}" and numbered keys give the profits; remove one.')
            arrays |= series if len(rows) > 1 else {key: rows[0]}
    items = _of_arrays(arrays, options)
    if rational(document.get("n", len(items)), "n") != len(items):
        raise InputError(f"n is {excerpt(document['n'])}, but there are {len(items):,} weights.")
    return Instance(document["capacity"], items, document.get("note"))


def instance_document(instance: Instance) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT if instance.parameters == 1 else FORMAT_OF_SEVERAL,
        **({} if instance.note is None else {"note": instance.note}),
        "capacity": coefficient(instance.capacity),
        "items": [
            {"weight": coefficient(item.weight), "intercept": coefficient(item.intercept)}
            | slope_entry(item.slopes)
            | ({} if item.name is None else {"name": item.name})
            for item in instance.items
        ],
    }
    if instance.constraints:
        document["format"] = FORMAT_WITH_CONSTRAINTS
        document["constraints"] = list(map(_constraint_document, instance.constraints))
    return document


def _constraint_document(constraint: Constraint) -> dict[str, Any]:
    document: dict[str, Any] = {}
    if constraint.name is not None:
        document["name"] = constraint.name
    if constraint.items is not None:
        document["items"] = list(constraint.items)
    if constraint.coefficients is not None:
        document["coefficients"] = list(map(coefficient, constraint.coefficients))
    for key, limit in (("at_least", constraint.at_least), ("at_most", constraint.at_most)):
        if limit is not None:
            document[key] = coefficient(limit)
    return document
