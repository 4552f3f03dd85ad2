"""A campaign's totals, as JSON."""

import shlex
from collections import Counter
from itertools import count
from pathlib import Path
from typing import Any

from refpk.formats.instances.instance_json import instance_document
from verify.campaign.folder import Folder
from verify.campaign.records import LARGE, Finding, Shard
from verify.campaign.runner import large_share
from verify.ports.causes import error_line
from verify.ports.saved import request_file
from verify.verdicts.verdict import spelled


def _replay(folder: Folder, file: Path, finding: Finding) -> str:
    """A failure that needs the requests before it is replayed by a campaign that reaches it."""
    if finding.alone:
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
        "alone": finding.alone,
        "file": str(file),
        "request": str(request_file(file)) if folder.options.command else None,
        "replay": _replay(folder, file, finding),
        "instance": instance_document(finding.instance),
    }


def summary(folder: Folder) -> dict[str, Any]:
    shards = [folder.shards[index] for index in sorted(folder.shards)]
    failed, families, skipped, notes = (
        sum((getattr(shard, name) for shard in shards), Counter[str]())
        for name in ("failed", "families", "skipped", "notes")
    )
    ratios = [shard.worst_ratio for shard in shards if shard.worst_ratio is not None]
    cut_off = [shard.cut_off for shard in shards if shard.cut_off]
    known = sum(failed[key] for key in folder.known)
    return {
        "format": "refpk-fuzz/1",
        "seed": folder.seed,
        "out": str(folder.path),
        "cases": folder.cases + len(cut_off),
        "run_now": folder.cases - folder.cases_before,
        "passed": sum(shard.passed for shard in shards),
        "failed": failed.total() - known,
        "undecided": sum(shard.undecided for shard in shards) + len(cut_off),
        "skipped": skipped.total(),
        "known": known,
        "largest_items": max((shard.largest for shard in shards), default=0),
        "large_cases": folder.shards.get(LARGE, Shard(LARGE)).done,
        "cut_off": cut_off[0] if cut_off else None,
        "abandoned_shards": sum(shard.abandoned for shard in shards if shard.index != LARGE),
        "worst_ratio": spelled(min(ratios, default=None)),
        "families": dict(sorted(families.items())),
        "skip_reasons": dict(sorted(skipped.items())),
        "notes": dict(sorted(notes.items())),
        "failures": [
            _failure(folder, file, finding, failed[finding.key])
            for file, finding in folder.findings().items()
        ],
    }
