"""The instance as JSON."""

import difflib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.capacities import set_apart, with_limits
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
from refpk.formats.instances import frame_json, origin_json
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.columns import columns_of
from refpk.formats.tables.frames import instance_in, items_in, text_columns
from refpk.formats.tables.given_columns import named_columns
from refpk.formats.tables.headings import roles_named
from refpk.limits import in_bulk, paced
from refpk.model.constraint import Constraint, constraints_on
from refpk.model.instance import Instance, Item, items_of, refuse_too_many
from refpk.model.numbers import excerpt, rational

FORMAT, FORMAT_OF_SEVERAL = "refpk-instance/1", "refpk-instance/2"
FORMAT_WITH_CONSTRAINTS = "refpk-instance/3"
_FORMATS = (FORMAT, FORMAT_OF_SEVERAL, FORMAT_WITH_CONSTRAINTS)
_WHOLE = re.compile(r"(\d{1,9})(?:\.0++)?")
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
    constraints: Any = ()
    on_columns, on_constraints = set_apart(options, [])
    if isinstance(document, dict):
        constraints = _take_constraints(document)
        on_columns, on_constraints = set_apart(options, _names_of(constraints))
        if options.capacity is not None:
            document.setdefault("capacity", options.capacity)
        has_weights = on_columns.names_columns or "weight" in roles_named([*document])
        if "items" not in document and has_weights:
            return _with_constraints(
                _from_arrays(document, on_columns), constraints, on_constraints
            )
    has_table = isinstance(document, dict) and document.get("format") == FORMAT_WITH_CONSTRAINTS
    table = document.pop("table", None) if has_table else None
    fields(document, ("capacity", "items"), ("format", "note"))
    refuse_too_many(len(entries := listed(document, "items")))
    if entries and (options.columns or _has_headings(entries[0])):
        instance = _by_headings(document, entries, on_columns)
        return _with_constraints(instance, constraints, on_constraints)
    instance = Instance(
        document["capacity"], _items(entries), document.get("note"), None, constraints
    )
    if table is not None:
        instance = origin_json.with_table(instance, table)
    return with_limits(narrowed(instance, options.objectives), options)


def _names_of(constraints: Any) -> list[str]:
    entries = constraints if isinstance(constraints, list) else []
    return [str(entry["name"]) for entry in entries if isinstance(entry, dict) and "name" in entry]


def _with_constraints(instance: Instance, given: Any, options: ReadOptions) -> Instance:
    if further := constraints_on(len(instance.items), given):
        instance = replace(instance, constraints=(*further, *instance.constraints))
    return with_limits(instance, options)


def _take_constraints(document: dict[str, Any]) -> Any:
    """Take the constraints out of the document. Those under a misspelt key must not be lost."""
    constraints = document.pop("constraints", None)
    for key, value in document.items():
        is_close = difflib.get_close_matches(key[:40].strip().lower(), ["constraints"], 1, 0.7)
        if is_close and isinstance(value, list | dict):
            raise InputError(f'the key {excerpt(key)} is unknown; did you mean "constraints"?')
    if isinstance(constraints, list):
        return list(map(_as_meant, constraints))
    return () if constraints is None else constraints


def _as_meant(constraint: Any) -> Any:
    """Programs write the item 3 as 3.0 or "3", and a year as a name without its quotes."""
    if not isinstance(constraint, dict):
        return constraint
    if isinstance(items := constraint.get("items"), list):
        matches = (isinstance(item, str) and _WHOLE.fullmatch(item) for item in items)
        constraint["items"] = [int(m[1]) if m else item for m, item in zip(matches, items)]
    if type(name := constraint.get("name")) is int or isinstance(name, str):
        constraint["name"] = str(name)
    return constraint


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


def _by_headings(document: dict[str, Any], entries: list[Any], options: ReadOptions) -> Instance:
    keys = list(entries[0]) if isinstance(entries[0], dict) else []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            fields(entry, (), keys or _KEYS, strict=True)
    arrays = {key: [entry.get(key) for entry in entries] for key in keys}
    return _of_arrays(document, arrays, options)


def _of_arrays(document: dict[str, Any], arrays: dict[str, Any], options: ReadOptions) -> Instance:
    keys, values = list(arrays), list(arrays.values())
    named = named_columns(options)
    columns = columns_of(keys, options.objectives, named, text_columns(values))
    columns = replace(columns, capacity=None)
    if options.limits:
        keys_left_out(document, ["capacity"])
    else:
        options = replace(options, capacity=rational(document["capacity"], "capacity"))
    instance = instance_in(values, columns, items_in(values, columns), options, noun="key")
    return replace(instance, note=document.get("note"))


def _from_arrays(document: dict[str, Any], options: ReadOptions) -> Instance:
    """Read an array for each column. `profits` may hold an array for each objective."""
    arrays = {key: value for key, value in document.items() if isinstance(value, list)}
    optional = ("capacity", "format", "note", "id", "eps", "n", *arrays)
    fields(document, () if options.limits else ("capacity",), optional)
    keys_left_out(document, ("id", "eps"))
    for key in ("profits", "values"):
        if (rows := arrays.get(key)) and all(isinstance(row, list) for row in rows):
            del arrays[key]
            series = {f"profit{k}": row for k, row in enumerate(rows, 1)}
            if series.keys() & arrays.keys():
                raise InputError(f'both "{key}" and numbered keys give the profits; remove one.')
            arrays |= series if len(rows) > 1 else {key: rows[0]}
    instance = _of_arrays(document, arrays, options)
    items = instance.items
    if rational(document.get("n", len(items)), "n") != len(items):
        raise InputError(f"n is {excerpt(document['n'])}, but there are {len(items):,} weights.")
    return instance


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


def file_document(instance: Instance) -> dict[str, Any]:
    """A file with constraints also keeps the words of the table that they came from."""
    table = origin_json.table_document(instance) if instance.constraints else None
    return instance_document(instance) | ({"table": table} if table else {})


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
