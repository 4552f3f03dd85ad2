"""Zitzler and Thiele's layout, in which each "knapsack" is one objective and one constraint.

A title counts the knapsacks and the items. Each knapsack then has `knapsack K:` and `capacity: W`,
and for each item `item I:`, `weight: W` and `profit: P`.
"""

import re

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.instances.layout import Words
from refpk.formats.objectives import picked, slope_column
from refpk.formats.read_options import ReadOptions
from refpk.limits import paced
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, refuse_too_many
from refpk.model.numbers import Rational, excerpt

START = re.compile(r"\A(?:\s*+#.*+)*+\s*+knapsack\s++problem\s++specification\s*+", re.IGNORECASE)
_TITLE = re.compile(
    START.pattern + r"\(\s*+(\d{1,9})\s*+knapsacks?\s*+,\s*+(\d{1,9})\s*+items?\s*+\)",
    re.IGNORECASE,
)


class _Entries:
    """The pairs of a key and a number, which are taken in the order of the file."""

    def __init__(self, text: str) -> None:
        self._words, self._next = Words(re.sub("[:=]", " ", text)), 0

    def take(self, key: str, of: str) -> Rational:
        words, position = self._words, self._next
        if position + 2 > len(words.words):
            raise InputError(f"the file ends before the {key} of {of}.")
        if (found := words.words[position]).lower() != key:
            cause = f'expected "{key}" for {of}, but found {excerpt(found)}'
            raise InputError(f"{words.place(position)}: {cause}.")
        self._next += 2
        value = words.number(position + 1, f"the {key} of {of}")
        if value < 0 and key != "profit":
            with placed(words.place(position)):
                raise InputError(f"the {key} of {of} is {excerpt(value)}; it cannot be negative.")
        return value

    def start(self, key: str, number: int, of: str) -> None:
        """Pass a line such as `item 3:`, which must have that number."""
        if (found := self.take(key, of)) != number:
            cause = f"expected {key} {number}, but found {key} {excerpt(found)}"
            raise InputError(f"{self._words.place(self._next - 1)}: {cause}.")

    def finish(self) -> None:
        if self._next < len(self._words.words):
            place, found = self._words.place(self._next), excerpt(self._words.words[self._next])
            raise InputError(f"{place}: {found} comes after all that the first line counts.")


def read(text: str, options: ReadOptions) -> Instance:
    if not (title := _TITLE.match(text)):
        example = "knapsack problem specification (2 knapsacks, 100 items)"
        raise InputError(f'expected a first line such as "{example}".')
    count = int(title[2])
    refuse_too_many(count)
    chosen = picked(int(title[1]), options.objectives)
    entries = _Entries("\n" * title[0].count("\n") + text[title.end() :])
    objectives, limits = [], []
    for number in range(1, int(title[1]) + 1):
        name = f"knapsack {number}"
        entries.start("knapsack", number, name)
        capacity, weights, profits = entries.take("capacity", name), [], []
        for item in paced(range(1, count + 1)):
            called = f"item {item} in {name}"
            entries.start("item", item, called)
            weights.append(entries.take("weight", called))
            profits.append(entries.take("profit", called))
        objectives.append(profits)
        limits.append((name, weights, capacity))
    entries.finish()
    (_, weights, capacity), *others = limits
    intercepts, *slopes = (objectives[k] for k in chosen)
    further = [Constraint(name=name, coefficients=row, at_most=most) for name, row, most in others]
    return Instance.from_columns(
        capacity, weights, intercepts, slope_column(slopes, count), constraints=further
    )
