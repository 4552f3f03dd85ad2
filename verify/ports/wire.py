"""Requests and replies, as JSON or as whitespace-separated numbers. docs/ports.md has both."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from refpk.answer import Answer, Piece
from refpk.errors import InputError
from refpk.formats.answer_json import answer_from, read_items
from refpk.formats.documents import compact, parse
from refpk.formats.instance_json import instance_document
from refpk.instance import Instance
from refpk.numbers import excerpt, rational, spell
from verify.ports.outcome import Misbehaviour

WIRES = ("json", "text")


def request(number: int, instance: Instance, eps: Fraction, wire: str, plain: bool) -> bytes:
    items = instance.items
    if wire == "text":
        numbers = [number, eps.numerator, eps.denominator, len(items), instance.capacity]
        for item in items:
            numbers += [item.weight, item.intercept] + ([] if plain else [item.slope])
        return (" ".join(map(spell, numbers)) + "\n").encode()
    body: dict[str, Any] = {"capacity": instance.capacity}
    if plain:
        body |= {"weights": [i.weight for i in items], "profits": [i.intercept for i in items]}
    else:
        body = {"instance": body | {"items": instance_document(instance)["items"]}}
    return (compact({"id": number, "eps": spell(eps), **body}) + "\n").encode()


def plain_answer(items: Any) -> Answer:
    return Answer([Piece(0, 0, items)])


def reply(number: int, line: bytes, wire: str, plain: bool) -> Answer:
    """Read the reply to request `number`. Raise Misbehaviour if the line is not one."""
    text = line.decode(errors="replace").lstrip("\ufeff").strip()
    shown = repr(text if len(text) < 120 else text[:117] + "...")
    words = iter(text.split())
    try:
        document = parse(text) if wire == "json" else {"id": _whole(words)}
        if not isinstance(document, dict):
            raise InputError("it is not a JSON object.")
    except InputError as error:
        if text.startswith("{") and wire == "json":
            raise Misbehaviour("malformed", f"The reply {shown} is unreadable: {error}") from None
        advice = "Diagnostics belong on standard error."
        raise Misbehaviour("noise", f"The port printed {shown} as a reply. {advice}") from None
    if type(document.get("id")) is not int or document["id"] != number:
        given = f"the id {excerpt(document['id'])}" if "id" in document else "no id"
        raise Misbehaviour("wrong-id", f"The reply {shown} has {given}; expected {number}.")
    try:
        if wire == "text":
            return _from_words(words, plain)
        key = "items" if plain else "pieces"
        if key not in document:
            raise InputError(f'the key "{key}" is missing.')
        return (
            plain_answer(read_items(document[key])) if plain else answer_from({key: document[key]})
        )
    except InputError as error:
        raise Misbehaviour("malformed", f"The reply {shown} is unreadable: {error}") from None


def _word(words: Iterator[str]) -> str:
    if (word := next(words, None)) is None:
        raise InputError("it ends too early.")
    return word


def _whole(words: Iterator[str]) -> int:
    if not isinstance(value := rational(_word(words), "a count or an item"), int):
        raise InputError(f"{excerpt(value)} is not a whole number.")
    return value


def _counted(words: Iterator[str]) -> range:
    if (count := _whole(words)) < 0:
        raise InputError("a count is negative.")
    return range(count)


def _items(words: Iterator[str]) -> list[int]:
    return [_whole(words) for _ in _counted(words)]


def _from_words(words: Iterator[str], plain: bool) -> Answer:
    if plain:
        answer = plain_answer(_items(words))
    else:
        answer = Answer([Piece(_word(words), _word(words), _items(words)) for _ in _counted(words)])
    if (extra := next(words, None)) is not None:
        raise InputError(f"{excerpt(extra)} comes after its end.")
    return answer
