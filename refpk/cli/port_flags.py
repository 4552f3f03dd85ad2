"""The options that describe a port, which `conform`, `fuzz` and `bench` share."""

from collections import Counter
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from refpk.cli.flags import option
from refpk.cli.terminal import Status
from refpk.errors import InputError
from refpk.formats.instances.layout import Layout
from refpk.limits import positive
from refpk.model.numbers import excerpt, rational, tolerance
from verify.cases.domain import Domain
from verify.ports.options import DEFAULT_TIMEOUT, PortOptions
from verify.ports.port import START_UP
from verify.ports.wire import WIRES

Eps = Annotated[
    str, option("--eps", "E", "The share of the optimum that the port may lose. Default: 0.")
]
KnownFiles = Annotated[
    list[Path] | None,
    option("--known", "PATH", "Saved failures that you expect: a file or folder; may be repeated."),
]
JUnit = Annotated[str | None, option("--junit", "FILE", "Also write the results as JUnit XML.")]


@dataclass(frozen=True)
class PortFlags:
    command: Annotated[
        list[str] | None,
        Argument(metavar="-- COMMAND...", help="Your solver, the port. It runs with no shell."),
    ] = None
    plain: Annotated[
        bool, option("--plain", None, "The port solves ordinary 0-1 knapsacks, with no λ.")
    ] = False
    wire: Annotated[
        str, option("--wire", "json|text", "How requests and replies are written. Default: json.")
    ] = "json"
    once: Annotated[
        str | None,
        option(
            "--once",
            "LAYOUT",
            'With --plain: start the port for each case, in a layout such as "n capacity (profit '
            'weight)", on standard input or in the file {}. Its last number is its profit.',
        ),
    ] = None
    timeout: Annotated[
        float,
        option("--timeout", "SECONDS", f"The time for one case. Default: {DEFAULT_TIMEOUT:g}."),
    ] = DEFAULT_TIMEOUT
    start_up: Annotated[
        float | None, option("--start-up", "SECONDS", f"The time to start. Default: {START_UP}.")
    ] = None
    min_items: Annotated[int, option("--min-items", "N", "Send at least N items.")] = 0
    max_items: Annotated[
        int | None, option("--max-items", "N", "Send at most N items, and test at that size.")
    ] = None
    max_abs: Annotated[str | None, option("--max-abs", "N", "Send no number beyond ±N.")] = None
    max_sum: Annotated[
        str | None, option("--max-sum", "N", "Keep the sums of weights and of profits within N.")
    ] = None
    nonnegative: Annotated[bool, option("--nonnegative", None, "Send no negative number.")] = False
    positive: Annotated[bool, option("--positive", None, "Send no profit below 1.")] = False
    all_fit: Annotated[
        bool, option("--all-fit", None, "Send no item heavier than the capacity.")
    ] = False
    zero_weights: Annotated[bool, option("--zero-weights", None, "Also send weights of 0.")] = False
    decimals: Annotated[
        int, option("--decimals", "D", "Also send numbers with up to D decimal places.")
    ] = 0
    lo: Annotated[
        str | None, option("--from", "LO", "The least λ that the port covers. Default: -inf.")
    ] = None
    hi: Annotated[
        str | None, option("--to", "HI", "The greatest λ that the port covers. Default: inf.")
    ] = None

    def read(self, eps: str) -> PortOptions:
        positive(self.timeout, "--timeout")
        positive(self.start_up, "--start-up")
        if self.wire not in WIRES:
            raise InputError(f"--wire is {excerpt(self.wire)}; choose {' or '.join(WIRES)}.")
        layout = None if self.once is None else Layout.read(self.once)
        if layout and (not self.plain or self.wire != "json" or not self.command):
            raise InputError("--once needs --plain and a port's command, and takes no --wire.")
        if layout and "capacity" not in layout.names:
            raise InputError(f"the layout {layout.text!r}: it lacks the capacity.")
        domain = Domain.read(
            self.max_items,
            _number(self.max_abs, "--max-abs"),
            self.nonnegative,
            self.lo,
            self.hi,
            self.plain,
            min_items=self.min_items,
            positive=self.positive,
            all_fit=self.all_fit,
            max_sum=_number(self.max_sum, "--max-sum"),
            zero_weights=self.zero_weights,
            decimals=self.decimals,
        )
        command = tuple(self.command or ())
        return PortOptions(
            command, tolerance(eps), domain, self.timeout, self.wire, layout, self.start_up
        )


def _number(text: str | None, flag: str) -> Any:
    return None if text is None else rational(text, flag)


def status_of(counts: Counter[str], options: PortOptions) -> int:
    """Only certified cases make a pass: none at all, or an undecided one, does not."""
    if counts["failed"]:
        return Status.REFUTED if options.command else Status.OUR_FAULT
    if counts["unreadable"]:
        return Status.BAD_INPUT
    return Status.LIMIT if counts["undecided"] or not counts["passed"] else Status.DONE


def new_folder(parent: str) -> Path:
    return next(path for k in count(1) if not (path := Path(parent, str(k))).exists())
