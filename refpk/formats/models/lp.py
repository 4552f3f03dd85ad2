"""Knapsack models in the LP format of CPLEX, which Gurobi, HiGHS, PuLP and others also write."""

import math
import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.models.linear_model import LinearRow, Model, beyond_us, decimal, variable_names
from refpk.formats.read_options import ReadOptions
from refpk.limits import checkpoint
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, excerpt, rational

_SECTIONS = {
    "other": r"semi-continuous|semis?|sos|(?:lazy|general)\s+constraints|user\s+cuts|pwl\w*",
    "max": r"max(?:imi[sz]e|imum)?(?:\s+multi-objectives)?",
    "min": r"min(?:imi[sz]e|imum)?(?:\s+multi-objectives)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "bounds": r"bounds?",
    "binary": r"bin(?:ary|aries)?",
    "integer": r"gen(?:erals?)?|integers?",
    "end": r"end",
}
_KEYWORD = "|".join(f"(?P<{kind}>{words})" for kind, words in _SECTIONS.items())
_SECTION = re.compile(rf"\s*+(?:{_KEYWORD})(?=\s|$)(?!\s*[:<>=])", re.IGNORECASE)
START = re.compile(
    rf"\A(?:\s*+\\.*+)*+\s*+(?:{_SECTIONS['max']}|{_SECTIONS['min']})(?=[\s:])", re.I
)
_BLOCK_COMMENT = re.compile(r"\\\*(?:(?!\*\\|\\\*).)*+\*\\", re.DOTALL)
_ATTRIBUTE = re.compile(r"\b(priority|weight|abstol|reltol)\s*=\s*(\S+)", re.IGNORECASE)
_TOKEN = re.compile(
    r"(?P<number>(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)|(?P<sense><=?|>=?|=[<>]?)|(?P<sign>[+-])"
    r"|(?P<colon>:)|(?P<other>[\[\]*^])|(?P<name>[^\s:<>=+\-*^]++)"
)
_PER_LINE = 6


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def _sections(text: str) -> Iterator[tuple[str, int, deque[_Token]]]:
    """Yield each section's kind, line and tokens."""
    kind, start, tokens = "", 1, deque[_Token]()
    text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    for line, content in enumerate(text.split("\n"), 1):
        checkpoint()
        content = content.partition("\\")[0]
        if match := _SECTION.match(content):
            yield kind, start, tokens
            kind, start, tokens = match.lastgroup or "", line, deque()
            content = content[match.end() :]
        if kind in ("max", "min"):
            if any(k.lower() == "weight" and v[0] == "-" for k, v in _ATTRIBUTE.findall(content)):
                beyond_us(line, "an objective has a negative weight")
            content = _ATTRIBUTE.sub("", content)
        tokens.extend(_Token(m.lastgroup or "", m[0], line) for m in _TOKEN.finditer(content))
    yield kind, start, tokens


def _unexpected(token: _Token) -> InputError:
    if token.kind == "other":
        beyond_us(token.line, "the model is not linear")
    return InputError(
        f"line {token.line}: {excerpt(token.text)} is not expected here in an LP file."
    )


def _at_label(tokens: deque[_Token]) -> bool:
    return len(tokens) > 1 and tokens[1].kind == "colon"


def _sign(tokens: deque[_Token]) -> int:
    sign = 1
    while tokens and tokens[0].kind == "sign":
        sign *= -1 if tokens.popleft().text == "-" else 1
    return sign


def _number(tokens: deque[_Token], line: int) -> Rational | End:
    sign = _sign(tokens)
    if not tokens:
        raise InputError(f"line {line}: a number is missing.")
    if (token := tokens.popleft()).text.lower() in ("inf", "infinity"):
        return sign * math.inf
    with placed(f"line {token.line}"):
        return sign * rational(token.text, "a number")


