"""A port's φ against ours (§2.2)."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from refpk.formats.answers.trace_json import Stated
from refpk.model.bitsets import members
from refpk.model.lines import Segment
from refpk.model.numbers import Rational, format_number
from verify.traces.reference import Difference, Reference, factor

_RULE = (
    "φ is the upper envelope of the empty packing, the single items that fit, and the greedy "
    "packing for every order of profit per weight. Greedy stops at the first item that does not "
    "fit or does not pay, and of two equally efficient items it takes the lower number first."
)


def _line(ours: Reference, piece: dict[str, Any]) -> dict[str, Stated]:
    """Return the piece's intercept and slope, as stated or else from its items."""
    line: dict[str, Stated] = {key: piece[key] for key in ("intercept", "slope") if key in piece}
    if "items" in piece and all(0 <= i < len(ours.instance.items) for i in piece["items"]):
        for key in ("intercept", "slope"):
            total = sum(getattr(ours.instance.items[i], key) for i in piece["items"])
            line.setdefault(key, Stated.read(total, key))
    return line


def _exact(ours: Reference, segment: Segment) -> dict[str, Rational]:
    return dict(zip(("intercept", "slope"), ours.problem.unscaled(segment.packing.values)))


def _has_no_length(piece: dict[str, Any]) -> bool:
    return "from" in piece and "to" in piece and piece["from"].lo == piece["to"].hi


def _continues(before: dict[str, Any], piece: dict[str, Any]) -> bool:
    """Say whether a piece goes on along the same line from where the one before it ends."""
    touches = "from" not in piece or before.get("to", piece["from"]) == piece["from"]
    return touches and len(piece["line"]) == 2 and piece["line"] == before["line"]


def _joined(ours: Reference, pieces: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Drop pieces of no length and join neighbours on one line, which change nothing of φ."""
    joined: list[dict[str, Any]] = []
    for piece in pieces:
        if len(pieces) > 1 and _has_no_length(piece):
            continue
        piece = {**piece, "line": _line(ours, piece)}
        if joined and _continues(joined[-1], piece):
            joined[-1].pop("to", None)
            if "to" in piece:
                joined[-1]["to"] = piece["to"]
        else:
            joined.append(piece)
    return joined


def _spelled(intercept: str, slope: str, lo: str, hi: str) -> str:
    return f"{intercept} + λ·{slope if slope[0] != '-' else f'({slope})'} from {lo} to {hi}"


def differences(ours: Reference, pieces: list[dict[str, Any]]) -> Iterator[Difference]:
    theirs = _joined(ours, pieces)
    for k, segment in enumerate(ours.phi):
        piece = theirs[k] if k < len(theirs) else None
        line, (lo, hi) = _exact(ours, segment), segment.span
        if piece and all(stated.matches(line[key]) for key, stated in piece["line"].items()):
            ends_agree = all(
                piece[key].matches(e) for key, e in (("from", lo), ("to", hi)) if key in piece
            )
            if ends_agree and _items_agree(ours, piece, line):
                continue
            # A piece that runs on too far has missed our next one.
            if "to" in piece and piece["to"].lo > hi and k + 1 < len(ours.phi):
                segment = ours.phi[k + 1]
        yield _difference(ours, segment, piece)
    if len(theirs) > len(ours.phi):
        yield _difference(ours, ours.phi[-1], theirs[len(ours.phi)])


def _items_agree(ours: Reference, piece: dict[str, Any], line: dict[str, Rational]) -> bool:
    """Any packing on the same line will do."""
    if "items" not in piece:
        return True
    numbers, all_items = piece["items"], ours.instance.items
    items = [all_items[i] for i in set(numbers) if 0 <= i < len(all_items)]
    sound = len(items) == len(numbers) and sum(i.weight for i in items) <= ours.instance.capacity
    return sound and all(sum(getattr(i, key) for i in items) == line[key] for key in line)


def _difference(ours: Reference, segment: Segment, piece: dict[str, Any] | None) -> Difference:
    at: Fraction = segment.span.inner_point
    line, items = _exact(ours, segment), list(members(segment.packing.mask))
    own = _spelled(*map(format_number, (*line.values(), *segment.span)))
    other, missed = "no further piece", None
    if piece:
        stated = piece | piece["line"]
        keys = ("intercept", "slope", "from", "to")
        other = _spelled(*(stated[key].text if key in stated else "?" for key in keys))
        if "items" in piece:
            other += f", items {list(piece['items'])}"
            missed = min(set(items).symmetric_difference(piece["items"]), default=None)
    a, b = line.values()
    filled = f"{format_number(a)} + {factor(at)}·{factor(b)}"
    formula = f"φ({format_number(at)}) = {filled} = {format_number(ours.phi_at(at))}"
    return Difference("phi", "§2.2", f"{own}, items {items}", other, _RULE, at, missed, formula)
