"""Numbers and counts as people read them."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal

from refpk.model.numbers import End, Rational, decimal_places, format_decimal, format_number

_SIX_DIGITS = Context(prec=6, rounding=ROUND_DOWN, Emax=10**9, Emin=-(10**9))
_MOST_PLACES = 9


def number(value: Rational | End | None, everything: bool = False) -> str:
    """Write a number exactly, with a decimal beside it if it is unwieldy, or instead if huge."""
    if value is None:
        return "unknown"
    text = format_number(value)
    if isinstance(value, float) or len(text) <= (20 if value.denominator == 1 else 6):
        return text
    top, _, bottom = text.partition("/")
    # Rounded toward 0, so that a ratio just short of 1 never shows as 1.
    rounded = _SIX_DIGITS.divide(Decimal(top), Decimal(bottom or 1))
    places = decimal_places(value)
    is_short = places is not None and 0 < places <= _MOST_PLACES and len(top) <= _MOST_PLACES
    decimal = format_decimal(value) if is_short else f"≈{rounded:g}"
    return f"{text} ({decimal})" if everything or len(text) <= 30 else decimal


def short_number(value: Rational | End | None) -> str:
    """Write a number for a narrow column: exactly if it is short, and else as a decimal."""
    exact, _, rounded = number(value).partition(" ")
    return rounded.strip("()") if rounded and len(exact) > 8 else exact


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def slope_headings(parameters: int) -> list[str]:
    """Return the headings of a table's slopes: `slope` for one, and numbered ones for several."""
    return ["slope"] if parameters == 1 else [f"slope{k}" for k in range(1, parameters + 1)]


def formatted_place(at: Rational | End | Sequence[Rational | End]) -> str:
    """Write a λ exactly: one number, or for several parameters a list of them in parentheses."""
    if isinstance(at, Sequence):
        return f"({', '.join(map(format_number, at))})"
    return format_number(at)


def place(at: Rational | End | Sequence[Rational | End], everything: bool = True) -> str:
    """Write a λ for people, with decimals where its fractions are unwieldy."""
    if not isinstance(at, Sequence):
        return number(at, everything)
    return formatted_place(at) if everything else f"({', '.join(map(short_number, at))})"
