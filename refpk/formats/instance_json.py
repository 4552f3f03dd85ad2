"""The instance as JSON."""

from contextlib import suppress
from operator import itemgetter
from typing import Any

from refpk.formats.documents import check_format, coefficient, fields, listed, parse
from refpk.formats.files import placed
from refpk.formats.options import ReadOptions
from refpk.instance import Instance, Item, items_of, refuse_too_many
from refpk.limits import in_bulk, paced

FORMAT = "refpk-instance/1"
_KEYS = ("weight", "intercept", "slope")


@in_bulk()
def read(text: str, options: ReadOptions) -> Instance:
    document = parse(text)
    check_format(document, FORMAT)
    if options.capacity is not None and isinstance(document, dict):
        document.setdefault("capacity", options.capacity)
    fields(document, ("capacity", "items"), ("format", "note"))
    refuse_too_many(len(entries := listed(document, "items")))
    with suppress(KeyError, TypeError):  # Where every item has just the three numbers.
        if sum(map(len, entries)) == len(_KEYS) * len(entries):
            columns = (list(map(itemgetter(key), entries)) for key in _KEYS)
            return Instance(document["capacity"], items_of(*columns), document.get("note"))
    items = []
    for position, entry in enumerate(paced(entries)):
        with placed(f"item {position}"):
            name = fields(entry, _KEYS, ("name",)).get("name")
            name = str(name) if type(name) is int or isinstance(name, str) else name
            items.append(Item(entry["weight"], entry["intercept"], entry["slope"], name))
    return Instance(document["capacity"], items, document.get("note"))


def instance_document(instance: Instance) -> dict[str, Any]:
    return {
        "format": FORMAT,
        **({} if instance.note is None else {"note": instance.note}),
        "capacity": coefficient(instance.capacity),
        "items": [
            {key: coefficient(getattr(item, key)) for key in _KEYS}
            | ({} if item.name is None else {"name": item.name})
            for item in instance.items
        ],
    }
