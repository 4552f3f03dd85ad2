"""The options that say how to read an instance."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from refpk.cli.flags import last_of, option
from refpk.errors import InputError
from refpk.formats.reading import READERS, read
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt

_NO_UPPER_LIMIT = re.compile(r"(?:[>≥]=?|==)[^=]*+$")
_AT_MOST = re.compile(r"<=(?=[^=]*+$)")


def whole_numbers(text: str | None, flag: str) -> list[int] | None:
    try:
        return None if text is None else [*map(int, text.split(","))]
    except ValueError:
        raise InputError(f"{flag} is {excerpt(text)}; expected numbers, as in 1,3.") from None


def _roles(pairs: list[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for pair in pairs:
        role, _, heading = pair.partition("=")
        if not heading.strip():
            raise InputError(
                f"--column is {excerpt(pair)}; expected ROLE=HEADING, as in weight=Cost."
            )
        columns.setdefault(role.strip().lower(), []).append(heading)
    return columns


def _capacity(values: list[str]) -> str | dict[str, str] | None:
    if not values:
        return None
    if lower := next(filter(_NO_UPPER_LIMIT.search, values), None):
        raise InputError(
            f"--capacity is {excerpt(lower)}, but it gives only upper limits, as HEADING=AMOUNT. "
            'Convert the instance to JSON, and add any other rule to its "constraints".'
        )
    if not any("=" in value for value in values):
        advice = " To limit several columns, give HEADING=AMOUNT."
        return str(last_of("--capacity", values, advice))
    limits = {}
    for value in values:
        heading, _, amount = map(str.strip, _AT_MOST.sub("=", value).rpartition("="))
        if not heading or not amount:
            raise InputError(
                f"--capacity is {excerpt(value)}; give HEADING=AMOUNT for each limited column."
            )
        if heading in limits:
            raise InputError(f"--capacity limits {excerpt(heading)} twice.")
        limits[heading] = amount
    return limits


@dataclass(frozen=True)
class Reading:
    format: Annotated[
        str | None, option("--format", "NAME", f"The instance's format: {', '.join(READERS)}.")
    ] = None
    layout: Annotated[
        str | None,
        option(
            "--layout", "TEXT", 'The order of bare numbers, as in "n capacity (profit weight)".'
        ),
    ] = None
    capacity: Annotated[
        list[str] | None,
        option(
            "--capacity",
            "W",
            "The capacity, in place of any in the file. Or HEADING=AMOUNT, once for each column "
            "of a table that is limited.",
        ),
    ] = None
    objectives: Annotated[
        str | None,
        option(
            "--objectives",
            "I,J,…",
            "The intercept's and the slopes' objectives, from 1. Default: all.",
        ),
    ] = None
    columns: Annotated[
        list[str] | None,
        option(
            "--column",
            "ROLE=HEADING",
            "A table's column for weight, profit, slope, name, id or capacity, or for the rules "
            "required, group or needs, by heading or position. Repeat it for each.",
        ),
    ] = None
    sense: Annotated[
        str | None,
        option("--sense", "max|min", "A model's true sense; in convert, that of a model to write."),
    ] = None
    sheet: Annotated[str | None, option("--sheet", "NAME", "The sheet of a workbook.")] = None
    cells: Annotated[
        str | None,
        option("--cells", "RANGE", "The table with its headings, as in A3:F40, or 3:40 for rows."),
    ] = None
    hidden: Annotated[
        str | None,
        option("--hidden", "keep|skip", "What to do with rows that are hidden or filtered out."),
    ] = None
    index: Annotated[
        int | None, option("--index", "K", "Which instance of a file with many, counted from 1.")
    ] = None
    summary_rows: Annotated[
        str | None,
        option("--summary-rows", "keep|skip", "What to do with a row that looks like a total."),
    ] = None
    decimal: Annotated[
        str | None, option("--decimal", "MARK", "A table's decimal mark: a point or a comma.")
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "The file's code page, such as cp1251.")
    ] = None
    category_budgets: Annotated[
        bool, option("--category-budgets", None, "Keep a Pabulib file's budget for each category.")
    ] = False

    def picked(self) -> list[int] | None:
        return whole_numbers(self.objectives, "--objectives")

    def keywords(self) -> dict[str, Any]:
        """Return the options as `read` takes them."""
        capacity, columns = _capacity(self.capacity or []), _roles(self.columns or [])
        return {**vars(self), "capacity": capacity, "objectives": self.picked(), "columns": columns}

    def instance(self, path: str) -> Instance:
        return read(path, **self.keywords())
