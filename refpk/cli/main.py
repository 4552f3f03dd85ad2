"""The list of commands, and the entry point."""

import io
import sys
import warnings
from typing import Annotated, NoReturn

import typer

import refpk
from refpk.cli import watchdog
from refpk.cli.bench import bench
from refpk.cli.certify import certify
from refpk.cli.check_proof import check_proof
from refpk.cli.command import HeedfulCommand
from refpk.cli.conform import conform
from refpk.cli.diff_trace import diff_trace
from refpk.cli.ending import exit_status
from refpk.cli.flags import unbundled
from refpk.cli.front import front
from refpk.cli.fuzz import fuzz
from refpk.cli.instances import convert, generate
from refpk.cli.plot import plot
from refpk.cli.ranges import ranges
from refpk.cli.solve import solve
from refpk.cli.spelling import as_flag
from refpk.cli.terminal import complain, say
from refpk.cli.vectors import vectors
from refpk.errors import InputError
from refpk.keywords import spelled_by
from verify.account import Status

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command in (solve, front, ranges, certify, check_proof, generate, convert, plot, diff_trace):
    app.command(cls=HeedfulCommand)(unbundled(_command))
app.command(cls=HeedfulCommand)(unbundled(vectors))
for _runner in (conform, fuzz, bench):
    # Whatever follows the port's program belongs to the port.
    _settings = {"allow_interspersed_args": False}
    app.command(cls=HeedfulCommand, context_settings=_settings)(unbundled(_runner))


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Solve the parametric knapsack problem exactly or to within eps, and judge answers.

    Exit status: 0 done or certified, 1 refuted or a port failed, 2 bad input, 3 a limit reached.
    """
    if version:
        say(f"refpk {refpk.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        typer.echo(context.get_help(), err=True)
        raise typer.Exit(Status.BAD_INPUT)


def _invoke(arguments: list[str]) -> int:
    if sys.stdout is None:
        raise InputError("standard output is closed; to discard it, send it to /dev/null.")
    command = typer.main.get_command(app)
    with warnings.catch_warnings(), spelled_by(as_flag):
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        try:
            with command.make_context("refpk", arguments) as context:
                return int(command.invoke(context) or 0)
        except typer.Exit as stop:
            return stop.exit_code


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status."""
    return exit_status(lambda: _invoke(arguments))


def main() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    watchdog.may_fork = True
    sys.exit(run(sys.argv[1:]))
