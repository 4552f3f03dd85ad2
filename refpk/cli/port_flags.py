"""The options that describe a port, which `conform`, `vectors`, `fuzz` and `bench` share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from refpk.cli.flags import option
from verify.ports.options import DEFAULT_TIMEOUT
from verify.ports.transports import START_UP

Eps = Annotated[
    str, option("--eps", "E", "The share of the optimum that the port may lose. Default: 0.")
]
KnownFiles = Annotated[
    list[Path] | None,
    option("--known", "PATH", "Saved failures that you expect: a file or folder; may be repeated."),
]
Steps = Annotated[
    bool,
    option(
        "--steps",
        None,
        "Also compare each case's trace with the paper's steps. The port puts it in its reply, or "
        "writes it to the file {trace}.",
    ),
]
Ordinary = Annotated[
    int | None,
    option("--examples", "N", "How many ordinary cases the set has. Default: thousands."),
]
Seed = Annotated[int, option("--seed", "S", "Another seed gives other random cases. Default: 0.")]
JUnit = Annotated[str | None, option("--junit", "FILE", "Also write the results as JUnit XML.")]


@dataclass(frozen=True)
class Terms:
    """A port's protocol and domain."""

    plain: Annotated[
        bool, option("--plain", None, "The port solves ordinary 0-1 knapsacks, with no λ.")
    ] = False
    pareto: Annotated[
        bool, option("--pareto", None, "The port replies with the whole Pareto front.")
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
    subset_sum: Annotated[
        bool, option("--subset-sum", None, "With --plain: every profit equals its weight.")
    ] = False
    zero_weights: Annotated[bool, option("--zero-weights", None, "Also send weights of 0.")] = False
    decimals: Annotated[
        int, option("--decimals", "D", "Also send numbers with up to D decimal places.")
    ] = 0
    parameters: Annotated[
        int, option("--parameters", "K", "How many parameters the port takes, up to 5. Default: 1.")
    ] = 1
    lo: Annotated[
        str | None, option("--from", "LO", "The least λ that the port covers. Default: -inf.")
    ] = None
    hi: Annotated[
        str | None, option("--to", "HI", "The greatest λ that the port covers. Default: inf.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Return all but the command, as the Python calls take them."""
        return {name: value for name, value in vars(self).items() if name != "command"}


@dataclass(frozen=True)
class PortFlags(Terms):
    command: Annotated[
        list[str] | None,
        Argument(metavar="-- COMMAND...", help="Your solver, the port. It runs with no shell."),
    ] = None
    start_up: Annotated[
        float | None, option("--start-up", "SECONDS", f"The time to start. Default: {START_UP}.")
    ] = None
