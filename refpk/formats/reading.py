"""Read an instance in whichever format its content shows, or an answer, or a front.

Every reading runs inside `accounted`, which names whatever its reader has left out.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from refpk.errors import InputError, require_type
from refpk.formats import guessing
from refpk.formats.accounting import accounted, left_out, remark
from refpk.formats.answers import plan_reader
from refpk.formats.answers.answer_json import answer_from
from refpk.formats.answers.answer_table import answer_header, answer_in_table, likeness_to_an_answer
from refpk.formats.capacities import (
    amounts_in,
    mention_idle_limits,
    settled,
    with_capacity,
    with_limits,
)
from refpk.formats.documents import is_meant_as_json, parse
from refpk.formats.files import FilePath, label, placed
from refpk.formats.fronts import front_json, front_lines, front_mobkp
from refpk.formats.fronts.front_arrays import front_in
from refpk.formats.fronts.front_rows import has_points
from refpk.formats.fronts.points import FrontOptions, FrontPoint, ListedFront
from refpk.formats.fronts.rounding import without_noise
from refpk.formats.instances import (
    adbjesus,
    instance_json,
    jooken,
    mobkp,
    orlib,
    pabulib,
    pisinger,
    plain,
    tamby,
    voptlib,
    zitzler,
)
from refpk.formats.instances.layout import Layout, Words, with_spaces
from refpk.formats.models import fgt, lp, mps
from refpk.formats.objectives import ChoiceError, narrowed
from refpk.formats.read_options import GivenColumns, ReadOptions
from refpk.formats.tables import table
from refpk.formats.tables.area import Area
from refpk.formats.tables.given_columns import named_columns
from refpk.formats.tables.grid import EVERYTHING, Grid
from refpk.formats.tables.item_header import known_header
from refpk.formats.tables.sheets import sheet_of
from refpk.formats.tables.workbook import Workbook
from refpk.formats.text import read_content
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.instance import Instance, column_values
from refpk.model.names import Names
from refpk.model.numbers import Number, excerpt

READERS: dict[str, Callable[[str, ReadOptions], Instance]] = {
    "json": instance_json.read,
    "csv": table.read,
    "tsv": table.read,
    "xlsx": table.read,
    "lp": lp.read,
    "mps": mps.read,
    "mop": mps.read,
    "fgt": fgt.read,
    "mobkp": mobkp.read,
    "voptlib": voptlib.read,
    "adbjesus": adbjesus.read,
    "tamby": tamby.read,
    "pisinger": pisinger.read,
    "jooken": jooken.read,
    "plain": plain.read,
    "pabulib": pabulib.read,
    "zitzler": zitzler.read,
    "orlib": orlib.read,
}
_TABLES = ("csv", "tsv", "xlsx")
_ONLY_FOR = {
    "index": ("pisinger", "orlib"),
    "columns": (*_TABLES, "json", "pabulib"),
    "sense": ("lp", "mps", "mop", "fgt"),
    "cells": _TABLES,
    "sheet": (),
    "hidden": ("xlsx",),
    "category_budgets": ("pabulib",),
}
"""The formats to which an option applies. A workbook's sheet is chosen before this counts."""


def parse_instance(text: str, format: str | None, options: ReadOptions) -> Instance:
    """Read an instance from text, in the format that is named, or else in the one it shows."""
    if format is not None:
        if format not in READERS:
            known = ", ".join(READERS)
            raise InputError(f"the format {excerpt(format)} is unknown; choose {known}.")
        return _in_format(text, format, options)
    name = guessing.guess_format(text)
    if (options.names_columns or options.cells) and (name is None or name in guessing.ASSUMED):
        name = "csv"
    if name is None:
        guessing.refuse_other_languages(text)
        raise InputError(f"the file is in no format that we know. {guessing.what_was_found(text)}")
    if name not in guessing.ASSUMED:
        return _in_format(text, name, options)
    try:
        instance = _in_format(text, name, replace(options, guessed=True))
    except ChoiceError:
        raise
    except InputError as error:
        assumed = f"This takes the layout to be: {guessing.ASSUMED[name]}."
        raise InputError(f"{error} {assumed} {guessing.what_was_found(text)}") from None
    remark(guessing.notice(name))
    return instance


def _in_format(text: str, name: str, options: ReadOptions) -> Instance:
    _require_applicable(options, name)
    try:
        if name in (*_TABLES, "pabulib"):
            return READERS[name](text, options)
        _warn_of_idle(options, name)
        options = settled(options)
        instance = with_capacity(READERS[name](text, options), options)
        return instance if name == "json" else with_limits(instance, options)
    except InputError:
        guessing.refuse_other_languages(text)
        raise


