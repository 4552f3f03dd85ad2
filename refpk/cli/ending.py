"""How a command ends: its limits, and the one place where an exception becomes an exit status."""

import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NoReturn, TextIO, TypeVar

import typer

from refpk.cli import watchdog
from refpk.cli.terminal import complain, say, showing_progress
from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.documents import write_document
from refpk.limits import limited
from verify.account import Report, Status

_R = TypeVar("_R", bound=Report)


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
    conclusion = report.account().conclusion()
    if as_json:
        write_document("-", report.to_dict())
    else:
        print_findings()
        for line in conclusion.lines():
            say(line)
        if hint:
            say(f"hint: {hint}")
    return conclusion.status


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
class Limits:
    """A command's limits in seconds and MiB, and the files that it is to write within them."""

    seconds: float | None
    mebibytes: float | None
    outputs: Outputs = field(default_factory=Outputs)

    @contextmanager
    def enforced(self, report: Callable[[str], int] | None = None) -> Iterator[None]:
        """Bound the block and show its progress. If it is cut off, `report` gets the cause."""

        def last_words(cause: str) -> int:
            self.outputs.warn_of_older()
            if report is None:
                raise LimitError(cause)
            return report(cause)

        def give_up(cause: str) -> NoReturn:
            os._exit(exit_status(partial(last_words, cause)))

        limits = self.seconds, self.mebibytes
        try:
            with limited(*limits), watchdog.enforced(*limits, give_up), showing_progress():
                yield
        except LimitError:
            self.outputs.warn_of_older()
            raise

    def judge(
        self, work: Callable[[], _R], stopped: Callable[[str], _R], show: Callable[[_R], int]
    ) -> int:
        """Show the report of the `work`, or at a limit the one that `stopped` makes of that."""
        with self.enforced(lambda cause: show(stopped(cause))):
            try:
                report = work()
            except (LimitError, MemoryError) as error:
                report = stopped(cause_of(error))
        self.outputs.warn_of_older()
        return show(report)
