"""A participatory budget from Pabulib (.pb), with the sections META, PROJECTS and VOTES."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from refpk.errors import InputError
from refpk.formats.accounting import in_words, left_out, lines_left_out, remark
from refpk.formats.capacities import set_apart, with_limits
from refpk.formats.files import placed
from refpk.formats.instances.categories import listed, with_category_budgets
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row
from refpk.formats.tables import table
from refpk.formats.tables.given_columns import NamedColumns, headed, named_columns
from refpk.formats.tables.grid import Grid, is_filled, records
from refpk.formats.tables.notation import Notation
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, excerpt, format_number, rational

START = re.compile(r"\A\s*+META[;\s]++(?:key\s*+;|.*?\nPROJECTS\b)", re.IGNORECASE | re.DOTALL)
_SECTIONS = ("META", "PROJECTS", "VOTES")
_OF_CATEGORIES = ("categories", "budget_per_category")
_RULE = re.compile(r"rule|(?:min|max|default|scoring)_.*|.*budget.+|.+budget")
"""The keys of META that say how to vote or what may be funded. The others describe the election."""


def read(text: str, options: ReadOptions) -> Instance:
    """A project's weight is its cost, its profit is its votes, and the capacity is the budget."""
    meta, projects, ballots = _sections(text)
    if not projects:
        raise InputError("the file has no PROJECTS.")
    headings, named = projects[0].words, named_columns(replace(options, limits={}))
    if row := _miscount(meta, "num_projects", projects):  # A stray quote swallows projects.
        cause = f"num_projects does not count the {len(projects) - 1:,} projects"
        raise InputError(f"line {row.line}: {cause}.")
    for line, cells in projects:
        if len(cells) > len(headings):
            cause = f"the row has more cells than the {len(headings)} headings"
            raise InputError(f"line {line}: {cause}.")
    (profit,) = named.get("intercept", ["votes"])
    is_from_ballots = profit in ("votes", "score") and profit not in headings
    if is_from_ballots:
        _add_column(profit, meta, projects, ballots)
    else:
        lines_left_out((row.line for row in ballots), "the ballots")
    has_points = bool(ballots) and "points" in ballots[0].words
    is_graded = any(cells[0] == "vote_type" and cells[1:] != ["approval"] for _, cells in meta)
    if "intercept" not in named and (has_points or (is_graded and "score" in headings)):
        option = keyword("columns", {"profit": "score"})
        remark(f"the profit counts voters, not their points or ranks ({option} takes those)")
    name = "name" if "name" in headings else "project_id"
    columns = {"weight": ["cost"], "intercept": [profit], "name": [name]} | named
    is_summed = is_from_ballots and profit == "score"
    used = ["budget", *(["default_score"] if is_summed else [])]
    used += _OF_CATEGORIES if options.category_budgets else ()
    rules = [f"the rule “{key}”" for key in _account_for(meta, used) if key != "rule"]
    stated = {row.words[0]: row for row in meta if row.words[0] in used}
    categories = listed(",".join(stated["categories"].words[1:])) if "categories" in stated else []
    on_columns, on_categories = set_apart(options, categories)
    given = replace(_with_budget(on_columns, meta, columns), columns=columns, summary_rows="keep")
    instance = table.read(Grid(projects), given, "category" if options.category_budgets else None)
    instance = replace(instance, origin=instance.origin._replace(left_out=rules))
    if not options.category_budgets:
        return instance
    instance = with_category_budgets(instance, *map(stated.get, _OF_CATEGORIES))
    return with_limits(instance, on_categories)


def _with_budget(options: ReadOptions, meta: list[Row], columns: NamedColumns) -> ReadOptions:
    """The budget holds unless the user replaces it, whichever other columns have a limit."""
    (weight,) = columns["weight"]
    if options.capacity is not None or headed(weight, list(options.limits)):
        return options
    budget = _stated(meta, "budget", options.decimal)
    if not options.limits:
        return replace(options, capacity=budget)
    return replace(options, limits={weight: budget, **options.limits})


def _sections(text: str) -> list[list[Row]]:
    """Return the rows of each section. Those of PROJECTS and VOTES start with their headings."""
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
    meta, projects, ballots = (sections.get(name, []) for name in _SECTIONS)
    # A spreadsheet pads each row to the width of the widest.
    meta = [Row(line, [key, *filter(None, values)]) for line, (key, *values) in meta]
    return [[row for row in meta if row.words != ["key", "value"]], projects, ballots]


