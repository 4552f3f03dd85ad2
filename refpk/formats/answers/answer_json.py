"""The answer as JSON."""

from collections.abc import Sequence
from typing import Any

from refpk.errors import InputError
from refpk.formats import compact
from refpk.formats.accounting import remark
from refpk.formats.documents import (
    check_format,
    coefficient,
    fields,
    keys_left_out,
    listed,
    nulls_left_out,
    slope_entry,
    slope_in,
)
from refpk.formats.files import placed
from refpk.limits import checkpoint
from refpk.model.answer import Answer, Piece
from refpk.model.constraint import item_numbers
from refpk.model.names import Names
from refpk.model.numbers import derived, excerpt, format_number, rational
from refpk.model.wording import counted

FORMAT, FORMAT_OF_SEVERAL, COMPACT_FORMAT = "refpk-answer/1", "refpk-answer/2", "refpk-answer/3"
_BESIDE = ("id", "lambda", "profit", "unchecked")
_NULL_ENDS = (
    "some ends of pieces are null, and count as left out. JavaScript writes NaN and Infinity as "
    'null; write an unbounded end as "-inf" or "inf"'
)


def read_items(items: Any, names: Names | None = None, first_item: int = 0) -> Any:
    """Read item numbers that were written as 3.0 or as "3", or as the items' `names`."""
    if isinstance(items, list):
        try:
            sum(items)  # The quickest way to see that there is no text among them.
        except TypeError:
            items = names.among_numbers(items, first_item) if names else items
            return [rational(item, "an item") if isinstance(item, str) else item for item in items]
    return items


def vector_items(vector: Any, count: int | None) -> list[int]:
    """Read a 0/1 vector: a list, or a string of digits. A solver's 0.9999999 counts as 1."""
    if isinstance(vector, str) and not vector.strip("01 "):
        vector = vector.replace(" ", "")
    elif not isinstance(vector, list | tuple):
        raise InputError(f"x is {excerpt(vector)}; expected a list of zeros and ones.")
    if count not in (None, len(vector)):
        raise InputError(f"x has {len(vector):,} entries, but the instance has {count:,} items.")
    items = []
    for item, entry in enumerate(vector):
        value = entry if isinstance(entry, int) else rational(entry, "an entry of x")
        if round(value) not in (0, 1) or not -1 <= (value - round(value)) * 10**5 <= 1:
            raise InputError(f"x holds {excerpt(entry)}; its entries must be 0 or 1.")
        if round(value):
            items.append(item)
    return items


def _items(
    entry: dict[str, Any], earlier: list[compact.Items], first_item: int, names: Names | None
) -> Any:
    def numbers(given: Any) -> Sequence[int]:
        items = item_numbers(read_items(given, names, first_item))
        return [item - first_item for item in items] if first_item else items

    count = None if names is None else names.count
    if "items" not in entry:
        if "x" in entry:
            return vector_items(entry["x"], count)
        return compact.changed(entry, earlier, numbers)
    items = numbers(entry["items"])
    if not isinstance(entry.get("x"), list):
        keys_left_out(entry, ("x",))
    elif sorted(items) != vector_items(entry["x"], count):
        raise InputError("its items and its x are different packings; give only one of them.")
    return items


def _packing_keys(entry: Any) -> tuple[list[str], list[str]]:
    """Return the keys of its packing that the entry must have, and those that it may have."""
    if compact.is_compact(entry) and entry.keys() & {"items", "x"}:
        raise InputError(compact.TWO_PACKINGS)
    if isinstance(entry, dict) and "x" in entry:
        return ["x"], ["items"]
    if compact.is_compact(entry):
        return [], list(compact.KEYS)
    return ["items"], []


def _piece(entry: Any, earlier: list[compact.Items], first_item: int, names: Names | None) -> Piece:
    checkpoint()
    with placed(f"piece {len(earlier)}"):
        # Ends under other names must not pass unseen: the pieces would count as a bare set.
        has_ends = isinstance(entry, dict) and "from" in entry and "to" in entry
        required, optional = _packing_keys(entry)
        optional = ["from", "to", "intercept", "slope", "slopes", "corners", *optional]
        fields(entry, required, optional, strict=not has_ends)
        nulls_left_out(entry)
        lo, hi, intercept = map(entry.get, ("from", "to", "intercept"))
        items = _items(entry, earlier, first_item, names)
        return Piece(lo, hi, items, intercept, slope_in(entry), _corners(entry))


