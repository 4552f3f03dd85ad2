"""A trace as JSON: our own, and a port's, which may leave keys out and round its numbers."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats.answers.answer_json import piece_document, read_items
from refpk.formats.documents import check_format, fields, listed
from refpk.formats.files import placed
from refpk.model.answer import Piece
from refpk.model.constraint import item_numbers
from refpk.model.numbers import End, derived, end, excerpt, format_number, tolerance

FORMAT = "refpk-trace/1"
STEPS = ("n", "scaling_eps", "phi", "critical_values", "cells")
PIECE_KEYS = ("from", "to", "items", "intercept", "slope")
CELL_KEYS = ("from", "to", "lambda", "scaled_profits", "scaled_optimum", "items")
_BITS_OF_A_DOUBLE = 53
_DECIMAL = re.compile(r"[+-]?\d*\.?\d*([eE][+-]?\d+)?")


def trace_document(phi: Sequence[Piece], steps: Mapping[str, object]) -> dict[str, Any]:
    pieces = [piece_document(piece) | {"items": list(piece.items)} for piece in phi]
    return {"format": FORMAT, "phi": pieces, **steps}


def may_spell_a_double(value: Fraction, error: Fraction) -> bool:
    """Say whether a number with as many bits as a double lies within the error of the value."""
    size = value.numerator.bit_length() - value.denominator.bit_length()
    step = Fraction(2) ** (size - _BITS_OF_A_DOUBLE)
    return abs(value - round(value / step) * step) <= error


class Stated(NamedTuple):
    """A number as a port wrote it, with the error that its rounding may hold."""

    value: End
    error: Fraction
    text: str

    @staticmethod
    def read(given: object, name: str) -> "Stated":
        """Integers and fractions are exact. A decimal is rounded to its last digit, or to six.

        >>> Stated.read("0.333333", "x").matches(Fraction(1, 3))
        True
        >>> Stated.read("0.3", "x").matches(Fraction(1, 3))
        False
        """
        value = end(given, name)
        text = str(given).strip() if isinstance(given, str | float | Decimal) else ""
        is_decimal = text and _DECIMAL.fullmatch(text) and not text.lstrip("+-").isdigit()
        if isinstance(value, float) or not is_decimal:
            return Stated(value, Fraction(0), format_number(value))
        written = Decimal(text)
        last = int(written.as_tuple().exponent)
        if last > -4 or "e" in text.lower():  # No fixed number of places: zeros were left out.
            last = min(last, written.adjusted() - 5 if value else -12)
        error = Fraction(10) ** last / 2
        if may_spell_a_double(value, error):  # Then it was rounded twice.
            error += abs(value) / 2 ** (_BITS_OF_A_DOUBLE - 1)
        return Stated(value, error, text)

    def matches(self, exact: End | int) -> bool:
        return self.lo <= exact <= self.hi

    @property
    def lo(self) -> End:
        return self.value if isinstance(self.value, float) else self.value - self.error

    @property
    def hi(self) -> End:
        return self.value if isinstance(self.value, float) else self.value + self.error


def _entry(entry: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    """Read a piece of φ or a cell: single numbers as Stated, and lists as exact numbers."""
    read: dict[str, Any] = {}
    for key, value in fields(entry, (), keys).items():
        if key == "items":
            read[key] = item_numbers(read_items(value))
        elif key == "scaled_profits":
            read[key] = [derived(profit, "a scaled profit") for profit in listed(entry, key)]
        elif key in keys:
            read[key] = Stated.read(value, key)
    return read


def port_trace(document: Any) -> dict[str, Any]:
    """Check a port's trace, and return the keys that it has, with their numbers read."""
    check_format(document, FORMAT)
    trace = dict(fields(document, (), ("format", "method", "eps", *STEPS)))
    if not isinstance(method := trace.get("method"), str | None):
        raise InputError(f"method is {excerpt(method)}; expected text.")
    if trace.get("eps") is not None:
        tolerance(trace["eps"])  # It must be readable, even where the caller names another.
    for key in trace.keys() & {"n", "scaling_eps"}:
        trace[key] = Stated.read(trace[key], key)
    if "critical_values" in trace:
        values = listed(trace, "critical_values")
        trace["critical_values"] = [Stated.read(value, "a critical value") for value in values]
    for key, keys in (("phi", PIECE_KEYS), ("cells", CELL_KEYS)):
        entries = []
        for position, entry in enumerate(listed(trace, key) if key in trace else ()):
            with placed(f"{key}[{position}]"):
                entries.append(_entry(entry, keys))
                if not entries[-1]:
                    raise InputError(f"it has none of the keys {', '.join(keys)}.")
        trace |= {key: entries} if key in trace else {}
    if not trace.keys() & set(STEPS):
        raise InputError(f"there is nothing to compare; give some of {', '.join(STEPS)}.")
    return trace
