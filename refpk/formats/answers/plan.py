"""An answer as people read it: the items down the side, and a column for each piece.

It is the second sheet of an answer's workbook. Only its ε is read back.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import NamedTuple

from refpk.formats.accounting import left_out, remark, taken
from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.files import placed
from refpk.formats.tables.grid import TITLE_ROWS
from refpk.formats.tables.notation import Notation
from refpk.formats.tables.table_writer import Cell, rounded
from refpk.formats.tables.workbook import MOST_COLUMNS, Workbook
from refpk.formats.tables.workbook_writer import Sheet
from refpk.limits import paced
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import MAX_DERIVED_DIGITS, End, Rational, excerpt, tolerance
from refpk.model.wording import slope_headings

TITLE = "Plan"
_EPS, _MARK = "ε, the share of the optimum that may be lost", "●"
_PERCENT, _NUMBER = "The same, in percent", "Number"
_BESIDE = 2  # The columns to the left of the pieces.
_MOST_MARKS = 200_000


def plan_sheet(
    answer: Answer, instance: Instance | None, lambda_name: str | None, verdict: str | None
) -> Sheet:
    rows: list[list[Cell]] = [
        [_EPS, answer.eps],
        [_PERCENT, None if answer.eps is None else rounded(100 * answer.eps)],
        ["This guarantee is", verdict or "not certified"],
    ]
    if not (table := _table(answer, instance, lambda_name or "λ")):
        remark(f"the sheet {TITLE} has no table of the items, since that would be too large")
    above = next((k for k, row in enumerate(table, 1) if row[1] == _NUMBER), 0)
    return Sheet(TITLE, rows + table, len(rows) + above)


def _table(answer: Answer, instance: Instance | None, name: str) -> list[list[Cell]]:
    if not _fits(answer, instance):
        return []
    return [*_figures(answer, instance, name), *_marks(answer, instance)]


def _fits(answer: Answer, instance: Instance | None) -> bool:
    pieces = answer.pieces
    if instance is None:
        items = max((len(piece.items) for piece in pieces), default=0)
    else:
        items = len(instance.items)
    return len(pieces) + _BESIDE <= MOST_COLUMNS and len(pieces) * items <= _MOST_MARKS


def _amount(value: Rational | End | None) -> Cell:
    if isinstance(value, float):
        return "∞" if value > 0 else "−∞"
    return value if value is None or value.denominator == 1 else rounded(value)


def _profit(piece: Piece, at: End | None) -> Rational | None:
    is_known = piece.intercept is not None and piece.slope is not None
    return piece.profit(at) if is_known and isinstance(at, Fraction) else None


def _figures(answer: Answer, instance: Instance | None, name: str) -> Iterator[list[Cell]]:
    """Yield the rows above the marks."""
    pieces = answer.pieces
    called = (instance or Instance(0, [])).called

    def row(label: str, values: Sequence[Rational | End | None]) -> list[Cell]:
        return [label, None, *map(_amount, values)]

    if any(piece.lo is not None for piece in pieces):
        yield row(f"{name} from", [piece.lo for piece in pieces])
        yield row(f"{name} to", [piece.hi for piece in pieces])
        yield row("Profit at the start of that range", [_profit(p, p.lo) for p in pieces])
        yield row("Profit at its end", [_profit(piece, piece.hi) for piece in pieces])
    if instance and all(0 <= k < len(instance.items) for piece in pieces for k in piece.items):
        weights = [sum(instance.items[k].weight for k in piece.items) for piece in pieces]
        yield row("Capacity", [instance.capacity] * len(pieces))
        yield row(f"Total {called('weight')}", weights)
    yield row(f"Total {called('intercept')}", [piece.intercept for piece in pieces])
    for k, role in enumerate(slope_headings(parameters_of(answer))):
        yield row(f"Total {called(role)}", [p.slopes[k] if p.slopes else None for p in pieces])
    yield [called("name", "Item"), _NUMBER, *(f"Piece {k}" for k in range(len(pieces)))]


def _marks(answer: Answer, instance: Instance | None) -> Iterator[list[Cell]]:
    packings = [set(piece.items) for piece in answer.pieces]
    names = dict(enumerate(item.name for item in instance.items)) if instance else {}
    for item in paced(sorted(set(names).union(*packings))):
        yield [names.get(item), item, *(_MARK if item in packing else None for packing in packings)]


class Plan(NamedTuple):
    """A plan as it was read, from its row with the ε on. It may have been renamed or edited."""

    title: str
    rows: list[list[str]]


def plan_in(book: Workbook) -> Plan | None:
    """Return the workbook's plan, if it has one beside another sheet."""
    for title, grid in book.grids.items() if len(book.grids) > 1 else ():
        rows = [row.words for row in grid.rows]
        if _EPS in (labels := [row[0] for row in rows[:TITLE_ROWS]]):
            return Plan(title, rows[labels.index(_EPS) :])
    return None


def with_plan(answer: Answer, plan: Plan, instance: Instance | None) -> Answer:
    """Give the answer the plan's ε, and say if the rest of the plan differs from the answer."""
    eps, sheet = None, f"the sheet {excerpt(plan.title)}"
    if stated := "".join(plan.rows[0][1:2]):
        with placed(sheet):
            eps = tolerance(Notation.of([], ",", ".").number(stated, "ε", MAX_DERIVED_DIGITS))
        taken(f"the ε of {sheet}", "the answer's own")
    answer = Answer(answer.pieces, eps)
    # It may have been written without the instance.
    if not any(_shows(plan, answer, known) for known in (instance, None)):
        why = "differ from the table's" if instance else "need the instance to be checked"
        left_out(f"the packings and figures in {sheet}, which {why}")
    return answer


def _shows(plan: Plan, answer: Answer, instance: Instance | None) -> bool:
    """Say whether the plan has the answer's figures, and the right name beside each mark."""
    table = _table(answer, instance, "")
    percent = [row[1:2] for row in plan.rows if row[0] == _PERCENT]
    if answer.eps is not None and _plain(percent) != _plain([[rounded(100 * answer.eps)]]):
        return False
    return _marked(table) == _marked(plan.rows) and _of_pieces(table) == _of_pieces(plan.rows)


def _marked(rows: Sequence[Sequence[Cell]]) -> list[list[str]]:
    """Return the words of each packed item's name."""
    return [str(row[0] or "").replace("'", "").split() for row in rows if _MARK in row[_BESIDE:]]


def _of_pieces(rows: Sequence[Sequence[Cell]]) -> list[list[Decimal | str]]:
    """Return the cells that are about the pieces, without the blanks at the end of each row."""
    cells = _plain([row[1:] for row in rows if set(row[_BESIDE:]) - {None, ""}])
    for row in cells:
        while row[-1] == "":
            row.pop()
    return cells


def _plain(rows: Sequence[Sequence[Cell]]) -> list[list[Decimal | str]]:
    """Return the cells in a form that a spreadsheet does not change."""

    def plain(cell: Cell) -> Decimal | str:
        try:
            return Decimal(str(cell))
        except InvalidOperation:
            return str(cell or "")

    return [list(map(plain, row)) for row in rows]
