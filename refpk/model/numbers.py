"""Exact numbers: reading them, and spelling them at any length."""

import math
import numbers
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from operator import countOf
from typing import Any, TypeAlias, cast

from refpk.errors import InputError, LimitError
from refpk.limits import checkpoint, reserve

Rational: TypeAlias = int | Fraction
Line: TypeAlias = tuple[Rational, ...]
"""An intercept and a slope for each parameter, in the user's units."""
Number: TypeAlias = int | Fraction | float | str | Decimal
"""What a caller may pass for a number. A float means its shortest decimal spelling."""
End: TypeAlias = Fraction | float
"""An end of a λ-interval. The only floats are the two infinities, which compare exactly."""

INT64_MAX = 2**63 - 1
MAX_DIGITS = 100_000
MAX_DERIVED_DIGITS = 500_000
"""For a sum or a λ, which an instance within the limits can make this long."""
MAX_EXPONENT = 10_000
MAX_PARAMETERS = 5
_NATIVE_DIGITS = 600  # Python may refuse to convert longer integers to or from text.
_SPELLING = re.compile(
    r"([+-]?)(?:(\d++)\s*/\s*(\d++)|(?=\.?\d)(\d*+)(?:\.(\d*+))?(?:[eE]([+-]?)(\d++))?)", re.ASCII
)
_MINUS_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–—﹣－", "-"))


def excerpt(value: object) -> str:
    """Show a piece of input in a message: short, and on one line."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        shown = format_number(value)
    elif isinstance(value, list | tuple | dict):
        shown = "an object" if isinstance(value, dict) else "a list"
    else:
        shown = repr(value)
    return shown if len(shown) <= 40 else shown[:37] + "..."


def with_ascii_minus(text: str) -> str:
    """Trim a number and replace typographic minus signs."""
    return text.strip().translate(_MINUS_SIGNS)


def _integer(digits: str) -> int:
    if len(digits) <= _NATIVE_DIGITS:
        return int(digits)
    from gmpy2 import mpz

    return int(mpz(digits, 10))


def _parse(text: str, name: str, digits: int) -> Rational:
    if len(text) < 19 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    checkpoint()
    match = _SPELLING.fullmatch(with_ascii_minus(text))
    if match is None:
        raise InputError(f"{name} is {excerpt(text)}; expected a number such as 3, -0.25 or 7/3.")
    sign, top, bottom, whole, places, power_sign, power = match.groups("")
    if max(len(top), len(bottom), len(whole) + len(places)) > digits:
        raise InputError(f"{name} is too long; the limit is {digits:,} digits.")
    if top:
        if not bottom.strip("0"):
            raise InputError(f"{name} is {excerpt(text)}; a denominator cannot be 0.")
        value = Fraction(_integer(top), _integer(bottom))
    else:
        size = int(power.lstrip("0")[:9] or "0")
        if size > MAX_EXPONENT:
            raise InputError(
                f"{name} is {excerpt(text)}, which has too many digits; "
                f"the limit on an exponent is {MAX_EXPONENT:,}."
            )
        exponent = (-size if power_sign == "-" else size) - len(places)
        value = _integer(whole + places) * Fraction(10) ** exponent
    return simplest(-value if sign == "-" else value)


def simplest(value: Rational) -> Rational:
    """Return a whole number as an int."""
    return value.numerator if value.denominator == 1 else value


def rational(value: object, name: str = "the number", digits: int = MAX_DIGITS) -> Rational:
    """Read a finite number exactly. `name` says in an error what it was meant to be.

    >>> rational(0.1), rational("-7/3"), rational("2.50e2")
    (Fraction(1, 10), Fraction(-7, 3), 250)
    """
    if type(value) is int:
        return value
    if type(value) is Fraction:
        return simplest(value)
    if isinstance(value, str):
        return _parse(value, name, digits)
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{name} is {excerpt(value)}; expected a number.")
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    return _parse(str(value), name, digits)


def derived(value: object, name: str) -> Rational:
    """Read a number that was computed from an instance, and may be longer than any in it."""
    return rational(value, name, MAX_DERIVED_DIGITS)


def is_list(value: object) -> bool:
    """Say whether a caller gave a list of numbers, in any container, where one number may stand."""
    if isinstance(value, int | str | Fraction | bytes | dict | set | frozenset):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def slope_or_slopes(value: Any, read: Callable[[object, str], Rational] = rational) -> Any:
    """Read one slope as a number, and the slopes of several parameters as a tuple."""
    if not is_list(value):
        return read(value, "slope")
    slopes = tuple(read(slope, f"slope {k}") for k, slope in enumerate(value, 1))
    if not 1 <= len(slopes) <= MAX_PARAMETERS:
        raise InputError(
            f"there are {len(slopes)} slopes; refpk takes from 1 to {MAX_PARAMETERS} parameters."
        )
    return slopes if len(slopes) > 1 else slopes[0]


def end(value: object, name: str) -> End:
    """Read an end of a λ-interval: a number, or an infinity."""
    if type(value) is Fraction:
        return value
    if isinstance(value, str | float | Decimal):
        word = with_ascii_minus(str(value)).lower()
        if word.removeprefix("-" if word.startswith("-") else "+") in ("inf", "infinity", "∞"):
            return -math.inf if word.startswith("-") else math.inf
    return Fraction(derived(value, name))


def tolerance(value: object, name: str = "eps") -> Fraction:
    """Read ε, which lies in [0, 1). It may be written as a percentage."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        eps = Fraction(derived(value.rstrip().removesuffix("%"), name), 100)
    else:
        eps = Fraction(derived(value, name))
    if not 0 <= eps < 1:
        raise InputError(f"{name} is {excerpt(eps)}; it must be at least 0 and below 1.")
    return eps


