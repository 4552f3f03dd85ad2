"""An answer: pieces that cover a λ-range. It holds claims; `verify.certify` judges them."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from refpk.errors import InputError, require_type
from refpk.model.bitsets import Bits, members
from refpk.model.constraint import item_numbers
from refpk.model.display import ROWS, brief, html_table, short_repr
from refpk.model.instance import Instance
from refpk.model.numbers import (
    End,
    Number,
    Rational,
    derived,
    end,
    format_number,
    is_list,
    rational,
    simplest,
    slope_or_slopes,
    tolerance,
)
from refpk.model.wording import counted, number, slope_headings


class StoredItems:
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

    An unbounded end is `-math.inf` or `math.inf`. What was not stated is None. `items` are
    positions in the instance, counted from 0.

    With several parameters a piece has no ends. Give a sequence as `slope`, and read it back as
    `slopes`. `corners` are then those of the region where the piece is its answer's best: integer
    points (u, v₁, …, vₖ) for λ = v/u, where u = 0 is a direction.

    Raises InputError for a value that is no number, or an item that is no whole number.
    """

    lo: End | None
    hi: End | None
    items: StoredItems = StoredItems()
    intercept: Rational | None = None
    slope: Rational | tuple[Rational, ...] | None = None
    corners: tuple[tuple[int, ...], ...] | None = field(default=None, repr=False)

    def __init__(
        self,
        lo: Number | None,
        hi: Number | None,
        items: Iterable[int],
        intercept: Number | None = None,
        slope: Number | Sequence[Number] | None = None,
        corners: Iterable[Iterable[int]] | None = None,
    ) -> None:
        object.__setattr__(self, "items", items)
        vars(self).update(
            lo=None if lo is None else end(lo, "from"),
            hi=None if hi is None else end(hi, "to"),
            intercept=None if intercept is None else derived(intercept, "intercept"),
            slope=None if slope is None else slope_or_slopes(slope, derived),
            corners=None if corners is None else tuple(map(tuple, corners)),
        )

    @property
    def slopes(self) -> tuple[Rational, ...] | None:
        """A slope for each parameter, or None if the piece states none."""
        if self.slope is None or isinstance(self.slope, tuple):
            return self.slope
        return (self.slope,)

    @property
    def values(self) -> tuple[Rational, ...]:
        """The stated intercept, followed by the slopes. Raises InputError if none are stated."""
        if self.intercept is None or self.slopes is None:
            raise InputError("the piece states no intercept and slope, so its profit is unknown.")
        return (self.intercept, *self.slopes)

    @property
    def stored_items(self) -> Bits | tuple[int, ...]:
        """The items as they are kept, for code that is quicker on bits. Not public API."""
        stored: Bits | tuple[int, ...] = vars(self)["items"]
        return stored

    def profit(self, at: Number | Sequence[Number]) -> Rational:
        """Return the stated profit at λ = `at`: a value for each parameter, or one for them all.

        Raises InputError if the piece states no intercept and slope.
        """
        intercept, *slopes = self.values
        given: Any = at if is_list(at) else [at] * len(slopes)
        values = [rational(value, "λ") for value in given]
        if len(values) != len(slopes):
            given, wanted = counted(len(values), "value"), counted(len(slopes), "slope")
            raise InputError(f"λ has {given}, for {wanted}.")
        return simplest(intercept + sum(map(operator.mul, values, slopes)))

    __repr__ = short_repr


def _numbers(piece: Piece) -> dict[str, Any]:
    """Return a piece's numbers under the headings that a table gives them."""
    if piece.slopes is None or len(piece.slopes) == 1:
        return {
            "from": piece.lo,
            "to": piece.hi,
            "intercept": piece.intercept,
            "slope": piece.slope,
        }
    slopes = dict(zip(slope_headings(len(piece.slopes)), piece.slopes))
    return {"intercept": piece.intercept, **slopes}


