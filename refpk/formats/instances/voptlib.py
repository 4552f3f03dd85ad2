"""The vOptLib layout: n, the objectives' count, 1; each objective; the weights; the capacity."""

import re

from refpk.errors import InputError
from refpk.formats.instances.layout import Layout, Words
from refpk.formats.read_options import ReadOptions
from refpk.model.instance import Instance

# In a whole series of these files, n has slipped into the comment above its line.
SLIPPED = re.compile(r"^[ \t]*+#[ \t]*+N[ \t]*+(\d++)(?=\s*+#)", re.MULTILINE)


def read(text: str, options: ReadOptions) -> Instance:
    words = Words(SLIPPED.sub(r"\1", text, count=1))
    head = [words.number(k, "a count") for k in range(min(3, len(words.words)))]
    if len(head) < 3 or head[2] != 1 or head[1] not in range(1, 100):
        raise InputError("expected the number of items, the number of objectives, and then 1.")
    groups = ["(_)"] * int(head[1])
    first, second = options.two_of(len(groups))
    groups[first], groups[second] = "(intercept)", "(slope)"
    return Layout.read(f"n _ _ {' '.join(groups)} (weight) capacity").instance(words)
