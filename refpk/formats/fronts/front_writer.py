"""A Pareto front as JSON, as rows of a table, or as bare lines of values."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from refpk.formats import compact
from refpk.formats.documents import coefficient
from refpk.formats.fronts.front_json import FORMAT
from refpk.formats.tables.table_writer import Cell, packed_names
from refpk.limits import paced
from refpk.model.front import ParetoFront, ParetoPoint
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, decimal_places, format_decimal, format_number


def streamed_front(front: ParetoFront, is_compact: bool = False) -> dict[str, Any]:
    """Return the document with an iterator as its points, to be written once."""
    entries = compact.entries if is_compact else compact.in_full
    packings = entries(point.stored_items for point in front)
    points = map(_point_document, front, packings)
    return {"format": FORMAT, "eps": format_number(front.eps), "points": points}


def _point_document(point: ParetoPoint, packing: dict[str, Any]) -> dict[str, Any]:
    document = {"values": list(map(coefficient, point.values)), **packing}
    return document if point.extreme is None else document | {"extreme": point.extreme}


def front_rows(
    front: ParetoFront, instance: Instance | None, as_text: bool
) -> Iterator[list[Cell]]:
    """A table that is written `as_text` gets its decimals as other tools read them."""

    def cell(value: Rational) -> Cell:
        return Decimal(format_decimal(value)) if as_text and decimal_places(value) else value

    named = instance if instance and any(item.name for item in instance.items) else None
    objectives = [f"objective {j}" for j in range(1, 1 + len(front.points[0].values))]
    yield [*objectives, "items", *(["names"] if named else [])]
    for point in paced(front.points):
        items = point.items
        names = [packed_names(named, items)] if named else []
        yield [*map(cell, point.values), " ".join(map(str, items)), *names]


def front_lines(front: ParetoFront) -> Iterator[str]:
    """A point on each line, as jMetal and MOEA Framework keep their reference fronts."""
    return (" ".join(map(format_decimal, point.values)) + "\n" for point in paced(front.points))
