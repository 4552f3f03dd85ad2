"""Requests and replies: JSON, whitespace-separated numbers, or a file for a program run once."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from operator import countOf
from typing import Any

from refpk.errors import InputError
from refpk.formats.accounting import accounted, left_out
from refpk.formats.answers.answer_json import answer_from, read_items
from refpk.formats.documents import keys_left_out, parse
from refpk.limits import limited
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, derived, excerpt, format_decimal, format_number, rational
from verify.cases.domain import Domain
from verify.ports.options import PortOptions
from verify.ports.outcome import UNREAD_PACKING, ZERO, Misbehaviour, Reply

_LABELS = ("id", "skip", "format", "method")
_SHOWN = 300
_TAIL = 2**20
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{FULLWIDTH HYPHEN-MINUS}\N{EN DASH}", "---")
# These part numbers as a space does: a terminal's colours, rows of dots or dashes, a full stop.
_DECORATION = re.compile(r"\x1b\[[\d;?]*[a-z]|\.{2,}|-{2,}|(?<=[a-z)\]])\.(?=\d)", re.I | re.A)
# Digits inside a word, as in x3 or int64, are no number; "inf" and "nan" are, and are refused.
_NUMBER = re.compile(
    r"(?<![\w.])[-+]?(?:\d++/\d++|(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|inf\b|nan\b)", re.I | re.A
)


def request(number: int, instance: Instance, options: PortOptions) -> bytes:
    """Write a request. Its numbers are integers, or decimals for a port that takes them."""
    if options.once:
        return options.once.written(instance).encode()
    eps, ordinary = options.eps, options.domain.ordinary
    capacity = format_decimal(instance.capacity)
    weights = _spelled([item.weight for item in instance.items])
    intercepts = _spelled([item.intercept for item in instance.items])
    slopes = [] if ordinary else _slope_columns(instance)
    if options.wire == "text":
        head = map(format_number, (number, eps.numerator, eps.denominator, len(instance.items)))
        numbers = chain(*zip(weights, intercepts, *slopes))
        return (" ".join([*head, capacity, *numbers]) + "\n").encode()
    if ordinary:
        lists = f'"weights": [{", ".join(weights)}], "profits": [{", ".join(intercepts)}]'
        body = f'"capacity": {capacity}, {lists}'
    else:
        items = map(_json_item, weights, intercepts, zip(*slopes))
        body = f'"instance": {{"capacity": {capacity}, "items": [{", ".join(items)}]}}'
    return f'{{"id": {number}, "eps": "{format_number(eps)}", {body}}}\n'.encode()


def _slope_columns(instance: Instance) -> list[list[str]]:
    return [_spelled(list(column)) for column in zip(*(item.slopes for item in instance.items))]


def _json_item(weight: str, intercept: str, slopes: tuple[str, ...]) -> str:
    last = f'"slope": {slopes[0]}' if len(slopes) == 1 else f'"slopes": [{", ".join(slopes)}]'
    return f'{{"weight": {weight}, "intercept": {intercept}, {last}}}'


def _spelled(numbers: list[Rational]) -> list[str]:
    if countOf(map(type, numbers), int) == len(numbers):
        with suppress(ValueError):  # Python refuses an integer of thousands of digits.
            return list(map(str, numbers))
    return list(map(format_decimal, numbers))


def ordinary_answer(items: Any) -> Answer:
    return Answer([Piece(ZERO, ZERO, items)])


def shown(line: bytes, options: PortOptions) -> str:
    """Shorten a reply for a report. Of a program that runs once, it is the end that counts."""
    text = line.strip().decode(errors="replace").lstrip("\ufeff")
    if len(text) <= _SHOWN:
        return text
    return f"…{text[-_SHOWN:]}" if options.once else f"{text[:_SHOWN]}…"


def reply(number: int, line: bytes, options: PortOptions) -> Reply:
    """Read the reply to request `number`. Raise Misbehaviour if the line is not one."""
    text, wire = line.decode(errors="replace").lstrip("\ufeff").strip(), options.wire
    if options.once:
        return _last_number(text)
    quoted = repr(text if len(text) < 120 else text[:117] + "...")
    words = iter(text.split() if wire == "text" else ())
    try:
        if wire == "text":
            document = {"id": _whole(words)}
        else:
            with limited():
                document = parse(text)
        if not isinstance(document, dict):
            raise InputError("it is not a JSON object.")
    except InputError as error:
        if text.startswith("{") and wire == "json":
            raise Misbehaviour("malformed", f"The reply {quoted} is unreadable: {error}") from None
        advice = "Diagnostics belong on standard error."
        raise Misbehaviour("noise", f"The port printed {quoted} as a reply. {advice}") from None
    if type(document.get("id")) is not int or document["id"] != number:
        given = f"the id {excerpt(document['id'])}" if "id" in document else "no id"
        raise Misbehaviour("wrong-id", f"The reply {quoted} has {given}; expected {number}.")
    try:
        if wire == "text":
            return _from_words(words, options.domain)
        return reply_from(document, options.domain, options.steps)
    except InputError as error:
        raise Misbehaviour("malformed", f"The reply {quoted} is unreadable: {error}") from None


def _as_pieces(document: dict[str, Any]) -> tuple[dict[str, Any], tuple[bool | None, ...]]:
    """Turn a front as `refpk front` writes it into pieces, and say which are marked as extreme."""
    document = dict(document)
    if "points" in document and "pieces" not in document:
        document["pieces"] = document.pop("points")
    if not isinstance(points := document.get("pieces"), list):
        return document, ()
    pieces, marks = [dict(it) if isinstance(it, dict) else it for it in points], []
    for number, piece in enumerate(pieces):
        marks.append(piece.pop("extreme", None) if isinstance(piece, dict) else None)
        if not isinstance(marks[-1], bool | None):
            raise InputError(f"piece {number}: extreme must be true or false.")
        if isinstance(piece, dict) and (values := piece.pop("values", None)) is not None:
            if not isinstance(values, list | tuple) or len(values) < 2:
                raise InputError(f"piece {number}: values must list all of its objectives.")
            if piece.keys() & {"intercept", "slope", "slopes"}:
                raise InputError(f"piece {number}: give its values, or an intercept and slopes.")
            piece |= {"intercept": values[0], "slopes": list(values[1:])}
    return document | {"pieces": pieces}, tuple(marks)


def reply_from(document: dict[str, Any], domain: Domain, steps: bool = False) -> Reply:
    """Read a reply's keys, but for its id. Its notes name all that was not read."""
    ordinary = domain.ordinary
    if ordinary and document.keys() == {"id", "items"}:  # The usual reply leaves nothing to note.
        return Reply(ordinary_answer(read_items(document["items"])))
    document, marks = _as_pieces(document) if domain.pareto else (document, ())
    # Many ports write every field of a record, so an empty `skip` declines nothing.
    why, key = document.get("skip"), "items" if ordinary else "pieces"
    if (why.strip() if isinstance(why, str) else why) and not document.get(key):
        return Reply(skip=why.strip() if isinstance(why, str) else "")
    has_profit = ordinary and document.get("profit") is not None
    known = [*_LABELS, key, *(["profit"] if has_profit else []), *(["trace"] if steps else [])]
    unread = {name: value for name, value in document.items() if name not in known}
    with warnings.catch_warnings(record=True, action="always") as caught, accounted("the reply"):
        keys_left_out(unread, unread)
        profit = derived(document["profit"], "profit") if has_profit else None
        if key in document and ordinary:
            answer = ordinary_answer(read_items(document[key]))
        elif key in document:
            answer = answer_from({key: document[key]})
            if any(piece.corners is not None for piece in answer.pieces):
                left_out("the key 'corners'")
        elif profit is None:
            raise InputError(f'the key "{key}" is missing.')
        else:
            answer = None
    notes = [text[:1].upper() + text[1:] for text in (str(w.message) for w in caught or ())]
    if answer is None and any(isinstance(it, list | tuple | dict | set) for it in unread.values()):
        notes.append(UNREAD_PACKING)
    return Reply(answer, profit, None, tuple(dict.fromkeys(notes)), document.get("trace"), marks)


