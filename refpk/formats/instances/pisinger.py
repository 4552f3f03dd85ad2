"""Pisinger's layout: a name; `n N`, `c W`, `z Z`, `time T`; rows `number,profit,weight,x`.

A file may hold many instances, each ended by a row of dashes. Slopes are 0.
"""

import re

from refpk.errors import InputError
from refpk.formats.accounting import left_out, lines_left_out, remark
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row, check_numbering, counted, finished, item_rows, rows_of, single
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import format_number

START = re.compile(r"^[ \t]*+n[ \t,;]++\d++[ \t,;]*+\n\s*+c[ \t,;]", re.MULTILINE)


def read(text: str, options: ReadOptions) -> Instance:
    rows = rows_of(_instance_text(text, options.index))
    values = (Row(line, words[1:]) for line, words in rows)
    count, capacity = counted(values), single(values, "the capacity")
    rest = list(rows)
    stated = [row for row in rest if row.words[0] in ("z", "time")]
    body = (row for row in rest if row.words[0] not in ("z", "time"))
    items, numbers, lines, solution = [], [], [], []
    for row in item_rows(body, count):
        number, profit, weight, packed = row.numbers("number", "profit", "weight", "x")
        items.append(row.item(weight, profit))
        numbers.append(number)
        lines.append(row.line)
        solution.append(packed)
    after = list(body)
    finished(row for row in after[:1] if row.words[0].isdigit())
    check_numbering(numbers, lambda k: f"line {lines[k]}")
    lines_left_out((row.line for row in stated), "the stated optimum and time")
    left_out("the column x")
    lines_left_out((row.line for row in after if "".join(row.words).strip("-")), "after the items")
    earned = format_number(sum(x * item.intercept for x, item in zip(solution, items)))
    for line, words in stated:
        if words[0] == "z" and any(solution) and words[1:] != [earned]:
            remark(f"line {line}: z is not {earned}, the profit of the items marked in x")
    return narrowed(Instance(capacity, items), options.objectives)


def _instance_text(text: str, index: int | None) -> str:
    """Return one instance from its line `n`, with blank lines in place of what comes before."""
    starts = [match.start() for match in START.finditer(text)]
    if not starts:
        raise InputError('expected a line "n COUNT" followed by a line "c CAPACITY".')
    index = 1 if index is None and len(starts) == 1 else index
    if index is None or not 1 <= index <= len(starts):
        raise InputError(
            f"the file has {len(starts)} instances; pick one with {keyword('index')}, from 1 on."
        )
    start, stop = starts[index - 1], [*starts, len(text)][index]
    if index == 1:
        lines_left_out((row.line for row in rows_of(text[:start])), "the name")
    return "\n" * text.count("\n", 0, start) + re.sub("[,;]", " ", text[start:stop])
