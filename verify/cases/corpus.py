"""Cases from the shipped corpus, or from a user's own files and folders."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

from refpk.errors import InputError
from refpk.formats.files import FilePath, placed
from refpk.formats.reading import read
from refpk.formats.text import read_text
from refpk.formats.writing import INSTANCE_SUFFIXES
from refpk.model.arguments import refuse_constraints
from refpk.model.instance import Instance
from verify.cases.domain import Domain, as_subset_sum, in_integers
from verify.cases.family import Case
from verify.cases.fitting import MOST_IN_A_TRAP_OF_A_FRONT

_SUFFIXES = (*INSTANCE_SUFFIXES, ".in", ".dat", ".txt", ".kp")
_ANOTHER_DOCUMENT = re.compile(r'"format"\s*:\s*"refpk-(?!instance)|"pieces"\s*:\s*\[')
EARLIER = ".earlier"
"""The ending of the file, beside a saved failure, with the cases that must be sent before it."""
_ORDINARY_AT = (0, 1, -1)

Paths: TypeAlias = FilePath | Iterable[FilePath]


def shipped_folder() -> Path:
    """Return the corpus: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent / "corpus"


def listed_paths(given: Paths | None) -> list[Path]:
    """Take one path, or any number of them."""
    if isinstance(given, str | os.PathLike):
        return [Path(given)]
    return [Path(path) for path in given or ()]


def _files(source: Path) -> list[tuple[str, Path]]:
    """List a folder's files with names for their cases, but none that is hidden or a request."""
    return [
        (str(path.relative_to(source).with_suffix("")), path)
        for path in sorted(source.rglob("*"))
        if not path.is_dir() and path.suffix not in (".request", EARLIER)
        if not any(part.startswith(".") for part in path.relative_to(source).parts)
    ]


def _is_another_document(path: Path) -> bool:
    try:
        return _ANOTHER_DOCUMENT.search(read_text(path)) is not None
    except InputError:
        return False


class Corpus(NamedTuple):
    cases: list[Case]
    passed_over: list[Path]
    """Files in a folder that have no instance's ending, and do not read as one."""


def load_corpus(sources: Sequence[Path], may_be_empty: bool = False) -> Corpus:
    """Read the instance files. In a folder, answers and our other documents are no cases."""
    corpus = Corpus([], [])
    for source in sources:
        if not source.exists():
            raise InputError(f"{source}: no such file or folder.")
        if source.is_dir():
            _add_folder(corpus, source)
        else:
            corpus.cases.append(Case.of(source.stem, as_case(read(source), source), source))
    if not corpus.cases and not may_be_empty:
        raise InputError(f"{', '.join(map(str, sources))}: no instance file is there.")
    return corpus


def _add_folder(corpus: Corpus, folder: Path) -> None:
    for name, path in _files(folder):
        try:
            if not path.is_file():
                raise InputError(f"{path}: it is no regular file.")
            instance = read(path)
        except InputError as error:
            if path.suffix.lower() not in _SUFFIXES:
                corpus.passed_over.append(path)
            elif not (path.is_file() and _is_another_document(path)):
                corpus.cases.append(Case.of(name, error, path))
        else:
            corpus.cases.append(Case.of(name, as_case(instance, path), path))


def as_case(instance: Instance, path: Path) -> Instance:
    """Refuse further constraints, for which a request to a port has no place."""
    with placed(str(path)):
        refuse_constraints(instance, "a port's case")
    return instance


@cache
def _shipped() -> list[tuple[str, Path, Instance]]:
    return [(name, path, read(path)) for name, path in _files(shipped_folder() / "instances")]


def shipped_instances() -> list[Instance]:
    return [instance for _, _, instance in _shipped()]


def shipped_cases(domain: Domain) -> Iterator[Case]:
    """Yield our corpus. A solver of subset sums gets each of its different lists of weights."""
    seen = set()
    for name, path, instance in _shipped():
        if domain.pareto:
            instance = Instance(instance.capacity, instance.items[:MOST_IN_A_TRAP_OF_A_FRONT])
        elif domain.subset_sum:
            instance = as_subset_sum(instance)
        if instance not in seen:
            seen.add(instance)
            yield Case.of(name, instance, path)


def as_sent(cases: Iterable[Case], domain: Domain) -> Iterator[Case]:
    """Yield the cases that a port gets of these, which may be of another kind than it takes."""
    for case in cases:
        if isinstance(instance := case.make(), Instance):
            for name, sent in requests(case.name, instance, domain):
                yield Case.of(name, sent, case.path)._replace(note=case.note)
        else:
            yield case


def requests(name: str, instance: Instance, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Yield the instance in numbers that the port takes; as an ordinary knapsack, at a few λ."""
    items = instance.items
    if domain.ordinary and instance.parameters == 1 and any(item.slope for item in items):
        for at in _ORDINARY_AT:
            flat = [(item.weight, item.intercept + at * item.slopes[0], 0) for item in items]
            yield from requests(f"{name} at λ = {at}", Instance(instance.capacity, flat), domain)
        return
    # A port with more parameters than the instance has gets slopes that add nothing new.
    lacking = domain.parameters - instance.parameters
    rows = [
        (i.weight, i.intercept, [*i.slopes, *[i.intercept if domain.positive else 0] * lacking])
        for i in items
    ]
    bare = Instance(instance.capacity, rows)
    yield name, bare if domain.can_spell(bare) else in_integers(bare)
