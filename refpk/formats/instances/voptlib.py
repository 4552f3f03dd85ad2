"""The vOptLib layout: n, the objectives' count, 1; each objective; the weights; the capacity."""

import re

from refpk.errors import InputError
from refpk.formats.instances.layout import Layout, Words
from refpk.formats.objectives import picked
from refpk.formats.read_options import ReadOptions
from refpk.model.instance import Instance

# In a whole series of these files, n has slipped into the comment above its line.
SLIPPED = re.compile(r"^[ \t]*+#[ \t]*+N[ \t]*+(\d++)(?=\s*+#)", re.MULTILINE)


def read(text: str, options: ReadOptions) -> Instance:
    words = Words(SLIPPED.sub(r"\1", text, count=1))
    groups = " ".join(f"({name})" for name in objective_names(words, options))
    layout = Layout.read(f"n _ _ {groups} (weight) capacity")
    if options.guessed:
        layout.require_lines(words)
    return layout.instance(words)


def objective_names(words: Words, options: ReadOptions) -> list[str]:
    """Return a layout's name for each objective of a file that starts with n, their count and 1."""
    head = [words.number(k, "a count") for k in range(min(3, len(words.words)))]
    if len(head) < 3 or head[2] != 1 or head[1] not in range(1, 100):
        raise InputError("expected the number of items, the number of objectives, and then 1.")
    names = ["_"] * int(head[1])
    for number, position in enumerate(picked(len(names), options.objectives), 1):
        names[position] = f"profit{number}"
    return names
