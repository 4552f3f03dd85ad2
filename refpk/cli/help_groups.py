"""The groups of options in `--help`. A flag that is not listed here is an everyday one."""

from collections.abc import Iterable
from typing import Any

_GROUPS = {
    "Evidence": "--proof --vipr --cross-check --lemmas --trace",
    "The method": "--method --inner --no-kernel",
    "Reading an answer or a front": "--first-item --negated --front-columns --reference",
    "The port's protocol": "--wire --once --timeout --start-up --steps",
    "The cases that the port can take": (
        "--min-items --max-items --max-abs --max-sum --nonnegative --positive --all-fit "
        "--subset-sum --zero-weights --decimals"
    ),
    "Reading the instance": (
        "--format --layout --objectives --column --sense --sheet --cells --hidden --index "
        "--summary-rows --decimal --encoding --category-budgets"
    ),
    "Output": "--json --all --compact --lambda-name --junit --help",
    "Limits": "--time-limit --memory-limit",
}
_GROUP_OF = {flag: title for title, flags in _GROUPS.items() for flag in flags.split()}
_EVERYDAY = "Everyday options"


def in_groups(parameters: Iterable[Any]) -> dict[str, list[Any]]:
    """Sort a command's arguments and options under their titles."""
    groups: dict[str, list[Any]] = {title: [] for title in ("Arguments", _EVERYDAY, *_GROUPS)}
    for parameter in parameters:
        is_argument = parameter.param_type_name == "argument"
        title = "Arguments" if is_argument else _GROUP_OF.get(parameter.opts[-1], _EVERYDAY)
        groups[title].append(parameter)
    return groups
