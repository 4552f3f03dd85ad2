"""Read an instance in whichever format its content shows, or an answer, or a front.

Every reading runs inside `accounted`, which names whatever its reader has left out.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from refpk.errors import InputError, require_type
from refpk.formats import guessing
from refpk.formats.accounting import accounted, left_out
from refpk.formats.answers.answer_json import answer_from
from refpk.formats.answers.answer_table import answer_in_table, is_answer_table
from refpk.formats.documents import parse
from refpk.formats.files import FilePath, label, placed
from refpk.formats.fronts import front_json, front_lines, front_mobkp
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.formats.instances import (
    adbjesus,
    instance_json,
    jooken,
    mobkp,
    pisinger,
    plain,
    tamby,
    voptlib,
)
from refpk.formats.instances.layout import Layout, Words, with_spaces
from refpk.formats.models import lp, mps
from refpk.formats.objectives import ChoiceError, narrowed
from refpk.formats.read_options import GivenColumns, ReadOptions
from refpk.formats.tables import table
from refpk.formats.tables.given_columns import named_columns
from refpk.formats.tables.grid import header_of_items
from refpk.formats.tables.notation import require_calculated
from refpk.formats.tables.workbook import Sheet
from refpk.formats.text import read_text
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.instance import Instance, column_values
from refpk.model.names import Names
from refpk.model.numbers import Number, excerpt, rational

READERS: dict[str, Callable[[str, ReadOptions], Instance]] = {
    "json": instance_json.read,
    "csv": table.read,
    "tsv": table.read,
    "xlsx": table.read,
    "lp": lp.read,
    "mps": mps.read,
    "mop": mps.read,
    "mobkp": mobkp.read,
    "voptlib": voptlib.read,
    "adbjesus": adbjesus.read,
    "tamby": tamby.read,
    "pisinger": pisinger.read,
    "jooken": jooken.read,
    "plain": plain.read,
}
_TABLES = ("csv", "tsv", "xlsx")
_ONLY_FOR = {"index": ("pisinger",), "columns": (*_TABLES, "json"), "sense": ("lp", "mps", "mop")}


def parse_instance(text: str, format: str | None, options: ReadOptions) -> Instance:
    """Read an instance from text, in the format that is named, or else in the one it shows."""
    if format is not None:
        if format not in READERS:
            known = ", ".join(READERS)
            raise InputError(f"the format {excerpt(format)} is unknown; choose {known}.")
        return _in_format(text, format, options)
    name = guessing.guess_format(text)
    if options.columns and (name is None or name in guessing.ASSUMED):
        name = "csv"
    if name is None:
        guessing.refuse_other_languages(text)
        raise InputError(f"the file is in no format that we know. {guessing.what_would_fit(text)}")
    if name not in guessing.ASSUMED:
        return _in_format(text, name, options)
    try:
        instance = _in_format(text, name, replace(options, guessed=True))
    except ChoiceError:
        raise
    except InputError as error:
        assumed = f"This takes the layout to be: {guessing.ASSUMED[name][0]}."
        raise InputError(f"{error} {assumed} {guessing.what_would_fit(text)}") from None
    warnings.warn(guessing.notice(name), stacklevel=4)
    return instance


def _in_format(text: str, name: str, options: ReadOptions) -> Instance:
    for option, formats in _ONLY_FOR.items():
        if getattr(options, option) is not None and name not in formats:
            raise ChoiceError(f"{keyword(option)} does not apply to the format {name}.")
    if name not in _TABLES:
        require_calculated(text)
    try:
        return READERS[name](text, options)
    except InputError:
        guessing.refuse_other_languages(text)
        raise


def read(
    path: FilePath,
    *,
    format: str | None = None,
    capacity: Number | None = None,
    objectives: Sequence[int] | None = None,
    index: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    summary_rows: str | None = None,
    columns: GivenColumns | None = None,
    sense: str | None = None,
) -> Instance:
    """Read an instance from a file. docs/reference/formats.md describes the formats.

    Args:
        path: The file, or "-" for standard input.
        format: The format's name, such as "csv" or "mps". By default the content decides.
        capacity: The capacity, in place of any in the file.
        objectives: Which objectives to read, counted from 1; by default all. The first is the
            intercept and the others are slopes, so one alone makes an ordinary knapsack.
        index: Which sheet of a workbook, or which instance of a file with many, counted from 1.
        decimal: A table's decimal mark, "." or ",".
        encoding: The code page of a file that is not Unicode, such as "cp1251".
        layout: The order of bare numbers, as in "n capacity (profit weight)".
        summary_rows: "keep" or "skip", for a table's rows that may be totals or commented out.
        columns: A heading, or a position from 1, for any of the roles "weight", "intercept" (or
            "profit"), "slope", "name" and "capacity". A list of slopes makes several parameters.
        sense: "max" or "min": the true sense of an LP or MPS model, whatever the file says.

    Returns:
        The instance. A warning names whatever in the file was left out or assumed.

    Raises:
        InputError: The file cannot be read, is malformed, or leaves a doubt that an option settles.
        LimitError: The file does not fit in memory.
    """
    options = {"index": index, "decimal": decimal, "summary_rows": summary_rows, "sense": sense}
    return read_with(path, format, capacity, objectives, encoding, layout, columns, **options)


def read_with(
    path: FilePath,
    format: str | None = None,
    capacity: Number | None = None,
    objectives: Sequence[int] | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    columns: GivenColumns | None = None,
    **others: Any,
) -> Instance:
    """Do what `read` does. `others` may be any further fields of `ReadOptions`."""
    room = None if capacity is None else rational(capacity, "capacity")
    chosen = None if objectives is None else column_values(objectives, "objectives")
    options = ReadOptions(room, chosen, columns=columns or None, **others)
    arrangement = None if layout is None else _layout(layout, format, options)

    def choose_sheet(sheets: dict[str, Sheet]) -> str:
        nonlocal options, format
        sheet = _sheet_of_items(sheets, options.index, columns)
        options = replace(options, index=None, from_sheet=True, aggregates=sheet.aggregates)
        format = format or "xlsx"
        return sheet.text

    with accounted(label(path), depth=2), limited(), placed(label(path)):
        text = read_text(path, encoding, choose_sheet)
        if arrangement:
            require_calculated(text)
            instance = narrowed(arrangement.instance(Words(with_spaces(text)), room), chosen)
        else:
            instance = parse_instance(text, format, options)
        if room is None or room == instance.capacity:
            return instance
        return Instance(room, instance.items, instance.note)


def _layout(text: str, format: str | None, options: ReadOptions) -> Layout:
    require_type(text, str, "layout", 'a text such as "n capacity (profit weight)"')
    given = {"format": format} | vars(options)
    for name in ("format", "index", "decimal", "columns", "sense"):
        if given[name] is not None:
            raise InputError(f"{keyword('layout')} takes no {keyword(name)}.")
    return Layout.read(text)


def _sheet_of_items(
    sheets: dict[str, Sheet], index: int | None, columns: GivenColumns | None
) -> Sheet:
    named = named_columns(columns)
    tables = [title for title, sheet in sheets.items() if header_of_items(sheet.text, named)]
    tables = tables or [*sheets]
    if (len(tables) > 1 or index is not None) and index not in range(1, len(tables) + 1):
        titles = ", ".join(f"{k} for {excerpt(title)}" for k, title in enumerate(tables, 1))
        raise InputError(f"pick a sheet of the workbook with {keyword('index')}: {titles}.")
    chosen = tables[(index or 1) - 1]
    for title in sheets:
        if title != chosen:
            left_out(f"the sheet {excerpt(title)}")
    return sheets[chosen]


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
        text = read_text(path)
        if is_answer_table(text):
            return answer_in_table(text, first_item, instance)
        return answer_from(parse(text), first_item, None if instance is None else Names(instance))


def read_front(
    path: FilePath, options: FrontOptions, encoding: str | None = None
) -> list[FrontPoint]:
    """Read objective points: from JSON, from a mobkp file's end, or one from each line."""
    with accounted(label(path)), placed(label(path)):
        text = read_text(path, encoding)
        if front_json.is_json(text):
            return front_json.points_of(parse(text), options)
        if front_mobkp.is_mobkp(text):
            return front_mobkp.points_of(text, options)
        return front_lines.points_of(text, options)
