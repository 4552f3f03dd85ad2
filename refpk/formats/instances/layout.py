"""One notation for any file of whitespace-separated numbers, such as "n capacity (profit weight)".

Names stand in file order, and a group in parentheses repeats once for each item. `_` is a number or
a word that does not matter, digits are a number that must be just that, and `/` is a line break,
which matters only in writing. Each parameter has a `slope`, or they are `slope1`, `slope2`, ….
Each constraint has a `weight` and a `capacity`, which pair up in order.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import TypeAlias

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.objectives import slope_column
from refpk.formats.rows import rows_of
from refpk.keywords import keyword
from refpk.limits import paced, reserve
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, Item, items_of, refuse_too_many
from refpk.model.numbers import MAX_PARAMETERS, Number, Rational, excerpt, format_decimal, rational
from refpk.model.wording import counted, slope_headings

Part: TypeAlias = str | tuple[str, ...]

_SLOPES = ("slope", *slope_headings(MAX_PARAMETERS)[1:])
_OF_ITEM = ("weight", "intercept", *_SLOPES)
_SYNONYMS = {
    "profit": "intercept",
    "slope1": "slope",
    **{f"profit{k}": name for k, name in enumerate(("intercept", *_SLOPES), 1)},
}
_OF_FILE = ("n", "capacity")
_TOKEN = re.compile(r"\(([^()]*)\)|[^\s,()/]+|[()/]")


def with_spaces(text: str) -> str:
    """Turn semicolons, or else commas, into spaces if they are all that separates the numbers."""
    mark = ";" if ";" in text else ","
    if mark not in text:
        return text
    data = re.sub("#.*", "", text)
    spaced = re.search(rf"[^\s{mark}][ \t]++[^\s{mark}]", data)
    empty_cell = re.search(rf"(?:^|{mark})[ \t]*+{mark}[ \t]*+[^\s{mark}]", data, re.MULTILINE)
    return text if spaced or empty_cell else text.replace(mark, " ")


class Words:
    """The words of a file, which can say on which line each stands."""

    def __init__(self, text: str) -> None:
        reserve(8 * len(text))
        self.words, self._lines, widths = list[str](), list[int](), list[int]()
        for line, words in rows_of(text):
            self.words += words
            self._lines.append(line)
            widths.append(len(words))
        self.widths, self.ends = widths, list(accumulate(widths))

    def place(self, position: int) -> str:
        return f"line {self._lines[bisect_right(self.ends, position)]}"

    def number(self, position: int, name: str) -> Rational:
        try:
            return rational(self.words[position], name)
        except InputError as error:
            raise InputError(f"{self.place(position)}: {error}") from None


@dataclass(frozen=True)
class Layout:
    text: str
    parts: tuple[Part, ...]

    @staticmethod
    def read(text: str) -> "Layout":
        """Parse the notation.

        >>> Layout.read("n capacity (profit weight)").parts
        ('n', 'capacity', ('intercept', 'weight'))
        """
        with placed(f"the layout {text!r}"):
            parts: list[Part] = []
            for token in _TOKEN.finditer(text.lower()):
                if token[1] is not None and (names := token[1].replace(",", " ").split()):
                    parts.append(tuple(_name(name, _OF_ITEM) for name in names))
                elif token[0][0] in "()":
                    raise InputError("its parentheses must be paired, not nested and not empty.")
                else:
                    parts.append("/" if token[0] == "/" else _name(token[0], _OF_FILE))
            layout = Layout(text, tuple(_with_numbered_rows(_with_numbered_slopes(parts))))
            layout._check_names()
        return layout

    def _check_names(self) -> None:
        names = self.names
        for name in (*_OF_FILE, *_OF_ITEM):
            if names.count(name) > 1:
                raise InputError(f"it has {name} twice.")
        for name in ("weight", "intercept"):
            if name not in names:
                raise InputError(f"it lacks the {name.replace('intercept', 'profit')}.")
        for before, name in pairwise(_SLOPES):
            if name in names and before not in names:
                raise InputError(f"it has {name}, but not the slope before that.")
        weights, capacities = self.rows, sum(name.startswith("capacity") for name in names)
        if weights != max(1, capacities):
            raise InputError(
                f"it has weight {counted(weights, 'time')} and capacity "
                f"{counted(capacities, 'time')}; each constraint needs one of each."
            )

    @property
    def rows(self) -> int:
        """The number of constraints, the capacity among them."""
        return sum(name.startswith("weight") for name in self.names)

    @property
    def names(self) -> list[str]:
        return [n for part in self.parts for n in (part if isinstance(part, tuple) else [part])]

    @property
    def _sizes(self) -> tuple[int, int]:
        """The numbers that stand once, and those that stand for each item."""
        once = sum(isinstance(part, str) and part != "/" for part in self.parts)
        return once, sum(len(part) for part in self.parts if isinstance(part, tuple))

    def _places(self, count: int) -> Iterator[tuple[str, range]]:
        """Yield each name with the positions of its numbers, in a file of so many items."""
        start = 0
        for part in self.parts:
            if part != "/":
                names, times = (part, count) if isinstance(part, tuple) else ((part,), 1)
                end = start + times * len(names)
                yield from (
                    (name, range(start + k, end, len(names))) for k, name in enumerate(names)
                )
                start = end

    def count(self, words: Words) -> int:
        """Return the number of items, on which the file's length and its n must agree."""
        (once, each), total = self._sizes, len(words.words)
        count = max(0, total - once) // each
        found = f"the file has {total:,} numbers"
        at = dict(self._places(count)).get("n")
        if (
            at
            and at[0] < total
            and (total == once + count * each or at == dict(self._places(0))["n"])
        ):
            with placed(words.place(at[0])):
                stated = rational(words.words[at[0]], "the number of items")
                if not isinstance(stated, int) or stated < 0:
                    cause = "expected a whole number from 0 up"
                    raise InputError(f"the number of items is {excerpt(stated)}; {cause}.")
                refuse_too_many(stated)
            needed = once + stated * each
            if total > needed and at[0] < needed:
                raise InputError(
                    f"{words.place(needed)}: {excerpt(words.words[needed])} comes after the end of "
                    f'the data: {found}, and "{self.text}" takes {needed:,} for n = {stated:,}.'
                )
            if total != needed:
                raise InputError(f'{found}, but "{self.text}" takes {needed:,} for n = {stated:,}.')
        if total != once + count * each:
            raise InputError(f'{found}, but "{self.text}" takes {once}, and {each} for each item.')
        refuse_too_many(count)
        return count

    def _agrees_with_lines(self, words: Words, count: int) -> bool:
        """Say whether the file breaks its lines where one of this layout would."""
        if len(words.widths) == 1:
            return True
        start, breaks = 0, {0, *words.ends}
        for part in self.parts:
            if isinstance(part, tuple):
                stop = start + count * len(part)
                items_on_lines = breaks.issuperset(range(start, stop, len(part)))
                on_one_line = breaks.isdisjoint(range(start + 1, stop))
                if start not in breaks or not (items_on_lines or on_one_line or len(part) == 1):
                    return False
                start = stop
            elif part != "/":
                start += 1
        return not self._has_columns_against_rows(words, count)

    def _has_columns_against_rows(self, words: Words, count: int) -> bool:
        """A list may wrap, but a line for each item with all its numbers is a row, not a list."""
        groups = [part for part in self.parts if isinstance(part, tuple)]
        each = self._sizes[1]
        if len(groups) < 2 or count in (0, 1, each):
            return False
        runs = (len(list(run)) for width, run in groupby(words.widths) if width == each)
        return max(runs, default=0) >= count

    def require_lines(self, words: Words) -> None:
        """Refuse a file whose line breaks speak against this layout."""
        if not self._agrees_with_lines(words, self.count(words)):
            raise InputError("the line breaks do not agree with the layout.")

    def instance(self, words: Words, capacity: Number | None = None) -> Instance:
        """Read a file. `capacity` stands in if the layout has none."""
        count = self.count(words)
        columns = {name: self._column(words, name, places) for name, places in self._places(count)}
        if "capacity" in columns:
            capacity = columns["capacity"][0]
        elif capacity is None:
            raise InputError(f"the layout has no capacity; give one with {keyword('capacity')}.")
        slopes = slope_column([columns[name] for name in _SLOPES if name in columns], count)
        further = [
            Constraint(
                name=f"capacity {k}",
                coefficients=columns[f"weight {k}"],
                at_most=columns[f"capacity {k}"][0],
            )
            for k in range(2, self.rows + 1)
        ]
        items = items_of(columns["weight"], columns["intercept"], slopes)
        return Instance(capacity, items, constraints=further)

    def _column(self, words: Words, name: str, places: range) -> list[Rational]:
        if name == "_":
            return []
        shown = "profit" if name == "intercept" and "slope" not in self.names else name
        values = [words.number(k, shown) for k in paced(places)]
        for k, value in zip(places, values):
            if name.isdigit() and value != int(name):
                raise InputError(f"{words.place(k)}: expected {name}, but found {excerpt(value)}.")
            if name in ("weight", "capacity") and value < 0:
                with placed(words.place(k)):
                    Item(value, 0, 0) if name == "weight" else Instance(value, ())
        return values

    def written(self, instance: Instance) -> str:
        """Write a file. A `_` becomes the item's number from 1, or else 1."""
        once = {"n": len(instance.items), "capacity": instance.capacity, "_": 1}
        text = ""
        for part in self.parts:
            if isinstance(part, tuple):
                rows = [
                    " ".join(_cell(name, item, number) for name in part)
                    for number, item in enumerate(instance.items, 1)
                ]
                lines = [" ".join(rows)] if len(part) == 1 else rows
                text = _ended(text) + "".join(line + "\n" for line in lines)
            elif part == "/":
                text = _ended(text)
            else:
                text += (part if part.isdigit() else format_decimal(once[part])) + " "
        return _ended(text)


