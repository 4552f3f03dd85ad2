"""Reading a sheet `Plan` back. Only its ε is used, and the rest is held against the answer."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from itertools import zip_longest
from typing import NamedTuple

from refpk.formats.accounting import left_out, remark, taken
from refpk.formats.answers import first_plan
from refpk.formats.answers.plan import EPS, PORTFOLIO, TOTAL, PlanTable, fitting, rule_lines
from refpk.formats.answers.plan_layout import FIRST_AMOUNT, MARK
from refpk.formats.answers.plan_text import percentages
from refpk.formats.files import placed
from refpk.formats.tables.area import column_letters
from refpk.formats.tables.grid import TITLE_ROWS
from refpk.formats.tables.notation import Notation
from refpk.formats.tables.table_writer import Cell, rounded
from refpk.formats.tables.workbook import Workbook
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import MAX_DERIVED_DIGITS, excerpt, tolerance


class Plan(NamedTuple):
    """A plan as it was read. It may have been renamed or edited."""

    title: str
    rows: list[list[str]]
    eps_row: int
    lines: list[int]
    """The number that each of the rows has in the sheet."""


def plan_in(book: Workbook) -> Plan | None:
    """Return the workbook's plan, if it has one beside another sheet."""
    for title, grid in book.grids.items() if len(book.grids) > 1 else ():
        rows = [row.words for row in grid.rows]
        for k in reversed(range(len(rows))):
            if rows[k][0] == EPS or (k < TITLE_ROWS and rows[k][0] == first_plan.EPS):
                return Plan(title, rows, k, [row.line for row in grid.rows])
    return None


def with_plan(answer: Answer, plan: Plan, instance: Instance | None) -> Answer:
    """Give the answer the plan's ε, and say if the rest of the plan differs from the answer."""
    eps, sheet = None, f"the sheet {excerpt(plan.title)}"
    label, *cells = plan.rows[plan.eps_row]
    if stated := next(filter(None, cells if label == EPS else cells[:1]), None):
        with placed(sheet):
            eps = tolerance(Notation.of([], ",", ".").number(stated, "ε", MAX_DERIVED_DIGITS))
        taken(f"the ε of {sheet}", "the answer's own")
    answer = Answer(answer.pieces, eps)
    difference = _difference if label == EPS else _first_plan_difference
    # It may have been written without the instance.
    if (where := difference(plan, answer, instance)) and difference(plan, answer, None):
        if instance is None:
            left_out(f"the packings and figures in {sheet}, which need the instance to be checked")
        else:
            remark(
                f"{sheet} differs from the answer or the instance, first in {where}. That page is "
                "not certified: a verdict is about the other sheet, and takes only the ε from it"
            )
    return answer


class _Figures(NamedTuple):
    """A row of the table: where it is, what it is called, and its numbers, rules and marks."""

    row: int
    labels: set[Decimal | str]
    cells: list[tuple[int, Decimal | str]]
    """Each with its column."""


def _difference(plan: Plan, answer: Answer, instance: Instance | None) -> str | None:
    """Say where the plan's share, figures, marks or rules first differ from the true ones."""
    start = next((k for k, row in enumerate(plan.rows) if row[0] == PORTFOLIO and TOTAL in row), 0)
    if not start:
        return "its headings"
    sentences = " ".join(row[0] for row in plan.rows[:start]).split()
    if answer.eps and not set(percentages(answer.eps)).intersection(sentences):
        return "the share that it promises"
    table = PlanTable(answer, instance, "")
    header, _, *body = (line.cells for line in table.lines())
    rows = plan.rows[start + 1 : plan.eps_row]
    ours = _figures(body, len(header), table)
    theirs = _figures(rows, len(plan.rows[start - 1]), table)

    def cell(row: int, column: int = 0) -> str:
        return f"cell {column_letters(column + 1)}{plan.lines[start + 1 + row]}"

    for true, found in zip(ours, theirs):
        if true.labels and true.labels.isdisjoint(found.labels):
            return f"row {plan.lines[start + 1 + found.row]}"
        for (column, value), (at, other) in zip_longest(true.cells, found.cells, fillvalue=(1, "")):
            if value != other:
                return cell(found.row, max(column, at))
    if len(ours) != len(theirs):
        return "the number of its rows"
    if instance is None or not instance.constraints:
        return None
    below = theirs[-1].row + 1 if theirs else 0
    rules = [_bare(str(line.cells[0])) for line in rule_lines(instance)]
    listed = [(k, _bare(rows[k][0])) for k in range(below, len(rows)) if rows[k][0]]
    for rule, (row, text) in zip(rules, listed):
        if rule != text:
            return cell(row)
    return "the number of its rules" if len(listed) < len(rules) else None


def _figures(rows: Sequence[Sequence[Cell]], width: int, table: PlanTable) -> list[_Figures]:
    """IDs and unused columns are passed over, since a converted instance may lack them."""
    found = []
    amounts = range(FIRST_AMOUNT, FIRST_AMOUNT + table.amounts)
    columns = [*amounts, *table.rule_columns, *range(max(0, width - table.marks), width)]
    least = max(width, 1 + max(columns))
    for row, cells in enumerate(_plain([[*row, *[None] * (least - len(row))] for row in rows])):
        numbers = [k for k in range(1, FIRST_AMOUNT) if isinstance(cells[k], Decimal)]
        if any(cells[k] != "" for k in columns):
            figures = [(k, _bare(cells[k])) for k in (*numbers, *columns)]
            found.append(_Figures(row, _words(cells[:2]), figures))
    return found


def _bare(cell: Decimal | str) -> Decimal | str:
    return " ".join(str(fitting(cell)).replace("'", "").split()) if isinstance(cell, str) else cell


def _words(labels: Sequence[Decimal | str]) -> set[Decimal | str]:
    """An item's number tells little, so it counts only if there is no name."""
    texts = {_bare(x) for x in labels if isinstance(x, str) and x}
    return {*texts} or {*labels} - {""}


def _first_plan_difference(plan: Plan, answer: Answer, instance: Instance | None) -> str | None:
    table, rows = first_plan.table(answer, instance), plan.rows[plan.eps_row :]
    percent = [row[1:2] for row in rows if row[0] == first_plan.PERCENT]
    if answer.eps is not None and _plain(percent) != _plain([[rounded(100 * answer.eps)]]):
        return "the share that it promises"
    if _marked(table) != _marked(rows):
        return "the items that are marked"
    return "its figures" if _of_pieces(table) != _of_pieces(rows) else None


def _marked(rows: Sequence[Sequence[Cell]]) -> list[list[str]]:
    """Return the words of each packed item's name."""
    return [
        str(row[0] or "").replace("'", "").split()
        for row in rows
        if MARK in row[first_plan.BESIDE :]
    ]


def _of_pieces(rows: Sequence[Sequence[Cell]]) -> list[list[Decimal | str]]:
    """Return the cells that are about the pieces, without the blanks at the end of each row."""
    cells = _plain([row[1:] for row in rows if set(row[first_plan.BESIDE :]) - {None, ""}])
    for row in cells:
        while row[-1] == "":
            row.pop()
    return cells


def _plain(rows: Sequence[Sequence[Cell]]) -> list[list[Decimal | str]]:
    """Return the cells in a form that a spreadsheet does not change."""

    def plain(cell: Cell) -> Decimal | str:
        try:
            number = Decimal(str(cell))
        except InvalidOperation:
            return str(cell or "")
        return number if number.is_finite() else str(cell)  # An item may be called Nan.

    return [list(map(plain, row)) for row in rows]
