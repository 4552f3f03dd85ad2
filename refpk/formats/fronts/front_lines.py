"""Fronts with a point on each line, perhaps beside labels, an index and a packing."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate, pairwise

from refpk.errors import InputError
from refpk.formats.accounting import in_words, left_out, remark, taken
from refpk.formats.files import placed
from refpk.formats.fronts.front_rows import NO_POINT, front_table
from refpk.formats.fronts.packing_columns import PackingColumns, may_be_packings
from refpk.formats.fronts.points import FrontOptions, FrontPoint, ListedFront, as_line
from refpk.formats.fronts.printouts import refuse_printout
from refpk.formats.fronts.summaries import drop_summaries
from refpk.formats.rows import Row
from refpk.formats.tables.finding import counts_from, numbers_the_columns
from refpk.formats.tables.given_columns import headed
from refpk.formats.tables.grid import Grid, is_filled
from refpk.formats.tables.headings import heading
from refpk.formats.tables.notation import Notation, is_number
from refpk.formats.tables.rectangle import Rectangle
from refpk.formats.tables.table_writer import are_names
from refpk.limits import paced
from refpk.model.instance import Instance
from refpk.model.numbers import MAX_DERIVED_DIGITS, Rational, excerpt

_INDEX = ("", "id", "index", "unnamed: 0")
_RUN = re.compile(r"run|set|seed")
_NO_OBJECTIVE = re.compile(
    rf"id|index|n[or]\.?|unnamed: 0|weight|time|items|from|to|names|{_RUN.pattern}"
)


def front_of(content: str | Grid, options: FrontOptions) -> ListedFront:
    try:
        table = front_table(content)
        points = points_in(table, options)
    except InputError:
        if isinstance(content, str):
            refuse_printout(content, options)
        raise
    first = table.rows[0]
    is_doubtful = (
        not is_filled(table.header.words)
        and points[0].items is None
        and numbers_the_columns([cell for cell in first.words if cell.strip()])
        and (table.grid.delimiter != " " or first.words[0] == "0")
    )
    if is_doubtful:
        doubt = f"line {first.line} may be a header that numbers the columns"
        remark(f"{doubt}, but was read as a point")
        points[0] = points[0]._replace(doubtful_line=first.line)
    return ListedFront(points, runs=_runs(table))


def _runs(table: Rectangle) -> list[list[int]]:
    """A column may name the runs. MOEA Framework and moocore put # or a blank line between them."""
    header = list(map(heading, table.header.words))
    labels: Iterable[object]
    if named := [k for k, title in enumerate(header) if _RUN.fullmatch(title)]:
        labels = map(str.strip, table.column(named[0]))
    else:
        gaps = (second.line > table.last_line(first) + 1 for first, second in pairwise(table.rows))
        labels = accumulate(gaps, initial=0)
    runs = defaultdict[object, list[int]](list)
    for position, label in enumerate(labels):
        runs[label].append(position)
    if not 1 < len(runs) < len(table.rows):
        return []
    remark(f"the points come in {len(runs):,} sets, and the verdict is that of all together")
    return list(runs.values())


def points_in(table: Rectangle, options: FrontOptions) -> list[FrontPoint]:
    header = list(map(heading, table.header.words)) if is_filled(table.header.words) else []
    packings = PackingColumns.of(table, options)
    others = [k for k in range(len(table.header.words)) if k not in packings.positions]
    columns, is_assumed = _objective_columns(table, header, others, options)
    table.keep_data(columns, packings.positions)
    passed_over = [k for k in others if k not in columns]
    cells = (cell for k in columns for cell in table.column(k))
    notation = Notation.of(cells, table.grid.delimiter, options.decimal)

    def values(row: Row) -> tuple[Rational, ...]:
        with placed(f"line {row.line}"):
            return tuple(
                notation.number(row.words[k], f"value {k + 1}", MAX_DERIVED_DIGITS) for k in columns
            )

    # The names of a packing's items are no label: one may be called Total.
    names = [k for k in passed_over if packings.listed and header[k] == "names"]
    drop_summaries(table, columns, [k for k in passed_over if k not in names], values)
    unread = may_be_packings([list(table.column(k)) for k in passed_over], options)
    points = []
    for row in paced(table.rows):
        line = as_line(values(row))
        with placed(f"line {row.line}"):
            items = packings.items(row.words, options)
        points.append(FrontPoint(line, items, unread and items is None))
    if not points:
        raise InputError(NO_POINT)
    listed = (point.items or () for point in points)
    if names and are_names(table.column(names[0]), listed, options.instance):
        passed_over.remove(names[0])
    _account(table, columns, passed_over, is_assumed)
    return points


