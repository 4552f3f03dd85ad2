"""A campaign's totals: its account, and its JSON."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from refpk.formats.documents import coefficient
from refpk.formats.instances.instance_json import instance_document
from refpk.model.wording import counted
from verify.account import Account
from verify.campaign.folder import Folder
from verify.campaign.records import LARGE, Finding, Shard
from verify.ports.causes import error_line
from verify.ports.counts import Counts
from verify.ports.reporting import PortReport
from verify.ports.saved import Known, known_document, request_file
from verify.verdicts.verdict import formatted

_FEWEST_IN_TIME = 20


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
        "replay": folder.options.replay(file),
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
        """It is empty, unless the campaign was begun with release 0.3, which recorded it."""
        return self.folder.shards.get(LARGE, Shard(LARGE)).needed

    @property
    def shrinking_command(self) -> str:
        """The command that goes on shrinking the failures, for as long as that takes."""
        words = ["refpk", "fuzz", "--out", str(self.folder.path), "--examples", "1"]
        for file in dict.fromkeys(entry.file for entry in self.known):
            words += ["--known", str(file)]
        return shlex.join([*words, *self.folder.options.flags()])

    def _first_failure(self) -> list[str]:
        for file, finding in self.failures.items():
            replay = self.folder.options.replay(file)
            return [f"{finding.kind}: {file}", finding.reason, f"replay: {replay}"]
        return []

    @property
    def _shards(self) -> list[Shard]:
        return [self.folder.shards[index] for index in sorted(self.folder.shards)]

    def _lacking_in_time(self, total: Counts) -> int:
        """Return how many cases a timed run lacks of the few that it takes to mean anything."""
        if not self.is_timed or total.failed.keys() - self.folder.known:
            return 0
        judged = total.passed + total.failed.total()
        return max(0, min(_FEWEST_IN_TIME, self.examples or _FEWEST_IN_TIME) - judged)

    def account(self) -> Account:
        folder, shards = self.folder, self._shards
        total, asked = Counts.total(shards), max(self.examples or 0, folder.cases)
        account = Account("case", asked + total.too_slow, of_refpk=not folder.options.command)
        account.is_interrupted, account.has_bad_input = self.is_interrupted, self.has_broken_off
        total.enter(account, [(key, total.failed[key]) for key in sorted(folder.known)])
        account.failed += sum(entry.state == "changed" for entry in self.known)
        if any(shard.abandoned for shard in shards if not shard.is_large):
            account.leave("a hang ends its group of cases", asked - folder.cases)
        cut_off = sum(bool(shard.cut_off) for shard in shards)
        account.leave("the time ended while the port was working on it", cut_off)
        too_few = "too few could be judged in the time for a pass to mean anything"
        account.leave(too_few, self._lacking_in_time(total), what="further case")
        return account

    def _cut_off(self, total: Counts) -> str | None:
        if self._lacking_in_time(total):
            judged = total.passed + total.failed.total()
            return f"Only {counted(judged, 'case')} could be judged in the time."
        return next((shard.cut_off for shard in self._shards if shard.cut_off), None)

    def _document(self) -> dict[str, Any]:
        folder, shards = self.folder, self._shards
        total = Counts.total(shards)
        failed, skipped = total.failed, total.skipped
        cut_off = sum(bool(shard.cut_off) for shard in shards)
        known = sum(failed[key] for key in folder.known)
        return {
            "format": "refpk-fuzz/1",
            "seed": folder.seed,
            "out": str(folder.path),
            "cases": folder.cases + cut_off,
            "run_now": folder.cases - folder.cases_before,
            "passed": total.passed,
            "failed": failed.total() - known,
            "undecided": total.undecided + cut_off,
            "skipped": skipped.total(),
            "known": known,
            "largest_items": total.largest,
            "large_cases": sum(shard.done for shard in shards if shard.is_large),
            "needed": {name: coefficient(count) for name, count in self.needed.items()},
            "cut_off": self._cut_off(total),
            "abandoned_shards": sum(shard.abandoned for shard in shards if not shard.is_large),
            "worst_ratio": formatted(total.worst_ratio),
            "families": dict(sorted(total.families.items())),
            "skip_reasons": dict(sorted(skipped.items())),
            "notes": dict(sorted(total.notes.items())),
            "failures": [
                _failure(folder, file, finding, failed[finding.key])
                | {"shrink": None if finding.shrunk else self.shrinking_command}
                for file, finding in self.failures.items()
            ],
            "known_failures": known_document(self.known),
        }
