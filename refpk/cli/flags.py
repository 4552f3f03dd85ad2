"""Options that several commands share, in bundles."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter
from pathlib import Path
from types import GenericAlias, UnionType
from typing import Annotated, Any, get_args

from typer import Argument, Option
from typer.models import OptionInfo

from refpk.cli.ending import Outputs, RunLimits
from refpk.cli.terminal import complain
from refpk.errors import InputError
from refpk.formats.files import FilePath
from refpk.formats.reading import read_answer
from refpk.methods import INNER_SCHEMES, METHODS, solve
from refpk.model.answer import Answer
from refpk.model.box import Box, read_range
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import excerpt


def option(flags: str, metavar: str | None, help: str) -> Any:
    return Option(*flags.split(), metavar=metavar, help=help, show_default=False)


InstancePath = Annotated[
    str,
    Argument(
        metavar="INSTANCE", help="The items and the capacity: a file, or - for standard input."
    ),
]
AnswerPath = Annotated[
    str | None,
    Argument(metavar="[ANSWER]", help="The answer to judge. Without it, refpk solves first."),
]
AsJson = Annotated[bool, option("--json", None, "Print one JSON document in place of the report.")]
Everything = Annotated[bool, option("--all", None, "Print long results in full.")]
Compact = Annotated[
    bool, option("--compact", None, "In JSON, give each packing by how it differs from another.")
]
LambdaName = Annotated[
    str | None,
    option("--lambda-name", "TEXT", 'What a sheet or a picture calls λ, such as "Oil price".'),
]
From = Annotated[
    str | None, option("--from", "LO", "The least λ, or a list such as 0,-inf. Default: -inf.")
]
To = Annotated[
    str | None, option("--to", "HI", "The greatest λ, or a list such as 1,inf. Default: inf.")
]
FirstItem = Annotated[
    int, option("--first-item", "0|1", "The number that ANSWER gives the first item. Default: 0.")
]
Negated = Annotated[
    bool, option("--negated", None, "The points come from a minimiser, and are negated.")
]
FrontColumns = Annotated[
    str | None,
    option("--front-columns", "I,J", "The columns of the points' objectives, counted from 1."),
]
NoKernel = Annotated[
    bool, option("--no-kernel", None, "Do not use the fast extra's compiled code.")
]
TimeLimit = Annotated[
    float | None, option("--time-limit", "SECONDS", "Give up after this long. Default: never.")
]
MemoryLimit = Annotated[
    float | None, option("--memory-limit", "MIB", "Give up at this much memory. Default: 2048.")
]


@dataclass(frozen=True)
class Solving:
    eps: Annotated[
        str | None,
        option("--eps", "E", "The share of the optimum that may be lost, as in 1/10 or 2%."),
    ] = None
    method: Annotated[
        str | None, option("--method", "M", f"How to solve: {', '.join(METHODS)}.")
    ] = None
    inner: Annotated[
        str | None,
        option(
            "--inner", "NAME", f"The solver that paper-combined calls: {', '.join(INNER_SCHEMES)}."
        ),
    ] = None
    lo: From = None
    hi: To = None
    no_kernel: NoKernel = False
    time_limit: TimeLimit = None
    memory_limit: MemoryLimit = None

    @property
    def span(self) -> Span | Box:
        """The range, as far as it can be known before the instance is read."""
        return read_range(self.lo, self.hi)

    @property
    def asked(self) -> str:
        return "0" if self.eps is None else self.eps

    def limits(self, *outputs: FilePath | None) -> RunLimits:
        return RunLimits(self.time_limit, self.memory_limit, Outputs(outputs))

    def keywords(self) -> dict[str, Any]:
        """Return the method and the range, as the Python calls take them."""
        method = {"method": self.method, "inner": self.inner, "kernel": not self.no_kernel}
        return method | {"lo": self.lo, "hi": self.hi}

    def answer(self, instance: Instance) -> Answer:
        return solve(instance, self.asked, **self.keywords())

    def given(self, instance: Instance, path: str | None, first_item: int) -> Answer | None:
        """Read the answer, if one is named."""
        if path is None:
            return None
        if self.method or self.inner:
            raise InputError("--method solves the instance; leave it out when ANSWER is given.")
        return read_answer(path, first_item=first_item, instance=instance)


def unbundled(command: Callable[..., int]) -> Callable[..., int]:
    """Show typer the fields of each dataclass parameter as options of their own.

    typer would drop all but the last value of an option in silence, so it is asked for them all.
    """
    own = inspect.signature(command).parameters.values()
    bundles: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}
    parts = {name: inspect.signature(bundle).parameters for name, bundle in bundles.items()}
    flat = [p for p in own if p.name not in bundles]
    flat += [p for fields in parts.values() for p in fields.values()]
    single = [p for p in flat if _takes_one_value(p)]
    shown = [_repeatable(p) if p in single else p for p in flat]

    @wraps(command)
    def wrapper(**given: Any) -> int:
        for parameter in single:
            given[parameter.name] = _last(parameter, given[parameter.name])
        for name, bundle in bundles.items():
            given[name] = bundle(**{field: given.pop(field) for field in parts[name]})
        return command(**given)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in shown])
    vars(wrapper)["__signature__"] = signature
    wrapper.__annotations__ = {p.name: p.annotation for p in shown}
    return wrapper


def _kind(parameter: Parameter) -> Any:
    kind, _ = get_args(parameter.annotation)
    return get_args(kind)[0] if isinstance(kind, UnionType) else kind


def _takes_one_value(parameter: Parameter) -> bool:
    _, declared = get_args(parameter.annotation)
    return isinstance(declared, OptionInfo) and _kind(parameter) in (str, int, float, Path)


def _repeatable(parameter: Parameter) -> Parameter:
    values: Any = GenericAlias(list, _kind(parameter))
    annotation = Annotated[values, get_args(parameter.annotation)[1]]
    default = parameter.empty if parameter.default is parameter.empty else None
    return parameter.replace(annotation=annotation, default=default)


def _last(parameter: Parameter, values: list[Any] | None) -> Any:
    if not values:
        return parameter.default
    _, declared = get_args(parameter.annotation)
    flag = (declared.default, *declared.param_decls)[-1]  # typer holds the first as a default.
    return last_of(flag, values)


def last_of(flag: str, values: list[Any], advice: str = "") -> Any:
    if len(set(values)) > 1:
        last = excerpt(str(values[-1]))
        complain(f"warning: {flag} has several values; the last counts: {last}.{advice}")
    return values[-1]
