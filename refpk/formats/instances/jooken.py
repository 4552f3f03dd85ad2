"""Jooken's layout: n; n rows `number profit weight`; the capacity. Slopes are 0."""

from refpk.formats.instances.layout import Layout, Words
from refpk.formats.objectives import narrowed
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import check_numbering
from refpk.model.instance import Instance


def read(text: str, options: ReadOptions) -> Instance:
    layout, words = Layout.read("n (_ profit weight) capacity"), Words(text)
    if options.guessed:
        layout.require_lines(words)
    instance = layout.instance(words)
    numbers = [words.number(1 + 3 * k, "number") for k in range(len(instance.items))]
    check_numbering(numbers, lambda k: words.place(1 + 3 * k))
    return narrowed(instance, options.objectives)
