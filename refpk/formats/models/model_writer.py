"""An instance as an LP or MPS file, with a notice of the solvers that would misread it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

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
_OWN_ROWS = re.compile(r"capacity|profit|cost|intercept|slope\d*|c\d+(_m(in|ax))?", re.IGNORECASE)
_SENSES = {"L": "<=", "G": ">=", "E": "="}


class _WrittenRow(NamedTuple):
    name: str
    kind: str
    """As in MPS: L, G or E."""
    terms: dict[int, str]
    limit: str


def lp_text(instance: Instance, sense: str = "max") -> str:
    """Write CPLEX LP. To minimise, the profits are negated."""
    names, objectives = _variable_names(instance), _objectives(instance, sense)

    def terms(numbers: Iterable[tuple[int, str]]) -> str:
        signed = ((k, f"- {text[1:]}" if text[0] == "-" else f"+ {text}") for k, text in numbers)
        return _lines([f"{number} {names[k]}" for k, number in signed])

    head = "Maximize" if sense == "max" else "Minimize"
    if len(objectives) == 1:
        name = "profit" if sense == "max" else "cost"
        head += f"\n {name}:\n{terms(enumerate(objectives['intercept']))}"
    else:
        head += " multi-objectives\n"
        for rank, (name, numbers) in enumerate(objectives.items()):
            priority = len(objectives) - rank
            head += f" {name}: Priority={priority} Weight=1 AbsTol=0 RelTol=0\n"
            head += terms(enumerate(numbers))
    rows = "".join(
        f" {row.name}:\n{terms(row.terms.items())}  {_SENSES[row.kind]} {row.limit}\n"
        for row in _rows(instance, "capacity")
    )
    return f"{head}Subject To\n{rows}Binary\n{_lines(names)}End\n"


def mps_text(instance: Instance, sense: str = "max") -> str:
    """Write free MPS, which is also fixed MPS if all names and numbers are short."""
    first, *slopes = _objectives(instance, sense).items()
    objectives = {"PROFIT" if sense == "max" else "COST": first[1]}
    objectives |= {name.upper(): numbers for name, numbers in slopes}
    names, rows = _variable_names(instance), list(_rows(instance, "CAPACITY"))
    lines = ["NAME          knapsack"]
    if sense == "max":
        lines += ["OBJSENSE", "    MAX"]
    lines += ["ROWS", *(f" N  {name}" for name in objectives)]
    lines += [*(f" {row.kind}  {row.name}" for row in rows), "COLUMNS"]
    columns = [list(zip(objectives, numbers)) for numbers in zip(*objectives.values())]
    for row in rows:
        for k, number in row.terms.items():
            columns[k].append((row.name, number))
    lines.append("    MARKER    'MARKER'                 'INTORG'")
    for name, column in zip(names, columns):
        lines += [f"    {name:8}  {title:8}  {number}" for title, number in column]
    lines.append("    MARKER    'MARKER'                 'INTEND'")
    lines += ["RHS", *(f"    RHS       {row.name:8}  {row.limit}" for row in rows), "BOUNDS"]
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


def _rows(instance: Instance, capacity: str) -> Iterator[_WrittenRow]:
    """Solvers differ on ranges, so a constraint with two different limits becomes two rows."""
    weights = [item.weight for item in instance.items]
    own, *names = _row_names(instance, capacity)
    if any(weights) or instance.capacity or not instance.constraints:
        terms = dict(enumerate(map(_decimal, weights)))
        yield _WrittenRow(own, "L", terms, _decimal(instance.capacity))
    for name, constraint in zip(names, instance.constraints):
        terms = {k: _decimal(factor) for k, factor in constraint.terms(len(weights))}
        if weights and not terms:
            terms = {0: "0"}  # Most solvers refuse a row with no term.
        least, most = constraint.at_least, constraint.at_most
        if least is not None and least == most:
            yield _WrittenRow(name, "E", terms, _decimal(least))
            continue
        if least is not None:
            yield _WrittenRow(name if most is None else f"{name}_min", "G", terms, _decimal(least))
        if most is not None:
            yield _WrittenRow(name if least is None else f"{name}_max", "L", terms, _decimal(most))


def _row_names(instance: Instance, capacity: str) -> Iterator[str]:
    """Yield the names of the capacity and the constraints, with underscores for spaces and marks.

    Where a model cannot take those, they are `capacity`, c0, c1, …
    """
    heading = (instance.headings or {}).get("weight") if instance.constraints else None
    wanted = [(heading, capacity), *((c.name, f"c{k}") for k, c in enumerate(instance.constraints))]
    used = set[str]()
    for text, otherwise in wanted:
        name = "_".join(re.findall(r"\w+", text or ""))
        forms = {name, f"{name}_min", f"{name}_max"}
        is_free = _is_name(name) and not _OWN_ROWS.fullmatch(name) and not forms & used
        used |= forms if is_free else set()
        yield name if is_free else otherwise


def _is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text)) and not _RESERVED.fullmatch(text)


def _lines(words: list[str]) -> str:
    rows = (words[k : k + _PER_LINE] for k in range(0, len(words), _PER_LINE))
    return "".join(f"  {' '.join(row)}\n" for row in rows)


def _variable_names(instance: Instance) -> list[str]:
    """Return the items' names if a model can take them all, and else x0, x1, …"""
    names = [item.name or "" for item in instance.items]
    if len(set(names)) == len(names) and all(map(_is_name, names)):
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