def format_number(value: Rational | End) -> str:
    """Write a number exactly: "4", "-3/2" or "inf"."""
    if isinstance(value, float):
        return "inf" if value > 0 else "-inf"
    if value.numerator.bit_length() + value.denominator.bit_length() < 3 * _NATIVE_DIGITS:
        return str(value)
    from gmpy2 import mpq

    return str(mpq(value.numerator, value.denominator))


def decimal_places(value: Rational) -> int | None:
    """Return how many decimal places the number takes, or None if its decimal never ends."""
    if value.denominator == 1:
        return 0
    from gmpy2 import remove

    odd, twos = remove(value.denominator, 2)
    rest, fives = remove(odd, 5)
    return int(max(twos, fives)) if rest == 1 else None


def format_decimal(value: Rational) -> str:
    """Write a number exactly, as a decimal if it has one.

    >>> format_decimal(Fraction(-1, 20)), format_decimal(Fraction(1, 3))
    ('-0.05', '1/3')
    """
    if not (places := decimal_places(value)):
        return format_number(value)
    digits = format_number(simplest(abs(value) * 10**places)).zfill(places + 1)
    sign = "-" if value < 0 else ""
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def denoised(value: Rational, scale: int) -> Rational:
    """Return the multiple of 1/scale from which the value differs by floating-point noise, if any.

    Noise is at most a billionth of the value, or of 1, and at most a hundredth of 1/scale.

    >>> denoised(rational(0.1 + 0.2), 10), denoised(Fraction(31, 100), 10)
    (Fraction(3, 10), Fraction(31, 100))
    """
    if isinstance(value, int):
        return value
    nearest = simplest(Fraction(round(value * scale), scale))
    noise, size = abs(value - nearest), max(Fraction(1), abs(value))
    return nearest if noise * 10**9 <= size and noise * scale * 100 <= 1 else value


def in_common_units(values: Iterable[Rational]) -> tuple[list[int], int]:
    """Return the values times their least common denominator, and that denominator."""
    listed, scale = list(values), 1
    if countOf(map(type, listed), int) == len(listed):
        return cast(list[int], listed), 1
    for denominator in {value.denominator for value in listed}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > 4 * MAX_DIGITS:
            raise LimitError(f"the common denominator passes the limit of {MAX_DIGITS:,} digits")
        reserve(len(listed) * scale.bit_length() // 8)
    if scale == 1:
        return [value.numerator for value in listed], 1
    return [value.numerator * (scale // value.denominator) for value in listed], scale
