"""Pisinger's layout: a name; `n N`, `c W`, `z Z`, `time T`; rows `number,profit,weight,x`.

A file may hold many instances, each ended by a row of dashes. Slopes are 0.
"""

import re
import warnings
from collections.abc import Iterator
from itertools import islice

from refpk.errors import InputError
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row, check_numbering, counted, finished, item_rows, rows_of, single
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, spell

START = re.compile(r"^[ \t]*+n[ \t,;]++\d++[ \t,;]*+\n\s*+c[ \t,;]", re.MULTILINE)


def read(text: str, options: ReadOptions) -> Instance:
    starts = [match.start() for match in START.finditer(text)]
    if not starts:
        raise InputError('expected a line "n COUNT" followed by a line "c CAPACITY".')
    index = 1 if options.index is None and len(starts) == 1 else options.index
    if index is None or not 1 <= index <= len(starts):
        raise InputError(f"the file has {len(starts)} instances; pick one with --index, from 1 on.")
    start = starts[index - 1]
    rows = rows_of("\n" * text.count("\n", 0, start) + re.sub("[,;]", " ", text[start:]))
    values = (Row(line, words[1:]) for line, words in rows)
    count, capacity, items = counted(values), single(values, "the capacity"), []
    stated, numbered, solution = list[Row](), list[tuple[Rational, int]](), list[Rational]()

    def body() -> Iterator[Row]:
        for row in rows:
            stated.extend([row] * (row.words[0] == "z"))
            yield from [row] * (row.words[0] not in ("z", "time"))

    for row in item_rows(remaining := body(), count):
        number, profit, weight, packed = row.numbers("number", "profit", "weight", "x")
        items.append(row.item(weight, profit))
        numbered.append((number, row.line))
        solution.append(packed)
    finished(row for row in islice(remaining, 1) if row.words[0].isdigit())
    check_numbering([number for number, _ in numbered], lambda k: f"line {numbered[k][1]}")
    earned = sum(x * item.intercept for x, item in zip(solution, items))
    if stated and any(solution) and stated[0].words[1:] != [spell(earned)]:
        cause = f"z is not {spell(earned)}, the profit of the items marked in x"
        warnings.warn(f"line {stated[0].line}: {cause}.", stacklevel=2)
    return Instance(capacity, items)
