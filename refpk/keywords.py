"""How a message names an option: as a Python keyword, unless the caller spells them otherwise."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Spelling: TypeAlias = Callable[[str, object], str]
"""From an option's keyword and a value, or None, to the words that its user would type."""


def _in_python(name: str, value: object) -> str:
    return name if value is None else f"{name}={value!r}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_in_python)


def keyword(name: str, value: object = None) -> str:
    """Name an option in a message, perhaps with a value to give it.

    >>> keyword("summary_rows", "keep"), keyword("capacity")
    ("summary_rows='keep'", 'capacity')
    """
    return _spelling.get()(name, value)


@contextmanager
def spelled_by(spelling: Spelling) -> Iterator[None]:
    """Name options in another way inside the block, as the command line does."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def current_spelling() -> Spelling:
    """Return the spelling in force, to hand it to another process."""
    return _spelling.get()
