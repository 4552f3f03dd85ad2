"""OR-Library's multidimensional knapsacks: n, m, the optimum or 0; profits; m rows; m limits.

A count of instances may stand first, on a line of its own. Slopes are 0.
"""

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.files import placed
from refpk.formats.instances.layout import Words, with_spaces
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.keywords import keyword
from refpk.limits import paced
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, refuse_too_many
from refpk.model.numbers import Rational, excerpt
from refpk.model.wording import counted

_HEAD = 3


def read(text: str, options: ReadOptions) -> Instance:
    words = Words(with_spaces(text))
    starts = _starts(words)
    index = 1 if options.index is None and len(starts) == 1 else options.index
    if index is None or not 1 <= index <= len(starts):
        there = f"the file has {counted(len(starts), 'instance')}"
        raise InputError(f"{there}; pick one with {keyword('index')}, from 1 on.")
    return narrowed(_instance(words, starts[index - 1]), options.objectives)


def _count(words: Words, position: int, name: str) -> int:
    if position >= len(words.words):
        raise InputError(f"the file ends before {name}.")
    if not isinstance(count := words.number(position, name), int) or count < 1:
        cause = f"{name} is {excerpt(count)}; expected a whole number from 1 up"
        raise InputError(f"{words.place(position)}: {cause}.")
    return count


def _sizes(words: Words, start: int) -> tuple[int, int]:
    n = _count(words, start, "the number of items")
    refuse_too_many(n)
    return n, _count(words, start + 1, "the number of constraints")


def _starts(words: Words) -> list[int]:
    """Return where each instance starts. Together they must take every number of the file."""
    total, starts = len(words.words), []
    has_count = words.widths[:1] == [1] and words.widths[1:2] != [1]
    position = 1 if has_count else 0
    for _ in range(_count(words, 0, "the number of instances") if has_count else 1):
        n, m = _sizes(words, position)
        starts.append(position)
        position += _HEAD + n + m * n + m
        if position > total:
            raise InputError(
                f"{words.place(starts[-1])}: with {counted(n, 'item')} and "
                f"{counted(m, 'constraint')}, the file lacks {counted(position - total, 'number')}."
            )
    if position < total:
        found = excerpt(words.words[position])
        raise InputError(f"{words.place(position)}: {found} comes after the end of the data.")
    return starts


def _instance(words: Words, start: int) -> Instance:
    n, m = _sizes(words, start)

    def numbers(first: int, count: int, name: str) -> list[Rational]:
        first += start + _HEAD
        return [words.number(k, name) for k in paced(range(first, first + count))]

    if optimum := words.number(start + 2, "the optimum"):
        left_out(f"the stated optimum {excerpt(optimum)} in {words.place(start + 2)}")
    weights, *rows = (numbers(n + j * n, n, "a weight") for j in range(m))
    capacity, *limits = numbers(n + m * n, m, "a limit")
    further = [
        Constraint(name=f"row {number}", coefficients=row, at_most=limit)
        for number, (row, limit) in enumerate(zip(rows, limits), 2)
    ]
    profits = numbers(0, n, "a profit")
    with placed("row 1"):
        return Instance.from_columns(capacity, weights, profits, constraints=further)