def _require_applicable(options: ReadOptions, name: str) -> None:
    for option, formats in _ONLY_FOR.items():
        if getattr(options, option) is not None and name not in formats:
            raise ChoiceError(f"{keyword(option)} does not apply to the format {name}.")


def _warn_of_idle(options: ReadOptions, name: str) -> None:
    """Scripts pass these options whatever the format, so they are not refused."""
    if options.summary_rows is not None:
        remark(f"{keyword('summary_rows')} does not apply to the format {name}")
    if options.decimal is not None and not isinstance(options.capacity, str):
        remark(f"{keyword('decimal')} does not apply to an instance in the format {name}")


def read(
    path: FilePath,
    *,
    format: str | None = None,
    capacity: Number | Mapping[str, Number] | None = None,
    objectives: Sequence[int] | None = None,
    index: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    summary_rows: str | None = None,
    columns: GivenColumns | None = None,
    sense: str | None = None,
    sheet: str | None = None,
    cells: str | None = None,
    hidden: str | None = None,
    category_budgets: bool = False,
) -> Instance:
    """Read an instance from a file. docs/reference/formats.md describes the formats.

    Args:
        path: The file, or "-" for standard input.
        format: The format's name, such as "csv" or "mps". By default the content decides.
        capacity: The capacity, in place of any in the file. A text may be like a table's cell.
            A dict gives an amount for each limited column, of which the first is the weight; or,
            for a file that has named limits, new amounts for those.
        objectives: Which objectives to read, counted from 1; by default all. The first is the
            intercept and the others are slopes, so one alone makes an ordinary knapsack.
        index: Which instance of a file with many, or table of a workbook, counted from 1.
        decimal: A table's decimal mark, "." or ",".
        encoding: The code page of a file that is not Unicode, such as "cp1251".
        layout: The order of bare numbers, as in "n capacity (profit weight)".
        summary_rows: "keep" or "skip", for a table's rows that may be totals or commented out.
        columns: A heading, or a position from 1, for any of the roles "weight", "intercept" (or
            "profit"), "slope", "name" and "capacity". A list of slopes makes several parameters.
            The roles "required", "group" and "needs" give rules, and "id" the items' IDs.
        sense: "max" or "min": the true sense of an LP or MPS model, whatever the file says.
        sheet: The name of a workbook's sheet.
        cells: Where the table is, headings included, as in "A3:F40", or "3:40" for whole rows.
        hidden: "keep" or "skip", for a sheet's rows that are hidden or filtered out.
        category_budgets: Whether to keep a Pabulib file's budget for each category.

    Returns:
        The instance. A warning names whatever in the file was left out or assumed.

    Raises:
        InputError: The file cannot be read, is malformed, or leaves a doubt that an option settles.
        LimitError: The file does not fit in memory.
    """
    return read_with(
        path,
        format,
        capacity,
        objectives,
        encoding,
        layout,
        columns,
        sheet,
        cells,
        index=index,
        decimal=decimal,
        summary_rows=summary_rows,
        sense=sense,
        hidden=hidden,
        category_budgets=category_budgets,
    )


def read_with(
    path: FilePath,
    format: str | None = None,
    capacity: Number | Mapping[str, Number] | None = None,
    objectives: Sequence[int] | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    columns: GivenColumns | None = None,
    sheet: str | None = None,
    cells: str | None = None,
    category_budgets: bool = False,
    **others: Any,
) -> Instance:
    """Do what `read` does. `others` may be any further fields of `ReadOptions`."""
    room, limits = amounts_in(capacity)
    chosen = None if objectives is None else column_values(objectives, "objectives")
    title = None if sheet is None else str(sheet)
    area = None if cells is None else Area.read(str(cells))
    options = ReadOptions(
        room,
        chosen,
        columns=columns or None,
        sheet=title,
        cells=area,
        limits=limits,
        category_budgets=category_budgets or None,
        **others,
    )
    if sheet is not None and options.index is not None:
        raise InputError(f"{keyword('sheet')} takes no {keyword('index')}.")
    arrangement = None if layout is None else _layout(layout, format, options)
    with accounted(label(path), depth=2), limited(), placed(label(path)):
        instance = _instance_in(read_content(path, encoding), format, arrangement, options)
        mention_idle_limits(capacity, instance)
        return instance


