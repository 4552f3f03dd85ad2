"""What a user says of a port, and the way back to a command line that replays a case."""

import math
import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from refpk.errors import InputError, WrongType
from refpk.formats.instances.layout import Layout
from refpk.keywords import keyword
from refpk.limits import positive
from refpk.model.numbers import Number, excerpt, format_number, tolerance
from verify.cases.domain import Domain
from verify.cases.signatures import with_keywords_of

DEFAULT_TIMEOUT = 10.0
WIRES = ("json", "text")
TRACE = "{trace}"
"""In a command, it stands for the file to which the port writes its steps."""
_TRACE_TO_DEBUG = "trace.json"


def command_words(command: Sequence[Any] | None) -> tuple[str, ...]:
    """Check a caller's command. A single string would need a shell to split it."""
    if command is None:
        return ()
    if not isinstance(command, list | tuple) or not all(
        isinstance(word, str | os.PathLike) for word in command
    ):
        expected = 'a list of strings, such as ["python", "port.py"]'
        raise WrongType(f"command is {excerpt(command)}; expected {expected}.")
    return tuple(map(str, command))


def whole_number(value: int | None, name: str, least: float = -math.inf) -> int | None:
    """Check a caller's count or seed, which may be None."""
    if value is not None and (type(value) is not int or value < least):
        start = f" from {least} up" if least > -math.inf else ""
        raise InputError(f"{keyword(name)} is {excerpt(value)}; expected a whole number{start}.")
    return value


@dataclass(frozen=True)
class PortOptions:
    """With no command, our own methods stand in for the port."""

    command: tuple[str, ...]
    eps: Fraction
    domain: Domain
    timeout: float
    wire: str
    once: Layout | None = None
    start_up: float | None = None
    folder: str | None = None
    """Where the command runs, if not here."""
    steps: bool = False
    """Whether each case's trace is compared with ours."""

    @staticmethod
    @with_keywords_of(Domain.read)
    def read(
        command: Sequence[str] | None,
        eps: Number,
        *,
        wire: str = "json",
        once: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        start_up: float | None = None,
        steps: bool = False,
        **limits: Any,
    ) -> "PortOptions":
        """Check a caller's keywords."""
        words, domain = command_words(command), Domain.read(**limits)
        if command is not None and not words:
            raise InputError("the port's command is empty.")
        if domain.pareto and not words:
            raise InputError(f"{keyword('pareto', True)} needs a port's command.")
        positive(timeout or 0, keyword("timeout"))
        positive(start_up, keyword("start_up"))
        if wire not in WIRES:
            raise InputError(f"{keyword('wire')} is {excerpt(wire)}; choose {' or '.join(WIRES)}.")
        layout = None if once is None else Layout.read(once)
        if layout and (not domain.ordinary or wire != "json" or not words):
            raise InputError(
                f"{keyword('once')} needs {keyword('plain', True)} and a port's command, "
                f"and takes no {keyword('wire')}."
            )
        if layout and "capacity" not in layout.names:
            raise InputError(f"the layout {layout.text!r}: it lacks the capacity.")
        if layout and layout.rows > 1:
            raise InputError(f"the layout {layout.text!r}: a port's cases have one constraint.")
        options = PortOptions(
            words, tolerance(eps), domain, timeout, wire, layout, start_up, steps=bool(steps)
        )
        if steps and (lack := options._lack_for_steps()):
            raise InputError(f"{keyword('steps', True)} needs {lack}.")
        return options

    def _lack_for_steps(self) -> str | None:
        if not self.command:
            return "a port's command"
        if self.domain.pareto:
            return f"a port of the paper's scheme, and so takes no {keyword('pareto', True)}"
        if self.domain.ordinary or self.domain.parameters > 1:
            return "a port with one parameter, since the steps are those of the paper's scheme"
        if not self.eps:
            return f"{keyword('eps')} above 0, since the steps are those of the paper's scheme"
        if self.wire == "text" and not self.writes_trace:
            return f"{TRACE} in the command, since a reply on the text wire holds no trace"
        return None

    @property
    def reads_file(self) -> bool:
        """Whether the port takes its instance from a file."""
        return self.once is not None and any("{}" in word for word in self.command)

    @property
    def writes_trace(self) -> bool:
        """Whether the port writes its steps to a file."""
        return self.steps and any(TRACE in word for word in self.command)

    def command_tracing_to(self, file: str) -> tuple[str, ...]:
        if not self.steps:
            return self.command
        return tuple(word.replace(TRACE, file) for word in self.command)

    def _range(self) -> list[str]:
        lo, hi = (",".join(map(format_number, ends)) for ends in zip(*self.domain.spans))
        words = ["--parameters", str(self.domain.parameters)] if self.domain.parameters > 1 else []
        if self.domain.pareto:
            return [*words, "--pareto"]
        words += [] if lo == "-inf" else ["--from", lo]
        words += [] if hi == "inf" else ["--to", hi]
        return [] if self.domain.ordinary else words

    def _limits(self, *names: str) -> list[str]:
        """Return these limits of the domain as flags, as far as they are set."""
        words = []
        for name in names:
            if value := getattr(self.domain, name):
                words.append("--" + name.replace("_", "-"))
                if not isinstance(value, bool):
                    words.append(format_number(value))
        return words

    def flags(self) -> list[str]:
        """Return the options and the command. A stored campaign relies on their order."""
        return [
            *(["--eps", format_number(self.eps)] if self.eps else []),
            *self._limits("max_items", "max_abs"),
            *self._range(),
            *(["--timeout", f"{self.timeout:g}"] if self.timeout != DEFAULT_TIMEOUT else []),
            *(["--wire", self.wire] if self.wire != "json" else []),
            *self._limits("nonnegative"),
            *(["--plain"] if self.domain.ordinary else []),
            *self._limits("min_items", "positive", "all_fit", "max_sum"),
            *self._limits("zero_weights", "decimals"),
            *(["--once", self.once.text] if self.once else []),
            *(["--start-up", f"{self.start_up:g}"] if self.start_up else []),
            *self._limits("subset_sum"),
            *(["--steps"] if self.steps else []),
            *(["--", *self.command] if self.command else []),
        ]

    def replay(self, file: Path) -> str:
        """Return the command that runs one instance file."""
        own = [] if self.command else ["--self"]
        return shlex.join(["refpk", "conform", *own, "--corpus", str(file), *self.flags()])

    def debug(self, request: Path) -> str:
        """Return the shell command that feeds a saved request to the port."""
        if self.reads_file:
            return shlex.join(word.replace("{}", str(request)) for word in self.command)
        words = self.command_tracing_to(_TRACE_TO_DEBUG)
        return f"{shlex.join(words)} < {shlex.quote(str(request))}"

    def diff_trace(self, file: Path) -> str:
        """Return the command that compares the port's steps on an instance with the paper's."""
        trace = _TRACE_TO_DEBUG if self.writes_trace else "TRACE.json"
        words = ["refpk", "diff-trace", str(file), trace, "--eps", format_number(self.eps)]
        return shlex.join([*words, *self._range()])
