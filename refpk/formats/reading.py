"""Read an instance in whichever format its content shows, or an answer."""

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from refpk.errors import InputError
from refpk.formats import guessing
from refpk.formats.answers.answer_json import answer_from
from refpk.formats.answers.answer_table import is_answer_table, table_as_document
from refpk.formats.documents import parse
from refpk.formats.files import FilePath, label, placed
from refpk.formats.fronts import front_json, front_lines
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.formats.instances import instance_json, jooken, mobkp, pisinger, plain, tamby, voptlib
from refpk.formats.instances.layout import Layout, Words
from refpk.formats.models import lp, mps
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import rows_of
from refpk.formats.tables import table
from refpk.formats.text import read_text
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.instance import Instance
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
    "tamby": tamby.read,
    "pisinger": pisinger.read,
    "jooken": jooken.read,
    "plain": plain.read,
}
_WITHOUT_OBJECTIVES = ("json", "pisinger", "jooken", "plain")


def parse_instance(text: str, format: str | None, options: ReadOptions) -> Instance:
    if (name := guessing.guess_format(text) if format is None else format) is None:
        raise InputError(f"the file is in no format that we know. {guessing.what_would_fit(text)}")
    if name not in READERS:
        raise InputError(f"the format {excerpt(name)} is unknown; choose {', '.join(READERS)}.")
    if options.objectives is not None and name in _WITHOUT_OBJECTIVES:
        raise InputError(f"--objectives does not apply to the format {name}.")
    if options.index is not None and name != "pisinger":
        raise InputError(f"--index does not apply to the format {name}.")
    if options.decimal not in (None, ".", ","):
        raise InputError(f'--decimal is {excerpt(options.decimal)}; it must be "." or ",".')
    if format is not None or name not in guessing.ASSUMED:
        return READERS[name](text, options)
    try:
        instance = READERS[name](text, options)
    except InputError as error:
        if "--objectives" in str(error):
            raise
        assumed = f"This takes the layout to be: {guessing.ASSUMED[name][0]}."
        raise InputError(f"{error} {assumed} {guessing.what_would_fit(text)}") from None
    warnings.warn(guessing.notice(name), stacklevel=3)
    return instance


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
) -> Instance:
    """Read an instance file; "-" is standard input. docs/reference/formats.md has the options."""
    room = None if capacity is None else rational(capacity, "capacity")
    options = ReadOptions(room, objectives, index, decimal, summary_rows)
    if layout is not None and (format, objectives, index, decimal) != (None,) * 4:
        raise InputError("--layout takes no --format, --objectives, --index or --decimal.")
    arrangement = None if layout is None else Layout.read(layout)

    def choose_sheet(sheets: dict[str, str]) -> str:
        nonlocal options, format
        options, format = replace(options, index=None), format or "xlsx"
        return _sheet_of_items(sheets, index)

    with limited(), placed(label(path)):
        text = read_text(path, encoding, choose_sheet)
        if arrangement:
            instance = arrangement.instance(Words(text), room)
        else:
            instance = parse_instance(text, format, options)
        return (
            instance
            if room in (None, instance.capacity)
            else Instance(room, instance.items, instance.note)
        )


def _sheet_of_items(sheets: dict[str, str], index: int | None) -> str:
    tables = {title: text for title, text in sheets.items() if table.find_header(text)} or sheets
    if (len(tables) > 1 or index is not None) and index not in range(1, len(tables) + 1):
        titles = ", ".join(f"{k} for {excerpt(title)}" for k, title in enumerate(tables, 1))
        raise InputError(f"pick a sheet of the workbook with --index: {titles}.")
    return list(tables.values())[(index or 1) - 1]


def read_answer(path: FilePath, *, first_item: int = 0, instance: Instance | None = None) -> Answer:
    """Read an answer, as JSON or as a table; "-" is standard input.

    `first_item` is the number that the file gives the first item. With `instance`, the length of
    each 0/1 vector is checked.
    """
    if first_item not in (0, 1):
        raise InputError(f"--first-item is {excerpt(first_item)}; it must be 0 or 1.")
    count = None if instance is None else len(instance.items)
    with limited(), placed(label(path)):
        text = read_text(path)
        document = table_as_document(text) if is_answer_table(text) else parse(text)
        return answer_from(document, first_item, count)


def read_front(
    path: FilePath, options: FrontOptions, encoding: str | None = None
) -> list[FrontPoint]:
    """Read objective points: from JSON, from a mobkp file's end, or one from each line."""
    with placed(label(path)):
        text = read_text(path, encoding)
        if re.match(r"\s*+(\[\s*+[\[\]{]|\{)", text):
            return front_json.points_of(parse(text), options)
        first = [row.words for row in islice(rows_of(text), 3)]
        spaced = not any(re.search("[,;]", "".join(words)) for words in first)
        if [*map(len, first[:2])] == [2, 1] and spaced and len(first) > 2:
            front = mobkp.read_with_front(text, ReadOptions(objectives=options.objectives))[1]
            return list(map(FrontPoint, front))
        return front_lines.points_of(text, options)