def _with_numbered_slopes(parts: list[Part]) -> Iterator[Part]:
    """Number each further `slope` in the order of the file."""
    unused = iter(_SLOPES)
    for part in parts:
        if isinstance(part, tuple):
            part = tuple(next(unused, "") if name == "slope" else name for name in part)
            if "" in part:
                raise InputError(
                    f"it has too many slopes; refpk takes {MAX_PARAMETERS} parameters."
                )
        yield part


def _with_numbered_rows(parts: Iterable[Part]) -> Iterator[Part]:
    """Call the second `weight` "weight 2", and so on; and each `capacity` likewise."""
    seen = Counter[str]()

    def numbered(name: str) -> str:
        seen[name] += 1
        return f"{name} {seen[name]}" if name in ("weight", "capacity") and seen[name] > 1 else name

    for part in parts:
        yield tuple(map(numbered, part)) if isinstance(part, tuple) else numbered(part)


def _name(word: str, allowed: tuple[str, ...]) -> str:
    name = _SYNONYMS.get(word, word)
    if name in allowed or name == "_" or re.fullmatch("[0-9]{1,18}", name):
        return name
    if name in _OF_ITEM or name in _OF_FILE:
        raise InputError(
            f"{word} must stand {'in' if name in _OF_ITEM else 'outside'} parentheses."
        )
    names = "n, capacity, weight, profit (or intercept), slope, slope1 to slope5, and _"
    raise InputError(f"{excerpt(word)} is unknown; the names are {names}.")


def _cell(name: str, item: Item, number: int) -> str:
    if name.isdigit():
        return name
    values = {"_": number, "weight": item.weight, "intercept": item.intercept}
    return format_decimal(values[name] if name in values else item.slopes[_SLOPES.index(name)])


def _ended(text: str) -> str:
    return text[:-1] + "\n" if text.endswith(" ") else text
