"""JSON with exact numbers of any length, and the checks that every JSON format shares."""

import difflib
import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, count
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import left_out, remark
from refpk.formats.file_writer import encoded, write_bytes
from refpk.formats.files import FilePath
from refpk.limits import checkpoint, in_bulk, reserve
from refpk.model.numbers import Rational, excerpt, format_number

_OBJECTS_PER_CHECKPOINT = 4096
_BYTES_PER_LIST, _BYTES_PER_VALUE = 64, 8  # The least that Python needs for them.


class Literal(str):
    """A number that is still text, so that a fault in it is reported at its place."""

    def __repr__(self) -> str:
        return str(self)


def _loaded(text: str, parse_int: Callable[[str], Any]) -> Any:
    objects = count()

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if not next(objects) % _OBJECTS_PER_CHECKPOINT:
            checkpoint()
        found = dict(pairs)
        if len(found) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"the key {excerpt(key)} appears twice in one object.")
        return found

    try:
        return json.loads(
            text,
            parse_int=parse_int,
            parse_float=Literal,
            parse_constant=Literal,
            object_pairs_hook=unique,
        )
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON is cut off" if cut else f"this is not valid JSON ({error.msg})"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}.") from None


def is_meant_as_json(text: str) -> bool:
    """Say whether an object starts the text, perhaps after comments, which JSON does not allow."""
    return bool(re.match(r"(?:\s*+(?://|/\*|#).*+\n)*+\s*+\{", text))


@in_bulk()
def parse(text: str) -> Any:
    """Parse JSON. Decimals, NaN and very long integers come back as `Literal`."""
    reserve(text.count("[") * _BYTES_PER_LIST + text.count(",") * _BYTES_PER_VALUE)
    try:
        return _loaded(text, int)
    except InputError:
        raise
    except ValueError:  # Python refuses an integer of thousands of digits.
        return _loaded(text, lambda digits: int(digits) if len(digits) < 600 else Literal(digits))


def fields(
    value: Any, required: Collection[str], optional: Collection[str], strict: bool = False
) -> dict[str, Any]:
    """Check an object's keys. One that resembles an absent key is an error; others are noted."""
    if not isinstance(value, dict):
        raise InputError(
            f"expected an object with {', '.join(required or optional)}; found {excerpt(value)}."
        )
    unknown = [key for key in value if key not in required and key not in optional]
    for key in unknown:
        absent = [known for known in (*required, *optional) if known not in value]
        if close := difflib.get_close_matches(key[:40].strip().lower(), absent, 1, 0.7):
            raise InputError(f'the key {excerpt(key)} is unknown; did you mean "{close[0]}"?')
        if strict:
            keys = ", ".join((*required, *optional))
            raise InputError(f"the key {excerpt(key)} is unknown; the keys are {keys}.")
    for key in required:
        if key not in value:
            found = f" ({excerpt(unknown[0])} is not a known key)" if unknown else ""
            raise InputError(f'the key "{key}" is missing{found}.')
    for key in unknown:
        remark(f"the key {excerpt(key)} is unknown and was ignored")
    return value


def keys_left_out(document: dict[str, Any], keys: Iterable[str]) -> None:
    """Account for those of the keys that the object has, but that have no effect."""
    for key in keys:
        if key in document:
            left_out(f"the key {excerpt(key)}")


def nulls_left_out(document: dict[str, Any]) -> None:
    """Account for the keys that are null, and so count as absent."""
    for key, value in document.items():
        if value is None:
            left_out(f"the key {excerpt(key)} where it is null")


def listed(document: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(value := document[key], list | tuple):
        raise InputError(f"{key} is {excerpt(value)}; expected a list.")
    return value if isinstance(value, list) else list(value)


def check_format(document: Any, *tags: str) -> None:
    """Refuse another kind of document, or a newer version, by name. `tags` are those we read."""
    stated = document.get("format") if isinstance(document, dict) else None
    if stated is not None and stated not in tags:
        known = " or ".join(tags)
        if isinstance(stated, str) and stated.startswith(tags[0].rstrip("0123456789")):
            raise InputError(f"format is {excerpt(stated)}, but this refpk reads {known}; upgrade.")
        raise InputError(f"format is {excerpt(stated)}; expected {known}.")


def slope_entry(slopes: Sequence[Rational]) -> dict[str, Any]:
    """Return the key `slope` for one parameter, and the key `slopes` for several."""
    if len(slopes) == 1:
        return {"slope": coefficient(slopes[0])}
    return {"slopes": list(map(coefficient, slopes))}


def slope_in(entry: dict[str, Any]) -> Any:
    """Return what an object has under `slope` or `slopes`, or None."""
    if entry.get("slopes") is None:
        return entry.get("slope")
    if entry.get("slope") is not None:
        raise InputError('it has both "slope" and "slopes"; give only one of them.')
    return listed(entry, "slopes")


def coefficient(value: Rational) -> int | str:
    """An integer stays a JSON integer; any other number is a string."""
    return format_number(value) if isinstance(value, Fraction) else value


def compact(value: Any) -> str:
    """Write JSON on one line."""
    checkpoint()
    try:
        return json.dumps(value, ensure_ascii=False)
    except ValueError:  # An integer of more digits than Python's own conversion takes.
        if isinstance(value, dict):
            return "{" + ", ".join(f"{compact(k)}: {compact(v)}" for k, v in value.items()) + "}"
        return (
            format_number(value)
            if isinstance(value, int)
            else f"[{', '.join(map(compact, value))}]"
        )


def rendered(value: Any, indent: str = "") -> Iterator[str]:
    """Write JSON part by part, with a line for each key and for each object in a list.

    An iterator stands for a list of objects, which are then never in memory together.
    """
    inner = indent + " "
    if isinstance(value, dict) and value:
        for position, (key, part) in enumerate(value.items()):
            yield f"{',' if position else '{'}\n{inner}{compact(key)}: "
            yield from rendered(part, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, Iterator) or (type(value) is list and value and type(value[0]) is dict):
        number = 0
        for number, part in enumerate(value, 1):
            yield f"{',' if number > 1 else '['}\n{inner}{compact(part)}"
        yield f"\n{indent}]" if number else "[]"
    else:
        yield compact(value)


def render(value: Any) -> str:
    parts = list(rendered(value))
    reserve(2 * sum(map(len, parts)))  # It is copied once more on its way.
    return "".join(parts)


def document_bytes(document: dict[str, Any]) -> Iterator[bytes]:
    return encoded(chain(rendered(document), ["\n"]))


def write_document(path: FilePath, document: dict[str, Any]) -> None:
    write_bytes(path, document_bytes(document))
