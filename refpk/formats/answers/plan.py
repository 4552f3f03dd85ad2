"""An answer as people read it: the items down the side, and a column for each piece.

It is the second sheet of an answer's workbook. Only its ε is read back.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from refpk.formats.accounting import left_out, remark, taken
from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.files import placed
from refpk.formats.tables.grid import Grid
from refpk.formats.tables.notation import Notation
from refpk.formats.tables.table_writer import Cell, rounded
from refpk.formats.tables.workbook import MOST_COLUMNS, Workbook
from refpk.formats.tables.workbook_writer import Sheet
from refpk.limits import paced
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import MAX_DERIVED_DIGITS, End, Rational, tolerance
from refpk.model.wording import slope_headings

TITLE = "Plan"
_EPS, _MARK = "ε, the share of the optimum that may be lost", "●"
_NUMBER = "Number"
_BESIDE = 2  # The columns to the left of the pieces.
_MOST_MARKS = 200_000


def plan_sheet(
    answer: Answer, instance: Instance | None, lambda_name: str | None, verdict: str | None
) -> Sheet:
    rows: list[list[Cell]] = [
        [_EPS, answer.eps],
        ["The same, in percent", None if answer.eps is None else rounded(100 * answer.eps)],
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


def plan_in(book: Workbook) -> Grid | None:
    """Return the workbook's plan, if it has one beside another sheet."""
    if TITLE not in book.titles or len(book.titles) == 1:
        return None
    grid = book.grid(TITLE)
    return grid if grid.rows and grid.rows[0].words[0] == _EPS else None


def with_plan(answer: Answer, plan: Grid, instance: Instance | None) -> Answer:
    """Give the answer the plan's ε, and name the rest of the plan unless it says the same."""
    eps = None
    if stated := "".join(plan.rows[0].words[1:2]):
        with placed(f"the sheet {TITLE}"):
            eps = tolerance(Notation.of([], ",", ".").number(stated, "ε", MAX_DERIVED_DIGITS))
        taken(f"the ε of the sheet {TITLE}", "the answer's own")
    shown = _of_pieces([row.words for row in plan.rows])
    # It may have been written without the instance.
    if all(shown != _of_pieces(_table(answer, known, "")) for known in (instance, None)):
        left_out(f"the packings and figures in the sheet {TITLE}")
    return Answer(answer.pieces, eps)


def _of_pieces(rows: Sequence[Sequence[Cell]]) -> list[list[Decimal | str]]:
    """Return the cells that are about the pieces, in a form that a spreadsheet does not change."""

    def plain(cell: Cell) -> Decimal | str:
        try:
            return Decimal(str(cell))
        except InvalidOperation:
            return str(cell or "")

    cells = [list(map(plain, row[1:])) for row in rows if set(row[_BESIDE:]) - {None, ""}]
    for row in cells:
        while row[-1] == "":
            row.pop()
    return cells
