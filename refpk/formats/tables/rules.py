"""The columns `required`, `group` and `needs` as constraints, named in the table's own words."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.tables.item_cells import ItemCells, label_key
from refpk.formats.tables.labels import Labels
from refpk.formats.tables.notation import is_missing
from refpk.model.constraint import Constraint
from refpk.model.numbers import excerpt
from refpk.model.wording import counted

_TICK = re.compile(r"[✓✔☑✅√]\ufe0f?")
_YES = re.compile(
    rf"y|yes|true|1|x|[●•☒]|{_TICK.pattern}|required|mandatory|compulsory|must"
    r"|ja?|wahr|waar|oui|vrai|s[iíì]m?|verdade(?:i)?ro|vero|да|истина|是"
)
_NOTHING = re.compile(r"'?[-–—]++|no|none|nil|n/?a|n\.a\.|nan|null|false")
_NO = re.compile(
    rf"{_NOTHING.pattern}|n|0|[☐○]|optional|discretionary|not (?:required|mandatory)"
    r"|nein?|nee|falsch|onwaar|non|faux|não|falso|нет|ложь|否"
)
_CODES = ("NA", "NO")  # Of North America and Norway, too.


def may_state_a_rule(role: str, text: str) -> bool:
    no_rule = _NO if role == "required" else _NOTHING
    return bool(text) and not no_rule.fullmatch(label_key(text))


def rules_in(cells: ItemCells, labels: Labels) -> Iterator[Constraint]:
    readers = {"required": _required, "group": _groups, "needs": _needs}
    for role, position in cells.columns.rules:
        if role not in readers:
            continue
        if not (found := list(readers[role](cells, position, labels))):
            remark(f"the column {excerpt(cells.heading(position))} states no rule")
        yield from found


def _required(cells: ItemCells, position: int, labels: Labels) -> Iterator[Constraint]:
    heading = cells.heading(position)
    has_ticks = any(map(_TICK.fullmatch, cells.texts(position)))
    for item, text in cells.filled(position):
        word = label_key(text)
        if has_ticks and word == "x":
            cause = f"beside ticks, {excerpt(text)} may mean yes or no; write one of them"
            raise InputError(f"{cells.place(item, position)}: {cause}.")
        if _YES.fullmatch(word):
            yield Constraint(name=f"{heading}: {labels.called[item]}", items=[item], at_least=1)
        elif not _NO.fullmatch(word):
            cause = f"{excerpt(text)} is neither yes nor no; write one of them, or leave it blank"
            raise InputError(f"{cells.place(item, position)}: {cause}.")


def _groups(cells: ItemCells, position: int, labels: Labels) -> Iterator[Constraint]:
    heading = cells.heading(position)
    stated = [pair for pair in cells.filled(position) if may_state_a_rule("group", pair[1])]
    _account_for_no_group(cells, position)
    whole = {label_key(text) for _, text in stated}
    members, spelled = defaultdict[str, dict[int, None]](dict), dict[str, str]()
    for item, text in stated:
        if is_missing(text):
            cause = f"{excerpt(text)} is no group's label; for no group, leave it blank"
            raise InputError(f"{cells.place(item, position)}: {cause}.")
        for label in _groups_in(text, whole):
            members[label_key(label)][item] = None
            spelled.setdefault(label_key(label), " ".join(label.split()))
    if alone := [excerpt(spelled[key]) for key, items in members.items() if len(items) == 1]:
        remark(f"in the column {excerpt(heading)}, only one item has {in_words(alone)}")
    groups = {spelled[key]: list(items) for key, items in members.items() if len(items) > 1}
    if sizes := [f"{excerpt(label)} ({len(items):,} items)" for label, items in groups.items()]:
        made = counted(len(sizes), "group")
        remark(f"the column {excerpt(heading)} makes {made}: {in_words(sizes)}")
    for label, items in groups.items():
        yield Constraint(name=f"{heading}: {label}", items=items, at_most=1)


def _account_for_no_group(cells: ItemCells, position: int) -> None:
    """Say which words were read as no group, and ask about one that may well be a label."""
    texts = cells.texts(position)
    counts = Counter(text for text in texts if text and not may_state_a_rule("group", text))
    for code in _CODES:
        if counts[code] > 1:
            raise InputError(
                f"{cells.place(texts.index(code), position)}: {excerpt(code)} may mean no group, "
                f"or be a group's label. Leave such cells blank, or write more, as in '{code} 1'."
            )
    if counts:
        words = in_words(list(map(excerpt, counts)))
        remark(f"in the column {excerpt(cells.heading(position))}, no group is made of {words}")


def _groups_in(text: str, whole: set[str]) -> list[str]:
    """A comma may be part of a label. It sets groups apart if one of them also stands alone."""
    parts = [part for part in re.split("[,;\n]", text) if part.strip()]
    if len(parts) < 2 or not (";" in text or any(label_key(part) in whole for part in parts)):
        return [text]
    remark(f"{excerpt(text)} was read as {len(parts)} groups")
    return parts


def _needs(cells: ItemCells, position: int, labels: Labels) -> Iterator[Constraint]:
    for item, text in cells.filled(position):
        if _NOTHING.fullmatch(label_key(text)) and text not in labels:
            continue
        with cells.at(item, position):
            needed = dict.fromkeys(labels.listed_in(text))
            if item in needed:
                raise InputError(f"{excerpt(labels.called[item])} needs itself.")
        for other in needed:
            name = f"{labels.called[item]} needs {labels.called[other]}"
            yield Constraint(name=name, items=[item, other], coefficients=[1, -1], at_most=0)
