"""Items as CSV, TSV or a sheet, as people and spreadsheets save them."""

import re
from contextlib import suppress
from functools import cache, partial
from operator import itemgetter

from refpk.errors import InputError
from refpk.formats.accounting import left_out, named_lines, remark
from refpk.formats.files import placed
from refpk.formats.objectives import slope_of
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row
from refpk.formats.tables.assembly import assembled
from refpk.formats.tables.columns import Columns, capacity_error, columns_of
from refpk.formats.tables.finding import numbers_the_columns, rectangle_below
from refpk.formats.tables.given_columns import (
    RULES,
    NamedColumns,
    are_years,
    describes_a_plan,
    named_columns,
)
from refpk.formats.tables.grid import EVERYTHING, Grid
from refpk.formats.tables.item_cells import ItemCells
from refpk.formats.tables.item_header import header_of_items, turned
from refpk.formats.tables.notation import (
    CURRENCY,
    GUARDED_INSIDE,
    UNCALCULATED,
    Notation,
    different_texts,
    is_number,
    require_calculated,
    unguarded,
)
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.rules import may_state_a_rule
from refpk.formats.tables.summaries import is_label, is_like_a_label, names_the_limits
from refpk.formats.tables.summary_rows import (
    Action,
    Suspicion,
    TableRow,
    positions_to_skip,
    suspects,
)
from refpk.keywords import keyword
from refpk.limits import in_bulk, paced
from refpk.model.instance import Instance, Item, refuse_too_many
from refpk.model.numbers import Rational, excerpt
from refpk.model.origin import Origin
from refpk.model.wording import counted, slope_headings

_SHEET_ERROR = re.compile(r"#+|#N/[AV]|#[\w/]+[!?]")
_ON_ITS_SIDE = "the items stand in columns, so a line here means a column, and a column a row"


def own_header(parameters: int) -> list[str]:
    """Return the header of a table that refpk writes."""
    return ["name", "weight", "intercept", *slope_headings(parameters), "capacity"]


