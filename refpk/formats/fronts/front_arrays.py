"""Fronts in memory: rows of values, a `ParetoFront`, or arrays F and X as pymoo has them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from refpk.errors import InputError, require_type
from refpk.formats.answers.answer_json import vector_items
from refpk.formats.files import placed
from refpk.formats.fronts.front_lines import points_in
from refpk.formats.fronts.points import FrontOptions, FrontPoint, ListedFront, as_line
from refpk.formats.rows import Row
from refpk.formats.tables.grid import Grid
from refpk.formats.tables.rectangle import Rectangle
from refpk.limits import paced
from refpk.model.front import ParetoFront, ParetoPoint
from refpk.model.numbers import excerpt, is_list, rational


def front_in(given: Any, options: FrontOptions) -> ListedFront:
    if hasattr(given, "itertuples") and all(isinstance(key, str) for key in given.columns):
        return ListedFront(points_of_columns(given.columns, _rows(given), options))
    eps = given.eps if isinstance(given, ParetoFront) and options.pareto else None
    if hasattr(given, "F") and hasattr(given, "X") and not hasattr(given, "columns"):
        values, vectors = given.F, given.X
        if values is None:
            raise InputError("the result has no F, as when a run has found no feasible solution.")
    elif isinstance(given, tuple) and len(given) == 2 and all(map(_is_table, given)):
        values, vectors = given
    else:
        values, vectors = given, None
    rows = _rows(values)
    packings = [None] * len(rows) if vectors is None else _rows(vectors)
    if len(packings) != len(rows):
        raise InputError(f"F has {len(rows):,} rows, but X has {len(packings):,}.")
    points = []
    for position, (row, vector) in enumerate(zip(paced(rows), packings)):
        with placed(f"point {position}"):
            points.append(_point(row, vector, options))
    return ListedFront(points, eps)


def points_of_columns(
    headings: Iterable[str], rows: Iterable[Iterable[Any]], options: FrontOptions
) -> list[FrontPoint]:
    """Read a data frame as a sheet with the same cells, whose rows count from 1."""
    cells = [Row(line, list(map(_cell, row))) for line, row in enumerate(rows, 1)]
    if not cells:
        return []
    table = Rectangle(Grid(cells), Row(0, list(headings)), cells)
    return points_in(table, replace(options, decimal="."))


def _cell(value: Any) -> str:
    return " ".join(map(str, value)) if is_list(value) else str(value)


def _is_table(value: Any) -> bool:
    return hasattr(value, "__len__") and is_list(value) and is_list(next(iter(_rows(value)), None))


def _rows(table: Any) -> list[Any]:
    require_type(table, Iterable, "points", "a file's path, or rows of objective values")
    if hasattr(table, "itertuples"):  # A data frame would yield its headings.
        return list(table.itertuples(index=False))
    if getattr(table, "ndim", None) == 1 and table.dtype.kind in "biuf" and len(table):
        return [table]  # pymoo gives a single solution without its outer brackets.
    return list(table)


def _point(row: Any, vector: Any, options: FrontOptions) -> FrontPoint:
    count, items, extreme = len(options.instance.items), None, None
    if hasattr(row, "F") and hasattr(row, "X"):  # An individual of one of pymoo's populations.
        row, vector = row.F, row.X
    if isinstance(row, ParetoPoint):
        row, items, extreme = row.values, row.stored_items, row.extreme
    if not is_list(row):
        raise InputError(f"it is {excerpt(row)}; expected a value for each objective.")
    values = list(row)
    is_picked = options.columns is not None or options.objectives is not None
    if vector is None and not is_picked and count > 1 and len(values) == options.wanted + count:
        values, vector = values[: options.wanted], values[options.wanted :]
    line = as_line([rational(values[k], "a value") for k in options.picked(len(values))])
    if vector is not None:
        entries = [x.item() if hasattr(x, "item") else x for x in vector] if is_list(vector) else ()
        items = tuple(vector_items(entries, count))
    return FrontPoint(line, items, extreme=extreme if options.pareto and not is_picked else None)
