"""The key `table` of an instance's JSON: the user's own words, for reports and sheets."""

from dataclasses import replace
from typing import Any, get_args

from refpk.errors import InputError
from refpk.formats.documents import fields, listed
from refpk.formats.files import placed
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt
from refpk.model.origin import Origin, OwnColumn, Use


def table_document(instance: Instance) -> dict[str, Any]:
    titles, columns, left_out = instance.origin
    parts = {
        "headings": dict(instance.headings or {}),
        "titles": list(titles),
        "columns": [column._asdict() for column in columns],
        "left_out": list(left_out),
    }
    return {key: part for key, part in parts.items() if part}


def with_table(instance: Instance, table: Any) -> Instance:
    with placed('"table"'):
        empty: dict[str, Any] = {"headings": {}, "titles": [], "columns": [], "left_out": []}
        table = empty | fields(table, (), empty)
        if not isinstance(headings := table["headings"], dict):
            raise InputError(f"headings is {excerpt(headings)}; expected an object.")
        columns = [_column(entry, len(instance.items)) for entry in listed(table, "columns")]
        origin = Origin(_texts(listed(table, "titles")), columns, _texts(listed(table, "left_out")))
        headings = dict(zip(headings, _texts(list(headings.values()))))
    return replace(instance, headings=headings, origin=origin)


def _column(entry: Any, count: int) -> OwnColumn:
    fields(entry, OwnColumn._fields, ())
    heading, *cells = _texts([entry["heading"], *listed(entry, "cells")])
    if len(cells) != count and (cells or entry["use"] != "none"):
        cause = f"has {len(cells):,} cells for {count:,} items"
        raise InputError(f"the column {excerpt(heading)} {cause}; mend it, or remove it.")
    if entry["use"] not in get_args(Use):
        raise InputError(f"use is {excerpt(entry['use'])}; expected id, label, rule or none.")
    return OwnColumn(heading, entry["use"], cells)


def _texts(values: list[Any]) -> list[str]:
    for value in values:
        if not isinstance(value, str):
            raise InputError(f"{excerpt(value)} stands where text is expected.")
    return list(map(str, values))
