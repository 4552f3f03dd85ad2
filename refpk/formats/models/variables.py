"""A model's variables as items. All others in it must be helpers that a tool has added."""

from collections import defaultdict
from fractions import Fraction

from refpk.formats.accounting import left_out, lines_left_out
from refpk.formats.models.linear_model import LinearRow, Model, Variable, beyond_us
from refpk.limits import checkpoint
from refpk.model.numbers import End, Rational, excerpt


def keep_items(model: Model) -> None:
    """Take the helper variables out of the model, and refuse it unless the others are 0 or 1."""
    _take_bounds_from_rows(model)
    _remove_helpers(model)
    for name, variable in model.variables.items():
        if not variable.integer:
            beyond_us(variable.line, f"the variable {excerpt(name)} is continuous")
        if variable.lower <= -1 or variable.upper >= 2:
            cause = f"the integer variable {excerpt(name)} is not bounded by 0 and 1"
            beyond_us(variable.line, cause)
    idle = (line for line, owner in model.other_bounds if owner.is_binary or not owner.integer)
    lines_left_out(set(idle), "bounds that change no item")


def _times(factor: Rational, ends: tuple[Rational | End, Rational | End]) -> list[Rational | End]:
    """Scale an interval by a factor other than 0. An infinity never meets a long number."""
    sign = 1 if factor > 0 else -1
    return sorted(sign * end if isinstance(end, float) else factor * end for end in ends)


def minus(end: Rational | End, amount: Rational | End) -> Rational | End:
    """Subtract from an end of an interval. An infinite end stays as it is."""
    if isinstance(end, float):
        return end
    return -amount if isinstance(amount, float) else end - amount


def _take_bounds_from_rows(model: Model) -> None:
    """Some tools state a variable's bounds as a row."""
    for row in model.constraints:
        if len(row.terms) == 1:
            ((name, factor),) = row.terms.items()
            if factor and not (variable := model.variables[name]).is_binary:
                lower, upper = _times(1 / Fraction(factor), (row.lower, row.upper))
                variable.lower = max(variable.lower, lower)
                variable.upper = min(variable.upper, upper)


def _remove_helpers(model: Model) -> None:
    """Tools add continuous variables: fixed ones for a constant, and a slack for a range."""
    continuous = {name: v for name, v in model.variables.items() if not v.integer}
    rows_with = defaultdict[str, list[LinearRow]](list)
    for row in model.constraints:
        for name in row.terms.keys() & continuous.keys():
            if row.terms[name]:
                rows_with[name].append(row)
    for name, variable in continuous.items():
        checkpoint()
        if _is_helper(model, name, variable, rows_with[name]):
            for objective in model.objectives:
                if factor := objective.terms.pop(name, 0):
                    objective.constant += factor * Fraction(variable.lower)
            for row in rows_with[name]:
                least, most = _times(row.terms.pop(name), (variable.lower, variable.upper))
                row.lower, row.upper = minus(row.lower, most), minus(row.upper, least)
            left_out(f"the helper variable {excerpt(name)}")
            del model.variables[name]


def _is_helper(model: Model, name: str, variable: Variable, rows: list[LinearRow]) -> bool:
    if variable.lower == variable.upper:
        return not isinstance(variable.lower, float)
    in_objective = any(objective.terms.get(name) for objective in model.objectives)
    is_slack = len(rows) < 2 and all(row.lower == row.upper for row in rows)
    return variable.lower < variable.upper and is_slack and not in_objective
