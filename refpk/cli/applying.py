"""No option is ignored in silence: the rules that say where one does not apply, for all commands.

tests/refpk/cli/test_options.py tries every option in every mode, and fails where a rule is lacking.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from refpk.cli.reading_flags import Reading
from refpk.formats.writing import names_a_table, names_a_workbook
from refpk.methods import FIXED_GUARANTEES

Given: TypeAlias = Mapping[str, Any]
"""What the user has typed: the text of each option and argument, by its parameter's name."""


class Rule(NamedTuple):
    """In these commands, the options with these parameters do not apply `where` this holds."""

    commands: Collection[str] | None
    """None stands for all."""
    parameters: Collection[str]
    where: str
    holds: Callable[[Given], bool]
    is_demand: bool = False
    """True if ignoring such an option checks less than was asked."""


def _with(name: str) -> Callable[[Given], bool]:
    return lambda given: name in given


def _without(*names: str) -> Callable[[Given], bool]:
    return lambda given: not given.keys() & names


def _not_to(is_fit: Callable[[str], bool]) -> Callable[[Given], bool]:
    return lambda given: not is_fit(given.get("output", ""))


_READING = tuple(Reading.__annotations__)
_OF_ANSWERS = ("method", "inner", "phi", "hull", "timeline")
_ON_THE_WIRE = ("wire", "timeout", "start_up")
_ALONE = "without --against or --baseline"
RULES = (
    Rule(None, ["everything"], "with --json, which is always in full", _with("as_json")),
    Rule(None, ["everything"], "with -o -", lambda given: given.get("output") == "-"),
    Rule(None, ["compact"], "without -o or --json", _without("output", "as_json")),
    Rule(
        None,
        ["first_item"],
        "without a file of packings",
        _without("answer_path", "answer", "front"),
    ),
    Rule(
        ["solve"],
        ["eps"],
        "with a method whose guarantee is fixed",
        lambda given: given.get("method") in FIXED_GUARANTEES,
    ),
    Rule(["solve"], ["lambda_name"], "without -o FILE.xlsx", _not_to(names_a_workbook)),
    Rule(["ranges"], ["lambda_name"], "without -o and a table's name", _not_to(names_a_table)),
    Rule(["plot"], ["lambda_name"], "with --pareto", _with("pareto")),
    Rule(["plot"], _OF_ANSWERS, "with --front", _with("front")),
    Rule(["plot"], _OF_ANSWERS, "with --pareto", _with("pareto")),
    Rule(
        ["plot", "check-proof"], ["negated", "front_columns"], "without --front", _without("front")
    ),
    Rule(
        ["generate"],
        ["seed"],
        "to exponential with one parameter, which is not random",
        lambda given: given.get("family") == "exponential" and given.get("parameters", "1") == "1",
    ),
    Rule(["check-proof"], _READING, "without --instance", _without("instance"), is_demand=True),
    Rule(["conform", "fuzz"], _ON_THE_WIRE, "without a port", _without("command")),
    Rule(["conform"], ["known", "lo", "hi", "examples", "seed"], "with --self", _with("own")),
    Rule(["conform"], ["examples", "seed"], "with --corpus", _with("corpus")),
    Rule(
        ["conform"],
        ["zero_weights", "decimals"],
        "with --self, which takes such numbers anyway",
        _with("own"),
    ),
    Rule(["fuzz"], ["jobs"], "with --scheduler", _with("scheduler")),
    Rule(["bench"], ["zero_weights", "decimals"], "to the cases of bench", lambda _: True),
    Rule(["bench"], ["factor"], _ALONE, _without("against", "baseline", "save"), is_demand=True),
    Rule(["bench"], ["factor"], _ALONE, _without("against", "baseline")),
)


def broken_rules(command: str, given: Given) -> Iterator[tuple[str, Rule]]:
    """Yield the parameter of each option that was given and does not apply, with its first rule."""
    rules = [rule for rule in RULES if rule.commands is None or command in rule.commands]
    for name in given:
        if rule := next((r for r in rules if name in r.parameters and r.holds(given)), None):
            yield name, rule
