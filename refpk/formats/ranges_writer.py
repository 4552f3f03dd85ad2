"""The result of `refpk.ranges` as JSON, or as a table with a row for each stretch of λ."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.formats.files import FilePath
from refpk.formats.tables.table_writer import Cell, packed_names, rounded
from refpk.formats.writing import names_a_table, write_json, write_rows
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, format_number

FORMAT = "refpk-ranges/1"


class Ranges(NamedTuple):
    instance: Instance
    span: Span
    eps: Fraction
    packing: Sequence[int] | None
    stretches: list[list[Span]]
    """A list for each item, or with a `packing` just one, for that."""


def write_ranges(found: Ranges, path: FilePath, lambda_name: str | None = None) -> None:
    if names_a_table(path):
        write_rows(_rows(found, lambda_name or "λ"), "Ranges", path, found.instance)
    else:
        write_json(_document(found), path)


def _document(found: Ranges) -> dict[str, Any]:
    instance, span, eps, packing, stretches = found
    spelled = [[list(map(format_number, part)) for part in parts] for parts in stretches]
    ends = {"from": format_number(span.lo), "to": format_number(span.hi)}
    document = {"format": FORMAT, "eps": format_number(eps), **ends}
    if packing is not None:
        return document | {"packing": packing, "ranges": spelled[0]}
    entries = [
        {"item": k, "name": item.name, "ranges": parts}
        for k, (item, parts) in enumerate(zip(instance.items, spelled))
    ]
    return document | {"items": entries}


def _rows(found: Ranges, name: str) -> list[list[Cell]]:
    instance, packing = found.instance, found.packing
    headings: list[Cell] = [instance.called("name"), "item"]
    subjects: list[list[Cell]] = [[item.name, k] for k, item in enumerate(instance.items)]
    if packing is not None:
        headings, subjects = ["packing", "eps"], [[packed_names(instance, packing), found.eps]]
    rows = [[*headings, f"{name} from", f"{name} to", "exactly from", "exactly to"]]
    for subject, parts in zip(subjects, found.stretches):
        ends: list[list[Cell]] = [[_decimal(lo), _decimal(hi), lo, hi] for lo, hi in parts]
        rows += [[*subject, *cells] for cells in ends or [["never", None, None, None]]]
    return rows


def _decimal(end: End) -> Cell:
    digits = rounded(end)
    return end if digits is None else digits
