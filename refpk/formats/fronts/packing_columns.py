"""The packings beside a front's points. Columns that are meant as one must be readable."""

import re
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.answers.answer_json import vector_items
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import is_number, require_calculated
from refpk.formats.tables.rectangle import Rectangle

_LISTED = re.compile(r"[^\s,;()\[\]']+")
_WORDS = {"0": 0, "1": 1, "false": 0, "true": 1}
_ENTRY = re.compile(r"x\W?(\d{1,9})\W?")
_SEVERAL_NUMBERS = re.compile(
    r"[(\[{]\D*+\d++[\s,;].*|\d++(?:(?:[\s;|+]|, )++\d++)++|\d++(?:,\d++){2,}|0[01]{2,}", re.DOTALL
)
_OWN_HEADING = re.compile(
    r"objective \d|(?:from|to|intercept|slope\d?)(?:_number)?|items|names|corners"
)
_FEWEST_FOR_A_FAULTY_VECTOR = 4
_SAMPLE = 200  # The rows by which a vector is recognised.


class PackingColumns(NamedTuple):
    listed: list[int]
    """The column that lists the items, if there is one."""
    vector: list[int]
    """The columns of a 0/1 vector, which fills one cell or a cell for each item."""

    @staticmethod
    def of(table: Rectangle, options: FrontOptions) -> "PackingColumns":
        header = list(map(heading, table.header.words))
        listed = [header.index("items")] if "items" in header else []
        vector = _by_headings(table.header.words, options)
        if not vector and not listed:
            vector = _by_content(table, options)
        chosen = {k - 1 for k in options.columns or ()}
        return PackingColumns(*([] if chosen & {*found} else found for found in (listed, vector)))

    @property
    def positions(self) -> list[int]:
        return self.listed + self.vector

    def items(self, cells: Sequence[str], options: FrontOptions) -> list[int] | None:
        require_calculated("".join(cells[k] for k in self.positions))
        packings, names = [], options.names
        for k in self.listed:
            packings.append(
                options.items(names.in_cell(cells[k]) if names else _LISTED.findall(cells[k]))
            )
        if self.vector:
            words = _entries([cells[k] for k in self.vector], names.count)
            packings.append(vector_items([_WORDS.get(w.lower(), w) for w in words], names.count))
        return one_packing(packings)


def one_packing(packings: Sequence[list[int]]) -> list[int] | None:
    """Return a point's packing, which it may give in several ways, or in none."""
    if any(sorted(other) != sorted(packings[0]) for other in packings[1:]):
        raise InputError("its items and its x are different packings; give only one of them.")
    return packings[0] if packings else None


def _entries(cells: Sequence[str], count: int) -> list[str]:
    if len(cells) > 1:
        return [cell.strip(" \t()[],'").replace(",", ".") for cell in cells]
    words = _LISTED.findall(cells[0])
    return list(words[0]) if len(words) == 1 < count else words


def _by_headings(cells: list[str], options: FrontOptions) -> list[int]:
    """Return the columns x1, x2, …, or those with the items' names, in the order of the items."""
    header, names = list(map(heading, cells)), [item.name for item in options.instance.items]
    matches = ((_ENTRY.fullmatch(text), k) for k, text in enumerate(header))
    numbered = [k for _, k in sorted((int(match[1]), k) for match, k in matches if match)]
    titles = {cell.strip(): k for k, cell in enumerate(cells)}
    if "items" in titles:  # An item may be called as a column is in the tables that we write.
        titles = {title: k for title, k in titles.items() if not _OWN_HEADING.fullmatch(title)}
    named = [titles[name] for name in names if name in titles]
    for found in (named if len(set(named)) == len(names) else [], numbered):
        if found and len(header) - len(found) >= options.wanted:
            return found
    # Beside y, the column x is an objective.
    return (
        [header.index("x")]
        if "x" in header and "y" not in header and header[options.wanted :]
        else []
    )


def _by_content(table: Rectangle, options: FrontOptions) -> list[int]:
    """Return the columns that are most like a vector, if enough of their entries are 0 or 1."""
    width, count, wanted = len(table.header.words), len(options.instance.items), options.wanted
    places = []
    if count > 1 and width > wanted:
        places += [range(k, k + 1) for k in reversed(range(width))]
    if count and width >= count + wanted:
        # At the end, at the start, or right after the objectives and perhaps an index.
        starts = (width - count, 0, wanted, wanted + 1)
        places += [range(start, start + count) for start in starts if start + count <= width]
    rows = [row.words for row in table.rows[:_SAMPLE] if any(map(is_number, row.words))]

    def bits_in(place: range) -> int:
        if len(place) == 1 and not any(_is_vector(cells[place[0]], count) for cells in rows):
            return 0
        entries = (_entries([cells[k] for k in place], count) for cells in rows)
        return sum(map(is_bit, chain.from_iterable(entries)))

    best = max(places, key=bits_in, default=range(0))
    entries = count * len(rows)
    # With few items, an index or an objective may have mostly zeros and ones by accident.
    needed = entries if count < _FEWEST_FOR_A_FAULTY_VECTOR else entries // 2 + 1
    return list(best) if best and bits_in(best) >= needed else []


def _is_vector(cell: str, count: int) -> bool:
    """Say whether the cell has an entry for each item. A number such as 10150 has not."""
    is_list_or_bits = len(_LISTED.findall(cell)) > 1 or not cell.strip(" '01")
    return is_list_or_bits and len(_entries([cell], count)) == count


def is_bit(word: str) -> bool:
    if word.lower() in _WORDS:
        return True
    try:
        vector_items([word], 1)
    except InputError:
        return False
    return True


def may_be_packings(columns: Sequence[Sequence[str]], options: FrontOptions) -> bool:
    """Say whether columns that were passed over look like packings, and not like labels."""
    bits = (sum(is_bit(cell.strip()) for cell in column) for column in columns)
    if sum(2 * count > len(column) for count, column in zip(bits, columns)) > 1:
        return True
    return any(
        _SEVERAL_NUMBERS.fullmatch(cell.strip())
        or (len(names := options.names.split(cell)) > 1 and options.called.issuperset(names))
        for column in columns
        for cell in column
    )