def _nearest(value: Rational | End | None) -> float:
    if value is None:
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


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
    """Pieces in order. With no ends at all they are a bare set, of which the best counts.

    `eps` is the share of the optimum that the answer may lose, and `method` names its maker.
    Both may be None. Raises InputError if two neighbours both leave out the end that they share.
    """

    pieces: tuple[Piece, ...]
    eps: Fraction | None
    method: str | None
    eps_at_least: Fraction | None = field(default=None, repr=False)
    """From `max_pieces`: no answer of so many pieces has a lower ε. At best, it equals `eps`."""

    def __init__(
        self,
        pieces: Iterable[Piece],
        eps: Number | None = None,
        method: str | None = None,
        eps_at_least: Number | None = None,
    ) -> None:
        require_type(pieces, Iterable, "pieces", "a list of refpk.Piece")
        listed = tuple(pieces)
        for piece in listed:
            require_type(piece, Piece, "a piece", "a refpk.Piece, such as Piece(lo, hi, items)")
        object.__setattr__(self, "pieces", _with_every_end(listed))
        object.__setattr__(self, "eps", None if eps is None else tolerance(eps))
        object.__setattr__(self, "method", method)
        least = None if eps_at_least is None else tolerance(eps_at_least, "eps_at_least")
        object.__setattr__(self, "eps_at_least", least)

    @property
    def breakpoints(self) -> tuple[Fraction, ...]:
        """The λ at which one piece hands over to the next."""
        return tuple(piece.hi for piece in self.pieces[:-1] if isinstance(piece.hi, Fraction))

    def at(self, at: Number | Sequence[Number]) -> Piece:
        """Return the piece for λ = `at`: at a breakpoint the left one, and of a bare set the best.

        Raises InputError if no piece holds that λ.
        """
        if self.pieces and self.pieces[0].lo is None:
            return max(self.pieces, key=lambda piece: piece.profit(at))
        place = rational(at, "λ")
        for piece in self.pieces:
            if piece.lo is not None and piece.hi is not None and piece.lo <= place <= piece.hi:
                return piece
        raise InputError(f"no piece holds λ = {format_number(place)}.")

    def to_rows(
        self, instance: Instance | None = None, *, floats: bool = False
    ) -> list[dict[str, Any]]:
        """Return a dict for each piece, as a data frame takes them.

        `instance` adds the items' names. `floats` adds the nearest float beside each exact number,
        under keys such as "from_number", so that the frame has columns to plot.
        """
        rows = []
        for piece in self.pieces:
            row = {**_numbers(piece), "items": piece.items}
            if floats:
                row |= {f"{key}_number": _nearest(x) for key, x in _numbers(piece).items()}
            if instance is not None:
                row["names"] = tuple(instance.items[item].name for item in row["items"])
            rows.append(row)
        return rows

    __repr__ = short_repr

    def _repr_html_(self) -> str:
        rows = (
            [str(k), *map(number, _numbers(p).values()), brief(p.items).strip("(,)")]
            for k, p in enumerate(self.pieces[:ROWS])
        )
        about = [counted(len(self.pieces), "piece"), *([self.method] if self.method else [])]
        about += [] if self.eps is None else [f"eps = {number(self.eps)}"]
        header = ["piece", *_numbers(self.pieces[0]), "items"] if self.pieces else []
        return html_table(", ".join(about), header, rows, len(self.pieces))

    def to_sympy(self, symbol: Any = None) -> Any:
        """Return the profit as a sympy Piecewise in `symbol`, by default Symbol("lambda").

        With several parameters it is a Max, and `symbol` is a list, by default lambda1, lambda2, ….
        Raises InputError if a piece states no intercept and slope.
        """
        import sympy

        stated = [piece.values for piece in self.pieces]
        if stated and (count := len(stated[0]) - 1) > 1:
            symbols = sympy.symbols(f"lambda1:{count + 1}") if symbol is None else symbol
            planes = [a + sympy.Matrix(slopes).dot(symbols) for a, *slopes in stated]
            return sympy.Max(*planes, evaluate=False)
        x = sympy.Symbol("lambda") if symbol is None else symbol
        lines = [sympy.Rational(a) + sympy.Rational(b) * x for a, b in stated]
        cases = []
        for piece, line in zip(self.pieces, lines):
            if piece.lo is None or piece.hi is None:
                return sympy.Max(*lines).rewrite(sympy.Piecewise)
            lo, hi = sympy.sympify(piece.lo), sympy.sympify(piece.hi)
            cases.append((line, sympy.Ge(x, lo, evaluate=False) & sympy.Le(x, hi, evaluate=False)))
        # Evaluation would turn a single piece into its bare line, and is slow for thousands.
        return sympy.Piecewise(*cases, evaluate=False)
