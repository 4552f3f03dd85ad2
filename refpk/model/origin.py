"""What an instance's table held beside its numbers. It serves people, and decides nothing."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

Use: TypeAlias = Literal["label", "rule", "none"]
"""A column goes with the names as an ID or a title, gave constraints, or was left out."""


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
        return next((column for column in self.columns if column.use == "label"), None)


NO_ORIGIN = Origin()
