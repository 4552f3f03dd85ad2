"""What an instance's table held beside its numbers. It serves people, and decides nothing."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

Use: TypeAlias = Literal["id", "label", "rule", "none"]
"""A column goes with the names as an ID or a title, gave constraints, or was left out.

With "id" it also takes the place of the items' numbers where people read or type those.
"""


class OwnColumn(NamedTuple):
    heading: str
    use: Use
    cells: Sequence[str]
    """A text for each item. A column that was left out of a very long table has none."""


class Origin(NamedTuple):
    titles: Sequence[str] = ()
    """The lines above the table."""
    columns: Sequence[OwnColumn] = ()
    """Those that give neither an item's numbers nor its name."""
    left_out: Sequence[str] = ()
    """Rows and rules that have no effect, as a sentence would list them."""

    @property
    def labels(self) -> OwnColumn | None:
        return next((column for column in self.columns if column.use in ("id", "label")), None)

    @property
    def ids(self) -> Sequence[str]:
        return next((column.cells for column in self.columns if column.use == "id"), ())


NO_ORIGIN = Origin()


def are_ids(labels: Iterable[str], names: Iterable[str | None]) -> bool:
    """Of the two columns that call the items, the shorter has the IDs. The first rows show that."""
    pairs = islice(zip(labels, names), 100)
    return sum(len(label) - len(name or "") for label, name in pairs) <= 0


def id_and_name(item: int, label: str, name: str, label_first: bool) -> str:
    words = f"{label} {name}" if label_first else f"{name} {label}"
    return " ".join(words.split()) or f"item {item}"
