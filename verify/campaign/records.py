"""What a campaign knows: its shards and findings, and their JSON."""

from collections import Counter
from copy import deepcopy
from dataclasses import astuple, dataclass, field, fields, replace
from fractions import Fraction
from typing import Any

from refpk.model.instance import Instance
from refpk.model.numbers import format_number, rational
from verify.ports.counts import Counts
from verify.ports.outcome import AT_A_LIMIT, NO_REASON, Outcome, failure_key
from verify.ports.reach import Effort, Reach
from verify.ports.saved import Sent

SHARD_SIZE = 1000
LARGE = -1
"""The index of the first shard of large and hard cases. Further ones are -2 and below."""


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
    """None if the record states none. Any cause of its kind then matches it."""
    large: bool = False
    """True if `case` counts the large cases."""
    reply: str = ""
    asked: int = 1
    """The id of the request on which it was last seen."""
    earlier: tuple[Instance, ...] = ()
    """The requests before that one. Shrinking keeps only those that the failure needs."""
    size: int = 0
    """How many items it had before it was shrunk."""

    @property
    def key(self) -> str:
        return failure_key(self.kind, self.cause)

    @property
    def rank(self) -> tuple[int, bool, int]:
        """Of the findings with one key, a much smaller one is kept, and else the first."""
        return self.size.bit_length(), self.large, self.case

    @property
    def sent(self) -> Sent:
        return Sent(self.instance, self.asked, self.earlier)

    @property
    def outcome(self) -> Outcome:
        return Outcome(
            "failed", self.kind, self.reason, self.stderr, None, self.cause or "", self.reply
        )

    def seen_as(self, sent: Sent, outcome: Outcome) -> "Finding":
        sending = replace(self, instance=sent.instance, asked=sent.asked, earlier=(*sent.earlier,))
        return replace(sending, reason=outcome.reason, stderr=outcome.stderr, reply=outcome.reply)


@dataclass
class Shard(Counts):
    """A stream of cases, with all that is needed to go on with it.

    From index 0 up, a shard has `SHARD_SIZE` small cases. Below that it has large ones without end.
    """

    index: int
    position: int = 0
    """How many cases it has drawn, with those that were beyond the port's reach."""
    reach: Reach = field(default_factory=Reach)
    findings: list[Finding] = field(default_factory=list)
    abandoned: bool = False
    """A hang ends a shard of small cases, so that one fault cannot eat the campaign's time."""
    cut_off: str = ""
    """Why the last run ended in the middle of a case that it had long waited for."""
    needed: dict[str, int] = field(default_factory=dict)
    """What a stored record holds under that name, for `FuzzReport.needed`."""

    @property
    def is_large(self) -> bool:
        return self.index <= LARGE

    def copy(self) -> "Shard":
        """Return one to go on with. Its instances never change, and are slow to copy."""
        return replace(deepcopy(replace(self, findings=[])), findings=list(self.findings))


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
    efforts = [
        [family, height, *astuple(effort)]
        for family, heights in record.reach.efforts.items()
        for height, effort in heights.items()
        if effort.cases
    ]
    return document | {
        "worst_ratio": None if record.worst_ratio is None else format_number(record.worst_ratio),
        "reach": efforts,
        "findings": [to_json(finding) for finding in record.findings],
    }


def finding_from(document: dict[str, Any]) -> Finding:
    instance = _instance(document["instance"])
    earlier = tuple(map(_instance, document.get("earlier", ())))
    size = document.get("size", len(instance.items))
    return replace(Finding(**document), instance=instance, earlier=earlier, size=size)


def _migrated(stored: dict[str, Any]) -> dict[str, Any]:
    """Bring a shard of release 0.3 or earlier up to date. It keeps its counts and its findings."""
    lacking = Counter(stored.get("without_steps", {}))
    lacking[AT_A_LIMIT] = stored["undecided"] - lacking.total()
    lacking[NO_REASON] = stored.get("skipped", {}).get(NO_REASON, 0)
    gone = ("parent", "ascent", "without_steps")
    return {key: value for key, value in stored.items() if key not in gone} | {
        "lacking": +lacking,
        "needed": stored.get("ascent", {}).get("needed", {}),
        "reach": [],
        "abandoned": stored["abandoned"] and stored["index"] > LARGE,
    }


def shard_from(stored: dict[str, Any]) -> Shard:
    document = stored if "lacking" in stored else _migrated(stored)
    shard, ratio = Shard(**document), document["worst_ratio"]
    for name in ("failed", "skipped", "lacking", "families", "notes", "left_out"):
        setattr(shard, name, Counter(getattr(shard, name)))
    shard.reach = Reach()
    for family, height, *effort in document["reach"]:
        shard.reach.efforts.setdefault(family, {})[height] = Effort(*effort)
    shard.worst_ratio = None if ratio is None else Fraction(rational(ratio))
    shard.findings = [finding_from(finding) for finding in document["findings"]]
    return shard
