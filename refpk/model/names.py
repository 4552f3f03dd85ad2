"""Items by their names or by their table's other labels, where numbers would do."""

import csv
import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from refpk.errors import InputError
from refpk.model.constraint import item_numbers
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt

_NUMBER = re.compile(r"\s*[+-]?\d{1,18}(\.0*)?\s*", re.ASCII)
_PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")


def _key(name: str) -> str:
    """Names that look alike are alike, whatever their spaces and however accents are stored."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def _whole(word: str) -> int:
    return int(word.partition(".")[0])


class Names:
    """Turns what a user calls items into their positions, counted from 0."""

    def __init__(self, instance: Instance) -> None:
        self.count = len(instance.items)
        self._called = defaultdict[str, list[int]](list)
        for position, item in enumerate(instance.items):
            if item.name:
                self._called[_key(item.name)].append(position)
        labels = instance.origin.labels
        for position, label in enumerate(labels.cells if labels else ()):
            if label and not _NUMBER.fullmatch(label):
                known = self._called.setdefault(_key(label), [position])
                if instance.origin.ids and position not in known:
                    known.append(position)
        self._numbered = defaultdict[int, set[int]](set)
        for position, (label, item) in enumerate(zip(instance.origin.ids, instance.items)):
            for text in filter(_NUMBER.fullmatch, (label, item.name or "")):
                self._numbered[_whole(text)].add(position)

    def __bool__(self) -> bool:
        return bool(self._called)

    def split(self, text: str) -> list[str]:
        """Split a list at commas or semicolons; or at spaces, where that cuts no name."""
        text = _key(text)
        if text in self._called:
            return [text]
        inner = text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text
        for delimiter in ",;":
            rows = csv.reader([inner], delimiter=delimiter, skipinitialspace=True)
            parts = [part.strip() for part in next(rows, []) if part.strip()]
            words = [
                w for part in parts for w in ([part] if part in self._called else part.split())
            ]
            if all(word in self._called or _NUMBER.fullmatch(word) for word in words):
                return words
        return [part.strip() for part in re.split("[,;]", inner) if part.strip()]

    def in_cell(self, text: str) -> list[str]:
        """Split a table's cell. Item numbers stay numbers, even if an item is called so."""
        words = text.split()
        are_numbers = all(_PLAIN_NUMBER.fullmatch(w) and int(w) < self.count for w in words)
        return words if are_numbers else self.split(text)

    def position(self, name: str) -> int:
        positions = self._called.get(_key(name), [])
        if len(positions) > 1:
            numbers = " and ".join(map(str, positions[:2]))
            others = "their IDs" if self._numbered else "numbers"
            raise InputError(f"the items {numbers} are both called {excerpt(name)}; give {others}.")
        if not positions:
            close = difflib.get_close_matches(name[:80], list(self._called)[:5000], 1)
            hint = f"; did you mean {excerpt(close[0])}?" if close else "."
            raise InputError(f"no item is called {excerpt(name)}{hint}")
        return positions[0]

    def among_numbers(self, items: Sequence[object], first_item: int) -> list[object]:
        """Replace the names in a file's list by numbers. What reads as a number stays one."""
        return [
            self.position(item) + first_item
            if type(item) is str and not _NUMBER.fullmatch(item)
            else item
            for item in items
        ]

    def numbers(self, items: str | Iterable[int | str]) -> tuple[int, ...]:
        """Read items from a list or from text. Ask if one could be two.

        Where IDs are numbers, a number in a text is an ID. An integer is always a position.
        """
        listed = self.split(items) if isinstance(items, str) else items
        if isinstance(listed, Iterable):
            listed = [self._of_word(item) if isinstance(item, str) else item for item in listed]
        return tuple(sorted(item_numbers(listed)))

    def _of_word(self, word: str) -> int:
        if not _NUMBER.fullmatch(word):
            return self.position(word)
        number = _whole(word)
        if self._numbered:
            if len(found := self._numbered.get(number, ())) != 1:
                cause = "several items have" if found else "no item has"
                raise InputError(f"{cause} the ID {word.strip()}; give the table's IDs or names.")
            return min(found)
        if word.strip() not in self._called:
            return number
        if 0 <= number < self.count and number != self.position(word):
            raise InputError(
                f"{word.strip()} is the number of one item and the name of item "
                f"{self.position(word)}; give the items names that are no numbers."
            )
        return self.position(word)
