"""The rule of every reader: an input's content is used, or is named as left out, or is refused.

A reading runs inside `accounted`. Its reader reports what it took each part for, and hands over
whatever it did not use. If the reading succeeds, one notice then says all of it.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

_MOST_NAMED = 20


@dataclass
class _Account:
    """Each dict is a set that keeps its order."""

    taken: dict[str, None] = field(default_factory=dict)
    left: dict[str, None] = field(default_factory=dict)
    remarks: dict[str, None] = field(default_factory=dict)
    assumed: bool = False

    def notice(self) -> str:
        clauses: list[str] = []
        if self.taken and (self.assumed or self.left or self.remarks):
            clauses.append(f"read {in_words([*self.taken])}")
        if self.left:
            clauses.append(f"left out {in_words([*self.left])}")
        remarks = [*self.remarks]
        clauses += remarks[:_MOST_NAMED]
        if len(remarks) > _MOST_NAMED:
            clauses.append(f"the like holds for {len(remarks) - _MOST_NAMED:,} more")
        return "; ".join(clauses)


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


@contextmanager
def accounted(source: str, depth: int = 1) -> Iterator[None]:
    """Gather what the block's readers report, and give it as one warning about `source`.

    The warning points at the user's call, which is `depth` calls above the block.
    """
    token = _account.set(account := _Account())
    try:
        yield
    finally:
        _account.reset(token)
    if notice := account.notice():
        warnings.warn(f"{source}: {notice}.", stacklevel=3 + depth)


def taken(part: str, role: str, assumed: bool = False) -> None:
    """Report what a part became. This alone gives a notice only if the role was `assumed`."""
    if account := _account.get():
        account.taken[f"{part} as {role}"] = None
        account.assumed |= assumed


def left_out(part: str) -> None:
    """Report a part of the input that has no effect on the result."""
    if account := _account.get():
        account.left[part] = None


def lines_left_out(lines: Iterable[int], what: str) -> None:
    """Report lines that have no effect on the result, if there are any, and say what they are."""
    if numbers := sorted(lines):
        left_out(f"{named_lines(numbers)} ({what})")


def remark(clause: str) -> None:
    """Add a clause to the notice. Outside of `accounted` it is a warning of its own."""
    if account := _account.get():
        account.remarks[clause] = None
    else:
        warnings.warn(f"{clause}.", stacklevel=2)


def in_words(parts: Sequence[str]) -> str:
    """Join the parts as a sentence lists them, and only count those that are too many.

    >>> in_words(["a", "b", "c"])
    'a, b and c'
    """
    if len(parts) > _MOST_NAMED:
        parts = [*parts[:_MOST_NAMED], f"{len(parts) - _MOST_NAMED:,} more"]
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def named_lines(numbers: Sequence[int]) -> str:
    """Name rising line numbers.

    >>> named_lines([4]), named_lines([1, 2, 3, 7])
    ('line 4', 'lines 1 to 3 and 7')
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    named = in_words(
        [str(first) if first == last else f"{first} to {last}" for first, last in runs]
    )
    return f"line {named}" if len(numbers) == 1 else f"lines {named}"
