"""Which sheet of a workbook is read."""

from collections.abc import Callable, Iterable

from refpk.errors import InputError
from refpk.formats.accounting import in_words, left_out, taken
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.grid import Grid
from refpk.formats.tables.workbook import Workbook
from refpk.keywords import keyword
from refpk.model.numbers import excerpt


def sheet_of(
    book: Workbook,
    rank: Callable[[Grid], int],
    options: ReadOptions | None = None,
    apart: str | None = None,
) -> Grid:
    """Return the sheet that the options name, or else the only one of the highest rank.

    Without `options` the user has no way to name one. The caller accounts for the sheet `apart`.
    """
    if options and options.sheet is not None:
        title = _title(book, options.sheet)
        taken(f"the sheet {excerpt(title)}", "the table")
        if not book.grids[title].rows:
            raise InputError(f"the sheet {excerpt(title)} is empty.")
        return book.grids[title]
    passed_over = (*book.hidden, apart)
    sheets = {t: grid for t, grid in book.grids.items() if grid.rows and t not in passed_over}
    if not sheets:
        hidden = f", but for the hidden {_listed(book.hidden)}" if book.hidden else ""
        raise InputError(f"the workbook is empty{hidden}.")
    ranks = {title: rank(grid) for title, grid in sheets.items()}
    highest = max(ranks.values())
    title = _one_of([title for title in sheets if ranks[title] == highest], options)
    if len(sheets) + len(book.hidden) > 1:
        taken(f"the sheet {excerpt(title)}", "the table")
    for other in (*book.hidden, *sheets):
        if other != title:
            left_out(f"the {'sheet' if other in sheets else 'hidden sheet'} {excerpt(other)}")
    return sheets[title]


def _listed(titles: Iterable[str]) -> str:
    return in_words(list(map(excerpt, titles)))


def _title(book: Workbook, name: str) -> str:
    if name in book.grids:
        return name
    for title in book.grids:
        if title.strip().casefold() == name.strip().casefold():
            return title
    raise InputError(f"there is no sheet {excerpt(name)}; the workbook has {_listed(book.grids)}.")


def _one_of(titles: list[str], options: ReadOptions | None) -> str:
    index = options.index if options else None
    if index is None and len(titles) == 1:
        return titles[0]
    if index is not None and index in range(1, len(titles) + 1):
        return titles[int(index) - 1]
    if options is None:
        raise InputError(f"the sheets {_listed(titles)} could be meant; save one on its own.")
    ways = " or ".join(keyword("sheet", title) for title in titles)
    raise InputError(f"pick a sheet of the workbook with {ways}.")
