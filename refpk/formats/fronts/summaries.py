"""Rows of a front that sum up its points. Taken for points, they would refute a right front."""

import re
from collections.abc import Callable, Sequence

from refpk.errors import InputError
from refpk.formats.rows import Row
from refpk.formats.tables.notation import is_number
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.row_evidence import (
    LONGEST_LABEL,
    Summary,
    TableRow,
    is_label,
    is_like_a_label,
    summary_of,
)
from refpk.formats.tables.statistics import is_statistic, statistic_in
from refpk.limits import paced
from refpk.model.numbers import Rational, excerpt

_CORNER = re.compile(r"\b(?:ideal|utopia|nadir)\b", re.IGNORECASE)
_MOST_LABELLED = 20  # With more, the word is part of how the points are called.


def drop_summaries(
    table: Rectangle, columns: Sequence[int], values: Callable[[Row], tuple[Rational, ...]]
) -> None:
    """Leave out the rows whose label and numbers, or whose formulas, show a summary."""
    summed = [row for row in table.rows if all(table.is_summed_up(row, k) for k in columns)]
    table.drop(summed, "formulas that sum up the points")
    labels = {row.line: label for row in paced(table.rows) if (label := _label(row))}
    if len(labels) > _MOST_LABELLED:
        return
    points = [values(row) for row in paced(table.rows) if row.line not in labels]
    summaries = []
    for row in (row for row in table.rows if row.line in labels):
        label, is_complete = labels[row.line], all(is_number(row.words[k]) for k in columns)
        if _sums_up(label, values(row), points) if is_complete else is_label(label):
            summaries.append(row)
        elif is_label(label):
            raise InputError(
                f"line {row.line}: the row is called {excerpt(label)}, but does not sum up the "
                "points. Delete it, or rename it if it is a point."
            )
    if not labels and _ends_with_totals(points):
        raise InputError(
            f"line {table.rows[-1].line}: the row holds the totals of the others. Delete it, or "
            "move it up if it is a point."
        )
    table.drop(summaries, "a summary of the points")


def _ends_with_totals(points: list[tuple[Rational, ...]]) -> bool:
    """Among values of both signs, a nondominated point may be such a sum by accident."""
    if len(points) < 4 or points[-1] != tuple(map(sum, zip(*points[:-1]))):
        return False
    return min(map(min, points)) >= 0 or max(map(max, points)) <= 0


def _label(row: Row) -> str | None:
    texts = (
        cell.strip() for cell in row.words if len(cell) < LONGEST_LABEL and not is_number(cell)
    )
    labels = (t for t in texts if is_like_a_label(t) or statistic_in(t) or _CORNER.search(t))
    return next(labels, None)


def _sums_up(label: str, row: tuple[Rational, ...], points: list[tuple[Rational, ...]]) -> bool:
    if len(points) < 2:
        return False
    if _CORNER.search(label):
        return row in (tuple(map(max, *points)), tuple(map(min, *points)))
    if word := statistic_in(label):
        return all(is_statistic(word, *pair) for pair in zip(row, zip(*points)))
    this, *others = (TableRow("", "", "", numbers) for numbers in (row, *points))
    return summary_of(this, others, marked=True) in (Summary.TOTALS, Summary.MEANS)
