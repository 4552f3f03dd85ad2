"""Items by what a cell of their table calls them: a name, or a label such as an ID."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TypeAlias

from refpk.errors import InputError
from refpk.formats.tables.headings import IDENTIFYING, REMARKS, heading
from refpk.formats.tables.item_cells import ItemCells, label_key
from refpk.formats.tables.notation import is_number
from refpk.keywords import keyword
from refpk.model.numbers import excerpt
from refpk.model.origin import are_ids, id_and_name

_SEPARATOR = re.compile(r"([,;\n]|\s(?:and|&|\+)\s)", re.IGNORECASE)
_MOST_PARTS = 20  # Into which the separators may cut one name.
_NAMES = -1
_Index: TypeAlias = dict[str, list[tuple[int, int]]]
"""For each label, the columns and the items that have it."""


class Labels:
    """`used` gathers the columns in which a label has been found."""

    def __init__(self, cells: ItemCells, names: Sequence[str | None]) -> None:
        self._cells, self._names, self.used = cells, names, set[int]()

    @cached_property
    def _columns(self) -> list[int]:
        """The columns of labels, with those first whose headings say so."""
        others, ids = self._cells.columns.others, self._cells.columns.ids
        if ids is not None:
            return [ids]
        return [
            *self._headed,
            *(k for k in others if k not in self._headed and self._has_labels(k)),
        ]

    @cached_property
    def _headed(self) -> list[int]:
        return [k for k in self._cells.columns.others if IDENTIFYING.search(self._heading(k))]

    def _heading(self, position: int) -> str:
        return heading(self._cells.columns.cells[position])

    def _tells_apart(self, position: int) -> bool:
        texts = list(filter(None, self._cells.texts(position)))
        return 2 * len(texts) > len(self._names) and len(set(texts)) == len(texts)

    def _has_labels(self, position: int) -> bool:
        """Amounts may all differ by chance, so numbers are labels only in the first column."""
        return (position == 0 or self._has_words(position)) and self._tells_apart(position)

    def _has_words(self, position: int) -> bool:
        return not any(map(is_number, self._cells.texts(position)))

    @cached_property
    def companion(self) -> int | None:
        """The column that goes with the names in a report: IDs, or titles if the names are IDs."""
        cells, name = self._cells, self._cells.columns.name
        if (ids := cells.columns.ids) is not None and ids != name:
            self._require_unique(ids)
            return ids
        candidates = [k for k in cells.columns.others if not REMARKS.fullmatch(self._heading(k))]
        if name is None or not IDENTIFYING.search(self._heading(name)):
            candidates = [k for k in candidates if k == 0]
        in_words = filter(self._has_words, candidates)
        return next(filter(self._tells_apart, chain(self._headed, in_words)), None)

    def _require_unique(self, position: int) -> None:
        seen = dict[str, int]()
        for item, text in self._cells.filled(position):
            if seen.setdefault(label_key(text), item) != item:
                cause = f"the ID {excerpt(text)} comes a second time"
                raise InputError(f"{self._cells.place(item, position)}: {cause}.")

    @cached_property
    def called(self) -> list[str]:
        """Each item's ID and name, as far as it has them."""
        names = [name or "" for name in self._names]
        labels = [""] * len(names) if self.companion is None else self._cells.texts(self.companion)
        first = are_ids(labels, names)
        return [id_and_name(k, *texts, first) for k, texts in enumerate(zip(labels, names))]

    @cached_property
    def _items(self) -> _Index:
        return self._index([_NAMES, *self._columns])

    @cached_property
    def _rivals(self) -> _Index:
        """The numbers that may be labels too, unless the user has said which column has those."""
        columns = self._cells.columns
        others = [k for k in columns.others if k not in self._columns and columns.ids is None]
        return self._index(filter(self._tells_apart, others))

    def _index(self, positions: Iterable[int]) -> _Index:
        items = defaultdict[str, list[tuple[int, int]]](list)
        for position in positions:
            texts = self._names if position == _NAMES else self._cells.texts(position)
            for item, text in enumerate(texts):
                if text:
                    items[label_key(text)].append((position, item))
        return dict(items)

    def __contains__(self, text: str) -> bool:
        return label_key(text) in self._items

    def listed_in(self, text: str) -> Iterator[int]:
        """Yield the items that a cell lists. A name may itself hold a comma, or the word "and"."""
        parts, start = _SEPARATOR.split(text), 0
        while start < len(parts):
            stops = range(start + 1, min(len(parts), start + 2 * _MOST_PARTS) + 1, 2)
            stop = max((k for k in stops if "".join(parts[start:k]) in self), default=None)
            if stop is not None:
                yield self._item("".join(parts[start:stop]))
            else:
                yield from map(self._item, self._words(parts[start], "".join(parts[start:])))
            start = (stop or start + 1) + 1

    def _words(self, part: str, rest: str) -> list[str]:
        """Spaces alone set apart only the labels of one column."""
        words = part.split()
        columns = [{k for k, _ in self._items.get(label_key(word), ())} for word in words]
        if not words or set.intersection(*columns):
            return words
        close = difflib.get_close_matches(label_key(rest)[:80], list(self._items)[:5000], 1, 0.8)
        hint = f" Did you mean {excerpt(self._spelled(close[0]))}?" if close else ""
        if label_key(part) in self._rivals:
            hint = (
                f" If a column has the IDs, name it with {keyword('columns', {'id': 'HEADING'})}."
            )
        raise InputError(
            f"{excerpt(rest.strip() if close else part.strip())} is no item's name or label.{hint} "
            "List all the items that are needed, with commas or semicolons."
        )

    def _spelled(self, key: str) -> str:
        position, item = self._items[key][0]
        return (
            (self._names[item] or "") if position == _NAMES else self._cells.texts(position)[item]
        )

    def _item(self, label: str) -> int:
        found = self._items[label_key(label)]
        (position, item), *others = found
        if position == _NAMES:
            others = [pair for pair in others if pair[0] in (_NAMES, self.companion)]
        else:
            others += self._rivals.get(label_key(label), [])
        for column, other in others:
            if other != item:
                raise InputError(
                    f"{excerpt(label.strip())} could be {excerpt(self.called[item])} or "
                    f"{excerpt(self.called[other])}. {self._way_out(position, column)}"
                )
        self.used.add(position)
        return item

    def _way_out(self, first: int, second: int) -> str:
        if first in (_NAMES, second):
            return "Give each item a label of its own."
        ways = (keyword("columns", {"id": self._cells.heading(k)}) for k in (first, second))
        return f"Say which column has the IDs, with {' or '.join(ways)}."
