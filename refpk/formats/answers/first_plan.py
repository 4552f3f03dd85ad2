"""The table of a sheet `Plan` as versions up to 0.3 wrote it, to hold such a sheet against."""

from collections.abc import Iterator, Sequence

from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.answers.plan import profit_at, shown
from refpk.formats.answers.plan_layout import MARK
from refpk.formats.tables.table_writer import Cell
from refpk.limits import paced
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational
from refpk.model.wording import slope_headings

EPS, PERCENT = "ε, the share of the optimum that may be lost", "The same, in percent"
BESIDE = 2
"""The columns to the left of the pieces."""
_MOST_MARKS, _MOST_PIECES = 200_000, 16_382


def table(answer: Answer, instance: Instance | None) -> list[list[Cell]]:
    pieces = answer.pieces
    if instance is None:
        items = max((len(piece.items) for piece in pieces), default=0)
    else:
        items = len(instance.items)
    if len(pieces) > _MOST_PIECES or len(pieces) * items > _MOST_MARKS:
        return []
    return [*_figures(answer, instance), *_marks(answer, instance)]


def _figures(answer: Answer, instance: Instance | None) -> Iterator[list[Cell]]:
    """Yield the rows above the marks."""
    pieces = answer.pieces
    called = (instance or Instance(0, [])).called

    def row(label: str, values: Sequence[Rational | End | None]) -> list[Cell]:
        return [label, None, *map(shown, values)]

    if any(piece.lo is not None for piece in pieces):
        yield row("λ from", [piece.lo for piece in pieces])
        yield row("λ to", [piece.hi for piece in pieces])
        yield row("Profit at the start of that range", [profit_at(p, p.lo) for p in pieces])
        yield row("Profit at its end", [profit_at(piece, piece.hi) for piece in pieces])
    if instance and all(0 <= k < len(instance.items) for piece in pieces for k in piece.items):
        weights = [sum(instance.items[k].weight for k in piece.items) for piece in pieces]
        yield row("Capacity", [instance.capacity] * len(pieces))
        yield row(f"Total {called('weight')}", weights)
    yield row(f"Total {called('intercept')}", [piece.intercept for piece in pieces])
    for k, role in enumerate(slope_headings(parameters_of(answer))):
        yield row(f"Total {called(role)}", [p.slopes[k] if p.slopes else None for p in pieces])
    yield [called("name", "Item"), "Number", *(f"Piece {k}" for k in range(len(pieces)))]


def _marks(answer: Answer, instance: Instance | None) -> Iterator[list[Cell]]:
    packings = [set(piece.items) for piece in answer.pieces]
    names = dict(enumerate(item.name for item in instance.items)) if instance else {}
    for item in paced(sorted(set(names).union(*packings))):
        yield [names.get(item), item, *(MARK if item in packing else None for packing in packings)]