def _instance_in(
    content: str | Workbook, format: str | None, layout: Layout | None, options: ReadOptions
) -> Instance:
    if isinstance(content, Workbook):
        grid = _sheet_of_items(content, options)
        options, format = replace(options, index=None, sheet=None), format or "xlsx"
        if format in _TABLES and not layout and not grid.is_text():
            _require_applicable(options, "xlsx")
            return table.read(grid, options)
        content = grid.text()
    if not layout:
        return parse_instance(content, format, options)
    _require_applicable(options, "of bare numbers")
    options = settled(options)
    instance = layout.instance(Words(with_spaces(content)), options.capacity)
    return with_limits(with_capacity(narrowed(instance, options.objectives), options), options)


def _layout(text: str, format: str | None, options: ReadOptions) -> Layout:
    require_type(text, str, "layout", 'a text such as "n capacity (profit weight)"')
    given = {"format": format} | vars(options)
    for name in ("format", "index", "decimal", "columns", "sense", "cells", "hidden"):
        if given[name] is not None:
            raise InputError(f"{keyword('layout')} takes no {keyword(name)}.")
    return Layout.read(text)


def _sheet_of_items(book: Workbook, options: ReadOptions) -> Grid:
    named = named_columns(options)
    # The index counts the tables of whole sheets, whatever the cells.
    area = options.cells if options.cells and options.index is None else EVERYTHING
    return sheet_of(book, lambda grid: known_header(grid, named, area) is not None, options)


def read_answer(path: FilePath, *, first_item: int = 0, instance: Instance | None = None) -> Answer:
    """Read an answer, from JSON or from a table.

    Args:
        path: The file, or "-" for standard input.
        first_item: The number that the file gives the first item, 0 or 1.
        instance: If it is given, the length of each 0/1 vector is checked against it.

    Returns:
        The answer, with its items counted from 0. A warning names whatever was left out.

    Raises:
        InputError: The file cannot be read, or is malformed.
        LimitError: The file does not fit in memory.
    """
    if first_item not in (0, 1):
        raise InputError(f"{keyword('first_item')} is {excerpt(first_item)}; it must be 0 or 1.")
    if instance is not None:
        require_type(instance, Instance, "instance", "a refpk.Instance")
    with accounted(label(path)), limited(), placed(label(path)):
        content: str | Workbook | Grid = read_content(path)
        beside = None
        if isinstance(content, Workbook):
            beside = plan_reader.plan_in(content)
            content = sheet_of(
                content, likeness_to_an_answer, apart=beside.title if beside else None
            )
        if isinstance(content, Grid) and not answer_header(content) and content.is_text():
            content = content.text()
        if header := answer_header(content):
            answer = answer_in_table(content, header, first_item, instance)
            return plan_reader.with_plan(answer, beside, instance) if beside else answer
        if isinstance(content, Grid) or not (
            is_meant_as_json(content) or content.lstrip()[:1] in "["
        ):
            raise InputError("it is not JSON, and no header row names a column items or x.")
        names = None if instance is None else Names(instance)
        return answer_from(parse(content), first_item, names)


def read_front(source: Any, options: FrontOptions, encoding: str | None = None) -> ListedFront:
    """Read objective points from a file, or from rows or arrays in memory."""
    if not isinstance(source, str | os.PathLike):
        with accounted("the points", depth=2):
            return without_noise(front_in(source, options), options.instance)
    with accounted(label(source), depth=2), placed(label(source)):
        return without_noise(_front_from(read_content(source, encoding), options), options.instance)


def read_runs(sources: Sequence[Any], options: FrontOptions, encoding: str | None) -> ListedFront:
    """Read each source as one run. Together they claim the least ε that any of them states."""
    points, runs, claims = list[FrontPoint](), [], []
    for number, source in enumerate(sources, 1):
        with placed(f"run {number}"):
            run = read_front(source, options, encoding)
        runs.append(range(len(points), len(points) + len(run.points)))
        points += run.points
        claims += [] if run.eps is None else [run.eps]
    return ListedFront(points, min(claims, default=None), runs)


def _front_from(source: str | Workbook, options: FrontOptions) -> ListedFront:
    """Read JSON, a mobkp file's end, or a point from each line."""
    content: str | Grid
    if isinstance(source, Workbook):
        if beside := plan_reader.plan_in(source):
            left_out(f"the sheet {excerpt(beside.title)}")
        content = sheet_of(source, has_points, apart=beside.title if beside else None)
    else:
        content = source
    if isinstance(content, str) and front_json.is_json(content):
        return front_json.front_of(parse(content), options)
    if isinstance(content, str) and front_mobkp.is_mobkp(content):
        return ListedFront(front_mobkp.points_of(content, options))
    return front_lines.front_of(content, options)
