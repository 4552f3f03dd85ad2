"""What a user says of a port, and the way back to a command line."""

import shlex
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from refpk.formats.instances.layout import Layout
from refpk.model.numbers import spell
from verify.cases.domain import Domain

DEFAULT_TIMEOUT = 10.0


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

    def _range(self) -> list[str]:
        ends = [] if self.domain.plain else zip(("--from", "--to"), self.domain.span)
        return [w for flag, end in ends if isinstance(end, Fraction) for w in (flag, spell(end))]

    def flags(self) -> list[str]:
        """Return the options and the command. A stored campaign relies on their order."""
        domain = self.domain
        return [
            *(["--eps", spell(self.eps)] if self.eps else []),
            *domain.flags("max_items", "max_abs"),
            *self._range(),
            *(["--timeout", f"{self.timeout:g}"] if self.timeout != DEFAULT_TIMEOUT else []),
            *(["--wire", self.wire] if self.wire != "json" else []),
            *domain.flags("nonnegative", "plain", "min_items", "positive", "all_fit", "max_sum"),
            *domain.flags("zero_weights", "decimals"),
            *(["--once", self.once.text] if self.once else []),
            *(["--start-up", f"{self.start_up:g}"] if self.start_up else []),
            *(["--", *self.command] if self.command else []),
        ]

    def replay(self, file: Path) -> str:
        """Return the command that runs one instance file."""
        own = [] if self.command else ["--self"]
        return shlex.join(["refpk", "conform", *own, "--corpus", str(file), *self.flags()])

    def debug(self, request: Path) -> str:
        """Return the shell command that feeds a saved request to the port."""
        words = [word.replace("{}", str(request)) if self.once else word for word in self.command]
        return shlex.join(words) + f" < {shlex.quote(str(request))}" * (words == [*self.command])

    def diff_trace(self, file: Path) -> str:
        """Return the command that compares the port's steps on an instance with the paper's."""
        words = ["refpk", "diff-trace", str(file), "TRACE.json", "--eps", spell(self.eps)]
        return shlex.join([*words, *self._range()])
