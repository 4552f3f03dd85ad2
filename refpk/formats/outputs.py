"""Refuse a hopeless output before any work, and keep a result whose output fails after it."""

import os
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from refpk.errors import InputError
from refpk.formats.file_writer import require_writable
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
        if os.path.isdir(real) or not os.path.isdir(real.parent):
            cause = "it is a folder" if os.path.isdir(real) else "its folder does not exist"
            raise InputError(f"{path}: cannot write it: {cause}.")
        if str(real) in taken:
            raise InputError(f"{path}: this command already uses that file; name another.")
        require_writable(path)
        taken.add(str(real))


def write_or_keep(path: FilePath, write: Callable[[FilePath], None]) -> str | None:
    """Write a result. If that fails, write it as JSON elsewhere, and return what went wrong."""
    try:
        write(path)
    except InputError as error:
        name = Path(path).name.partition(".")[0][:100]
        beside = [] if os.path.exists(path) and not os.path.isfile(path) else [Path(path).parent]
        for folder in (*beside, Path(tempfile.gettempdir())):
            names = (folder / f"{name}-kept-{k}.json" for k in count(1))
            with suppress(InputError):
                write(spare := next(file for file in names if not os.path.lexists(file)))
                return f"{error} The result was kept in {spare}."
        return str(error)
    return None


def new_folder(parent: str) -> Path:
    """Return the first numbered folder under `parent` that does not exist yet."""
    return next(path for k in count(1) if not (path := Path(parent, str(k))).exists())
