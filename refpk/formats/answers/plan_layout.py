"""How the sheet `Plan` looks on a screen and on paper. Widths are counted in characters."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from textwrap import wrap
from typing import Any, Literal, NamedTuple

from refpk.formats.tables.area import column_letters
from refpk.formats.tables.table_writer import Cell
from refpk.limits import paced
from refpk.model.origin import OwnColumn

MARK = "●"
FEW = 3
"""The columns of so many portfolios have room for a word in their headings."""
FIRST_AMOUNT = 5
"""The columns before it hold an ID and a name, or a portfolio's number, range and profits."""
_PORTRAIT, _COMFORTABLE, _LEGIBLE = 145, 190, 240  # What the width of a page takes.
_NARROWEST, _AMOUNT, _WIDEST = 6, 9, 50
_LINE = 13.5  # In points.
_MOST_PLACES = 4
_MANY = 15  # After more portfolios than this, the items start a new page.
_DARK, _LIGHT, _GREY = "1F3864", "E7ECF4", "D9D9D9"
_FONTS = {
    "title": (16, True, _DARK),
    "claim": (12, True, _DARK),
    "note": (10, False, "000000"),
    "header": (10, True, "FFFFFF"),
    **dict.fromkeys(("portfolios", "band", "limit"), (10, True, "000000")),
    "footer": (9, False, "595959"),
}
"""The size for each kind of line, whether it is bold, and its colour."""
_FILLS = {"header": _DARK, "portfolios": _LIGHT, "band": _LIGHT, "mark": "BDD0EE"}
_FIGURES = ("limit", "portfolio", "item")


class Line(NamedTuple):
    kind: Literal[
        "title", "claim", "note", "header", "portfolios", "limit", "portfolio",
        "band", "item", "rule", "gap", "footer",
    ]  # fmt: skip
    cells: Sequence[Cell]


def _width(heading: str, texts: Iterable[str]) -> float:
    """A heading may go on in further lines."""
    words = max(map(len, heading.split()), default=0), len(heading) // 3 + 2
    return min(max(_NARROWEST, *words, *map(len, texts)) + 2.5, _WIDEST)


def _mark_width(marks: int) -> float:
    return 9.5 if marks <= FEW else max(2, len(str(marks))) + 1.2


def own_that_fit(
    columns: Sequence[OwnColumn], labels: Sequence[OwnColumn], amounts: int, marks: int
) -> list[OwnColumn]:
    """Return those of the user's columns for which a page has room. Rules come first."""
    ids, names = (_width(column.heading, column.cells) for column in labels)
    total = ids + max(names, 4 * _AMOUNT) + amounts * _AMOUNT + marks * _mark_width(marks)
    chosen: list[OwnColumn] = []
    for use, room in (("rule", _COMFORTABLE), ("none", _PORTRAIT)):
        alike = [column for column in columns if column.use == use]
        if (total := total + sum(_width(column.heading, column.cells) for column in alike)) <= room:
            chosen += alike
    return chosen


def lay_out(sheet: Any, lines: Sequence[Line], marks: int) -> None:
    """Style the sheet, which holds the lines. The last `marks` columns of its table are marks."""
    top = next(number for number, line in enumerate(lines, 1) if line.kind == "header")
    count = len(lines[top - 1].cells)
    widths = _format_columns(sheet, lines, top, count - marks) + [_mark_width(marks)] * marks
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[column_letters(column)].width = width
    _style_rows(sheet, lines, count, count - marks)
    for number, line in enumerate(lines[: top - 1], 1):
        _wrap(sheet, number, line, widths)
    for number, first in ((top, FIRST_AMOUNT), (top + 1, 1)):
        headings = zip(lines[number - 1].cells[first : count - marks], widths[first:])
        depth = max(len(wrap(str(text or ""), int(width))) for text, width in headings)
        sheet.row_dimensions[number].height = 5 + _LINE * max(depth, 1)
    sheet.sheet_view.showGridLines = False
    sheet.freeze_panes = f"{column_letters(FIRST_AMOUNT + 1)}{top + 1}"
    _set_up_pages(sheet, top, widths)
    if marks > _MANY:
        from openpyxl.worksheet.pagebreak import Break

        last = max(number for number, line in enumerate(lines, 1) if line.kind == "portfolio")
        sheet.row_breaks.append(Break(last))


def _format_columns(sheet: Any, lines: Sequence[Line], top: int, count: int) -> list[float]:
    """Give the numbers of each column the same decimal places, and return the columns' widths."""
    rows = [k for k, line in enumerate(lines, 1) if line.kind in _FIGURES]
    portfolios = [k for k in rows if lines[k - 1].kind == "portfolio"]
    widths = []
    for column in range(1, count + 1):
        is_beside_names = 1 < column <= FIRST_AMOUNT
        cells = [sheet.cell(k, column) for k in paced(portfolios if is_beside_names else rows)]
        numbers = [cell for cell in cells if isinstance(cell.value, int | float)]
        texts = [cell.value for cell in cells if isinstance(cell.value, str)]
        values = [cell.value for cell in numbers]
        if is_beside_names:
            pair = (2, 3) if column <= 3 else (4, 5)
            both = [sheet.cell(k, other).value for k in portfolios for other in pair]
            places = _places_to_tell_apart([x for x in both if isinstance(x, int | float)])
        else:
            places = _places(values)
        if column > 1 and places is not None:
            for cell in numbers:
                cell.number_format = f"#,##0{'.' * bool(places)}{'0' * places}_)"
        texts += ("0" * 11 if places is None else f"{x:,.{places}f}" for x in values)
        heading = sheet.cell(top + 1 if column <= FIRST_AMOUNT else top, column).value
        widths.append(_width(str(heading or ""), texts))
    names = (str(line.cells[1] or "") for line in lines if line.kind in ("header", "item"))
    widths[1] += max(0, _width("", names) - sum(widths[1:FIRST_AMOUNT]))
    return widths