def _account(table: Rectangle, columns: list[int], others: list[int], is_assumed: bool) -> None:
    def shown(k: int) -> str:
        title = table.header.words[k]
        return f"the column {excerpt(title)}" if title else f"column {k + 1}"

    for number, k in enumerate(columns, 1):
        taken(shown(k), f"objective {number}", is_assumed)
    for k in others:
        if is_filled(table.column(k)):
            left_out(shown(k))


def _named_columns(header: list[str], numeric: list[int], wanted: int) -> list[int]:
    """Return the columns that the header numbers from 1, or calls intercept and slopes."""
    slopes = ["slope|b"] if wanted == 2 else [f"(?:slope|b) ?{k}" for k in range(1, wanted)]
    columns = []
    for number, name in enumerate(["intercept|a", *slopes], 1):
        pattern = re.compile(rf"(?!slope ?\d)[^\dx]*{number}|{name}")
        found = [k for k in numeric if pattern.fullmatch(header[k])]
        if len(found) != 1:
            return []
        columns += found
    if header[columns[0]].replace("1", "0") in header[: columns[0]]:  # They count from 0.
        return []
    return columns if len(set(columns)) == wanted else []


def _as_in_the_instance(cells: list[str], numeric: list[int], instance: Instance) -> list[int]:
    """Return the columns that have the headings of the instance's own objectives."""
    titles = [(instance.headings or {}).get(role, role) for role in instance.roles]
    found = [[k for k in headed(title, cells) if k in numeric] for title in titles]
    columns = [k for matches in found if len(matches) == 1 for k in matches]
    return columns if len(set(columns)) == len(titles) else []


def _objective_columns(
    table: Rectangle, header: list[str], others: list[int], options: FrontOptions
) -> tuple[list[int], bool]:
    """Return the columns of the objectives: as told, as the header names them, or in order.

    Also say whether their order is only assumed, against a header that might mean another.
    """
    rows = table.rows
    if options.columns:
        return options.picked(len(rows[0].words)), False
    numeric = [k for k in others if any(is_number(row.words[k]) for row in rows)]
    free = options.objectives is None
    # Once objectives are picked, only a table's headings still say which of the file's they were.
    may_match = header and (free or options.instance.headings)
    if may_match and (named := _as_in_the_instance(table.header.words, numeric, options.instance)):
        return named, False
    if header and free and (named := _named_columns(header, numeric, options.wanted)):
        return named, False
    if header and len(numeric) > options.wanted:
        numeric = [k for k in numeric if header[k] and not _NO_OBJECTIVE.fullmatch(header[k])]
    elif header and header[0] in _INDEX and all(header[k] for k in numeric[1:]):
        numeric = [k for k in numeric if k]
    if free and len(numeric) > options.wanted and len(rows) > 1:
        first = [cell for row in rows if is_number(cell := row.words[numeric[0]].strip())]
        if counts_from(0, first) or counts_from(1, first):
            del numeric[0]  # It is an index.
    found = [f"{k + 1} {table.called(k)}" if header else str(k + 1) for k in numeric]
    chosen = options.picked(len(numeric), f" ({in_words(found)})" if found else "")
    return [numeric[k] for k in chosen], bool(header)
