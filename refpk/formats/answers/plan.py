"""The sheet `Plan` of an answer's workbook, which is the page for people.

Under its sentences it is one table. That has a row for each portfolio with its totals, and then a
row for each item, with a mark in the column of each portfolio that holds it.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from typing import Any

from refpk.formats.accounting import remark
from refpk.formats.answers import plan_text
from refpk.formats.answers.answer_json import parameters_of
from refpk.formats.answers.plan_layout import FEW, FIRST_AMOUNT, MARK, Line, lay_out, own_that_fit
from refpk.formats.tables.table_writer import Cell, rounded
from refpk.formats.tables.workbook import MOST_COLUMNS
from refpk.formats.tables.workbook_writer import Sheet
from refpk.limits import paced
from refpk.model.answer import Answer, Piece
from refpk.model.budgets import Budget, budgets_of
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, format_decimal
from refpk.model.origin import OwnColumn
from refpk.model.wording import slope_headings

TITLE = "Plan"
PORTFOLIO, TOTAL = "Portfolio", "Total"
EPS = "The exact share of the optimum that may be lost (ε)"
_MOST_CELLS, _MOST_BUDGETS, _MOST_TITLES = 200_000, 100, 3
_MOST_RULES, _MOST_TERMS = 1000, 8
_LONGEST, _UNFIT = 30_000, re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")
_PLAIN_NUMBER = re.compile(r"(?!-?\d{1,3}\.\d{3}$)-?(?:0|[1-9]\d{0,11})(?:\.\d{1,15})?", re.ASCII)


def shown(value: Rational | End | None) -> Cell:
    if isinstance(value, float):
        return "∞" if value > 0 else "−∞"
    return value if value is None or value.denominator == 1 else rounded(value)


def profit_at(piece: Piece, at: End | None) -> Rational | None:
    is_known = piece.intercept is not None and piece.slope is not None
    return piece.profit(at) if is_known and isinstance(at, Fraction) else None


def plan_sheet(
    answer: Answer, instance: Instance | None, lambda_name: str | None, verdict: Any
) -> Sheet:
    names = plan_text.lambda_names(lambda_name, parameters_of(answer))
    guarantee = plan_text.Guarantee.of(answer, verdict)
    title, *subtitles = (instance.origin.titles[:_MOST_TITLES] if instance else ()) or [TITLE]
    lines = [Line("title", [title]), *(Line("note", [text]) for text in subtitles)]
    lines.append(Line("claim", [plan_text.what_is_guaranteed(answer, instance, guarantee, names)]))
    lines.append(Line("note", [plan_text.how_sure(answer, guarantee)]))
    if instance is not None:
        lines += (Line("note", [t]) for t in plan_text.what_is_assumed(answer, instance, names))
    table = PlanTable(answer, instance, names[0])
    if not table.has_marks:
        remark(f"the sheet {TITLE} has no table of the items, since that would be too large")
    lines += [*table.lines(), *(rule_lines(instance) if instance else ()), Line("gap", [])]
    lines.append(Line("footer", [*_padded([EPS]), answer.eps]))
    style = partial(lay_out, lines=lines, marks=table.marks)
    return Sheet(TITLE, (list(map(fitting, line.cells)) for line in lines), style)


def fitting(cell: Cell) -> Cell:
    """A remark that no workbook could hold must not cost the user the answer."""
    return _UNFIT.sub(" ", cell[:_LONGEST]) if isinstance(cell, str) else cell


class PlanTable:
    """Its columns are an ID, four for a name or a portfolio's range, amounts, others and marks."""

    def __init__(self, answer: Answer, instance: Instance | None, lambda_name: str) -> None:
        self._pieces, self._lambda_name = answer.pieces, lambda_name
        known = range(len(instance.items) if instance else 0)
        is_its_own = all(k in known for piece in paced(answer.pieces) for k in piece.items)
        self._instance = instance if is_its_own else None
        self._is_parametric = plan_text.has_slopes(answer, self._instance)
        slopes = slope_headings(parameters_of(answer)) if self._is_parametric else []
        self._roles = ["intercept", *slopes]
        count = len(known) or max((len(piece.items) for piece in answer.pieces), default=0)
        width = FIRST_AMOUNT + self.amounts + len(self._pieces)
        self.has_marks = width < MOST_COLUMNS // 2 and width * count <= _MOST_CELLS
        self.marks = len(self._pieces) if self.has_marks else 0

    @cached_property
    def _budgets(self) -> list[Budget]:
        if self._instance is None:
            return []
        budgets = budgets_of(self._instance)
        return budgets if _has_room(self._instance) else budgets[:1]

    @property
    def amounts(self) -> int:
        """The number of columns of amounts."""
        return len(self._budgets) + len(self._roles)

    @cached_property
    def _labels(self) -> list[OwnColumn]:
        """The columns of the IDs and of the names. Without IDs, the items' numbers stand in."""
        instance = self._instance or Instance(0, [])
        texts = [item.name or "" for item in instance.items]
        names = OwnColumn(instance.called("name", "Item"), "label", texts)
        if (labels := instance.origin.labels) is None:
            return [OwnColumn("Number", "label", []), names]
        return sorted([labels, names], key=lambda column: sum(map(len, column.cells)))

    @cached_property
    def _own(self) -> list[OwnColumn]:
        columns = self._instance.origin.columns if self._instance and self.has_marks else ()
        others = [
            column for column in columns if column.use in ("rule", "none") and any(column.cells)
        ]
        return own_that_fit(others, self._labels, self.amounts, self.marks)

    @property
    def rule_columns(self) -> list[int]:
        """The positions of the user's columns that gave constraints."""
        own = enumerate(self._own, FIRST_AMOUNT + self.amounts)
        return [k for k, column in own if column.use == "rule"]

    def lines(self) -> Iterator[Line]:
        called = (self._instance or Instance(0, [])).called
        headings: list[Cell] = [column.heading for column in self._labels]
        amounts = [*(budget.name for budget in self._budgets), *map(called, self._roles)]
        own = [column.heading for column in self._own]
        numbers = [f"{PORTFOLIO} {k}" if self.marks <= FEW else k for k in range(1, self.marks + 1)]
        yield Line("header", [*_padded(headings), *amounts, *own, *numbers])
        yield from self._portfolios()
        if self.has_marks:
            yield from self._items()

    def _portfolios(self) -> Iterator[Line]:
        headings: list[Cell] = [PORTFOLIO]
        has_ends = self._is_parametric and any(piece.lo is not None for piece in self._pieces)
        if has_ends:
            headings += [
                f"From {self._lambda_name}",
                f"To {self._lambda_name}",
                "Profit at start",
                "Profit at end",
            ]
        headings = [*_padded(headings), *[TOTAL] * self.amounts, *[None] * len(self._own)]
        legend = (
            [f"{MARK} marks each portfolio's items, further down"] if self.marks > 2 * FEW else []
        )
        yield Line("portfolios", [*headings, *legend])
        limits = {
            "Limit": [budget.at_most for budget in self._budgets],
            "At least": [budget.at_least for budget in self._budgets],
        }
        for label, amounts in limits.items():
            if any(amount is not None for amount in amounts):
                yield Line("limit", [*_padded([label]), *map(shown, amounts)])
        for number, piece in enumerate(paced(self._pieces), 1):
            ends = [piece.lo, piece.hi] if has_ends else []
            figures = map(shown, [*ends, *(profit_at(piece, end) for end in ends)])
            items = piece.items
            used = [budget.total(items) for budget in self._budgets]
            values = [piece.intercept, *(piece.slopes or ())][: len(self._roles)]
            yield Line("portfolio", [*_padded([number, *figures]), *map(shown, [*used, *values])])

    def _items(self) -> Iterator[Line]:
        packings = [set(piece.items) for piece in self._pieces]
        every = range(len(self._instance.items)) if self._instance else ()
        titles = [
            "In some portfolios, as marked",
            "In every portfolio",
            "In no portfolio",
        ]
        if len(packings) == 1:
            titles[1:] = "In the portfolio", "Not in the portfolio"
        some, always, never = sections = list[Line](), list[Line](), list[Line]()
        for item in paced(sorted(set(every).union(*packings))):
            marks = [MARK if item in packing else None for packing in packings]
            section = never if not any(marks) else always if all(marks) else some
            section.append(Line("item", [*self._figures(item), *marks]))
        for title, lines in zip(titles, sections):
            if lines:
                yield Line("band", [f"{title} ({len(lines):,})"])
                yield from lines

    def _figures(self, item: int) -> list[Cell]:
        if self._instance is None:
            return [*_padded([item]), *[None] * self.amounts]
        ids, names = (column.cells for column in self._labels)
        labels = [_as_typed(ids[item]) if ids else item, names[item]]
        amounts = [budget.terms.get(item) for budget in self._budgets]
        amounts += self._instance.items[item].values[: len(self._roles)]
        own = [_as_typed(column.cells[item]) for column in self._own]
        return [*_padded(labels), *map(shown, amounts), *own]


