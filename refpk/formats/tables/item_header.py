"""The header of a table of items, which is a row, or a column if the table lies on its side."""

from itertools import zip_longest

from refpk.errors import InputError
from refpk.formats.tables.area import Area
from refpk.formats.tables.finding import Header, find_header, header_by_shape, item_roles
from refpk.formats.tables.given_columns import NamedColumns, headed, is_position, listing
from refpk.formats.tables.grid import (
    EVERYTHING,
    Grid,
    first_rows,
    grid_of,
    usual_delimiter,
)
from refpk.formats.tables.headings import NUMERIC, roles_named
from refpk.keywords import keyword

_HEADING_COLUMNS = 5  # The columns among which the headings of a table on its side are sought.


def known_header(
    content: str | Grid, named: NamedColumns, area: Area = EVERYTHING
) -> Header | None:
    """Return the row with the headings that the user names, or else with those that we know."""
    titles = [name for listed in named.values() for name in listed if not is_position(name)]

    def score(cells: list[str]) -> tuple[int, int]:
        return sum(bool(headed(title, cells)) for title in titles), len(roles_named(cells))

    found = find_header(content, score, area) if titles else None
    return found if found and score(found.cells)[0] else find_header(content, item_roles, area)


def header_of_items(content: str | Grid, named: NamedColumns, area: Area) -> Header:
    """Return the header, by its headings or else by the shape of the rows."""
    if header := known_header(content, named, area):
        return header
    numeric = [name for role in NUMERIC for name in named.get(role, [])]
    header = header_by_shape(content, [int(k) - 1 for k in numeric if is_position(k)], area)
    if named:
        return header
    option = keyword("columns", {"weight": 1, "profit": 2, "slope": 3})
    raise InputError(
        f"no header row names the columns weight, intercept and slope. {listing(header.cells)} "
        f"Say which is which, by heading or position, as in {option}. If that is not the table, "
        f"say where it is with {keyword('cells')}."
    )


def turned(content: str | Grid, named: NamedColumns, area: Area) -> Grid | None:
    """Return the cells with rows for columns, if a column has the headings and no row has."""
    across = known_header(content, named, area)
    delimiter = across.delimiter if across else usual_delimiter(content, area)
    rows = first_rows(content, delimiter, area)
    if across and _has_roles(_words(across.cells), named):
        return None
    # Single letters may be headings, but in a wide table they may be items called A, B, … W.
    if across and _has_roles(across.cells, named) and len(across.cells) <= len(rows):
        return None
    columns = zip_longest(*(row.words[:_HEADING_COLUMNS] for row in rows), fillvalue="")
    if not any(_has_roles(_words(list(column)), named) for column in columns):
        return None
    if any(is_position(name) for role in NUMERIC for name in named.get(role, [])):
        return None
    return grid_of(content, delimiter, rows[0].line).turned(area)


def _words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if len(cell.strip()) > 1]


def _has_roles(cells: list[str], named: NamedColumns) -> bool:
    """Say whether the cells have headings for both the weight and the intercept."""
    known = roles_named(cells)
    return all(
        headed(named[role][0], cells) if role in named else role in known
        for role in ("weight", "intercept")
    )
