"""Refuse, before any work, an output file that cannot be written or that would replace another."""

import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from refpk.errors import InputError
from refpk.formats.files import FilePath
from refpk.formats.writing import check_suffix

JSON, XML = (".json",), (".xml",)


def check_outputs(
    outputs: Iterable[tuple[FilePath | None, tuple[str, ...]]], inputs: Iterable[FilePath | None]
) -> None:
    """Each output comes with the endings that say what is written there. None is no file."""
    taken = {os.path.realpath(path) for path in inputs if path and path != "-"}
    for path, suffixes in outputs:
        if path is None:
            continue
        check_suffix(path, suffixes)
        real = Path(os.path.realpath(path))
        if path == "-":
            raise InputError("this output cannot go to standard output; name a file.")
        if real.is_dir() or not real.parent.is_dir():
            cause = "it is a folder" if real.is_dir() else "its folder does not exist"
            raise InputError(f"{path}: cannot write it: {cause}.")
        if str(real) in taken:
            raise InputError(f"{path}: this command already uses that file; name another.")
        taken.add(str(real))


def new_folder(parent: str) -> Path:
    """Return the first numbered folder under `parent` that does not exist yet."""
    return next(path for k in count(1) if not (path := Path(parent, str(k))).exists())
