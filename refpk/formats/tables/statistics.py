"""The statistics that a row's label can name, and whether its numbers bear the label out."""

import re
from collections.abc import Sequence
from fractions import Fraction

from refpk.model.numbers import Rational, decimal_places

_SHARES = {"min": 0, "minimum": 0, "median": 50, "max": 100, "maximum": 100}
_WORD = re.compile(r"\b(?:(?:min|max)(?:imum)?|median|count|std|std ?dev|sd)\b|^\d\d?%$")


def statistic_in(text: str) -> str | None:
    """Return the word that names a statistic.

    >>> statistic_in("Camping Max"), statistic_in("25%"), statistic_in("Maxi")
    ('max', '25%', None)
    """
    match = _WORD.search(text.lower())
    return match[0] if match else None


def is_statistic(word: str, value: Rational, column: Sequence[Rational]) -> bool:
    """Say whether the value is that statistic of two or more numbers, but for its rounding."""
    places = decimal_places(value)
    slack = Fraction(1, 2 * 10 ** min(places, 9)) if places else 0
    low, high = value - slack, value + slack
    if word == "count":
        return value == len(column)
    if word in _SHARES:
        return low <= _percentile(column, _SHARES[word]) <= high
    if word.endswith("%"):
        return low <= _percentile(column, int(word[:-1])) <= high
    count = len(column)
    squares = sum(x * x for x in column) - Fraction(sum(column) ** 2, count)
    # The deviation may be that of a sample, or of the whole.
    return value >= 0 and any(low**2 <= squares / n <= high**2 for n in (count - 1, count))


def _percentile(column: Sequence[Rational], percent: int) -> Rational:
    ordered = sorted(column)
    rank, rest = divmod(percent * (len(ordered) - 1), 100)
    if rest == 0:
        return ordered[rank]
    return ordered[rank] + Fraction(rest, 100) * (ordered[rank + 1] - ordered[rank])
