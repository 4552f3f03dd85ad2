"""A participatory budget from Pabulib (.pb), with the sections META, PROJECTS and VOTES."""

import re
from collections import Counter
from dataclasses import replace

from refpk.errors import InputError
from refpk.formats.accounting import left_out, lines_left_out, remark
from refpk.formats.files import placed
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row
from refpk.formats.tables import table
from refpk.formats.tables.given_columns import named_columns
from refpk.formats.tables.grid import Grid, is_filled, records
from refpk.formats.tables.notation import Notation
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, excerpt

START = re.compile(r"\A\s*+META;*+\s++key\s*+;", re.IGNORECASE)
_SECTIONS = ("META", "PROJECTS", "VOTES")


def read(text: str, options: ReadOptions) -> Instance:
    """A project's weight is its cost, its profit is its votes, and the capacity is the budget."""
    meta, projects, ballots = _sections(text)
    if not projects:
        raise InputError("the file has no PROJECTS.")
    for line, cells in meta:  # A stray quote would swallow the projects that follow it.
        if cells[0] == "num_projects" and cells[1:2] != [str(len(projects) - 1)]:
            raise InputError(
                f"line {line}: num_projects does not count the {len(projects) - 1:,} projects."
            )
    named, headings = named_columns(options.columns), projects[0].words
    if "votes" not in headings and "intercept" not in named:
        _count_votes(projects, ballots)
        for line, cells in meta:
            if cells[0] == "num_votes" and cells[1:2] != [str(len(ballots) - 1)]:
                remark(f"num_votes in line {line} does not count the {len(ballots) - 1:,} ballots")
    else:
        lines_left_out((row.line for row in ballots), "the ballots")
    is_graded = any(cells[:1] == ["vote_type"] and cells[1:] != ["approval"] for _, cells in meta)
    if is_graded and "intercept" not in named and "score" in headings:
        option = keyword("columns", {"profit": "score"})
        remark(f"the profit counts voters, not their points or ranks ({option} takes those)")
    for line, cells in projects:
        if len(cells) > len(headings):
            raise InputError(
                f"line {line}: the row has more cells than the {len(headings)} headings."
            )
    name = "name" if "name" in headings else "project_id"
    columns = {"weight": ["cost"], "intercept": ["votes"], "name": [name]} | named
    budget = _budget(meta, options) if options.capacity is None else options.capacity
    given = replace(options, capacity=budget, columns=columns, summary_rows="keep")
    return table.read(Grid(projects), given)


def _sections(text: str) -> list[list[Row]]:
    """Return the rows of each section, of which the first has the headings."""
    sections: dict[str, list[Row]] = {}
    rows: list[Row] | None = None
    for row in records(text, ";", strict=False):
        word = row.words[0].strip().upper()
        if word in _SECTIONS and not is_filled(row.words[1:]):
            if word in sections:
                raise InputError(f"line {row.line}: the section {word} comes twice.")
            rows = sections[word] = []
        elif rows is None:
            raise InputError(f"line {row.line}: expected META, with which a .pb file starts.")
        else:
            rows.append(Row(row.line, [cell.strip() for cell in row.words]))
    return [sections.get(name, []) for name in _SECTIONS]


def _budget(meta: list[Row], options: ReadOptions) -> Rational:
    stated = [row for row in meta if row.words[0] == "budget" and len(row.words) == 2]
    if len(stated) != 1:
        raise InputError("META must state the budget once, as in budget;1000.")
    rest = (row.line for row in meta if row is not stated[0] and row.words != ["key", "value"])
    lines_left_out(rest, "the rest of META")
    with placed(f"line {stated[0].line}"):
        return Notation.of([], ",", options.decimal).number(stated[0].words[1], "the budget")


def _count_votes(projects: list[Row], ballots: list[Row]) -> None:
    """Add the column `votes`: how many ballots name the project."""
    if not ballots or "vote" not in ballots[0].words:
        raise InputError("the projects have no column votes, and there are no VOTES to count.")
    position = ballots[0].words.index("vote")
    votes = Counter[str]()
    for row in ballots[1:]:
        votes.update(set(re.findall(r"[^,\s]+", "".join(row.words[position : position + 1]))))
    remark("a project's profit is the number of ballots that name it")
    width = len(projects[0].words)
    projects[0].words.append("votes")
    for _, cells in projects[1:]:
        cells += [*[""] * (width - len(cells)), str(votes.pop(cells[0], 0))]
    for unknown in votes:
        left_out(f"the votes for {excerpt(unknown)}, which is no project")
