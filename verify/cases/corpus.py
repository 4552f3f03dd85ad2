"""Cases from the shipped corpus, or from a user's own files and folders."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.reading import read
from refpk.formats.text import read_text
from refpk.model.instance import Instance
from verify.cases.domain import Domain, in_integers

_SUFFIXES = (
    ".json",
    ".csv",
    ".tsv",
    ".in",
    ".dat",
    ".txt",
    ".kp",
    ".lp",
    ".mps",
    ".mop",
    ".xlsx",
    ".gz",
    ".xz",
)
_ANOTHER_DOCUMENT = re.compile(r'"format"\s*:\s*"refpk-(?!instance)|"pieces"\s*:\s*\[')
_PLAIN_AT = (0, 1, -1)


class Case(NamedTuple):
    """An instance from a file, or the error that reading the file gave."""

    name: str
    path: Path
    instance: Instance | InputError


def shipped_folder() -> Path:
    """Return the corpus: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent / "corpus"


def _files(source: Path) -> list[tuple[str, Path]]:
    if not source.exists():
        raise InputError(f"{source}: no such file or folder.")
    if not source.is_dir():
        return [(source.stem, source)]
    return [
        (str(path.relative_to(source).with_suffix("")), path)
        for path in sorted(source.rglob("*"))
        if path.suffix.lower() in _SUFFIXES and path.is_file() and not path.name.startswith(".")
    ]


def _is_another_document(path: Path) -> bool:
    try:
        return _ANOTHER_DOCUMENT.search(read_text(path)) is not None
    except InputError:
        return False


def load_cases(sources: Sequence[Path] = (), may_be_empty: bool = False) -> list[Case]:
    """Read the instance files; in a folder, answers and our other documents are passed over."""
    cases = []
    for source in sources or [shipped_folder() / "instances"]:
        for name, path in _files(source):
            try:
                cases.append(Case(name, path, read(path)))
            except InputError as error:
                if not source.is_dir():
                    raise
                if not _is_another_document(path):
                    cases.append(Case(name, path, error))
    if not cases and not may_be_empty:
        raise InputError(f"{', '.join(map(str, sources))}: no instance file is there.")
    return cases


@cache
def shipped_instances() -> list[Instance]:
    instances = [case.instance for case in load_cases()]
    for instance in instances:
        if isinstance(instance, InputError):
            raise instance
    return [instance for instance in instances if isinstance(instance, Instance)]


def requests(name: str, instance: Instance, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Yield the instance in numbers that the port takes; for a plain port, at a few λ."""
    items = instance.items
    if domain.plain and any(item.slope for item in items):
        for at in _PLAIN_AT:
            flat = [(item.weight, item.intercept + at * item.slope, 0) for item in items]
            yield from requests(f"{name} at λ = {at}", Instance(instance.capacity, flat), domain)
    elif domain.can_spell(instance):
        yield name, Instance(instance.capacity, [(i.weight, i.intercept, i.slope) for i in items])
    else:
        yield name, in_integers(instance)