def _miscount(meta: list[Row], key: str, section: list[Row]) -> Row | None:
    count = str(len(section) - 1)
    return next((row for row in meta if row.words[0] == key and row.words[1:2] != [count]), None)


def _stated(meta: list[Row], key: str, decimal: str | None = None) -> Rational:
    stated = [row for row in meta if row.words[0] == key and len(row.words) == 2]
    if len(stated) != 1:
        raise InputError(f"META must state the {key} once, as in {key};1000.")
    with placed(f"line {stated[0].line}"):
        return Notation.of([], ",", decimal).number(stated[0].words[1], f"the {key}")


def _account_for(meta: list[Row], used: list[str]) -> list[str]:
    """Report the lines of META that are left out, and return the rules among them."""
    rest = [row for row in meta if row.words[0] not in used or len(row.words) != 2]
    if rules := [row.words[0] for row in rest if _RULE.fullmatch(row.words[0])]:
        read = (
            "budgets are the only rules that were"
            if "categories" in used
            else "budget is the only rule that was"
        )
        remark(f"the {read} read, which leaves out {in_words(list(map(excerpt, rules)))}")
    if "budget_per_category" in rules:
        remark(f"{keyword('category_budgets', True)} keeps the budget for each category")
    lines_left_out((row.line for row in rest), "the rest of META")
    return rules


def _add_column(heading: str, meta: list[Row], projects: list[Row], ballots: list[Row]) -> None:
    """Give the projects their `votes` or their `score`, from the ballots."""
    needed = ["vote"] if heading == "votes" else ["vote", "points"]
    if not ballots or not set(needed) <= set(ballots[0].words):
        lacking = f"there are no VOTES with {in_words(needed)} to count"
        raise InputError(f"the projects have no column {heading}, and {lacking}.")
    identifiers = _identifiers(projects)
    votes, scores = Counter[str](), defaultdict[str, Rational](int)
    for line, cells in ballots[1:]:
        ballot = dict(zip(ballots[0].words, cells))
        with placed(f"line {line}"):
            chosen = list(_named_in(ballot.get("vote", ""), identifiers))
            votes.update(set(chosen))
            if heading == "score":
                for project, points in zip(chosen, _points(ballot.get("points", ""), len(chosen))):
                    scores[project] += points
    has_default = heading == "score" and any(row.words[0] == "default_score" for row in meta)
    default, width = _stated(meta, "default_score") if has_default else 0, len(projects[0].words)
    projects[0].words.append(heading)
    for project, (_, cells) in zip(identifiers, projects[1:]):
        score = scores[project] + default * (len(ballots) - 1 - votes[project])
        cells += [""] * (width - len(cells))
        cells.append(format_number(score if heading == "score" else votes[project]))

    meaning = "sum of its points" if heading == "score" else "number of ballots that name it"
    remark(f"a project's profit is the {meaning}")
    for title in ballots[0].words:
        if title not in ("", "voter_id", *needed):
            left_out(f"the ballots' column {excerpt(title)}")
    for unknown in sorted(votes.keys() - identifiers.keys()):
        left_out(f"the votes for {excerpt(unknown)}, which is no project")
    if row := _miscount(meta, "num_votes", ballots):
        remark(f"num_votes in line {row.line} does not count the {len(ballots) - 1:,} ballots")


def _identifiers(projects: list[Row]) -> dict[str, int]:
    """Return each project's id with its line. Without that heading, the ids stand first."""
    headings = projects[0].words
    position = headings.index("project_id") if "project_id" in headings else 0
    lines: dict[str, int] = {}
    for line, cells in projects[1:]:
        if (project := "".join(cells[position : position + 1])) in lines:
            raise InputError(f"line {line}: the id {excerpt(project)} comes a second time.")
        lines[project] = line
    return lines


def _named_in(vote: str, identifiers: dict[str, int]) -> Iterator[str]:
    """Commas set the ids apart. Spaces do so only where all that they set apart are ids."""
    for entry in filter(None, map(str.strip, vote.split(","))):
        words = entry.split()
        is_list = entry not in identifiers and all(word in identifiers for word in words)
        yield from words if is_list else [entry]


def _points(cell: str, count: int) -> list[Rational]:
    points = [rational(word.strip(), "a point") for word in cell.split(",") if word.strip()]
    if len(points) != count:
        raise InputError(f"the ballot has {count:,} projects, but {len(points):,} points.")
    return points
