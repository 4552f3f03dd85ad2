"""How a command ends: its limits, and the one place where an exception becomes an exit status."""

import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import NoReturn, TextIO, TypeVar

import typer

from refpk.cli import watchdog
from refpk.cli.terminal import complain, say, showing_progress
from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.documents import write_document
from refpk.limits import last_words, limited
from verify.account import Report, Status

_R = TypeVar("_R")
ignored_demands = ContextVar[tuple[str, ...]]("ignored_demands", default=())
"""The options of the running command that ask for a check, but do not apply."""


def exit_status(command: Callable[[], int]) -> int:
    """Run the command and flush its output. Status 1 comes from a verdict, never from a mishap."""
    try:
        status = command()
        sys.stdout.flush()
        return status
    except typer.TyperException as error:
        complain(f"{error.format_message().rstrip('.')}. See refpk --help.")
        return Status.BAD_INPUT
    except InputError as error:
        complain(str(error))
        return Status.BAD_INPUT
    except (LimitError, MemoryError) as error:
        complain(f"undecided: {cause_of(error)}.")
        return Status.UNDECIDED
    except KeyboardInterrupt:
        complain("interrupted.")
        return Status.INTERRUPTED
    except BrokenPipeError:
        return Status.CLOSED_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        complain(f"{place}the system refused to read or write: {error.strerror or error}.")
        return Status.BAD_INPUT
    except Exception as error:
        for line in traceback.format_exc().splitlines():
            complain(line)
        complain(f"this is a fault of refpk, not of your input: {error}. Please report it.")
        return Status.OUR_FAULT
    finally:
        for stream in (sys.stdout, sys.stderr):
            _settle(stream)


def conclude(
    report: Report, as_json: bool, print_findings: Callable[[], None], hint: str | None = None
) -> int:
    """Print a report, with what it left unchecked at the end, and return its exit status."""
    account = report.account()
    for option in ignored_demands.get():
        account.leave(option, what="option")
    conclusion = account.conclusion()
    if as_json:
        unchecked = list(map(asdict, conclusion.unchecked))
        write_document("-", report._document() | {"unchecked": unchecked})
    else:
        print_findings()
        for line in conclusion.lines():
            say(line)
        if hint:
            say(f"hint: {hint}")
    return conclusion.status


def deliver(report: Report, as_json: bool, print_result: Callable[[], None]) -> int:
    """Print a result that judges nothing, so that it can be saved as it is. Return the status."""
    if as_json:
        write_document("-", report._document())
    else:
        print_result()
    for part in report.unchecked:
        complain(part.why if part.what == "output" else f"undecided: no {part.what}: {part.why}.")
    return report.status


def _settle(stream: TextIO | None) -> None:
    """Drop what cannot be written, or Python would fail on it again and change the status."""
    if stream is not None:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _stamp(path: str) -> tuple[int, int] | None:
    with suppress(OSError):
        if os.path.isfile(path) or os.listdir(path):
            return os.stat(path).st_ino, os.stat(path).st_mtime_ns
    return None


class Outputs:
    """The files that a command is to write. An older one must not pass for this run's result."""

    def __init__(self, paths: Sequence[str | os.PathLike[str] | None] = ()) -> None:
        self._before = {os.fspath(path): _stamp(os.fspath(path)) for path in paths if path}

    def warn_of_older(self) -> None:
        for path, stamp in self._before.items():
            if stamp and stamp == _stamp(path):
                complain(f"warning: {path} was not replaced; it is from an earlier run.")


@dataclass(frozen=True)
class RunLimits:
    """A command's limits in seconds and MiB, and the files that it is to write within them."""

    seconds: float | None
    mebibytes: float | None
    outputs: Outputs = field(default_factory=Outputs)

    def run(
        self,
        work: Callable[[], _R],
        show: Callable[[_R], int],
        stopped: Callable[[str], _R] | None = None,
    ) -> int:
        """Do the work and show its result, both within the limits, and return the status.

        If the work reaches a limit, `stopped` makes a result of the cause.
        """

        def at_limit(cause: str) -> _R:
            if stopped is None:
                raise LimitError(cause)
            return stopped(cause)

        def finish(result: Callable[[], _R]) -> int:
            try:
                outcome = result()
            except LimitError:
                self.outputs.warn_of_older()
                raise
            self.outputs.warn_of_older()
            with last_words():
                return show(outcome)

        def give_up(cause: str) -> NoReturn:
            os._exit(exit_status(partial(finish, partial(at_limit, cause))))

        def watched_work() -> _R:
            try:
                with watchdog.enforced(self.seconds, self.mebibytes, give_up), showing_progress():
                    return work()
            except (LimitError, MemoryError) as error:
                return at_limit(cause_of(error))

        with limited(self.seconds, self.mebibytes):
            return finish(watched_work)
