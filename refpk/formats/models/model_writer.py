"""An instance as an LP or MPS file, with a notice of the solvers that would misread it."""

import re

from refpk.errors import InputError
from refpk.formats.accounting import remark
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, decimal_places, excerpt, format_decimal
from refpk.model.wording import slope_headings

_NAME = re.compile(r"(?!inf|nan|[eE][\d.eE+-]|[eE]$)[A-Za-z_][A-Za-z0-9_.]{0,200}", re.IGNORECASE)
_RESERVED = re.compile(
    r"m(ax|in)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|bin(ary|aries)?|gen(erals?)?|integers?"
    r"|semis?|sos|end|free|marker|name|rows|columns|rhs|ranges|endata|objsen[sc]e|objname"
    r"|user|lazy|pwl(obj|nam|con)?|[qc]section|qc?matrix|quadobj|indicators|sets|(gen|lazy)cons"
    r"|delayedrows|(model|user)cuts",
    re.IGNORECASE,
)
_PER_LINE = 6


def lp_text(instance: Instance, sense: str = "max") -> str:
    """Write CPLEX LP. To minimise, the profits are negated."""
    names, objectives = _variable_names(instance), _objectives(instance, sense)

    def terms(numbers: list[str]) -> str:
        signed = (f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in numbers)
        return _lines([f"{number} {name}" for number, name in zip(signed, names)])

    head = "Maximize" if sense == "max" else "Minimize"
    if len(objectives) == 1:
        head += f"\n {'profit' if sense == 'max' else 'cost'}:\n{terms(objectives['intercept'])}"
    else:
        head += " multi-objectives\n"
        for rank, (name, numbers) in enumerate(objectives.items()):
            priority = len(objectives) - rank
            head += f" {name}: Priority={priority} Weight=1 AbsTol=0 RelTol=0\n{terms(numbers)}"
    weights = [_decimal(item.weight) for item in instance.items]
    row = f" capacity:\n{terms(weights)}  <= {_decimal(instance.capacity)}\n"
    return f"{head}Subject To\n{row}Binary\n{_lines(names)}End\n"


def mps_text(instance: Instance, sense: str = "max") -> str:
    """Write free MPS, which is also fixed MPS if all names and numbers are short."""
    first, *slopes = _objectives(instance, sense).items()
    rows = {"PROFIT" if sense == "max" else "COST": first[1]}
    rows |= {name.upper(): numbers for name, numbers in slopes}
    lines = ["NAME          knapsack"]
    if sense == "max":
        lines += ["OBJSENSE", "    MAX"]
    lines += ["ROWS", *(f" N  {row}" for row in rows), " L  CAPACITY", "COLUMNS"]
    rows["CAPACITY"] = [_decimal(item.weight) for item in instance.items]
    names = _variable_names(instance)
    lines.append("    MARKER    'MARKER'                 'INTORG'")
    for k, name in enumerate(names):
        lines += [f"    {name:8}  {row:8}  {numbers[k]}" for row, numbers in rows.items()]
    lines.append("    MARKER    'MARKER'                 'INTEND'")
    lines += ["RHS", f"    RHS       CAPACITY  {_decimal(instance.capacity)}", "BOUNDS"]
    return "\n".join([*lines, *(f" BV BOUND     {name}" for name in names), "ENDATA", ""])


def warn_of_solvers(instance: Instance, is_lp: bool, sense: str) -> None:
    """Say which common solvers would not read the file as it is meant, and what they do read."""
    sentences = []
    if not is_lp and sense == "max":
        sentences.append(
            "MPS has no common way to maximise: CBC 2.10 and PuLP minimise this file, and GLPK "
            f"refuses it. For them, write it with {keyword('sense', 'min')}, which negates the "
            "profits"
        )
    if _has_slopes(instance):
        fault = "refuse it" if is_lp else "drop the slopes, and PuLP refuses it"
        sentences.append(
            f"the model has several objectives, so HiGHS, GLPK and CBC {fault}. They take one: to "
            f"write the intercepts alone, read the instance with {keyword('objectives', (1,))}"
        )
    for sentence in sentences:
        remark(sentence)


def _has_slopes(instance: Instance) -> bool:
    return instance.parameters > 1 or any(item.slope for item in instance.items)


def _objectives(instance: Instance, sense: str) -> dict[str, list[str]]:
    """Return each objective's coefficients. An ordinary knapsack has only one objective."""
    sign = 1 if sense == "max" else -1
    columns = {"intercept": [item.intercept for item in instance.items]}
    if _has_slopes(instance):
        for k, name in enumerate(slope_headings(instance.parameters)):
            columns[name] = [item.slopes[k] for item in instance.items]
    return {name: [_decimal(sign * value) for value in column] for name, column in columns.items()}


def _lines(words: list[str]) -> str:
    rows = (words[k : k + _PER_LINE] for k in range(0, len(words), _PER_LINE))
    return "".join(f"  {' '.join(row)}\n" for row in rows)


def _variable_names(instance: Instance) -> list[str]:
    """Return the items' names if a model can take them all, and else x0, x1, …"""
    names = [item.name or "" for item in instance.items]
    if len(set(names)) == len(names) and all(
        _NAME.fullmatch(n) and not _RESERVED.fullmatch(n) for n in names
    ):
        return names
    if any(names):
        remark("a model cannot take the items' names, so they are x0, x1 and so on")
    return [f"x{k}" for k in range(len(names))]


def _decimal(value: Rational) -> str:
    if decimal_places(value) is None:
        raise InputError(
            f"a model has only decimals, and {excerpt(value)} is none; write JSON or CSV."
        )
    return format_decimal(value)
