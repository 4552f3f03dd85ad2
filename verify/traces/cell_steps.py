"""A port's critical values and cells against ours (§3.2 and §3.3)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from refpk.formats.answers.trace_json import Stated
from refpk.limits import progress
from refpk.model.lines import Span
from refpk.model.numbers import End, Rational, format_number
from refpk.model.scheme import Knapsack
from refpk.paper.cells import by_dynamic_program
from verify.traces.reference import Difference, Reference

_CRITICAL = (
    "A λ is critical where n·p/(ε·φ) of an item reaches a whole number from 1 up, even if it only "
    "touches it, and where φ leaves 0."
)


def critical_differences(ours: Reference, stated: list[Stated], step: str) -> Iterator[Difference]:
    """Yield the leftmost value that only one side has. Ends of the range do not count."""
    values, covered, extra = ours.critical_values, set[int](), []
    for entry in sorted(stated, key=lambda entry: entry.hi):
        near = range(bisect_left(values, entry.lo), bisect_right(values, entry.hi))
        # A rounded value stands for one critical value, however many lie within its rounding.
        covered.update(islice((k for k in near if k not in covered), 1))
        if not near and not any(map(entry.matches, ours.span)):
            extra.append(entry)
    missing = next((value for k, value in enumerate(values) if k not in covered), None)
    first = min(extra, default=None)
    if missing is not None and (
        first is None or first.value > missing or _is_near(ours, first, missing)
    ):
        finite = [entry for entry in stated if isinstance(entry.value, Fraction)]
        nearest = min(finite, key=lambda s: abs(Fraction(s.value) - missing), default=None)
        theirs = f"it is missing; the nearest is {nearest.text}" if nearest else "it is missing"
        item = _cause(ours, missing)
        formula = (
            f"φ({format_number(missing)}) = 0" if item is None else ours.formula(item, missing)
        )
        yield Difference(
            step, "§3.3", format_number(missing), theirs, _CRITICAL, missing, item, formula
        )
    elif first is not None:
        cell = ours.cells[ours.cell_at(first.value)]
        own = f"no critical value between {format_number(cell.lo)} and {format_number(cell.hi)}"
        yield Difference(step, "§3.3", own, first.text, _CRITICAL, first.value)
    for before, after in pairwise(stated):
        if before.lo > after.hi:
            theirs = f"{before.text} before {after.text}"
            yield Difference(
                step, "§3.3", "rising order", theirs, "The values must be sorted.", after.value
            )


def _is_near(ours: Reference, extra: Stated, missing: Fraction) -> bool:
    """A value that has only moved is best explained by the one that should be there."""
    return ours.cell_at(extra.value) == ours.cell_at(missing)


def _cause(ours: Reference, at: Fraction) -> int | None:
    """Return an item that reaches a level at this critical value."""
    k = ours.cell_at(at)
    sides = [cell.inner_point for cell in ours.cells[k : k + 2]]
    for item in ours.problem.index:
        level = ours.unrounded(item, at)
        if (
            level >= 1
            and level.denominator == 1
            and any(ours.unrounded(item, x) != level for x in sides)
        ):
            return item
    return None


def cell_differences(ours: Reference, cells: list[dict[str, Any]]) -> Iterator[Difference]:
    """First the cells' ends, then each cell from left to right. Every cell of ours must occur."""
    ends = [cell[key] for cell in cells for key in ("from", "to") if key in cell]
    if ends:
        yield from critical_differences(ours, sorted(ends), "cells")
    unvisited = set(range(len(ours.cells)))
    for position, cell in enumerate(cells):
        progress("cells compared", position, len(cells))
        if _is_one_point(cell) and len(cells) != len(ours.cells):
            yield from _point_differences(ours, cell)
            continue
        number = _number(ours, cell, position if len(cells) == len(ours.cells) else None)
        if number is None:
            own, theirs = (f"{len(side):,} cells" for side in (ours.cells, cells))
            yield Difference(
                "cells", "§3.3", own, theirs, "There is a cell between each two critical values."
            )
            return
        unvisited.discard(number)
        yield from _one_cell(ours, cell, ours.cells[number])
    if unvisited:
        span = ours.cells[min(unvisited)]
        rule = "The trace must hold every cell."
        yield Difference("cells", "§3.3", _spelled(span), "no such cell", rule, span.inner_point)


def _one_cell(ours: Reference, cell: dict[str, Any], span: Span) -> Iterator[Difference]:
    """Compare its ends, its sample, and then what was computed at that sample."""
    if not all(cell[key].matches(end) for key, end in zip(("from", "to"), span) if key in cell):
        theirs = " to ".join(cell[key].text if key in cell else "?" for key in ("from", "to"))
        yield Difference("cells", "§3.3", _spelled(span), theirs, _CRITICAL, span.inner_point)
    at = span.inner_point
    if sample := cell.get("lambda"):
        if not _inside(sample, span):
            rule = "Any λ strictly inside the cell will do; at its ends a scaled profit may differ."
            own = f"inside {_spelled(span)}"
            yield Difference("lambda", "§3.2", own, sample.text, rule, sample.value)
        if span.lo < sample.value < span.hi:
            at = sample.value
    yield from _content(ours, cell, at)


