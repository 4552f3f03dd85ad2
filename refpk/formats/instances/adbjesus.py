"""The layout of adbjesus/mobkp: `n m 1`; the capacity; n rows `p1 … pm weight`."""

from refpk.formats.instances.layout import Layout, Words
from refpk.formats.instances.voptlib import objective_names
from refpk.formats.read_options import ReadOptions
from refpk.model.instance import Instance


def read(text: str, options: ReadOptions) -> Instance:
    names = objective_names(words := Words(text), options)
    layout = Layout.read(f"n _ _ capacity ({' '.join(names)} weight)")
    if options.guessed:
        layout.require_lines(words)
    return layout.instance(words)