def _last_number(output: str) -> Reply:
    numbers = _NUMBER.findall(_DECORATION.sub(" ", output[-_TAIL:].translate(_MINUS_SIGNS)))
    try:
        if not numbers:
            raise InputError("it holds no number.")
        return Reply(profit=derived(numbers[-1], "its last number"))
    except InputError as error:
        raise Misbehaviour(
            "malformed", f"The output {output[-120:]!r} is unreadable: {error}"
        ) from None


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
    listed = list(islice(words, count := min(_counted(words).stop, sys.maxsize)))
    digits = "".join(listed)
    if len(listed) == count and digits.isascii() and digits.isdigit() and len(digits) < 9 * count:
        with suppress(ValueError):
            return list(map(int, listed))
    rest = iter(listed)
    return [_whole(rest) for _ in range(count)]


def _from_words(words: Iterator[str], domain: Domain) -> Reply:
    if (word := _word(words)) == "skip":
        return Reply(skip=" ".join(words))
    words, answer, profit = chain([word], words), None, None
    if domain.parameters > 1 or domain.pareto:
        answer = Answer([Piece(None, None, _items(words)) for _ in _counted(words)])
    elif not domain.ordinary:
        answer = Answer([Piece(_word(words), _word(words), _items(words)) for _ in _counted(words)])
    elif word != "profit":
        answer = ordinary_answer(_items(words))
    if (extra := next(words, None)) == "profit" and domain.ordinary:
        profit, extra = derived(_word(words), "profit"), next(words, None)
    if extra is not None:
        raise InputError(f"{excerpt(extra)} comes after its end.")
    return Reply(answer, profit)
