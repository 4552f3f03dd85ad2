"""Knapsack models in the LP format of CPLEX, which Gurobi, HiGHS, PuLP and others also write."""

import math
import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import left_out, remark
from refpk.formats.files import placed
from refpk.formats.models.knapsack import constant_left_out, instance_of
from refpk.formats.models.linear_model import ATTRIBUTES, LinearRow, Model, Objective, beyond_us
from refpk.formats.models.variables import minus
from refpk.formats.read_options import ReadOptions
from refpk.limits import checkpoint
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, excerpt, rational

_SECTIONS = {
    "other": r"semi-continuous|semis?|sos|(?:lazy|general)\s+constraints|user\s+cuts|pwl(?:obj)?",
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
_CONSTANT_OF_GLPK = re.compile(r"^\\\* constant term = (\S+) \*\\$", re.MULTILINE)
_TOKEN = re.compile(
    r"(?P<number>(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)|(?P<sense><=?|>=?|=[<>=]?)|(?P<sign>[+-])"
    r"|(?P<colon>:)|(?P<other>[\[\]*^])|(?P<name>[^\s:<>=+\-*^]++)"
)
_ONLY_A_NUMBER = (
    "On the right of <=, >= or = there may be only one number; move the rest to the left."
)
_OPPOSITE = {"L": "G", "G": "L", "E": "E"}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def _sections(text: str, model: Model) -> Iterator[tuple[str, int, deque[_Token]]]:
    """Yield each section's kind, line and tokens. The model has those before it."""
    kind, start, tokens = "", 1, deque[_Token]()
    text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    for line, content in enumerate(text.split("\n"), 1):
        checkpoint()
        content = content.partition("\\")[0]
        match = _SECTION.match(content)
        if match and match.lastgroup == "other" and kind in ("binary", "integer"):
            # A list of variables may go on with one that is called pwl, or user.
            match = None if content.split()[0] in model.variables else match
        if match:
            yield kind, start, tokens
            kind, start, tokens = match.lastgroup or "", line, deque()
            content = content[match.end() :]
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
    if token.kind == "name":
        raise InputError(f"line {token.line}: {excerpt(token.text)} is no number. {_ONLY_A_NUMBER}")
    with placed(f"line {token.line}"):
        return sign * rational(token.text, "a number")


def _label(tokens: deque[_Token], otherwise: str) -> str:
    if not _at_label(tokens):
        return otherwise
    name, _ = tokens.popleft(), tokens.popleft()
    return name.text


def _next_is(tokens: deque[_Token], kind: str) -> bool:
    return bool(tokens) and tokens[0].kind == kind and not _at_label(tokens)


def _at_attribute(tokens: deque[_Token]) -> bool:
    return len(tokens) > 1 and tokens[1].text == "=" and tokens[0].text.lower() in ATTRIBUTES


def _sum(model: Model, tokens: deque[_Token], terms: dict[str, Rational], line: int) -> Rational:
    """Read terms into `terms`, up to a sense or the next label, and return their constant."""
    constant: Rational = 0
    first = True
    while tokens and tokens[0].kind != "sense" and not _at_label(tokens):
        if not first and tokens[0].kind != "sign":
            raise _unexpected(tokens[0])
        first, sign = False, _sign(tokens)
        numbered = _next_is(tokens, "number")
        factor = sign * rational(_number(tokens, line)) if numbered else sign
        if _next_is(tokens, "name"):
            _, name, line = tokens.popleft()
            model.variable(name, line)
            terms[name] = terms.get(name, 0) + factor
        elif numbered:
            constant += factor
        elif tokens:
            raise _unexpected(tokens[0])
        else:
            raise InputError(f"line {line}: a term is missing.")
    return constant


def _objective(model: Model, tokens: deque[_Token], sense: str) -> Objective:
    line = tokens[0].line
    objective = Objective(_label(tokens, f"number {len(model.objectives) + 1}"), line, sense=sense)
    while _at_attribute(tokens):
        key, _ = tokens.popleft().text.lower(), tokens.popleft()
        if key in objective.attributes:
            raise InputError(f"line {line}: the objective has its {key} twice.")
        objective.attributes[key] = rational(_number(tokens, line), f"the {key}")
    objective.constant = _sum(model, tokens, objective.terms, line)
    if _next_is(tokens, "sense"):
        raise _unexpected(tokens[0])
    return objective


def _sense(token: _Token) -> str:
    return "L" if "<" in token.text else "G" if ">" in token.text else "E"


def _left_limit(tokens: deque[_Token], line: int) -> list[tuple[str, Rational | End]]:
    """Read a leading `3 <=`, if there is one, as the limit `>= 3`."""
    at = 1 if tokens and tokens[0].kind == "sign" else 0
    if len(tokens) < at + 2 or tokens[at + 1].kind != "sense":
        return []
    if tokens[at].kind != "number" and tokens[at].text.lower() not in ("inf", "infinity"):
        return []
    value = _number(tokens, line)
    return [(_OPPOSITE[_sense(tokens.popleft())], value)]


def _with_right_limit(
    limits: list[tuple[str, Rational | End]], tokens: deque[_Token], line: int
) -> tuple[Rational | End | None, Rational | End | None]:
    """Read a trailing `<= 3`, if there is one, and return the lower and the upper limit."""
    if _next_is(tokens, "sense"):
        limits = [*limits, (_sense(tokens.popleft()), _number(tokens, line))]
    if not limits:
        raise InputError(f"line {line}: no <=, >= or = follows the last term. {_ONLY_A_NUMBER}")
    lower = [value for sense, value in limits if sense != "L"]
    upper = [value for sense, value in limits if sense != "G"]
    if len(lower) > 1 or len(upper) > 1:
        raise InputError(f"line {line}: a range needs the same sense on both sides.")
    return next(iter(lower), None), next(iter(upper), None)


def _constraint(model: Model, tokens: deque[_Token]) -> LinearRow:
    line = tokens[0].line
    row = LinearRow(_label(tokens, f"number {len(model.constraints) + 1}"), line)
    limits = _left_limit(tokens, line)
    constant = _sum(model, tokens, row.terms, line)
    lower, upper = _with_right_limit(limits, tokens, line)
    if lower is not None:
        row.lower = minus(lower, constant)
    if upper is not None:
        row.upper = minus(upper, constant)
    return row


def _bound(model: Model, tokens: deque[_Token]) -> None:
    """Read `0 <= x <= 1`, either half of that, `x = 1` or `x free`."""
    line = tokens[0].line
    limits = _left_limit(tokens, line)
    if not _next_is(tokens, "name"):
        raise InputError(f"line {line}: a bound lacks its variable or its <=.")
    variable = model.variable(tokens.popleft().text, line)
    if not limits and tokens and tokens[0].text.lower() == "free":
        tokens.popleft()
        model.bound(variable, line, -math.inf, math.inf)
    else:
        model.bound(variable, line, *_with_right_limit(limits, tokens, line))


def _statement(model: Model, kind: str, tokens: deque[_Token], binary: set[str]) -> None:
    """Read the next statement of a section. `binary` gathers the names that are declared so."""
    if kind in ("max", "min"):
        model.objectives.append(_objective(model, tokens, kind))
    elif kind == "rows":
        model.constraints.append(_constraint(model, tokens))
    elif kind == "bounds":
        _bound(model, tokens)
    elif kind in ("binary", "integer") and tokens[0].kind == "name":
        _, name, line = tokens.popleft()
        model.variable(name, line).integer = True
        if kind == "binary":
            binary.add(name)
    else:
        raise _unexpected(tokens[0])


def read(text: str, options: ReadOptions) -> Instance:
    model, binary, ended = Model(), set[str](), False
    for kind, line, tokens in _sections(text, model):
        if ended:
            raise InputError(f"line {line}: a section comes after the model's End.")
        if kind == "other" and tokens:
            beyond_us(line, "the model has a section of special constraints or variables")
        if kind in ("max", "min") and not tokens:
            left_out(f"line {line} (a sense with no objective)")
        while tokens:
            _statement(model, kind, tokens, binary)
        model.last_line, ended = line, kind == "end"
    if not ended:
        last = text.rstrip().count("\n") + 1
        if not text.endswith("\n"):
            raise InputError(f"line {last}: the model stops without its End.")
        remark(f"the model stops at line {last} without its End, so it may be cut off")
    for variable in map(model.variables.__getitem__, binary):
        variable.lower, variable.upper = max(0, variable.lower), min(1, variable.upper)
    if comment := _CONSTANT_OF_GLPK.search(text):
        constant_left_out(excerpt(comment[1]), "the objective")
    return instance_of(model, options)
