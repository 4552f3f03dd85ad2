"""A campaign's totals, as JSON."""

import shlex
from collections import Counter
from typing import Any

from refpk.formats.instance_json import instance_document
from verify.campaign.folder import Folder
from verify.campaign.records import Finding
from verify.ports.port import PortOptions
from verify.verdicts.verdict import spelled


def _replay(folder: Folder, options: PortOptions, finding: Finding) -> str:
    if finding.alone:
        return options.replay(folder.failure_file(finding))
    words = ["fuzz", "--seed", str(folder.seed), "--examples", str(finding.case + 1)]
    return shlex.join(["refpk", *words, *options.flags()])


def summary(folder: Folder, options: PortOptions) -> dict[str, Any]:
    shards = [folder.shards[index] for index in sorted(folder.shards)]
    failed, families = Counter[str](), Counter[str]()
    for shard in shards:
        failed.update(shard.failed)
        families.update(shard.families)
    ratios = [shard.worst_ratio for shard in shards if shard.worst_ratio is not None]
    cut_off = [shard.cut_off for shard in shards if shard.cut_off]
    return {
        "format": "refpk-fuzz/1",
        "seed": folder.seed,
        "out": str(folder.path),
        "cases": sum(shard.done for shard in shards) + len(cut_off),
        "passed": sum(shard.passed for shard in shards),
        "failed": failed.total(),
        "undecided": sum(shard.undecided for shard in shards) + len(cut_off),
        "cut_off": cut_off[0] if cut_off else None,
        "abandoned_shards": sum(shard.abandoned for shard in shards),
        "worst_ratio": spelled(min(ratios, default=None)),
        "families": dict(sorted(families.items())),
        "failures": [
            {
                "kind": kind,
                "count": failed[kind],
                "case": finding.case,
                "reason": finding.reason,
                "stderr": finding.stderr,
                "shrunk": finding.shrunk and finding.alone,
                "alone": finding.alone,
                "file": str(folder.failure_file(finding)),
                "replay": _replay(folder, options, finding),
                "instance": instance_document(finding.instance),
            }
            for kind, finding in sorted(folder.findings.items())
        ],
    }