def _row(model: Model, tokens: deque[_Token], is_objective: bool) -> LinearRow:
    """Read a label, if there is one, the terms, and for a constraint its right-hand side."""
    row = LinearRow(f"row {len(model.rows) + 1}", tokens[0].line, "N")
    if _at_label(tokens):
        row.name, _ = tokens.popleft().text, tokens.popleft()
    first = True
    while tokens and tokens[0].kind != "sense" and not _at_label(tokens):
        if not first and tokens[0].kind != "sign":
            raise _unexpected(tokens[0])
        first, sign, line = False, _sign(tokens), row.line
        numbered = bool(tokens) and tokens[0].kind == "number"
        factor = sign * rational(_number(tokens, line)) if numbered else sign
        if tokens and tokens[0].kind == "name" and not _at_label(tokens):
            _, name, line = tokens.popleft()
            model.variable(name, line)
            row.terms[name] = row.terms.get(name, 0) + factor
        elif numbered:
            row.right -= factor
        else:
            raise (
                _unexpected(tokens[0]) if tokens else InputError(f"line {line}: a term is missing.")
            )
    if is_objective:
        if tokens and tokens[0].kind == "sense":
            raise _unexpected(tokens[0])
        return row
    if not tokens or tokens[0].kind != "sense":
        raise InputError(f"line {row.line}: the constraint has no <= and right-hand side.")
    row.sense = _sense(tokens.popleft())
    if isinstance(right := _number(tokens, row.line), float) or (
        tokens and tokens[0].line == row.line and not row.terms
    ):
        beyond_us(
            row.line, "the constraint is a range, is unbounded, or has its number on the left"
        )
    row.right += right
    return row


def _sense(token: _Token) -> str:
    return "L" if "<" in token.text else "G" if ">" in token.text else "E"


def _bound(model: Model, tokens: deque[_Token]) -> None:
    """Read `0 <= x <= 1`, either half of that, `x = 1` or `x free`."""
    line, sides = tokens[0].line, []
    if tokens[0].kind != "name" or tokens[0].text.lower() in ("inf", "infinity"):
        value = _number(tokens, line)
        if not tokens or tokens[0].kind != "sense":
            raise InputError(f"line {line}: a bound lacks its <=.")
        sides.append(({"L": "G", "G": "L", "E": "E"}[_sense(tokens.popleft())], value))
    if not tokens or tokens[0].kind != "name":
        raise InputError(f"line {line}: a bound lacks its variable.")
    variable = model.variable(tokens.popleft().text, line)
    if tokens and tokens[0].kind == "sense":
        sides.append((_sense(tokens.popleft()), _number(tokens, line)))
    elif tokens and tokens[0].text.lower() == "free":
        sides.append(("G", -math.inf))
        tokens.popleft()
    for sense, value in sides:
        variable.lower = variable.lower if sense == "L" else value
        variable.upper = variable.upper if sense == "G" else value


def read(text: str, options: ReadOptions) -> Instance:
    model, binary, kind, line = Model(), set[str](), "", 1
    for kind, line, tokens in _sections(text):
        if kind == "other" and tokens:
            beyond_us(line, "the model has a section of special constraints or variables")
        model.maximise = model.maximise or kind == "max"
        while tokens:
            if kind in ("max", "min", "rows"):
                model.rows.append(_row(model, tokens, kind != "rows"))
            elif kind == "bounds":
                _bound(model, tokens)
            elif kind in ("binary", "integer") and tokens[0].kind == "name":
                token = tokens.popleft()
                model.variable(token.text, token.line).integer = True
                binary.update([token.text] * (kind == "binary"))
            else:
                raise _unexpected(tokens[0])
    if kind != "end" and not text.endswith("\n"):
        raise InputError(f"line {text.count(chr(10)) + 1}: the model stops without its End.")
    for variable in map(model.variables.__getitem__, binary):
        variable.lower = max(0, variable.lower)
        variable.upper = 1 if variable.upper is None else min(1, variable.upper)
    return model.instance(options, line)


def _lines(words: list[str]) -> str:
    rows = (words[k : k + _PER_LINE] for k in range(0, len(words), _PER_LINE))
    return "".join(f"  {' '.join(row)}\n" for row in rows)


def written(instance: Instance) -> str:
    """Write one objective, or two if there are slopes."""
    names = variable_names(instance)

    def terms(key: str) -> str:
        numbers = [decimal(getattr(item, key)) for item in instance.items]
        signed = (f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in numbers)
        return _lines([f"{number} {name}" for number, name in zip(signed, names)])

    head = f"Maximize\n profit:\n{terms('intercept')}"
    if any(item.slope for item in instance.items):
        head = "Maximize multi-objectives\n" + "".join(
            f" {key}: Priority={rank} Weight=1 AbsTol=0 RelTol=0\n{terms(key)}"
            for key, rank in (("intercept", 2), ("slope", 1))
        )
    row = f" capacity:\n{terms('weight')}  <= {decimal(instance.capacity)}\n"
    return f"{head}Subject To\n{row}Binary\n{_lines(names)}End\n"
