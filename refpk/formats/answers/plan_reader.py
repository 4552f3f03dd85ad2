"""Reading a sheet `Plan` back. Only its ε is used, and the rest is held against the answer."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from refpk.formats.accounting import left_out, taken
from refpk.formats.answers import first_plan
from refpk.formats.answers.plan import EPS, PORTFOLIO, TOTAL, PlanTable
from refpk.formats.answers.plan_layout import FIRST_AMOUNT, MARK
from refpk.formats.answers.plan_text import percentages
from refpk.formats.files import placed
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


def plan_in(book: Workbook) -> Plan | None:
    """Return the workbook's plan, if it has one beside another sheet."""
    for title, grid in book.grids.items() if len(book.grids) > 1 else ():
        rows = [row.words for row in grid.rows]
        for k in reversed(range(len(rows))):
            if rows[k][0] == EPS or (k < TITLE_ROWS and rows[k][0] == first_plan.EPS):
                return Plan(title, rows, k)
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
    shows = _shows if label == EPS else _first_plan_shows
    # It may have been written without the instance.
    if not any(shows(plan, answer, known) for known in (instance, None)):
        why = "differ from the table's" if instance else "need the instance to be checked"
        left_out(f"the packings and figures in {sheet}, which {why}")
    return answer


def _shows(plan: Plan, answer: Answer, instance: Instance | None) -> bool:
    """Say whether the plan has the answer's share, its figures, and the right items marked."""
    start = next((k for k, row in enumerate(plan.rows) if row[0] == PORTFOLIO and TOTAL in row), 0)
    sentences = " ".join(row[0] for row in plan.rows[:start]).split()
    if not start or (answer.eps and not set(percentages(answer.eps)).intersection(sentences)):
        return False
    table = PlanTable(answer, instance, "")
    header, _, *body = (line.cells for line in table.lines())
    ours = _figures(body, len(header), table)
    theirs = _figures(plan.rows[start + 1 : plan.eps_row], len(plan.rows[start - 1]), table)
    return len(ours) == len(theirs) and all(
        figures == others and not (labels and labels.isdisjoint(found))
        for (labels, figures), (found, others) in zip(ours, theirs)
    )


def _figures(
    rows: Sequence[Sequence[Cell]], width: int, table: PlanTable
) -> list[tuple[set[Decimal | str], list[Decimal | str]]]:
    """Return what each row of the table is called, and its numbers and marks.

    The user's own columns and IDs are passed over, since a converted instance may lack them.
    """
    found = []
    for cells in _plain([[*row, *[None] * (width - len(row))] for row in rows]):
        labels = cells[:2]
        numbers = [cell for cell in cells[1:FIRST_AMOUNT] if isinstance(cell, Decimal)]
        figures = [
            *cells[FIRST_AMOUNT : FIRST_AMOUNT + table.amounts],
            *cells[width - table.marks : width],
        ]
        if any(figure != "" for figure in figures):
            found.append((_words(labels), [*numbers, *figures]))
    return found


def _words(labels: Sequence[Decimal | str]) -> set[Decimal | str]:
    """An item's number tells little, so it counts only if there is no name."""
    texts = {" ".join(x.replace("'", "").split()) for x in labels if isinstance(x, str) and x}
    return {*texts} or {*labels} - {""}


def _first_plan_shows(plan: Plan, answer: Answer, instance: Instance | None) -> bool:
    table, rows = first_plan.table(answer, instance), plan.rows[plan.eps_row :]
    percent = [row[1:2] for row in rows if row[0] == first_plan.PERCENT]
    if answer.eps is not None and _plain(percent) != _plain([[rounded(100 * answer.eps)]]):
        return False
    return _marked(table) == _marked(rows) and _of_pieces(table) == _of_pieces(rows)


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