def _places(values: Sequence[float]) -> int | None:
    """Return the decimal places that the values have, or None if a few would show nothing."""
    if 0 < max(map(abs, values), default=0) < 0.01:
        return None
    exact = (k for k in range(_MOST_PLACES) if all(round(x, k) == x for x in values))
    return next(exact, _MOST_PLACES if min(filter(None, map(abs, values)), default=1) < 1 else 2)


def _places_to_tell_apart(values: Sequence[float]) -> int | None:
    if all(isinstance(value, int) for value in values):
        return 0
    pairs = list(pairwise(sorted({0, *values})))
    return next((k for k in range(2, 7) if all(round(a, k) < round(b, k) for a, b in pairs)), None)


class _Styles:
    """The styles of the cells, each made once."""

    def __init__(self) -> None:
        from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

        self.fonts = {
            kind: Font(name="Calibri", size=size, bold=bold, color=colour)
            for kind, (size, bold, colour) in _FONTS.items()
        }
        self.fills = {kind: PatternFill("solid", fgColor=colour) for kind, colour in _FILLS.items()}
        thin = Side("thin", color=_GREY)
        self.underlined, self.boxed = (
            Border(bottom=thin),
            Border(bottom=thin, left=thin, right=thin),
        )
        self.alignments = {
            (side, wraps): Alignment(side, "center", wrap_text=wraps, indent=int(side == "left"))
            for side in ("left", "right", "center")
            for wraps in (False, True)
        }


def _style_rows(sheet: Any, lines: Sequence[Line], count: int, before_marks: int) -> None:
    styles, items = _Styles(), [line.cells for line in lines if line.kind == "item"]
    sides = ["left", *["right"] * (before_marks - 1), *["center"] * (count - before_marks)]
    for k in range(FIRST_AMOUNT, before_marks):
        if any(isinstance(cells[k], str) and cells[k] for cells in items):
            sides[k] = "left"
    for number, (kind, cells) in enumerate(paced(lines), 1):
        reach = before_marks if kind in ("limit", "portfolio") else count
        for k in range(reach if kind in (*_FIGURES, *_FILLS) else len(cells)):
            cell, is_mark = sheet.cell(number, k + 1), k >= before_marks and kind == "item"
            if kind in _FIGURES:
                cell.border = styles.boxed if is_mark else styles.underlined
            if kind in _FILLS or (is_mark and cell.value):
                cell.fill = styles.fills["mark" if is_mark else kind]
            if cell.value is not None:
                is_name = k == 1 and kind in ("header", "item")
                is_legend = k == before_marks and kind == "portfolios"
                wraps = (kind == "header" and k >= FIRST_AMOUNT) or (kind == "portfolios" and k > 0)
                cell.alignment = styles.alignments[
                    ("left", False) if is_name or is_legend else (sides[k], wraps)
                ]
                cell.font = styles.fonts.get(kind, styles.fonts["note"])


def _wrap(sheet: Any, number: int, line: Line, widths: Sequence[float]) -> None:
    """Spread a sentence over the first page's width, in a row that is tall enough for it."""
    from openpyxl.styles import Alignment

    last = max(k for k in range(1, len(widths) + 1) if k == 1 or sum(widths[:k]) <= _COMFORTABLE)
    sheet.merge_cells(start_row=number, end_row=number, start_column=1, end_column=last)
    sheet.cell(number, 1).alignment = Alignment("left", "center", wrap_text=True, indent=1)
    size, _, _ = _FONTS[line.kind]
    depth = math.ceil(len(str(line.cells[0])) * size / 11 / sum(widths[:last]))
    sheet.row_dimensions[number].height = min(400, depth * _LINE * size / 10 + size / 2)


def _set_up_pages(sheet: Any, top: int, widths: Sequence[float]) -> None:
    """Only marks that would be too small to read go on in further pages, beside their items."""
    total, labels, setup = sum(widths), sum(widths[:FIRST_AMOUNT]), sheet.page_setup
    sheet.sheet_properties.pageSetUpPr.fitToPage, setup.fitToHeight = True, 0
    setup.fitToWidth = math.ceil((total - labels) / max(_LEGIBLE - labels, _WIDEST))
    setup.orientation = "portrait" if total <= _PORTRAIT else "landscape"
    setup.paperSize = sheet.PAPERSIZE_A4
    margins = sheet.page_margins
    margins.left, margins.right, margins.top, margins.bottom = 0.5, 0.5, 0.5, 0.65
    margins.footer, sheet.oddFooter.center.text = 0.3, "Page &P of &N"
    sheet.print_title_rows = f"{top}:{top}"
    if setup.fitToWidth > 1:
        sheet.print_title_cols = f"A:{column_letters(FIRST_AMOUNT)}"
