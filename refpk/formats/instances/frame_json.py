"""A data frame as pandas' `to_json` writes it, in each orient that keeps the headings."""

from dataclasses import replace
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.documents import fields, keys_left_out, listed
from refpk.formats.files import placed
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.columns import capacity_error
from refpk.formats.tables.frames import instance_of_frame
from refpk.formats.tables.headings import heading, roles_named
from refpk.limits import paced
from refpk.model.instance import Instance, refuse_too_many
from refpk.model.numbers import Rational, excerpt, rational

Arrays = dict[str, list[Any]]


def arrays_in(document: Any) -> Arrays | None:
    """Return the frame's columns by their headings, or None if the document is no frame."""
    if isinstance(document, list):
        return _of_records(document) if document and isinstance(document[0], dict) else None
    if not isinstance(document, dict) or not document:
        return None
    if {"columns", "data"} <= document.keys() <= {"columns", "data", "index"}:
        return _of_split(document)
    if document.keys() == {"schema", "data"}:
        keys_left_out(document, ["schema"])
        return _of_records(listed(document, "data"))
    if all(isinstance(value, dict) for value in document.values()):
        return _of_nested(document)
    return None


def _of_records(records: list[Any]) -> Arrays:
    refuse_too_many(len(records))
    keys = list(records[0]) if records and isinstance(records[0], dict) else []
    for position, record in enumerate(paced(records)):
        with placed(f"row {position}"):
            fields(record, keys, (), strict=True)
    return {key: [record[key] for record in records] for key in keys}


def _of_split(document: dict[str, Any]) -> Arrays:
    keys, rows = list(map(str, listed(document, "columns"))), listed(document, "data")
    if len(set(keys)) < len(keys):
        raise InputError("two columns have the same heading; rename one.")
    for position, row in enumerate(paced(rows)):
        if not isinstance(row, list) or len(row) != len(keys):
            raise InputError(f"row {position} is {excerpt(row)}; expected {len(keys)} values.")
    arrays = {key: [row[k] for row in rows] for k, key in enumerate(keys)}
    if "index" not in document:
        return arrays
    if len(index := listed(document, "index")) != len(rows):
        raise InputError(f"the index has {len(index):,} labels for {len(rows):,} rows.")
    return _with_index(arrays, index)


def _of_nested(document: dict[str, dict[str, Any]]) -> Arrays:
    """The outer keys are the headings and the inner ones the index, or the other way round."""
    outer, inner = list(document), list(next(iter(document.values())))
    for key, entry in document.items():
        if differing := entry.keys() ^ set(inner):
            keys = f"{excerpt(outer[0])} and {excerpt(key)}"
            raise InputError(f"only one of {keys} has the key {excerpt(min(differing))}.")
    if len(roles_named(inner)) > len(roles_named(outer)):
        return _with_index({key: [document[row][key] for row in outer] for key in inner}, outer)
    return _with_index({key: [document[key][row] for row in inner] for key in outer}, inner)


def _with_index(arrays: Arrays, index: list[Any]) -> Arrays:
    """An index that does more than count the rows becomes a column, and may give the names."""
    labels = list(map(str, index))
    if labels == list(map(str, range(len(labels)))):
        return arrays
    if "index" in arrays:
        left_out("the frame's index")
        return arrays
    return {"index": labels} | arrays


def instance_of(arrays: Arrays, options: ReadOptions) -> Instance:
    stated = [key for key in arrays if heading(key) == "capacity"]
    columns = {key: array for key, array in arrays.items() if key not in stated}
    if options.capacity is not None or options.limits:
        for key in stated:
            left_out(f"the column {excerpt(key)}")
        return instance_of_frame(columns, options)
    instance = instance_of_frame(columns, replace(options, capacity=0))
    return replace(instance, capacity=_capacity([value for key in stated for value in arrays[key]]))


def _capacity(cells: list[Any]) -> Rational:
    capacities = {rational(cell, "capacity") for cell in paced(cells) if cell is not None}
    if len(capacities) != 1:
        raise capacity_error(len(capacities))
    return capacities.pop()
