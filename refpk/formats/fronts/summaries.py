"""Rows of a front that sum up its points. Taken for points, they would refute a right front."""

import re
from collections.abc import Callable, Iterator, Sequence

from refpk.errors import InputError
from refpk.formats.rows import Row
from refpk.formats.tables import summaries
from refpk.formats.tables.notation import is_number
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.summaries import Summary, is_label
from refpk.limits import paced
from refpk.model.numbers import Line, excerpt

_CORNER = re.compile(r"\b(?:ideal|utopia|nadir)\b", re.IGNORECASE)
_MOST_LABELLED = 20  # With more, the word is part of how the points are called.


def drop_summaries(
    table: Rectangle, columns: Sequence[int], others: Sequence[int], values: Callable[[Row], Line]
) -> None:
    """Leave out the rows whose label and numbers, or whose formulas, show a summary.

    The objectives stand in `columns`, and a label may stand there or in `others`.
    """
    summed = [row for row in table.rows if all(table.is_summed_up(row, k) for k in columns)]
    table.drop(summed, "formulas that sum up the points")
    labels = {
        row.line: label for row in paced(table.rows) if (label := _label(row, columns, others))
    }
    if len(labels) > _MOST_LABELLED:
        return
    points = [values(row) for row in paced(table.rows) if row.line not in labels]
    found = []
    for row in (row for row in table.rows if row.line in labels):
        label, is_complete = labels[row.line], all(is_number(row.words[k]) for k in columns)
        if _sums_up(label, values(row), points) if is_complete else is_label(label):
            found.append(row)
        elif is_label(label) or summaries.names_a_statistic(label, _cells(row, columns)):
            raise InputError(
                f"line {row.line}: the row is called {excerpt(label)}, so it may be no point. "
                "Delete it, or rename it if it is one."
            )
    if not labels and _ends_with_totals(points):
        raise InputError(
            f"line {table.rows[-1].line}: the row holds the totals of the others. Delete it, or "
            "move it up if it is a point."
        )
    table.drop(found, "a summary of the points")


def _ends_with_totals(points: list[Line]) -> bool:
    """Among values of both signs, a nondominated point may be such a sum by accident."""
    if len(points) < 4 or points[-1] != tuple(map(sum, zip(*points[:-1]))):
        return False
    return min(map(min, points)) >= 0 or max(map(max, points)) <= 0


def _cells(row: Row, positions: Sequence[int]) -> Iterator[str]:
    return (row.words[k].strip() for k in positions)


def _label(row: Row, columns: Sequence[int], others: Sequence[int]) -> str | None:
    for text in _cells(row, [*others, *columns]):
        if len(text) >= summaries.LONGEST_LABEL or text.removeprefix("-").isdigit():
            continue
        if (
            summaries.is_like_a_label(text)
            or summaries.names_a_statistic(text, _cells(row, columns))
            or summaries.names_a_rank(text)
            or _CORNER.search(text)
        ):
            return text
    return None


def _sums_up(label: str, row: Line, points: list[Line]) -> bool:
    if len(points) < 2:
        return False
    if _CORNER.search(label):
        return row in (tuple(map(max, *points)), tuple(map(min, *points)))
    if summaries.is_like_a_label(label):
        return summaries.summary_of(row, points, marked=True) in (Summary.TOTALS, Summary.MEANS)
    return summaries.has_that_rank(label, row, points)
