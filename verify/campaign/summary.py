"""A campaign's totals: its account, and its JSON."""

import shlex
from collections import Counter
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from refpk.formats.documents import coefficient
from refpk.formats.instances.instance_json import instance_document
from refpk.model.wording import counted
from verify.account import Account
from verify.campaign.folder import Folder
from verify.campaign.records import LARGE, Finding, Shard, large_share
from verify.ports import accounting
from verify.ports.causes import error_line
from verify.ports.reporting import PortReport
from verify.ports.saved import Known, known_document, request_file
from verify.verdicts.verdict import formatted

_FEWEST_IN_TIME = 20


def _replay(folder: Folder, file: Path, finding: Finding) -> str:
    """Older records lack the requests that a failure needs. A campaign that reaches it has them."""
    if finding.alone or finding.earlier or finding.asked == 1:
        return folder.options.replay(file)
    examples = next(
        n
        for n in count(finding.case + 1)
        if (large_share(n) if finding.large else n - large_share(n)) > finding.case
    )
    words = ["fuzz", "--seed", str(folder.seed), "--examples", str(examples)]
    return shlex.join(["refpk", *words, *folder.options.flags()])


def _failure(folder: Folder, file: Path, finding: Finding, cases: int) -> dict[str, Any]:
    return {
        "kind": finding.kind,
        "cause": finding.cause or None,
        "count": cases,
        "case": finding.case,
        "large": finding.large,
        "reason": finding.reason,
        "reply": finding.reply,
        "stderr": finding.stderr,
        "error_line": error_line(finding.stderr) or None,
        "shrunk": finding.shrunk and finding.alone,
        "earlier_requests": len(finding.earlier),
        "alone": finding.alone,
        "file": str(file),
        "request": str(request_file(file)) if folder.options.command else None,
        "replay": _replay(folder, file, finding),
        "instance": instance_document(finding.instance),
    }


@dataclass(repr=False)
class FuzzReport(PortReport):
    """All that a campaign's folder holds, from earlier runs too. It is true only if it passes."""

    folder: Folder
    known: list[Known]
    examples: int | None
    is_timed: bool
    is_interrupted: bool = False
    has_broken_off: bool = False

    @property
    def failures(self) -> dict[Path, Finding]:
        """The saved failures, by file. Each has its `kind`, `reason` and `instance`."""
        return self.folder.findings()

    @property
    def needed(self) -> dict[str, int]:
        """The most pieces, states and so on that a case which passed has needed."""
        return self.folder.shards.get(LARGE, Shard(LARGE)).ascent.needed

    @property
    def shrinking_command(self) -> str:
        """The command that goes on shrinking the failures, for as long as that takes."""
        words = ["refpk", "fuzz", "--out", str(self.folder.path), "--examples", "1"]
        for file in dict.fromkeys(entry.file for entry in self.known):
            words += ["--known", str(file)]
        return shlex.join([*words, *self.folder.options.flags()])

    def _first_failure(self) -> list[str]:
        for file, finding in self.failures.items():
            replay = _replay(self.folder, file, finding)
            return [f"{finding.kind}: {file}", finding.reason, f"replay: {replay}"]
        return []

    @property
    def _shards(self) -> list[Shard]:
        return [self.folder.shards[index] for index in sorted(self.folder.shards)]

    def _total(self, counter: str) -> Counter[str]:
        return sum((getattr(shard, counter) for shard in self._shards), Counter[str]())

    def _lacking_in_time(self) -> int:
        """Return how many cases a timed run lacks of the few that it takes to mean anything."""
        if not self.is_timed or self._total("failed").keys() - self.folder.known:
            return 0
        judged = sum(shard.passed + shard.failed.total() for shard in self._shards)
        return max(0, min(_FEWEST_IN_TIME, self.examples or _FEWEST_IN_TIME) - judged)

    def account(self) -> Account:
        folder, shards = self.folder, self._shards
        asked = max(self.examples or 0, folder.cases)
        account = Account("case", asked, of_refpk=not folder.options.command)
        account.is_interrupted, account.has_bad_input = self.is_interrupted, self.has_broken_off
        account.passed = sum(shard.passed for shard in shards)
        account.failed = sum(entry.state == "changed" for entry in self.known)
        for key, cases in self._total("failed").items():
            if key in folder.known:
                accounting.enter_known(account, key, cases)
            else:
                account.failed += cases
        for reason, cases in self._total("skipped").most_common():
            accounting.enter_skipped(account, reason, cases)
        without_steps = self._total("without_steps")
        for reason, cases in without_steps.most_common():
            account.leave(reason, cases)
        undecided = sum(shard.undecided for shard in shards)
        accounting.enter_undecided(account, undecided - without_steps.total())
        accounting.enter_left_out(account, self._total("left_out"))
        accounting.enter_too_slow(account, sum(shard.too_slow for shard in shards))
        accounting.enter_notes(account, self._total("notes"))
        if any(shard.abandoned for shard in shards if not shard.is_large):
            account.leave("a hang ends its group of cases", asked - folder.cases)
        cut_off = sum(bool(shard.cut_off) for shard in shards)
        account.leave("the time ended while the port was working on it", cut_off)
        too_few = "too few could be judged in the time for a pass to mean anything"
        account.leave(too_few, self._lacking_in_time(), what="further case")
        return account

    def _cut_off(self) -> str | None:
        if self._lacking_in_time():
            judged = sum(shard.passed + shard.failed.total() for shard in self._shards)
            return f"Only {counted(judged, 'case')} could be judged in the time."
        return next((shard.cut_off for shard in self._shards if shard.cut_off), None)

    def _document(self) -> dict[str, Any]:
        folder, shards = self.folder, self._shards
        failed, skipped = self._total("failed"), self._total("skipped")
        ratios = [shard.worst_ratio for shard in shards if shard.worst_ratio is not None]
        cut_off = sum(bool(shard.cut_off) for shard in shards)
        known = sum(failed[key] for key in folder.known)
        return {
            "format": "refpk-fuzz/1",
            "seed": folder.seed,
            "out": str(folder.path),
            "cases": folder.cases + cut_off,
            "run_now": folder.cases - folder.cases_before,
            "passed": sum(shard.passed for shard in shards),
            "failed": failed.total() - known,
            "undecided": sum(shard.undecided for shard in shards) + cut_off,
            "skipped": skipped.total(),
            "known": known,
            "largest_items": max((shard.largest for shard in shards), default=0),
            "large_cases": sum(shard.done for shard in shards if shard.is_large),
            "needed": {name: coefficient(count) for name, count in self.needed.items()},
            "cut_off": self._cut_off(),
            "abandoned_shards": sum(shard.abandoned for shard in shards if not shard.is_large),
            "worst_ratio": formatted(min(ratios, default=None)),
            "families": dict(sorted(self._total("families").items())),
            "skip_reasons": dict(sorted(skipped.items())),
            "notes": dict(sorted(self._total("notes").items())),
            "failures": [
                _failure(folder, file, finding, failed[finding.key])
                | {"shrink": None if finding.shrunk else self.shrinking_command}
                for file, finding in self.failures.items()
            ],
            "known_failures": known_document(self.known),
        }
