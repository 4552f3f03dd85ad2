"""An answer as a table for people."""

from collections.abc import Sequence
from itertools import chain

from refpk.cli.terminal import abridged, item_list, table
from refpk.model.answer import Answer, Piece
from refpk.model.columns import Value, column
from refpk.model.instance import Instance
from refpk.model.numbers import decimal_places
from refpk.model.wording import number, slope_headings

_ITEMS_IN_FULL = 30


def is_decimal(instance: Instance) -> bool:
    """Say whether the data is written in decimals, so that its reader thinks in those."""
    numbers = chain.from_iterable((i.weight, i.intercept, *i.slopes) for i in instance.items)
    fractions = {x.denominator: x for x in numbers if not isinstance(x, int)}
    return bool(fractions) and all(decimal_places(x) is not None for x in fractions.values())


def written(values: Sequence[Value], decimal: bool, everything: bool) -> list[str]:
    return [number(value, True) for value in values] if everything else column(values, decimal)


def _listed(instance: Instance, items: Sequence[int]) -> str:
    return item_list(instance, items, len(items) <= _ITEMS_IN_FULL)


def _changes(instance: Instance, before: Piece, piece: Piece) -> str:
    old, new = set(before.items), set(piece.items)
    parts = {"adds": sorted(new - old), "drops": sorted(old - new)}
    return "; ".join(f"{verb} {_listed(instance, it)}" for verb, it in parts.items() if it)


def _items(instance: Instance, answer: Answer, k: int, everything: bool) -> str:
    """Neighbours differ in a few items, so after the first piece only those are named."""
    piece = answer.pieces[k]
    if everything or piece.lo is None:
        return item_list(instance, piece.items, everything)
    if k == 0:
        return _listed(instance, piece.items)
    return _changes(instance, answer.pieces[k - 1], piece) or "the same"


def print_pieces(instance: Instance, answer: Answer, everything: bool) -> bool:
    """Print the table, and return whether anything in it is rounded or left out."""
    numbers = abridged(range(len(answer.pieces)), everything)
    shown = [k for k in numbers if k is not None]
    pieces, decimal = [answer.pieces[k] for k in shown], is_decimal(instance)
    columns = {"piece": list(map(str, shown))}
    if pieces[0].lo is not None:
        ends = written([p.lo for p in pieces] + [p.hi for p in pieces], decimal, everything)
        columns["from"], columns["to"] = ends[: len(pieces)], ends[len(pieces) :]
    columns["intercept"] = written([piece.intercept for piece in pieces], decimal, everything)
    slopes = zip(*(piece.slopes or () for piece in pieces))
    for heading, values in zip(slope_headings(instance.parameters), slopes):
        columns[heading] = written(values, decimal, everything)
    columns["items"] = [_items(instance, answer, k, everything) for k in shown]
    cells = dict(zip(shown, zip(*columns.values())))
    rows = [("…",) if k is None else cells[k] for k in numbers]
    table([list(columns), *rows])
    return not everything and any("…" in cell or cell[:1] == "≈" for row in rows for cell in row)
