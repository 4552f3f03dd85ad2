"""How many cases ended in each way, and how that goes into an account."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction

from verify.account import Account
from verify.ports.outcome import DECLINED, OUT_OF_MEMORY, PROFIT_ALONE, UNREAD_PACKING, Outcome

_MOST_REASONS = 20


@dataclass(kw_only=True)
class Counts:
    done: int = 0
    """The cases that passed, failed, were skipped or are undecided."""
    passed: int = 0
    undecided: int = 0
    too_slow: int = 0
    """The cases that were sent on trial, and dropped."""
    out_of_memory: int = 0
    """Those of them at which the port ended for lack of memory."""
    failed: Counter[str] = field(default_factory=Counter)
    """By the failure's key, whether it is known or not."""
    skipped: Counter[str] = field(default_factory=Counter)
    lacking: Counter[str] = field(default_factory=Counter)
    """Of the undecided and the skipped cases, those that forbid a pass, by the reason."""
    families: Counter[str] = field(default_factory=Counter)
    notes: Counter[str] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)
    """What the port's traces have waived."""
    largest: int = 0
    """The most items in a case that passed or failed."""
    worst_ratio: Fraction | None = None

    def add(self, outcome: Outcome, family: str = "", size: int = 0) -> None:
        if outcome.status == "slow":
            self.too_slow += 1
            self.out_of_memory += outcome.reason == OUT_OF_MEMORY
            return
        self.done += 1
        self.families[family] += 1
        for note in outcome.notes:
            self.notes[note] += 1
        for part in outcome.left_out:
            self.left_out[part] += 1
        if outcome.lack:
            self.lacking[outcome.lack] += 1
        if outcome.status == "passed":
            self.passed += 1
            self._note(size, outcome.ratio)
        elif outcome.status in ("failed", "known"):
            self.failed[outcome.key] += 1
            self._note(size, None)
        elif outcome.status == "skipped":
            reason = outcome.reason[:200]
            is_listed = reason in self.skipped or len(self.skipped) < _MOST_REASONS or outcome.lack
            self.skipped[reason if is_listed else f"{DECLINED} for other reasons"] += 1
        elif outcome.status == "undecided":
            self.undecided += 1

    def _note(self, size: int, ratio: Fraction | None) -> None:
        self.largest = max(self.largest, size)
        if ratio is not None and (self.worst_ratio is None or ratio < self.worst_ratio):
            self.worst_ratio = ratio

    @staticmethod
    def total(parts: Iterable["Counts"]) -> "Counts":
        total = Counts()
        sums = [entry.name for entry in fields(Counts) if entry.name not in _EXTREMES]
        for part in parts:
            for name in sums:
                setattr(total, name, getattr(total, name) + getattr(part, name))
            total._note(part.largest, part.worst_ratio)
        return total

    def enter(self, account: Account, known: Collection[tuple[str, int]] = ()) -> None:
        """Record them all. `known` has the number of failures with each key that were expected."""
        account.passed += self.passed
        account.failed += self.failed.total() - sum(count for _, count in known)
        for key, count in known:
            account.leave(f"a known failure: {key}", count, waived=True)
        for reason, count in self.skipped.most_common():
            if reason not in self.lacking:
                account.leave(reason, count, waived=True)
        for reason, count in self.lacking.most_common():
            account.leave(reason, count)
        why = "no answer came in time, which on these may be slowness or a hang"
        account.leave(why, self.too_slow - self.out_of_memory, waived=True)
        why = "the port ended for lack of memory, which on these may be no fault"
        account.leave(why, self.out_of_memory, waived=True)
        why = "the replies state a profit and no items"
        account.leave(why, self.notes[PROFIT_ALONE], what="packing", waived=True)
        why = 'the replies have no "items", but a list or an object under another key'
        account.leave(why, self.notes[UNREAD_PACKING], what="packing")
        for why, count in self.left_out.items():
            account.leave(why, count, what="trace", waived=True)


_EXTREMES = ("largest", "worst_ratio")
