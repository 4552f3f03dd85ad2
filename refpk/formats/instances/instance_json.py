"""The instance as JSON."""

from contextlib import suppress
from operator import itemgetter
from typing import Any

from refpk.errors import InputError
from refpk.formats.documents import (
    check_format,
    coefficient,
    fields,
    listed,
    parse,
    slope_entry,
    slope_in,
)
from refpk.formats.files import placed
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.headings import columns_of, roles_named
from refpk.limits import in_bulk, paced
from refpk.model.instance import Instance, Item, items_of, refuse_too_many
from refpk.model.numbers import excerpt, rational

FORMAT, FORMAT_OF_SEVERAL = "refpk-instance/1", "refpk-instance/2"
_KEYS = ("weight", "intercept", "slope")


@in_bulk()
def read(text: str, options: ReadOptions) -> Instance:
    document = parse(text)
    check_format(document, FORMAT, FORMAT_OF_SEVERAL)
    if isinstance(document, dict) and document.keys() == {"id", "eps", "instance"}:
        document = document["instance"]  # A saved request.
    if options.capacity is not None and isinstance(document, dict):
        document.setdefault("capacity", options.capacity)
    if (
        isinstance(document, dict)
        and "items" not in document
        and "weight" in roles_named(list(document))
    ):
        return _from_arrays(document)
    fields(document, ("capacity", "items"), ("format", "note"))
    refuse_too_many(len(entries := listed(document, "items")))
    if (
        entries
        and isinstance(entries[0], dict)
        and entries[0].keys() & {"profit", "value", "profit1"}
    ):
        entries = _with_our_keys(entries)
    with suppress(KeyError, TypeError):  # Where every item has just the three numbers.
        if sum(map(len, entries)) == len(_KEYS) * len(entries):
            columns = (list(map(itemgetter(key), entries)) for key in _KEYS)
            return Instance(document["capacity"], items_of(*columns), document.get("note"))
    items = []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            several = isinstance(entry, dict) and "slopes" in entry
            keys = ("weight", "intercept", "slopes") if several else _KEYS
            name = fields(entry, keys, ("name", "slope")).get("name")
            name = str(name) if type(name) is int or isinstance(name, str) else name
            items.append(Item(entry["weight"], entry["intercept"], slope_in(entry), name))
    return Instance(document["capacity"], items, document.get("note"))


def _with_our_keys(entries: list[Any]) -> list[Any]:
    """Read items whose keys are a table's headings, such as value and weight."""
    if "intercept" in (keys := list(entries[0])):
        return entries
    with placed("item 0"):
        roles = {role: keys[k] for role, k in columns_of(keys).items() if role != "capacity"}
    renamed = []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            fields(entry, [key for role, key in roles.items() if role != "name"], keys, strict=True)
        renamed.append({"slope": 0} | {role: entry.get(key) for role, key in roles.items()})
    return renamed


def _from_arrays(document: dict[str, Any]) -> Instance:
    """Read an array for each column. `profits` may be two arrays, one for each objective."""
    arrays = {key: value for key, value in document.items() if isinstance(value, list)}
    for key in arrays.keys() & {"profits", "values"}:
        if len(arrays[key]) == 2 and all(isinstance(row, list) for row in arrays[key]):
            arrays |= dict(zip(("profit1", "profit2"), arrays.pop(key)))
    keys = list(arrays)
    at = columns_of(keys)
    used = [key for key, value in document.items() if isinstance(value, list)]
    fields(document, ("capacity",), ("format", "note", "id", "eps", "n", *used))
    columns: list[Any] = [
        arrays[keys[at[role]]] if role in at else None for role in (*_KEYS, "name")
    ]
    if rational(document.get("n", len(columns[0])), "n") != len(columns[0]):
        raise InputError(
            f"n is {excerpt(document['n'])}, but there are {len(columns[0]):,} weights."
        )
    items = Instance.from_columns(document["capacity"], *columns).items
    return Instance(document["capacity"], items, document.get("note"))


def instance_document(instance: Instance) -> dict[str, Any]:
    return {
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