def _padded(cells: Sequence[Cell]) -> list[Cell]:
    return [*cells, *[None] * (FIRST_AMOUNT - len(cells))]


def _as_typed(text: str) -> Cell:
    """A user's cell is a number again only where it could be nothing else."""
    return Decimal(text) if _PLAIN_NUMBER.fullmatch(text) else text


def _has_room(instance: Instance) -> bool:
    """Say whether the budgets are few enough to have a column each."""
    return sum(constraint.kind == "budget" for constraint in instance.constraints) < _MOST_BUDGETS


def rule_lines(instance: Instance) -> Iterator[Line]:
    """List each constraint that has no column."""
    has_room, constraints = _has_room(instance), enumerate(instance.constraints)
    positions = [k for k, rule in constraints if rule.kind != "budget" or not has_room]
    if positions:
        yield Line("band", [f"Rules that every portfolio keeps ({len(positions):,})"])
    for k in positions[:_MOST_RULES]:
        yield Line("rule", [_rule(instance, k)])
    if positions[_MOST_RULES:]:
        yield Line("rule", [f"… and {len(positions) - _MOST_RULES:,} more"])


def _rule(instance: Instance, position: int) -> str:
    constraint, rule = instance.constraints[position], Budget.of(instance, position)
    if constraint.name and constraint.kind in ("required", "needs"):
        return rule.name
    labels, words = instance.origin.labels, []
    for k, factor in islice(rule.terms.items(), _MOST_TERMS):
        texts = filter(None, [instance.items[k].name, labels.cells[k] if labels else None])
        label = min(texts, key=len, default=f"item {k}")
        words.append(label if factor == 1 else f"{format_decimal(factor)} × {label}")
    words += ["…"] if len(rule.terms) > _MOST_TERMS else []
    if constraint.kind == "group":
        return f"{rule.name} (at most one of {', '.join(words)})"
    return f"{rule.name} ({' + '.join(words) or 0} is {rule.limits})"
