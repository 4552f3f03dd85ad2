"""An ordinary knapsack: `n W`, on one line or two, then n rows `profit weight`. Slopes are 0."""

from itertools import islice

from refpk.formats.accounting import lines_left_out, remark
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import finished, item_rows, rows_of, single, take
from refpk.model.instance import Instance


def read(text: str, options: ReadOptions) -> Instance:
    rows = rows_of(text)
    head = take(rows, "the first line")
    if len(head.words) == 1:
        count, capacity = head.numbers("the number of items")[0], single(rows, "the capacity")
    else:
        count, capacity = head.numbers("the number of items", "the capacity")
    items = []
    for row in item_rows(rows, head.count(count)):
        profit, weight = row.numbers("profit", "weight")
        items.append(row.item(weight, profit))
    # Some collections end with their solution: a line with a 0 or a 1 for each item.
    rest = list(islice(rows, 2))
    if rest and len(rest[0].words) == count and set(rest[0].words) <= {"0", "1"}:
        if sum(item.weight for item, x in zip(items, rest[0].words) if x == "1") > capacity:
            remark(
                f"the solution in line {rest[0].line} does not fit, so the columns may be the "
                "other way round"
            )
        lines_left_out([rest.pop(0).line], "a solution")
    finished(iter(rest))
    return narrowed(Instance(capacity, items), options.objectives)
