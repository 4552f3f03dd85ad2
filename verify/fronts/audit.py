"""`verify.certify_front`: read the points, judge them, and look for a kinder reading."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from refpk.errors import InputError, LimitError, cause_of, require_type
from refpk.formats.files import FilePath, placed
from refpk.formats.fronts.points import FrontOptions, FrontPoint, as_line
from refpk.formats.reading import read_front
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.model.arguments import require_instance
from refpk.model.box import Ends, Range, read_range
from refpk.model.instance import Instance
from refpk.model.numbers import (
    Number,
    denoised,
    excerpt,
    format_number,
    is_list,
    rational,
    tolerance,
)
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.fronts.judging import Judge
from verify.fronts.report import FrontReport


def certify_front(
    instance: Instance,
    points: FilePath | Iterable[Sequence[Number]],
    eps: Number = 0,
    *,
    lo: Ends = None,
    hi: Ends = None,
    negated: bool = False,
    front_columns: Sequence[int] | None = None,
    objectives: Sequence[int] | None = None,
    first_item: int = 0,
    decimal: str | None = None,
    encoding: str | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> FrontReport:
    """Decide whether a solver's objective points hold every extreme point, or are within ε.

    Parameters
    ----------
    instance
        Its intercepts are the first objective, and its slopes the others.
    points
        A file, which may also give packings; or rows of objective values, as tuples or an array.
    eps
        Above 0, the best point need only earn 1 - eps times the optimum at each λ.
    lo, hi
        The range of λ. All objectives are maximised, so by default it starts at 0.
    negated
        Whether the points come from a minimiser, and so have the opposite sign.
    front_columns, objectives
        Which columns, or which of the objectives, to take; counted from 1.
    first_item, decimal, encoding
        How to read the file, as for `refpk.read` and `refpk.read_answer`.
    kernel, time_limit, memory_limit
        As for `certify`.

    Returns
    -------
    FrontReport
        At a limit its `verdict` is "undecided".

    Raises
    ------
    InputError
        If the points are unreadable, or an argument is malformed.

    >>> instance = Instance(1, [(1, 3, 0), (1, 2, 2), (1, 0, 3)])
    >>> report = certify_front(instance, [(3, 0), (0, 3)])
    >>> report.verdict, [piece.items for piece in report.missing]
    ('refuted', [(1,)])
    """
    require_instance(instance)
    asked, span = tolerance(eps), front_range(lo, hi, instance.parameters)
    options = FrontOptions(instance, front_columns, objectives, decimal, first_item)
    try:
        with limited(time_limit, memory_limit):
            if isinstance(points, str | os.PathLike):
                read = read_front(points, options, encoding)
            else:
                read = _from_rows(points, options)
            read = _on_the_grid(instance, _negated(read) if negated else read)
            judge = Judge(instance, asked, span, kernel)
            report = judge.report(read)
            if report.has_fault:
                with suppress(LimitError, MemoryError):
                    readings = _other_readings(read, negated)
                    report.hint = next((hint for hint, it in readings if judge.report(it)), None)
            return report
    except LimitError as error:
        return FrontReport(asked, span, limit=cause_of(error))


def front_range(lo: Ends, hi: Ends, parameters: int | None = None) -> Range:
    """Return the range on which a front is judged."""
    return read_range(0 if lo is None else lo, hi, parameters)


def _from_rows(rows: Any, options: FrontOptions) -> list[FrontPoint]:
    require_type(rows, Iterable, "points", "a file's path, or rows of objective values")
    if hasattr(rows, "itertuples"):  # A data frame would yield its headings.
        rows = rows.itertuples(index=False)
    points = []
    for position, row in enumerate(rows):
        with placed(f"point {position}"):
            if not is_list(row):
                raise InputError(f"it is {excerpt(row)}; expected a value for each objective.")
            values = [rational(value, "a value") for value in row]
            points.append(FrontPoint(as_line([values[k] for k in options.picked(len(values))])))
    return points


def _on_the_grid(instance: Instance, points: list[FrontPoint]) -> list[FrontPoint]:
    scale = Problem.whole(instance).scale
    moved = [p._replace(line=tuple(denoised(value, scale) for value in p.line)) for p in points]
    if count := sum(old != new for old, new in zip(points, moved)):
        step = format_number(Fraction(1, scale))
        warnings.warn(
            f"floating-point noise was removed from {counted(count, 'point')}: each value was "
            f"taken as the nearest multiple of {step}, as every packing's is.",
            stacklevel=3,
        )
    return moved


def _negated(points: list[FrontPoint]) -> list[FrontPoint]:
    return [point._replace(line=tuple(-value for value in point.line)) for point in points]


def _other_readings(
    points: list[FrontPoint], negated: bool
) -> Iterator[tuple[str, list[FrontPoint]]]:
    negate = f"{'leave out' if negated else 'add'} {keyword('negated', True)}"
    yield f"it would pass if negated, as a minimiser's output is; {negate}.", _negated(points)
    if all(len(point.line) == 2 for point in points):
        swapped = [point._replace(line=point.line[::-1]) for point in points]
        swap = f"name its columns the other way round, as in {keyword('front_columns', (2, 1))}"
        yield f"it would pass with its objectives swapped; {swap}.", swapped
        yield f"it would pass if negated and swapped; {negate}, and {swap}.", _negated(swapped)
    lowered = [p._replace(items=p.items and [item - 1 for item in p.items]) for p in points]
    if lowered != points:
        yield f"it would pass if its items count from 1; add {keyword('first_item', 1)}.", lowered
