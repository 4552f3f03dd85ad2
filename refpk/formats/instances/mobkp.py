"""The mobkp layout: `n m`; the capacity; n rows `weight p1 … pm`; a count; that many points."""

import warnings
from itertools import chain

from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import counted, finished, item_rows, rows_of, single, take
from refpk.model.instance import Instance
from refpk.model.numbers import Line


def read_with_front(text: str, options: ReadOptions) -> tuple[Instance, list[Line]]:
    rows = rows_of(text)
    head = take(rows, "the first line")
    n, m = map(head.count, head.numbers("the number of items", "the number of objectives"))
    first, second = options.two_of(m)
    names = [f"objective {k + 1}" for k in range(m)]
    capacity, items, front = single(rows, "the capacity"), [], []
    for row in item_rows(rows, n):
        weight, *profits = row.numbers("weight", *names)
        items.append(row.item(weight, profits[first], profits[second]))
    if (after := next(rows, None)) is not None:
        count = counted(chain([after], rows), "the number of front points")
        for k in range(count):
            point = take(rows, f"front point {k + 1} of {count}").numbers(*names)
            front.append((point[first], point[second]))
    elif not text[-1].isspace():
        warnings.warn(
            "the file may be incomplete: it ends right after its last item.", stacklevel=2
        )
    finished(rows)
    return Instance(capacity, items), front


def read(text: str, options: ReadOptions) -> Instance:
    return read_with_front(text, options)[0]
