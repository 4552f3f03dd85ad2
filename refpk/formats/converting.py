"""Write an instance's file again in another format."""

from typing import Any

from refpk.formats.files import FilePath
from refpk.formats.read_options import SENSES, check_choice
from refpk.formats.reading import read_with
from refpk.formats.writing import names_a_model, write
from refpk.model.instance import Instance


def convert(
    source: FilePath, target: FilePath, *, sense: str | None = None, **options: Any
) -> Instance:
    """Read `source` with the options of `read`, write it to `target`, and return the instance.

    If the target is a model, `sense` is the one to write, and a source that states a sense of its
    own keeps its meaning. Otherwise it is the true sense of the source.
    """
    check_choice("sense", sense, SENSES)
    if names_a_model(target):
        instance = read_with(source, default_sense=sense, **options)
        write(instance, target, sense=sense)
    else:
        instance = read_with(source, sense=sense, **options)
        write(instance, target)
    return instance
