"""A table's rectangle of cells, and which of its rows hold data: for items, pieces and points."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter

from refpk.errors import InputError
from refpk.formats.accounting import in_words, lines_left_out, named_lines, remark
from refpk.formats.rows import Row
from refpk.formats.tables.area import Area, column_letters
from refpk.formats.tables.grid import EVERYTHING, Grid, is_filled
from refpk.formats.tables.notation import is_missing, is_number
from refpk.formats.tables.summaries import is_like_a_label
from refpk.keywords import keyword
from refpk.limits import checkpoint, paced
from refpk.model.numbers import excerpt

_RULE = re.compile(r"\s*+(?:'?:?[-–]++:?\s*+)?")
_THOUSANDS = re.compile(r"\W{0,2}000s?|\W{1,2}000\W000|1[ ,.']?000 \D++")
_NO_UNIT = re.compile(r"\W*+\d.*|#.+|\W*+(?:inf|infinity|∞|true|false)", re.IGNORECASE | re.DOTALL)


def has_numbers(cells: Sequence[str], positions: Sequence[int]) -> bool:
    return all(k < len(cells) and is_number(cells[k]) for k in positions)


@dataclass
class Rectangle:
    """The header and the rows are equally wide. Positions in them count from 0."""

    grid: Grid
    header: Row
    """Its cells are blank if the table has none. Its line is then that of the first row."""
    rows: list[Row]
    area: Area | None = None
    """Where the user allows the table to be, or None if there is no option for saying so."""
    titles: Sequence[Row] = ()
    """The rows above the header."""

    def column(self, position: int) -> Iterator[str]:
        checkpoint()
        return map(itemgetter(position), map(attrgetter("words"), self.rows))

    def last_line(self, row: Row) -> int:
        """In a text, a cell with a line break makes its row take several lines."""
        return row.line + ("".join(row.words).count("\n") if self.grid.delimiter else 0)

    def is_summed_up(self, row: Row, position: int) -> bool:
        """Say whether the cell is a formula that sums up its own column."""
        return self._in_sheet(position) in self.grid.aggregates.get(row.line, ())

    def _in_sheet(self, position: int) -> int:
        return (self.area or EVERYTHING).left + position

    def keep_data(
        self, numbers: Sequence[int], others: Sequence[int] = (), hidden: str | None = None
    ) -> None:
        """Leave out the rows that hold no data, and name them.

        The data are `numbers`, and perhaps something else in the columns `others`. `hidden` says
        whether to "keep" or "skip" the rows that the user cannot see, or to "ask". By default
        they are kept with a notice.
        """
        needed = [*numbers, *others]
        notes = {r.line for r in paced(self.rows) if not is_filled(r.words[k] for k in needed)}
        self._drop_repeated_headers(notes)
        self._drop_units(numbers)
        self._drop_notes([row for row in self.rows if row.line in notes])
        self._settle_hidden(needed, hidden)
        if self.grid.merged:
            self.refuse_merged(needed if self.area is None else numbers)

    def drop(self, rows: Sequence[Row], what: str) -> None:
        """Leave the rows out, and say what they are."""
        if lines := {row.line for row in rows}:
            lines_left_out(lines, what)
            self.rows = [row for row in self.rows if row.line not in lines]

    def _drop_repeated_headers(self, notes: set[int]) -> None:
        """Under a title of its own, the same header may start another table."""
        repeats = [k for k, row in enumerate(self.rows) if row.words == self.header.words]
        data = [k for k, row in enumerate(self.rows) if row.line not in notes] if repeats else []
        titled = [k for k in repeats if k and self.rows[k - 1].line in notes]
        if self.area == EVERYTHING and any(data[0] < k < data[-1] for k in titled):
            raise InputError(
                f"line {self.rows[repeats[0]].line}: the headings come again, so there may be "
                f"several tables. Name the rows of one, or of all, with {keyword('cells')}."
            )
        self.drop([self.rows[k] for k in repeats], "the header again")

    def _drop_units(self, numbers: Sequence[int]) -> None:
        if not is_filled(self.header.words):
            return
        if self.rows and all(map(_RULE.fullmatch, self.rows[0].words)):
            rule = self.rows.pop(0)
            if "--" not in "".join(rule.words):  # A longer rule is part of a Markdown table.
                lines_left_out([rule.line], "only dashes")
        if len(self.rows) > 1:
            cells = [cell for k in numbers if (cell := self.rows[0].words[k].strip())]
            if any(cell.strip("'-–") for cell in cells) and all(map(_may_be_a_unit, cells)):
                self.drop(self.rows[:1], f"units: {in_words(list(map(excerpt, cells)))}")

    def _drop_notes(self, rows: list[Row]) -> None:
        headed = [k for k, cell in enumerate(self.header.words) if cell.strip()]
        beside = [row for row in rows if headed and not is_filled(row.words[k] for k in headed)]
        self.drop(beside, "beside the table")
        if notes := [row for row in rows if not headed or is_filled(row.words[k] for k in headed)]:
            texts = [excerpt(next(filter(None, map(str.strip, row.words)))) for row in notes]
            self.drop(notes, f"no data beside {in_words(texts)}")

    def _settle_hidden(self, needed: Sequence[int], choice: str | None) -> None:
        for k in needed:
            if self._in_sheet(k) in self.grid.hidden_columns:
                remark(f"the column {self.called(k)} is hidden, but was read")
        rows = [row for row in self.rows if row.line in self.grid.hidden_rows]
        if not rows or choice == "keep":
            return
        cause = f"the sheet hides or filters out {named_lines([row.line for row in rows])}"
        if choice == "skip":
            self.drop(rows, "hidden")
        elif choice == "ask":
            raise InputError(
                f"{cause}. Read what is hidden too with {keyword('hidden', 'keep')}, or only "
                f"what you see with {keyword('hidden', 'skip')}."
            )
        else:
            remark(f"{cause}, but what is hidden was read too")

    def cell(self, row: Row, position: int) -> str:
        """Name a cell as a spreadsheet does."""
        return f"{column_letters(self._in_sheet(position))}{row.line}"

    def called(self, position: int) -> str:
        text = self.header.words[position].strip()
        return excerpt(text) if text else column_letters(self._in_sheet(position))

    def refuse_merged(self, positions: Sequence[int]) -> None:
        """A merged cell's value may be meant for each of its rows, or for all of them together."""
        for row in paced(self.rows):
            for area in self.grid.merged.get(row.line, ()):
                covered = [k for k in positions if area.left <= self._in_sheet(k) <= area.right]
                blank = [k for k in covered if not row.words[k]]
                is_data = is_filled(row.words[k] for k in positions)
                if blank and is_data and not any(map(is_like_a_label, row.words)):
                    raise InputError(
                        f"line {row.line}: the merged cell {area} covers the column "
                        f"{self.called(blank[0])}; unmerge it, and give each cell its own value."
                        f"{self.advice}"
                    )

    @property
    def advice(self) -> str:
        """The end of a refusal that may come from cells which are no part of the table."""
        if self.area is None:
            return ""
        return f" If the table is only a part of the file, say where it is with {keyword('cells')}."


def _may_be_a_unit(cell: str) -> bool:
    """A word for a missing value is no unit, and nor is a number with one."""
    is_value = is_number(cell) or is_missing(cell) or _NO_UNIT.fullmatch(cell)
    return bool(_THOUSANDS.fullmatch(cell)) or not is_value