@in_bulk()
def read(content: str | Grid, options: ReadOptions, category: str | None = None) -> Instance:
    """`category` is the heading of a column of which the caller makes rules."""
    named, area = named_columns(options), options.cells or EVERYTHING
    named |= {"category": [category]} if category else {}
    if (on_its_side := turned(content, named, area)) is not None:
        remark(_ON_ITS_SIDE)
        try:
            header = header_of_items(on_its_side, named, EVERYTHING)
            return _Table(rectangle_below(on_its_side, header), options, named).instance()
        except InputError as error:
            raise InputError(f"{error} ({_ON_ITS_SIDE.capitalize()}.)") from None
    header = header_of_items(content, named, area)
    if isinstance(content, str) and not options.cells:
        gaps = max(1, len(header.cells) - 1)
        refuse_too_many(min(content.count("\n"), content.count(header.delimiter) // gaps) - 1000)
    rectangle = rectangle_below(content, header, area)
    return _Table(rectangle, options, named, isinstance(content, Grid)).instance()


def _columns(table: Rectangle, options: ReadOptions, named: NamedColumns) -> Columns:
    """Give the roles to the columns. Rows with no number at all say nothing of what they hold."""
    rows = [row.words for row in paced(table.rows) if any(map(is_number, row.words))]
    # Releases let "Total" count as one more name, and their tables must keep the names they had.
    if describes_a_plan(named):
        rows = [row for row in rows if not any(is_label(c) or names_the_limits(c) for c in row[:2])]
    rows = rows or [row.words for row in table.rows]
    texts = {}
    for k in range(len(table.header.words) if rows else 0):
        if (count := different_texts(map(itemgetter(k), paced(rows)))) is not None:
            texts[k] = count
    try:
        require_calculated("".join(table.header.words))
        return columns_of(table.header.words, options.objectives, named, texts)
    except InputError as error:
        has_gaps = not all(map(str.strip, table.header.words))  # Tables may stand side by side.
        error.args = (f"line {table.header.line}: {error}{table.advice if has_gaps else ''}",)
        raise


class _Table:
    """The rows below a header. Each cell goes into an item or the capacity, or is accounted for."""

    def __init__(
        self, table: Rectangle, options: ReadOptions, named: NamedColumns, is_sheet: bool = False
    ) -> None:
        self.is_sheet = is_sheet
        self.table, self.options, self.cells = table, options, table.header.words
        self.columns = _columns(table, options, named)
        filled = [k for k in range(len(self.cells)) if self._has_content(k)]
        if not self.columns.is_plan:  # Else any of them may turn out to hold labels.
            self.columns.account_for(filled)
        self.roles, limited = self.columns.numbers, self.columns.limited
        self.positions = [*(k for _, k in self.roles), *limited]
        numeric = {*limited, *(k for role, k in self.columns.roles if role != "name")}
        self.hidden = sum(row.line in table.grid.hidden_rows for row in table.rows)
        self.rules = [(role, k) for role, k in self.columns.rules if role in RULES]
        blank = (row for row in paced(table.rows) if not row.words[self.columns.weight].strip())
        self.unpriced = sum(map(self._has_only_a_name, blank))
        beside = [*numeric - {*self.positions}, *(k for _, k in self.rules)]
        table.keep_data(self.positions, beside, options.hidden or "ask")
        if self.columns.rules:
            table.refuse_merged([*self.positions, *(k for _, k in self.columns.rules)])
        self.others = [k for k in filled if k not in numeric]
        numbered = 0 in numeric or any(cell.strip().isdigit() for cell in self.table.column(0))
        self.starts_with_text = self.columns.name == 0 or not numbered
        for k in sorted(numeric):
            self._take_off_currency(k)
        cells = (cell for k in numeric for cell in self.table.column(k))
        self.notation = Notation.of(cells, table.grid.delimiter, options.decimal)
        for k in self.positions if options.decimal is None else ():
            self.notation.mention_doubt(list(table.column(k)))
        # A column that only looks like the names must not make its rows look like summaries.
        self.stated_name = None if "name" in self.columns.assumed else self.columns.name
        self.guarded_inside = GUARDED_INSIDE in self.cells

    def _take_off_currency(self, position: int) -> None:
        """The sign in a column's first row is its unit. Any other sign stays, and is refused."""
        first = self.table.rows[0].words[position] if self.table.rows else ""
        if sign := next((sign for sign in CURRENCY if sign in first), None):
            left_out(f"the sign {sign} in column {position + 1}")
            beside = re.compile(rf"^([^\d.,]*?)[{sign}]\s*+|\s?[{sign}](?=\D*+$)")
            for row in paced(self.table.rows):
                row.words[position] = beside.sub(r"\1", row.words[position], count=1)

    def _has_content(self, position: int) -> bool:
        has_heading = self.cells[position].strip() not in ("", GUARDED_INSIDE)
        return has_heading or any(map(str.strip, self.table.column(position)))

    def _has_only_a_name(self, row: Row) -> bool:
        has_figures = any(row.words[k].strip() for k in self.positions)
        return not has_figures and bool(self._text(row, self.columns.name))

    def _text(self, row: Row, position: int | None) -> str:
        return "" if position is None else row.words[position].strip()

    def _name(self, row: Row, position: int | None) -> str:
        cell = "" if position is None else row.words[position]
        return unguarded(cell.lstrip(), self.guarded_inside).rstrip()

    def _numbers(self, row: Row) -> tuple[Rational, ...]:
        numbers = [self.notation.number(row.words[k], role) for role, k in self.roles]
        return (*numbers, 0) if len(numbers) == 2 else tuple(numbers)

    def instance(self) -> Instance:
        listed = self._without_comments(
            [row for row in paced(self.table.rows) if self._is_listed(row)]
        )
        entries = [self._entry(row) for row in paced(listed)]
        if self.options.summary_rows is None and self._is_our_own(listed):
            skipped = self._skipped_of_our_own(entries, listed)
        else:
            skipped = positions_to_skip(entries, self.options.summary_rows)
        gone = {listed[position].line for position in skipped}
        items = [
            self._item(row, entry)
            for row, entry in zip(paced(listed), entries)
            if row.line not in gone
        ]
        amounts = self._amounts([row for row in self.table.rows if row.line not in gone])
        rows = [row for row in listed if row.line not in gone]

        @cache
        def texts(position: int) -> list[str]:
            return [self._name(row, position) for row in paced(rows)]

        cells = ItemCells(self.columns, texts, lambda item, k: self._place(rows[item], k))
        return assembled(items, cells, amounts, partial(self._limited, rows, cells), self._origin())

    def _place(self, row: Row, position: int) -> str:
        where = f"cell {self.table.cell(row, position)}" if self.is_sheet else f"line {row.line}"
        return f"{where}, column {self.table.called(position)}"

    def _limited(self, rows: list[Row], cells: ItemCells, position: int) -> list[Rational]:
        numbers = []
        for item, row in enumerate(paced(rows)):
            with cells.at(item, position):
                numbers.append(self.notation.number(row.words[position], "the amount"))
        return numbers

    def _origin(self) -> Origin:
        lines = (" ".join(" ".join(row.words).split()) for row in self.table.titles)
        titles = [unguarded(line, False) for line in lines if UNCALCULATED not in line]
        is_skipped = self.hidden and self.options.hidden == "skip"
        rows = [counted(self.hidden, "hidden row")] if is_skipped else []
        rows += [f"{counted(self.unpriced, 'row')} with no figures"] if self.unpriced else []
        return Origin(titles, left_out=rows)

    def _is_listed(self, row: Row) -> bool:
        """Say whether a row is meant as an item, and not just for the capacity."""
        if any(row.words[k].strip() for k in self.columns.objectives):
            return True
        if any(row.words[k].strip() for k in self.positions):
            if not (word := next(filter(names_the_limits, row.words[:2]), None)):
                return True
            left_out(f"line {row.line} (it is called {excerpt(word)}, and has no profit)")
        elif text := self._text(row, self.columns.name):
            left_out(f"{excerpt(text)} in line {row.line}")
        elif self.rules:
            left_out(f"line {row.line} (no figures)")
        self._require_no_rule(row)
        return False

    def _require_no_rule(self, row: Row) -> None:
        for role, k in self.rules:
            if may_state_a_rule(role, text := self._text(row, k)):
                require_calculated(text)
                raise InputError(
                    f"{self._place(row, k)}: {excerpt(text)} stands in a row with no profit, so "
                    "its rule would be lost. Give the row its figures, or move this to the row "
                    f"of its item.{self.table.advice}"
                )

    def _has_hash(self, row: Row) -> bool:
        """Say whether the row starts with #, other than in a label such as #1 or in #N/A."""
        if not (first := row.words[0]).startswith("#") or _SHEET_ERROR.fullmatch(first.strip()):
            return False
        return not (self.starts_with_text and first[1:2].isdigit())

    def _without_comments(self, rows: list[Row]) -> list[Row]:
        """A row that starts with # may be commented out, or may be an item with such a name."""
        marked, choice = {r.line for r in rows if self._has_hash(r)}, self.options.summary_rows
        if len(marked) in (0, len(rows)) or choice == "keep":
            return rows
        if choice == "skip" or any(k == 0 for _, k in self.roles):
            self.table.drop([row for row in rows if row.line in marked], "marked with #")
            return [row for row in rows if row.line not in marked]
        remark(
            f"a # marks {named_lines(sorted(marked))}, but such a row is kept as an item "
            f"({keyword('summary_rows', 'skip')} leaves it out)"
        )
        return rows

    def _entry(self, row: Row) -> TableRow:
        """Read a row. Only one that is labelled as a summary may lack a number."""
        name, place = self._name(row, self.stated_name), f"line {row.line}"
        with suppress(InputError):
            texts = [row.words[k].strip() for k in self.others]
            label = next(filter(is_label, texts), name)
            return TableRow(place, name, label, self._numbers(row), texts, self._suspicion(row))
        cells = list(map(str.strip, row.words))
        label, suspicion = next(filter(is_label, cells), name), self._suspicion(row)
        if is_like_a_label(called := self._text(row, self.columns.name)) and not suspicion:
            suspicion = Suspicion(Action.ASK, f"lacks a number and is called {excerpt(called)}")
        may_be_summary = is_label(label) or (suspicion and suspicion.action != Action.MENTION)
        if self.options.summary_rows == "keep" or not may_be_summary:
            self._refuse(row)
        return TableRow(place, name, label, (), suspicion=suspicion)

    def _refuse(self, row: Row) -> None:
        """Raise the error that was put off."""
        try:
            self._numbers(row)
        except InputError as error:
            is_at_an_end = row in (self.table.rows[0], self.table.rows[-1])
            is_apart = is_at_an_end or not any(is_number(row.words[k]) for k in self.positions)
            advice = self.table.advice if is_apart else ""
            raise InputError(f"line {row.line}: {error}{advice}") from None

    def _suspicion(self, row: Row) -> Suspicion | None:
        """Return what speaks against the row as an item, apart from its values."""
        is_first = row.line == self.table.header.line
        if is_first and row.words[0].strip() == "0" and numbers_the_columns(row.words):
            return Suspicion(Action.ASK, "numbers the columns as a header of pandas does")
        if is_first and are_years([row.words[k] for k in self.positions]):
            return Suspicion(Action.ASK, "holds years, as headings do")
        if row.line not in self.table.grid.aggregates:
            return None
        summing = [self.table.is_summed_up(row, k) for k in self.positions if row.words[k]]
        if all(summing):
            name = self._text(row, self.columns.name)
            action = Action.ASK if name and not is_like_a_label(name) else Action.SKIP
            return Suspicion(action, "has formulas that sum up their own columns")
        if any(summing):  # It may be an item, with a mean in place of a value that is unknown.
            return Suspicion(Action.MENTION, "has a formula that sums up its own column")
        return None

    def _item(self, row: Row, entry: TableRow) -> Item:
        try:
            weight, intercept, *slopes = entry.numbers or self._numbers(row)
            require_calculated(name := self._name(row, self.columns.name))
            return Item(weight, intercept, slope_of(slopes), name or None)
        except InputError as error:
            raise InputError(f"{entry.place}: {error}") from None

    def _amounts(self, rows: list[Row]) -> list[Rational]:
        """Return the capacity, and then the limit of each further column."""
        position = self.columns.capacity
        stated = {text: row.line for row in reversed(rows) if (text := self._text(row, position))}
        if self.options.limits:
            return list(map(self.notation.capacity, self.options.limits.values()))
        if self.options.capacity is not None:
            if len(stated) > 1:
                left_out("the several values in the column of the capacity")
            return [self.notation.capacity(self.options.capacity)]
        capacities = set()
        for text, line in reversed(stated.items()):
            with placed(f"line {line}"):
                capacities.add(self.notation.number(text, "capacity"))
        if len(capacities) != 1:
            raise capacity_error(len(capacities))
        return list(capacities)

    def _is_our_own(self, rows: list[Row]) -> bool:
        cells = [cell for cell in self.cells if cell != GUARDED_INSIDE]
        if not rows or cells != own_header(len(cells) - 4):
            return False
        capacities = [self._text(row, self.cells.index("capacity")) for row in rows]
        return bool(capacities[0]) and len(set(capacities) - {""}) == 1

    def _skipped_of_our_own(self, entries: list[TableRow], rows: list[Row]) -> set[int]:
        """Every row that refpk writes is an item. One that looks like a total may have been added.

        A row that we wrote is marked by the capacity, but so is a total of every column.
        """
        skipped = set()
        for position, (action, why) in suspects(entries).items():
            place = entries[position].place
            is_marked = self._text(rows[position], self.cells.index("capacity"))
            is_total = action == Action.SKIP and is_label(entries[position].label)
            # We write neither a row without numbers nor a formula.
            is_added = not entries[position].numbers or entries[position].suspicion
            if is_added and action == Action.SKIP:
                remark(f"{place} {why}, and was skipped")
                skipped.add(position)
            elif is_total or (action != Action.ITEM and not is_marked):
                remark(
                    f"{place} {why}, but was kept as an item, since the table is as "
                    f"refpk writes them ({keyword('summary_rows', 'skip')} leaves it out)"
                )
        return skipped
