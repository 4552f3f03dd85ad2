"""The mobkp layout: `n m`; the capacity; n rows `weight p1 … pm`; a count; that many points."""

from refpk.formats.accounting import lines_left_out, remark
from refpk.formats.objectives import picked
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import counted, finished, item_rows, rows_of, single, take
from refpk.model.instance import Instance
from refpk.model.numbers import Rational


def read_with_front(
    text: str, options: ReadOptions
) -> tuple[Instance, list[tuple[Rational, ...]], list[int]]:
    """Return the instance, the points that follow it, and the lines that those take."""
    rows = rows_of(text)
    head = take(rows, "the first line")
    n, m = map(head.count, head.numbers("the number of items", "the number of objectives"))
    chosen = picked(m, options.objectives)
    names = [f"objective {k + 1}" for k in range(m)]
    capacity, items, front, lines = single(rows, "the capacity"), [], [], []
    for row in item_rows(rows, n):
        weight, *profits = row.numbers("weight", *names)
        items.append(row.item(weight, *map(profits.__getitem__, chosen)))
    if (after := next(rows, None)) is not None:
        lines.append(after.line)
        count = counted(iter([after]), "the number of front points")
        for k in range(count):
            row = take(rows, f"front point {k + 1} of {count}")
            values = row.numbers(*names)
            front.append(tuple(values[k] for k in chosen))
            lines.append(row.line)
    elif not text[-1].isspace():
        remark("the file may be incomplete, as it ends right after its last item")
    finished(rows)
    return Instance(capacity, items), front, lines


def read(text: str, options: ReadOptions) -> Instance:
    instance, _, lines = read_with_front(text, options)
    lines_left_out(lines, "a front, which is no part of the instance")
    return instance
