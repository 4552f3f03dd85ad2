"""A column of numbers as people read it: in one notation, with a mark on what is rounded."""

from collections.abc import Sequence
from fractions import Fraction

from refpk.model.numbers import End, Rational, decimal_places, format_number
from refpk.model.wording import short_number

_SHORT = 8  # Fractions of up to so many characters are easy to read.
_MOST_PLACES, _LARGEST = 9, 10**15
_DIGITS = 4

Value = Rational | End | None


def column(values: Sequence[Value], decimal: bool) -> list[str]:
    """Write fractions if they are all short and the data is not `decimal`, and else decimals.

    >>> column([Fraction(1318, 29), Fraction(11257, 10), Fraction(116717, 100)], True)
    ['≈45.45', '1125.70', '1167.17']
    >>> column([Fraction(8, 7), 2], False)
    ['8/7', '2']
    """
    finite = [value for value in values if isinstance(value, int | Fraction)]
    is_short = all(
        len(format_number(value)) <= _SHORT or value.denominator == 1 for value in finite
    )
    if (is_short and not decimal) or any(not -_LARGEST < value < _LARGEST for value in finite):
        return list(map(short_number, values))
    places = _places(finite)
    return [
        _fixed(value, places) if isinstance(value, int | Fraction) else short_number(value)
        for value in values
    ]


def _places(values: list[Rational]) -> int:
    """Take all places if few are needed, and else enough to tell the values apart."""
    needed = [decimal_places(value) for value in values]
    if all(count is not None and count <= _MOST_PLACES for count in needed):
        return max((count or 0 for count in needed), default=0)
    sizes = sorted(max(value, -value) for value in values if value)
    typical, distinct = sizes[len(sizes) // 2], set(values)
    for places in range(2, _MOST_PLACES):
        rounded = {round(value * 10**places) for value in distinct}
        if typical * 10**places >= 10 ** (_DIGITS - 1) and len(rounded) == len(distinct):
            return places
    return _MOST_PLACES


def _fixed(value: Rational, places: int) -> str:
    units = round(value * 10**places)
    digits = str(abs(units)).zfill(places + 1)
    text = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    mark = "" if units == value * 10**places else "≈"
    return f"{mark}-{text}" if value < 0 else f"{mark}{text}"
