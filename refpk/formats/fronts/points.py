"""A list of objective points, with their packings if the file has them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.tables.headings import two_of
from refpk.model.instance import Instance
from refpk.model.numbers import Line


class FrontPoint(NamedTuple):
    line: Line
    """Its two objectives, as intercept and slope."""
    items: Sequence[int] | None = None


@dataclass(frozen=True)
class FrontOptions:
    instance: Instance
    columns: Sequence[int] | None = None
    """The two objectives, counted from 1 among all of a line's columns or of a point's values."""
    objectives: Sequence[int] | None = None
    """Likewise, but among the objectives alone; they pick the instance's too."""
    decimal: str | None = None
    first_item: int = 0

    def picked(self, count: int) -> tuple[int, int]:
        """Return two of so many values, counted from 0."""
        if self.columns is None and count == 2:
            return 0, 1
        try:
            return two_of(count, self.columns or self.objectives)
        except InputError as error:
            text = str(error).replace("objectives;", "columns of numbers;")
            raise InputError(text.replace("--objectives", "--front-columns")) from None
