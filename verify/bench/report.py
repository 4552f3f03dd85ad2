"""The rules by which a benchmark passes, and its JSON."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from refpk.keywords import keyword
from refpk.model.numbers import format_number
from refpk.model.wording import counted
from verify.account import Account, Report
from verify.bench.results import FORMAT, SHORTEST, Baseline, SizeResult, Step, growth, ladders
from verify.ports.counts import Counts
from verify.ports.options import PortOptions
from verify.ports.outcome import OUTSIDE, PROFIT_ALONE

_TOO_SLOW = "the port needs more than its timeout, where its ladder ends"


@dataclass(repr=False)
class BenchReport(Report):
    """A port's times: `rungs` has each case that was run. It is true only if the port passes."""

    options: PortOptions
    seed: int
    tolerance: float
    steps: list[Step]
    """The cases that were asked for."""
    rungs: list[SizeResult] = field(default_factory=list)
    against: tuple[str, ...] = ()
    baseline: Baseline | None = None
    unwritten: list[str] = field(default_factory=list)
    """Why an output could not be written."""

    @property
    def rival(self) -> str | None:
        """What the port is compared with, if anything."""
        if self.against:
            return "the other command"
        return None if self.baseline is None else "the baseline"

    @property
    def counts(self) -> Counter[str]:
        """The number of cases with each status."""
        return Counter(_status(result) for result in self.rungs)

    @property
    def largest_items(self) -> int:
        return max((r.step.size for r in self.rungs if r.seconds is not None), default=0)

    @property
    def remarks(self) -> list[str]:
        notes = (note for result in self.rungs for note in result.outcome.notes)
        remarks = [note for note in dict.fromkeys(notes) if note != PROFIT_ALONE]
        timed = [result for result in self.rungs if result.seconds is not None]
        if self.rival and (lacking := sum(result.other is None for result in timed)):
            cases = counted(lacking, "case")
            remarks.append(f"Not compared: {cases} that {self.rival} has no time for.")
        others = [result.other for result in timed if result.other is not None]
        if others and max(others) < 2 * SHORTEST:
            remarks.append("Differences under a millisecond count as noise; use larger sizes.")
        return remarks

    def _too_slow(self) -> list[Step]:
        """Return the steps at or beyond which a ladder has ended for the port's slowness."""
        last = {result.step.ladder: result for result in self.rungs}
        return [
            step
            for step in self.steps
            if (top := last.get(step.ladder)) and top.outcome.status != "failed"
            if step.size > top.step.size or (step == top.step and top.outcome.status == "slow")
        ]

    def account(self) -> Account:
        account, counts = Account("case", len(self.steps)), Counts()
        results, too_slow = {result.step: result for result in self.rungs}, set(self._too_slow())
        timed = {result.step.ladder for result in self.rungs if result.seconds is not None}
        for step in self.steps:
            result = results.get(step)
            if not self.options.domain.takes_size(step.size):
                account.leave(f"{OUTSIDE}: its number of items", waived=True)
            elif result and result.failure:
                account.failed += 1
            elif self._has_rival_time(step, result) and (result is None or result.seconds is None):
                account.leave(f"{self.rival} has a time for it, but the port has none")
            elif step in too_slow:
                # A ladder may end, but one that never began says nothing of its family.
                account.leave(_TOO_SLOW, waived=step.ladder in timed)
            elif result:
                counts.add(result.outcome)
                self._enter_comparison(account, result)
        counts.enter(account)
        if self.rival and not any(result.seconds and result.other for result in self.rungs):
            account.leave(f"no case has a time of both the port and {self.rival}", what="run")
        account.leave_unwritten(self.unwritten)
        return account

    def _has_rival_time(self, step: Step, result: SizeResult | None) -> bool:
        if self.baseline is not None:
            return step in self.baseline.times
        return result is not None and result.other is not None

    def _enter_comparison(self, account: Account, result: SizeResult) -> None:
        """Record why the port's time on a case was not compared, if it was not."""
        if not self.rival or result.seconds is None:
            return
        other = result.other_outcome
        if other is not None and other.status == "undecided":
            account.leave("the other command's answer could not be judged", what="comparison")
        elif other is not None and other.status in ("skipped", "slow"):
            why = f"the other command has no time: {other.reason}"
            account.leave(why, what="comparison", waived=not other.lack)
        elif self.baseline is not None and result.step in self.baseline.beyond_reach:
            why = "the baseline's port declined them, or was too slow for them"
            account.leave(why, what="comparison", waived=True)
        elif result.other is None:
            why = f"the baseline has other cases; make a new one with {keyword('save')}"
            account.leave(why, what="comparison")

    def _document(self) -> dict[str, Any]:
        counts = self.counts
        return {
            "format": FORMAT,
            "seed": self.seed,
            "options": self.options.flags(),
            "tolerance": self.tolerance,
            **{status: counts[status] for status in ("passed", "failed", "undecided", "skipped")},
            "largest_items": self.largest_items,
            "remarks": self.remarks,
            "growth": [
                {
                    "family": one[0].step.family,
                    "eps": format_number(one[0].step.eps),
                    "exponent": growth(one),
                }
                for one in ladders(self.rungs)
            ],
            "rungs": [result.document() for result in self.rungs],
            "too_slow": [step.document() for step in self._too_slow()],
        }


def _status(result: SizeResult) -> str:
    if result.failure:
        return "failed"
    if result.other_outcome is not None and result.other_outcome.status == "undecided":
        return "undecided"
    return result.outcome.status