def _corners(entry: dict[str, Any]) -> list[list[int]] | None:
    if entry.get("corners") is None:
        return None
    corners = []
    for corner in listed(entry, "corners"):
        values = corner if isinstance(corner, list | tuple) else ()
        point = [derived(value, "an entry of a corner") for value in values]
        if len(point) < 2 or any(value.denominator != 1 for value in point):
            raise InputError("a corner must be a list of integers, [u, v1, v2, …] for λ = v/u.")
        corners.append(list(map(int, point)))
    return corners


def _check_parameters(pieces: list[Piece]) -> None:
    """Refuse pieces that disagree on the number of parameters, and ends with several."""
    stated = {k: len(piece.slopes) for k, piece in enumerate(pieces) if piece.slopes is not None}
    first = min(stated, default=0)
    parameters = stated.get(first, 1)
    for k, piece in enumerate(pieces):
        if stated.get(k, parameters) != parameters:
            raise InputError(
                f"piece {k}: it has {counted(stated[k], 'slope')}, but piece {first} has "
                f"{parameters}; every piece needs one slope for each parameter."
            )
        if parameters > 1 and (piece.lo is not None or piece.hi is not None):
            raise InputError(f"piece {k}: with several parameters a piece has no from and to.")


def answer_from(document: Any, first_item: int = 0, names: Names | None = None) -> Answer:
    check_format(document, FORMAT, FORMAT_OF_SEVERAL, COMPACT_FORMAT)
    fields(document, ("pieces",), ("format", "eps", "eps_at_least", "method", *_BESIDE))
    keys_left_out(document, [key for key in _BESIDE if document.get(key) != []])
    nulls_left_out(document)
    if not isinstance(method := document.get("method"), str | None):
        raise InputError(f"method is {excerpt(method)}; expected text.")
    pieces, packings = list[Piece](), list[compact.Items]()
    for entry in listed(document, "pieces"):
        pieces.append(_piece(entry, packings, first_item, names))
        packings.append(pieces[-1].stored_items)
    _check_parameters(pieces)
    if any(entry.get(end, 0) is None for entry in document["pieces"] for end in ("from", "to")):
        remark(_NULL_ENDS)
    return Answer(pieces, document.get("eps"), method, document.get("eps_at_least"))


def piece_document(piece: Piece, packing: dict[str, Any] | None = None) -> dict[str, Any]:
    """`packing` has the keys that stand in place of its `items`."""
    checkpoint()
    ends = {"from": piece.lo, "to": piece.hi}
    document: dict[str, Any] = {
        key: format_number(end) for key, end in ends.items() if end is not None
    }
    document |= packing or {"items": piece.items}
    if piece.intercept is not None:
        document["intercept"] = coefficient(piece.intercept)
    if piece.slopes is not None:
        document |= slope_entry(piece.slopes)
    if piece.corners is not None:
        document["corners"] = list(map(list, piece.corners))
    return document


def parameters_of(answer: Answer) -> int:
    """Return the number of parameters that the pieces show, which is 1 if they show none."""
    for piece in answer.pieces:
        if piece.slopes is not None:
            return len(piece.slopes)
        if piece.corners:
            return len(piece.corners[0]) - 1
    return 1


def streamed_answer(answer: Answer, is_compact: bool = False) -> dict[str, Any]:
    """Return the document with an iterator as its pieces, to be written once."""
    long_format = FORMAT if parameters_of(answer) == 1 else FORMAT_OF_SEVERAL
    document = {"format": COMPACT_FORMAT if is_compact else long_format}
    for key, eps in (("eps", answer.eps), ("eps_at_least", answer.eps_at_least)):
        if eps is not None:
            document[key] = format_number(eps)
    if answer.method is not None:
        document["method"] = answer.method
    entries = compact.entries if is_compact else compact.in_full
    packings = entries(piece.stored_items for piece in answer.pieces)
    return document | {"pieces": map(piece_document, answer.pieces, packings)}


def answer_document(answer: Answer, is_compact: bool = False) -> dict[str, Any]:
    document = streamed_answer(answer, is_compact)
    return document | {"pieces": list(document["pieces"])}
