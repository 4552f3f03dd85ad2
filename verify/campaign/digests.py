"""Digests that tie a campaign's results to the code that gave them: the port's, and our own."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import refpk

_SEPARATORS = re.compile(r"""[\s=:;,|&<>'"]+""")


def _candidates(command: Sequence[str]) -> Iterator[str]:
    """Yield the words, their parts (as in --jar=port.jar), and what `-m` and Java classes name."""
    for before, word in zip(["", *command], command):
        yield from (word, *_SEPARATORS.split(word))
        if before == "-m":
            yield word.replace(".", "/") + ".py"
            yield from map(str, sorted(Path(word.partition(".")[0]).glob("**/*.py")))
        yield word.replace(".", "/") + ".class"


def file_digest(path: str | Path) -> str | None:
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def named_files(command: Sequence[str]) -> dict[str, str]:
    """Return the digest of each file that the command names by its path."""
    return {name: digest for name in _candidates(command) if (digest := file_digest(name))}


def port_digests(command: Sequence[str]) -> dict[str, str]:
    """Return those, and the digest of the program if it is found through PATH."""
    program = shutil.which(command[0]) if command and "/" not in command[0] else None
    found = {f"{command[0]} (on PATH)": file_digest(program) or ""} if program else {}
    return found | named_files(command)


def _own_digest() -> str:
    roots = [Path(refpk.__file__).parent, Path(__file__).parents[1]]
    files = [file for root in roots for file in sorted(root.rglob("*.py"))]
    code = b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return f"{refpk.__version__} ({hashlib.sha256(code).hexdigest()[:12]})"


OWN = _own_digest()
"""Taken on import, so that it stays true of a worker that runs on after an upgrade."""
