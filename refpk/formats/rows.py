"""Lines of numbers, as the benchmark layouts have them."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.objectives import slope_of
from refpk.limits import checkpoint
from refpk.model.instance import Item, refuse_too_many
from refpk.model.numbers import Rational, excerpt, rational


class Row(NamedTuple):
    line: int
    words: list[str]

    def numbers(self, *names: str) -> list[Rational]:
        """Read one number for each name."""
        with placed(f"line {self.line}"):
            if len(self.words) != len(names):
                expected = ", ".join(names) if len(names) < 6 else f"{len(names)} values"
                raise InputError(f"expected {expected}, but found {len(self.words)} values.")
            return [rational(word, name) for word, name in zip(self.words, names)]

    def count(self, value: Rational, name: str = "the number of items") -> int:
        """Check that a number of this row can be a count."""
        with placed(f"line {self.line}"):
            if not isinstance(value, int) or value < 0:
                raise InputError(f"{name} is {excerpt(value)}; expected a whole number from 0 up.")
            refuse_too_many(value)
        return value

    def item(self, weight: Rational, intercept: Rational, *slopes: Rational) -> Item:
        with placed(f"line {self.line}"):
            return Item(weight, intercept, slope_of(slopes))


def rows_of(text: str) -> Iterator[Row]:
    """Yield the lines that hold something besides a `#` comment."""
    for line, content in enumerate(io.StringIO(text), 1):
        checkpoint()
        if words := content.partition("#")[0].split():
            yield Row(line, words)


def take(rows: Iterator[Row], what: str) -> Row:
    """Return the next row, which must be there."""
    if (row := next(rows, None)) is None:
        raise InputError(f"the file ends before {what}.")
    return row


def item_rows(rows: Iterator[Row], count: int) -> Iterator[Row]:
    return (take(rows, f"item {k + 1} of {count}") for k in range(count))


def check_numbering(numbers: Sequence[Rational], place: Callable[[int], str]) -> None:
    """Refuse item numbers that do not count up from 0 or from 1: the column is something else."""
    first = 1 if numbers and numbers[0] == 1 else 0
    for k, number in enumerate(numbers):
        if number != first + k:
            expected = first + k if k else "0 or 1"
            raise InputError(f"{place(k)}: the item's number is {excerpt(number)}, not {expected}.")


def single(rows: Iterator[Row], name: str) -> Rational:
    return take(rows, name).numbers(name)[0]


def counted(rows: Iterator[Row], name: str = "the number of items") -> int:
    row = take(rows, name)
    return row.count(row.numbers(name)[0], name)


def finished(rows: Iterator[Row]) -> None:
    """Refuse anything after the end: the counts in the file are probably wrong."""
    if (row := next(rows, None)) is not None:
        raise InputError(
            f"line {row.line}: {excerpt(row.words[0])} comes after the end of the data."
        )
