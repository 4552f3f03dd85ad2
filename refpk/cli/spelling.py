"""The flag that stands for each keyword of the Python calls."""

import shlex
from collections.abc import Mapping

_RENAMED = {"lo": "from", "hi": "to", "columns": "column", "families": "family"}


def as_flag(name: str, value: object) -> str:
    """Spell a keyword and its value as they are typed in a shell.

    >>> as_flag("front_columns", (2, 1)), as_flag("columns", {"weight": "Cost"})
    ('--front-columns 2,1', '--column weight=Cost')
    """
    flag = "--" + _RENAMED.get(name, name).replace("_", "-")
    if value is None or value is True:
        return flag
    if isinstance(value, Mapping):
        return " ".join(f"{flag} {_quoted(f'{key}={entry}')}" for key, entry in value.items())
    if isinstance(value, tuple | list):
        return f"{flag} {','.join(map(str, value))}"
    return f"{flag} {_quoted(str(value))}"


def _quoted(word: str) -> str:
    """Quote for a shell, where that is needed; with double quotes, where those are enough."""
    if set(word) & set('$`"\\!'):
        return shlex.quote(word)
    return f'"{word}"' if set(word) & set(" ()&;|<>*?'#") else word
