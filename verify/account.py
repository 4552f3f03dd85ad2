"""What a run was asked to check, what it left, and the exit status that follows.

Every command and call that judges something fills in an `Account`, and none works out a status of
its own. So a run cannot pass by forgetting: what was asked for and is neither passed, failed nor
left with a reason counts as unchecked too.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from refpk.errors import InputError, LimitError, cause_of
from refpk.limits import checkpoint
from refpk.model.wording import counted


class Status(IntEnum):
    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


@dataclass(frozen=True)
class Unchecked:
    """A part of the work that was left undone: `count` things of the kind `what`, and `why`.

    It is `waived` if the user chose to do without it. Any other part forbids a pass.
    """

    what: str
    why: str
    count: int
    waived: bool

    def __str__(self) -> str:
        mark = "not checked, waived" if self.waived else "not checked"
        return f"{mark}: {counted(self.count, self.what)}: {self.why.rstrip('.')}."


class Conclusion(NamedTuple):
    status: Status
    unchecked: tuple[Unchecked, ...]

    def lines(self) -> list[str]:
        """Return the last lines of a text report."""
        lines = [str(part) for part in self.unchecked]
        if self.status == Status.UNDECIDED:
            lines.append("undecided: no fault was found, but not everything was checked.")
        return lines


class Account:
    """The books of one run, which was asked to check `asked` things of the kind `unit`."""

    def __init__(self, unit: str, asked: int, *, of_refpk: bool = False) -> None:
        self.unit, self.asked = unit, asked
        self.of_refpk = of_refpk
        """True if refpk is testing itself, so that a failure is our fault."""
        self.passed = self.failed = 0
        self.has_bad_input = self.is_interrupted = False
        self._left = Counter[tuple[str, str, bool]]()

    def leave(
        self, why: str, count: int = 1, *, what: str | None = None, waived: bool = False
    ) -> None:
        """Record things that were not checked. Unless `what` names others, they are units."""
        if count:
            self._left[what or self.unit, why, waived] += count

    def leave_unwritten(self, errors: Iterable[str]) -> None:
        """Record the outputs that could not be written once the work was done."""
        for error in errors:
            self.has_bad_input = True
            self.leave(error, what="output")

    def conclusion(self) -> Conclusion:
        """Close the books. This is the only place where checking turns into an exit status."""
        parts = [Unchecked(what, why, n, waived) for (what, why, waived), n in self._left.items()]
        left = sum(part.count for part in parts if part.what == self.unit)
        if (forgotten := self.asked - self.passed - self.failed - left) > 0:
            parts.append(Unchecked(self.unit, "the run ended first", forgotten, False))
        if not (self.passed or self.failed) and all(part.waived for part in parts):
            parts.append(Unchecked("run", f"not one {self.unit} has passed", 1, False))
        return Conclusion(self._status(parts), tuple(parts))

    def _status(self, parts: list[Unchecked]) -> Status:
        if self.is_interrupted:
            return Status.INTERRUPTED
        if self.failed:
            return Status.OUR_FAULT if self.of_refpk else Status.REFUTED
        if self.has_bad_input:
            return Status.BAD_INPUT
        return Status.DONE if all(part.waived for part in parts) else Status.UNDECIDED


class Report:
    """The result of a call that judges. It is true only if its command would exit with 0."""

    def account(self) -> Account:
        """Return the books of the run. Not public API."""
        raise NotImplementedError

    def _document(self) -> dict[str, Any]:
        """An iterator may stand for a long list of objects, which is then printed one by one."""
        raise NotImplementedError

    @property
    def status(self) -> int:
        """The exit status of the command that does the same."""
        return int(self.account().conclusion().status)

    @property
    def unchecked(self) -> tuple[Unchecked, ...]:
        """The parts of the work that were left undone."""
        return self.account().conclusion().unchecked

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints as JSON."""
        parts = [asdict(part) for part in self.unchecked]
        return {**_with_lists(self._document()), "unchecked": parts}

    def __bool__(self) -> bool:
        return self.status == Status.DONE

    def __repr__(self) -> str:
        account = self.account()
        status, parts = account.conclusion()
        facts = [f"status {status}", f"{account.passed:,} passed", f"{account.failed:,} failed"]
        return f"<{type(self).__name__}: {'; '.join([*facts, *map(str, parts)])}>"


@contextmanager
def attempt(what: str, lacking: dict[str, str], unwritten: list[str]) -> Iterator[None]:
    """Make evidence for a result that must not be lost. Note a limit, or an output that fails."""
    try:
        yield
    except (LimitError, MemoryError) as error:
        lacking[what] = cause_of(error)
    except InputError as error:
        unwritten.append(str(error))


def _with_lists(value: Any) -> Any:
    """Turn tuples and iterators into lists, as reading the JSON back would."""
    if isinstance(value, dict):
        checkpoint()
        return {key: _with_lists(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | Iterator):
        return [entry if type(entry) is int else _with_lists(entry) for entry in value]
    return value
