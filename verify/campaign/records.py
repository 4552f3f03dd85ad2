"""What a campaign knows: its shards and findings, and their JSON."""

from collections import Counter
from copy import deepcopy
from dataclasses import asdict, dataclass, field, fields, replace
from fractions import Fraction
from typing import Any

from refpk.model.instance import Instance
from refpk.model.numbers import format_number, rational
from verify.ports.climbing import Ascent, Reach
from verify.ports.outcome import failure_key

SHARD_SIZE = 200
LARGE = -1
"""The index of the first shard of large cases, which climbs. It has no end.

A campaign with many workers opens further ones, at -2 and below, once that climb is over.
"""
_LARGE_CASES_A_SHARD = 10**9


def large_share(examples: int) -> int:
    """Return how many of so many cases may be large ones."""
    return min(8 + examples // 50, (examples + 2) // 4)


@dataclass(frozen=True)
class Finding:
    """A failure, first seen on case number `case`."""

    kind: str
    case: int
    instance: Instance
    reason: str
    stderr: str
    shrunk: bool = False
    alone: bool = True
    """False if the instance does not fail as the first request to a fresh process."""
    cause: str | None = None
    """None in a record from before causes were told apart: any cause of its kind matches it."""
    large: bool = False
    """True if `case` counts the large cases."""
    reply: str = ""
    asked: int = 1
    """The id of the request on which it was last seen."""
    earlier: tuple[Instance, ...] = ()
    """The requests before that one. Shrinking keeps only those that the failure needs."""

    @property
    def key(self) -> str:
        return failure_key(self.kind, self.cause)

    @property
    def rank(self) -> tuple[bool, int]:
        """The first finding of a key is the one that is kept."""
        return self.large, self.case


@dataclass
class Shard:
    """The cases from `index * SHARD_SIZE` on. It holds all that is needed to go on with them."""

    index: int
    done: int = 0
    passed: int = 0
    undecided: int = 0
    failed: Counter[str] = field(default_factory=Counter)
    families: Counter[str] = field(default_factory=Counter)
    worst_ratio: Fraction | None = None
    parent: Instance | None = None
    """The passing case of the worst ratio, from which further cases are bred."""
    findings: list[Finding] = field(default_factory=list)
    abandoned: bool = False
    """A hang ends its shard, so that one fault cannot eat the campaign's time."""
    cut_off: str = ""
    """Why the last run ended in the middle of a case that it had long waited for."""
    skipped: Counter[str] = field(default_factory=Counter)
    notes: Counter[str] = field(default_factory=Counter)
    largest: int = 0
    """The most items in a case that passed or failed."""
    too_slow: int = 0
    """Large cases that were dropped, and do not count as done."""
    position: int = 0
    reach: Reach = field(default_factory=Reach)
    """For the large cases: how far their plan has come, and how large the port takes them."""
    left_out: Counter[str] = field(default_factory=Counter)
    """What the port's traces have waived."""
    without_steps: Counter[str] = field(default_factory=Counter)
    """Of the undecided cases, those whose steps could not be compared, by the reason."""
    ascent: Ascent = field(default_factory=Ascent)
    """For the first shard of large cases, which sends the hard ones too."""

    @property
    def is_large(self) -> bool:
        return self.index <= LARGE

    def copy(self) -> "Shard":
        """Return one to go on with. Its instances never change, and are slow to copy."""
        bare = deepcopy(replace(self, findings=[], parent=None))
        return replace(bare, findings=list(self.findings), parent=self.parent)

    def branch(self, index: int) -> "Shard":
        """Return a further shard of large cases, which starts at the sizes that this one has."""
        position = (LARGE - index) * _LARGE_CASES_A_SHARD
        return Shard(index, position=position, reach=deepcopy(self.reach))


def _rows(instance: Instance) -> list[list[str]]:
    items = [(item.weight, item.intercept, *item.slopes) for item in instance.items]
    return [[*map(format_number, row)] for row in [(instance.capacity,), *items]]


def _instance(rows: list[list[str]]) -> Instance:
    (capacity,), *items = rows
    return Instance(capacity, [(weight, intercept, slopes) for weight, intercept, *slopes in items])


def to_json(record: Finding | Shard) -> dict[str, Any]:
    document = {entry.name: getattr(record, entry.name) for entry in fields(record)}
    if isinstance(record, Finding):
        earlier = [_rows(instance) for instance in record.earlier]
        return document | {"instance": _rows(record.instance), "earlier": earlier}
    return document | {
        "worst_ratio": None if record.worst_ratio is None else format_number(record.worst_ratio),
        "parent": record.parent and _rows(record.parent),
        "reach": asdict(record.reach),
        "ascent": asdict(record.ascent),
        "findings": [to_json(finding) for finding in record.findings],
    }


def finding_from(document: dict[str, Any]) -> Finding:
    earlier = tuple(map(_instance, document.get("earlier", ())))
    return replace(Finding(**document), instance=_instance(document["instance"]), earlier=earlier)


def shard_from(document: dict[str, Any]) -> Shard:
    shard, ratio = Shard(**document), document["worst_ratio"]
    shard.failed, shard.families = Counter(shard.failed), Counter(shard.families)
    shard.skipped, shard.notes = Counter(shard.skipped), Counter(shard.notes)
    shard.left_out, shard.without_steps = Counter(shard.left_out), Counter(shard.without_steps)
    shard.reach = Reach(**document.get("reach", {}))
    shard.ascent = Ascent(**document.get("ascent", {}))
    if shard.index == LARGE and "ascent" not in document:
        shard.abandoned = False  # It ran out of large cases before there were hard ones.
    shard.worst_ratio = None if ratio is None else Fraction(rational(ratio))
    shard.parent = document["parent"] and _instance(document["parent"])
    shard.findings = [finding_from(finding) for finding in document["findings"]]
    return shard
