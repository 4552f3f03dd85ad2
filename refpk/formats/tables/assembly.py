"""An instance from a table's items, its limited columns, its rules and whatever else it holds."""

from collections.abc import Callable, Iterator, Sequence

from refpk.formats.accounting import taken
from refpk.formats.tables.item_cells import ItemCells
from refpk.formats.tables.labels import Labels
from refpk.formats.tables.notation import GUARDED_INSIDE, UNCALCULATED
from refpk.formats.tables.rules import rules_in
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, Item
from refpk.model.numbers import Rational, excerpt
from refpk.model.origin import Origin, OwnColumn, Use

_MOST_SHOWN = 10_000


def assembled(
    items: Sequence[Item],
    cells: ItemCells,
    amounts: Sequence[Rational],
    numbers: Callable[[int], Sequence[Rational]],
    origin: Origin,
    noun: str = "column",
) -> Instance:
    """`amounts` are the capacity and the further limits, and `numbers` reads a limited column."""
    columns, (capacity, *further) = cells.columns, amounts
    constraints = [
        Constraint(name=cells.heading(k), coefficients=numbers(k), at_most=amount)
        for k, amount in zip(columns.limited, further, strict=True)
    ]
    labels = Labels(cells, [item.name for item in items])
    constraints += rules_in(cells, labels)
    origin = origin._replace(columns=list(_own_columns(cells, labels, len(items), noun)))
    return Instance(capacity, items, None, columns.headings, constraints, origin)


def _own_columns(cells: ItemCells, labels: Labels, count: int, noun: str) -> Iterator[OwnColumn]:
    """Account for the columns that give neither numbers nor names, and keep them for people."""
    columns = cells.columns
    used = labels.used.intersection(columns.others)
    label = min(used, default=None) if labels.companion is None else labels.companion
    if columns.is_plan and label is not None:
        used.add(label)
    idle = [k for k in columns.others if k not in used and _has_content(cells, k)]
    columns.account_for(idle, noun)
    for k in sorted(used.difference(columns.chosen)):
        taken(excerpt(cells.heading(k)), "the items' labels")
    uses: dict[int, Use] = dict.fromkeys(idle, "none")
    uses |= dict.fromkeys([*used, *(k for _, k in columns.rules)], "rule")
    if label is not None:
        uses[label] = "id" if columns.is_plan else "label"
    for k, use in sorted(uses.items()):
        texts = cells.texts(k) if use != "none" or count <= _MOST_SHOWN else []
        shown = ["" if UNCALCULATED in text else text for text in texts]
        yield OwnColumn(cells.heading(k), use, shown)


def _has_content(cells: ItemCells, position: int) -> bool:
    has_heading = cells.columns.cells[position].strip() not in ("", GUARDED_INSIDE)
    return has_heading or any(cells.texts(position))
