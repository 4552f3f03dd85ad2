"""What a user may say about a file that the file does not say itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from refpk.formats.tables.headings import two_of
from refpk.model.numbers import Rational


@dataclass(frozen=True)
class ReadOptions:
    capacity: Rational | None = None
    objectives: Sequence[int] | None = None
    index: int | None = None
    decimal: str | None = None
    summary_rows: str | None = None

    def two_of(self, count: int) -> tuple[int, int]:
        """Return which of a file's objectives, counted from 0, are intercept and slope."""
        return two_of(count, self.objectives)
