"""An answer: pieces that cover a λ-range. It holds claims; `verify.certify` judges them."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from refpk.errors import InputError
from refpk.model.bitsets import Bits, members
from refpk.model.display import ROWS, brief, html_table, short_repr
from refpk.model.instance import Instance
from refpk.model.numbers import (
    End,
    Number,
    Rational,
    derived,
    end,
    excerpt,
    rational,
    simplest,
    spell,
    tolerance,
)
from refpk.model.wording import counted, number


def item_numbers(items: Any) -> tuple[int, ...]:
    """Read a collection of whole numbers. Whether such items exist is not asked here."""
    if isinstance(items, str | bytes | dict) or not isinstance(items, Iterable):
        raise InputError(f"items is {excerpt(items)}; expected a list of item numbers.")
    listed = tuple(items)
    if operator.countOf(map(type, listed), int) == len(listed):
        return listed
    for item in listed:
        if isinstance(item, bool) or not hasattr(item, "__index__"):
            raise InputError(f"items holds {excerpt(item)}; item numbers are integers.")
    return tuple(map(operator.index, listed))


class _Items:
    """The `items` field: a tuple to every reader, however it is stored."""

    def __get__(self, piece: object, owner: object = None) -> tuple[int, ...]:
        if piece is None:
            raise AttributeError("items")
        stored = vars(piece)["items"]
        return members(stored.mask) if isinstance(stored, Bits) else stored

    def __set__(self, piece: object, items: Iterable[int]) -> None:
        vars(piece)["items"] = items if isinstance(items, Bits) else item_numbers(items)


@dataclass(frozen=True, init=False)
class Piece:
    """The closed interval [lo, hi] with one packing, whose profit is `intercept + λ·slope`.

    An unbounded end is `-math.inf` or `math.inf`. What was not stated is None.
    """

    lo: End | None
    hi: End | None
    items: _Items = _Items()
    intercept: Rational | None = None
    slope: Rational | None = None

    def __init__(
        self,
        lo: Number | None,
        hi: Number | None,
        items: Iterable[int],
        intercept: Number | None = None,
        slope: Number | None = None,
    ) -> None:
        object.__setattr__(self, "items", items)
        vars(self).update(
            lo=None if lo is None else end(lo, "from"),
            hi=None if hi is None else end(hi, "to"),
            intercept=None if intercept is None else derived(intercept, "intercept"),
            slope=None if slope is None else derived(slope, "slope"),
        )

    @property
    def stored_items(self) -> Bits | tuple[int, ...]:
        """The items as they are kept, for code that is quicker on bits. Not public API."""
        stored: Bits | tuple[int, ...] = vars(self)["items"]
        return stored

    def profit(self, at: Number) -> Rational:
        """Return the stated line's value at λ = `at`."""
        intercept, slope = _line(self)
        return simplest(intercept + rational(at, "λ") * slope)

    __repr__ = short_repr


def _line(piece: Piece) -> tuple[Rational, Rational]:
    if piece.intercept is None or piece.slope is None:
        raise InputError("the piece states no intercept and slope, so its profit is unknown.")
    return piece.intercept, piece.slope


def _with_every_end(pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    """Take an end that is left out from the neighbour; outermost, it is unbounded."""
    if all(piece.lo is None and piece.hi is None for piece in pieces):
        return pieces
    filled = list(pieces)
    for k, piece in enumerate(pieces):
        lo, hi = piece.lo, piece.hi
        if lo is None:
            lo = pieces[k - 1].hi if k else -math.inf
        if hi is None:
            hi = pieces[k + 1].lo if k + 1 < len(pieces) else math.inf
        if lo is None or hi is None:
            raise InputError(f"piece {k}: neither it nor the next piece says where it ends.")
        if piece.lo is None or piece.hi is None:
            filled[k] = replace(piece, lo=lo, hi=hi)
    return tuple(filled)


@dataclass(frozen=True, init=False)
class Answer:
    """Pieces in order. With no ends at all they are a bare set, of which the best counts."""

    pieces: tuple[Piece, ...]
    eps: Fraction | None
    method: str | None

    def __init__(
        self, pieces: Iterable[Piece], eps: Number | None = None, method: str | None = None
    ) -> None:
        object.__setattr__(self, "pieces", _with_every_end(tuple(pieces)))
        object.__setattr__(self, "eps", None if eps is None else tolerance(eps))
        object.__setattr__(self, "method", method)

    @property
    def breakpoints(self) -> tuple[Fraction, ...]:
        """The λ at which one piece hands over to the next."""
        return tuple(piece.hi for piece in self.pieces[:-1] if isinstance(piece.hi, Fraction))

    def at(self, at: Number) -> Piece:
        """Return the piece for λ = `at`; at a breakpoint, the left one."""
        place = rational(at, "λ")
        for piece in self.pieces:
            if piece.lo is None or piece.hi is None:
                return max(self.pieces, key=lambda other: other.profit(place))
            if piece.lo <= place <= piece.hi:
                return piece
        raise InputError(f"no piece holds λ = {spell(place)}.")

    def to_rows(self, instance: Instance | None = None) -> list[dict[str, Any]]:
        """Return a dict for each piece, as a data frame takes them. `instance` adds item names."""
        rows = []
        for piece in self.pieces:
            row: dict[str, Any] = {"from": piece.lo, "to": piece.hi}
            row |= {"intercept": piece.intercept, "slope": piece.slope, "items": piece.items}
            if instance is not None:
                row["names"] = tuple(instance.items[item].name for item in row["items"])
            rows.append(row)
        return rows

    __repr__ = short_repr

    def _repr_html_(self) -> str:
        rows = (
            [str(k), *map(number, (p.lo, p.hi, p.intercept, p.slope)), brief(p.items).strip("(,)")]
            for k, p in enumerate(self.pieces[:ROWS])
        )
        about = [counted(len(self.pieces), "piece"), *([self.method] if self.method else [])]
        about += [] if self.eps is None else [f"eps = {number(self.eps)}"]
        header = ["piece", "from", "to", "intercept", "slope", "items"]
        return html_table(", ".join(about), header, rows, len(self.pieces))

    def to_sympy(self, symbol: Any = None) -> Any:
        """Return the profit as a sympy Piecewise in `symbol`, by default Symbol("lambda")."""
        import sympy

        x = sympy.Symbol("lambda") if symbol is None else symbol
        lines = [sympy.Rational(a) + sympy.Rational(b) * x for a, b in map(_line, self.pieces)]
        cases = []
        for piece, line in zip(self.pieces, lines):
            if piece.lo is None or piece.hi is None:
                return sympy.Max(*lines).rewrite(sympy.Piecewise)
            lo, hi = sympy.sympify(piece.lo), sympy.sympify(piece.hi)
            cases.append((line, sympy.Ge(x, lo, evaluate=False) & sympy.Le(x, hi, evaluate=False)))
        # Evaluation would turn a single piece into its bare line, and is slow for thousands.
        return sympy.Piecewise(*cases, evaluate=False)
