"""The layout of MOrepo's .fgt and .raw files, which hold a model as dense matrices.

The counts of variables, constraints and objectives come first. Then follow `maxsum` or `minsum`
for each objective, a row for each objective, a row for each constraint, a sense and a limit for
each constraint, and the variables' lower and upper bounds.
"""

import re

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.models.knapsack import instance_of
from refpk.formats.models.linear_model import LinearRow, Model, Objective, beyond_us
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import Row, finished, rows_of, take
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt
from refpk.model.wording import slope_headings

START = re.compile(r"\A[\d\s]++m(?:ax|in)(?:sum|min|max)\b")
_SENSES = {"maxsum": "max", "minsum": "min"}
_AT_LEAST, _AT_MOST, _EQUAL = range(3)


def read(text: str, options: ReadOptions) -> Instance:
    rows, model = rows_of(text), Model()
    head = take(rows, "the first line")
    counts = ["the number of variables", "the number of constraints", "the number of objectives"]
    # An older form also counts the coefficients that are not 0, and has no bounds.
    is_older = len(head.words) == len(counts) + 2
    if is_older:
        left_out(f"the counts of coefficients in line {head.line}")
        head = Row(head.line, head.words[: len(counts)])
    n, m, p = map(head.count, head.numbers(*counts), counts)
    names = [f"x{k}" for k in range(n)]
    for name in names:
        variable = model.variable(name, head.line)
        variable.integer, variable.upper = True, 1

    senses = take(rows, "the objectives' senses")
    if len(senses.words) != p:
        raise InputError(f"line {senses.line}: expected maxsum or minsum for each objective.")
    for role, word in zip(["intercept", *slope_headings(p - 1)], senses.words):
        if word not in _SENSES:
            beyond_us(senses.line, f"an objective is {excerpt(word)}, and not maxsum or minsum")
        row = take(rows, "the objectives' coefficients")
        terms = dict(zip(names, row.numbers(*names)))
        model.objectives.append(Objective(role, row.line, terms, sense=_SENSES[word]))

    for number in range(1, m + 1):
        row = take(rows, "the constraints' coefficients")
        terms = dict(zip(names, row.numbers(*names)))
        model.constraints.append(LinearRow(f"number {number}", row.line, terms))
    for constraint in model.constraints:
        _set_limit(constraint, take(rows, "the constraints' limits"))

    if not is_older:
        lower, upper = take(rows, "the lower bounds"), take(rows, "the upper bounds")
        for name, least, most in zip(names, lower.numbers(*names), upper.numbers(*names)):
            model.variables[name].line = upper.line
            model.bound(model.variables[name], lower.line, lower=least)
            model.bound(model.variables[name], upper.line, upper=most)
    finished(rows)
    return instance_of(model, options)


def _set_limit(constraint: LinearRow, row: Row) -> None:
    sense, limit = row.numbers("the sense", "the limit")
    if sense not in (_AT_LEAST, _AT_MOST, _EQUAL):
        cause = "expected 0 for ≥, 1 for ≤ or 2 for ="
        raise InputError(f"line {row.line}: the sense is {excerpt(sense)}; {cause}.")
    if sense != _AT_MOST:
        constraint.lower = limit
    if sense != _AT_LEAST:
        constraint.upper = limit