def _is_one_point(cell: dict[str, Any]) -> bool:
    return "from" in cell and "to" in cell and cell["from"].value == cell["to"].value


def _point_differences(ours: Reference, cell: dict[str, Any]) -> Iterator[Difference]:
    """The paper also has a cell for each critical value. If rounded, any match will do."""
    stated: Stated = cell["from"]
    values = ours.critical_values
    places = values[bisect_left(values, stated.lo) : bisect_right(values, stated.hi)]
    places += [end for end in ours.span if isinstance(end, Fraction) and stated.matches(end)]
    found = [next(_content(ours, cell, at), None) for at in places]
    if all(found):
        yield from filter(None, found)


def _spelled(span: Span) -> str:
    return f"{format_number(span.lo)} to {format_number(span.hi)}"


def _inside(sample: Stated, span: Span) -> bool:
    return (
        sample.matches(span.lo)
        if span.lo == span.hi
        else span.lo < sample.hi and sample.lo < span.hi
    )


def _number(ours: Reference, cell: dict[str, Any], position: int | None) -> int | None:
    """Say which of our cells this is: by its position if the counts agree, or else by its λ."""
    if position is not None:
        return position
    place: End | None = next(
        (cell[k].lo if k == "to" else cell[k].hi for k in ("to", "lambda", "from") if k in cell),
        None,
    )
    if place is None:
        return None
    return ours.cell_at(place) if "to" in cell else bisect_right(ours.critical_values, place)


def _content(ours: Reference, cell: dict[str, Any], at: Fraction) -> Iterator[Difference]:
    scaled = ours.scaled(at)
    if "scaled_profits" in cell:
        yield from _profit_differences(ours, cell["scaled_profits"], scaled, at)
    if "scaled_optimum" in cell or "items" in cell:
        yield from _packing_differences(ours, cell, scaled, at)


def _profit_differences(
    ours: Reference, profits: list[Rational], scaled: list[int], at: Fraction
) -> Iterator[Difference]:
    """The port may list all items, or only those that fit."""
    numbers = ours.problem.index if len(profits) == len(ours.problem) else range(len(scaled))
    if len(profits) != len(numbers):
        own, theirs = f"{len(scaled)} scaled profits", f"{len(profits)} scaled profits"
        yield Difference("scaled_profits", "§3.2", own, theirs, "There is one for each item.", at)
    for item, profit in zip(numbers, profits):
        if profit != scaled[item]:
            rule = "n counts the items that fit. The result is rounded down, and is 0 or more."
            own, formula = format_number(scaled[item]), ours.formula(item, at)
            yield Difference(
                "scaled_profits", "§3.2", own, format_number(profit), rule, at, item, formula
            )


def _packing_differences(
    ours: Reference, cell: dict[str, Any], scaled: list[int], at: Fraction
) -> Iterator[Difference]:
    problem = ours.problem
    knapsack = Knapsack(problem.weights, [scaled[item] for item in problem.index], problem.capacity)
    best = [problem.index[k] for k in by_dynamic_program(problem, ours.eps)(knapsack)]
    optimum, formula = sum(scaled[item] for item in best), _sum(scaled, best)
    rule = "The packing must have the greatest scaled profit that fits"
    if ours.combined:
        section, least = "§4", (1 - ours.eps) * optimum
        rule += f", or {format_number(1 - ours.eps)} of it."
    else:
        section, least = "§3.1", Fraction(optimum)
        rule += "."
    stated = cell.get("scaled_optimum")
    if stated and not (least <= stated.hi and stated.lo <= optimum):
        own = format_number(optimum)
        yield Difference("scaled_optimum", section, own, stated.text, rule, at, None, formula)
    if "items" in cell and (theirs := _fault_of_items(ours, cell, scaled, least)):
        odd = min(set(best).symmetric_difference(cell["items"]), default=None)
        own = f"{best}, of scaled profit {optimum}"
        yield Difference("items", section, own, theirs, rule, at, odd, formula)


def _fault_of_items(
    ours: Reference, cell: dict[str, Any], scaled: list[int], least: Fraction
) -> str | None:
    """Describe the cell's packing if it is wrong."""
    items, stated = list(cell["items"]), cell.get("scaled_optimum")
    known = [item for item in set(items) if 0 <= item < len(scaled)]
    if len(known) < len(items):
        return f"{items}, with an unknown or repeated item"
    if (weight := sum(ours.instance.items[i].weight for i in known)) > ours.instance.capacity:
        return f"{items}, which weigh {format_number(weight)}, more than the capacity"
    earned = sum(scaled[i] for i in known)
    if earned < least or (stated and not stated.matches(earned)):
        return f"{items}, of scaled profit {_sum(scaled, known)}"
    return None


def _sum(scaled: list[int], items: list[int]) -> str:
    terms = " + ".join(str(scaled[item]) for item in sorted(items))
    return f"{terms} = {sum(scaled[item] for item in items)}" if len(items) > 1 else terms or "0"
