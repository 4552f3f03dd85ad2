"""Read an instance in whichever format its content shows, or an answer."""

import re
from collections.abc import Callable, Sequence
from itertools import islice

from refpk.answer import Answer
from refpk.errors import InputError
from refpk.formats import instance_json, jooken, mobkp, pisinger, plain, table, tamby, voptlib
from refpk.formats.answer_json import answer_from
from refpk.formats.documents import parse
from refpk.formats.files import FilePath, label, placed, read_text
from refpk.formats.options import ReadOptions
from refpk.formats.rows import rows_of
from refpk.instance import Instance
from refpk.limits import limited
from refpk.numbers import Number, excerpt, rational

READERS: dict[str, Callable[[str, ReadOptions], Instance]] = {
    "json": instance_json.read,
    "csv": table.read,
    "tsv": table.read,
    "mobkp": mobkp.read,
    "voptlib": voptlib.read,
    "tamby": tamby.read,
    "pisinger": pisinger.read,
    "jooken": jooken.read,
    "plain": plain.read,
}
_JSON_KEY = re.compile(r'"(capacity|items)"\s*+:')
_WITH_OBJECTIVES = ("mobkp", "voptlib", "tamby")


def guess_format(text: str) -> str:
    """Name the format by content: its marks, or else the widths of its first rows."""
    if re.match(r"\s*+(\{|\[\s*+[\[\]{\"\d])", text) or _JSON_KEY.search(text[:10_000]):
        return "json"
    if pisinger.START.search(text[:10_000]):
        return "pisinger"
    if voptlib.SLIPPED.search(text[:10_000]):
        return "voptlib"
    rows = [row.words for row in islice(rows_of(text), 4)]
    if not rows or not rows[0][0].isdigit() or not rows[0][-1][-1].isdigit():
        if table.find_header(text) or re.search("[,;\t]", text[:10_000]):
            return "csv"
        rows = []
    match [len(words) for words in rows]:
        case [1, 1, 1, _] if rows[3][0].startswith("["):
            return "tamby"
        case [1, 1, 1, *_] | [3, *_] if not table.find_header(text):
            return "voptlib"
        case [1, 3, *_]:
            return "jooken"
        case [2, 1, *_]:
            return "mobkp"
        case [2, 2, *_] | [1, 1, 2, *_] | [2]:
            return "plain"
    if table.find_header(text) or re.search("[,;]", text[:10_000]):
        return "csv"
    raise InputError(
        f"the file is cut off, or in no known format; --format takes {', '.join(READERS)}."
    )


def parse_instance(text: str, format: str | None, options: ReadOptions) -> Instance:
    name = guess_format(text) if format is None else format
    if name not in READERS:
        raise InputError(f"the format {excerpt(name)} is unknown; choose {', '.join(READERS)}.")
    if options.objectives is not None and name not in _WITH_OBJECTIVES:
        raise InputError(f"--objectives does not apply to the format {name}.")
    if options.index is not None and name != "pisinger":
        raise InputError(f"--index does not apply to the format {name}.")
    if options.decimal not in (None, ".", ","):
        raise InputError(f'--decimal is {excerpt(options.decimal)}; it must be "." or ",".')
    instance = READERS[name](text, options)
    if options.capacity in (None, instance.capacity):
        return instance
    return Instance(options.capacity, instance.items, instance.note)


def read(
    path: FilePath,
    *,
    format: str | None = None,
    capacity: Number | None = None,
    objectives: Sequence[int] | None = None,
    index: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance file; "-" is standard input. docs/formats.md lists formats and options."""
    room = None if capacity is None else rational(capacity, "capacity")
    with limited(), placed(label(path)):
        text = read_text(path, encoding)
        return parse_instance(text, format, ReadOptions(room, objectives, index, decimal))


def read_answer(path: FilePath, *, first_item: int = 0) -> Answer:
    """Read an answer's JSON; "-" is standard input."""
    with limited(), placed(label(path)):
        return answer_from(parse(read_text(path)))
