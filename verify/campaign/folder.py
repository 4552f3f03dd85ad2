"""A campaign's folder: its settings, a journal of all that has ended, and the failures."""

import hashlib
import json
import os
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from refpk.errors import InputError
from refpk.formats.documents import check_format, fields, parse, write_document
from refpk.formats.files import placed
from refpk.formats.text import read_text
from refpk.keywords import keyword
from verify.campaign.records import Finding, Shard, finding_from, shard_from, to_json
from verify.ports.options import PortOptions
from verify.ports.process import require_posix
from verify.ports.saved import remove_failure, save_failure

FORMAT = "refpk-campaign/1"
MOST_CAUSES = 12
"""So many causes of one kind are saved and shrunk. Further ones are only counted."""


class Folder:
    """The state of a campaign. A shard's last record replaces the earlier: none counts twice."""

    def __init__(
        self, path: Path, seed: int | None, options: PortOptions, journal: BinaryIO
    ) -> None:
        self.path, self.options, self._journal = path, options, journal
        self.shards: dict[int, Shard] = {}
        self.known: set[str] = set()
        """The keys of failures that the user expects."""
        self._findings: dict[str, Finding] = {}
        self._saved: dict[Path, Finding] = {}
        journal.seek(0)
        data = journal.read()
        whole = data.rfind(b"\n") + 1  # A kill may have left half a line, whose work is redone.
        for number, line in enumerate(data[:whole].splitlines(), 1):
            try:
                entry = json.loads(line)
                self._take(shard_from(entry) if "index" in entry else finding_from(entry))
            except (ValueError, TypeError, LookupError) as error:
                place = f"{path / 'journal.jsonl'}, line {number}"
                raise InputError(f"{place}: the record is damaged ({error}).") from None
        self.cases_before = self.cases
        # Records without a judged case, as of a port that was still starting, bind nobody.
        self.seed = _settled_seed(path, seed, options, begun=self.cases > 0)
        journal.truncate(whole)

    @property
    def cases(self) -> int:
        return sum(shard.done for shard in self.shards.values())

    def findings(self) -> dict[Path, Finding]:
        """Return the findings that are kept, by file. The first of a kind is named for it."""
        files, seen, shown = {}, Counter[str](), Counter[str]()
        for finding in sorted(self._findings.values(), key=lambda f: (f.kind, f.rank)):
            name = finding.kind
            if seen[finding.kind]:
                name += "-" + hashlib.sha256(finding.key.encode(errors="replace")).hexdigest()[:6]
            file = self.path / "failures" / f"{name}.json"
            seen[finding.kind] += 1
            if finding.key not in self.known and shown[finding.kind] < MOST_CAUSES:
                files[file], shown[finding.kind] = finding, shown[finding.kind] + 1
        return files

    def _take(self, record: Shard | Finding) -> None:
        """Keep the lowest rank of each key, so that the order of arrival does not matter."""
        if isinstance(record, Shard):
            self.shards[record.index] = record
        for new in record.findings if isinstance(record, Shard) else [record]:
            if not re.fullmatch(r"[a-z-]+", new.kind):
                raise ValueError("the kind is not a plain word")
            old = self._findings.get(new.key)
            if old is None or new.rank < old.rank or (new.rank == old.rank and new is record):
                self._findings[new.key] = new

    def save_failures(self) -> None:
        """Bring the files under failures/ up to date."""
        before, self._saved = self._saved, self.findings()
        for file in before.keys() - self._saved.keys():
            remove_failure(file)
        for file, finding in self._saved.items():
            if before.get(file) is not finding:
                case = "large case" if finding.large else "case"
                origin = f"{case} {finding.case} of seed {self.seed}"
                save_failure(file, finding.sent, finding.key, origin, self.options)

    def record(self, record: Shard | Finding) -> None:
        """Journal a record. Earlier requests are written once, and only for a kept finding."""
        if isinstance(record, Finding):
            self._append(record)
        else:
            bare = [replace(finding, earlier=()) for finding in record.findings]
            self._append(replace(record, findings=bare))
            for finding, without in zip(record.findings, bare):
                if finding.earlier and self._findings[finding.key] is without:
                    self._append(finding)
        self.save_failures()

    def _append(self, record: Shard | Finding) -> None:
        self._journal.write(json.dumps(to_json(record)).encode() + b"\n")
        self._journal.flush()
        os.fsync(self._journal.fileno())
        self._take(record)


def _settled_seed(path: Path, seed: int | None, options: PortOptions, begun: bool) -> int:
    """Check the settings against a campaign that has judged something, or else write them."""
    from verify.campaign.digests import port_digests  # Importing it reads all of our code.

    file, files = path / "campaign.json", port_digests(options.command)
    if begun or file.exists():
        with placed(str(file)):
            stored = parse(read_text(file))
            check_format(stored, FORMAT)
            fields(stored, ("format", "seed", "options"), ("files",))
            same = seed in (None, stored["seed"]) and stored["options"] == options.flags()
            if same and type(stored["seed"]) is int:
                seed = stored["seed"]
            elif begun:
                way_out = f"repeat them, or use a new {keyword('out')}"
                raise InputError(f"it has another seed, port or options; {way_out}.")
            if begun and _is_tied(stored, files):
                return seed or 0
    settings = {"format": FORMAT, "seed": seed or 0, "options": options.flags(), "files": files}
    write_document(file, settings)
    return seed or 0


def _is_tied(stored: dict[str, Any], files: dict[str, str]) -> bool:
    """Say whether the campaign has digests. Raise InputError if the port's files have changed."""
    if not isinstance(then := stored.get("files"), dict):
        if files:
            warnings.warn(
                "this campaign recorded no digest of the port, so its earlier cases may have "
                "been answered by another version of it.",
                stacklevel=2,
            )
        return False
    for name, digest in then.items():
        if files.get(name) != digest:
            raise InputError(
                f"{name} {'has changed' if name in files else 'is gone'} since the campaign began, "
                "so its results are about another port. Restore the file, or use a new "
                f"{keyword('out')}."
            )
    return True


@contextmanager
def opened(path: Path, seed: int | None, options: PortOptions) -> Iterator[Folder]:
    """Start a campaign in the folder, or resume the one that is there."""
    require_posix("a campaign")
    import fcntl

    try:
        (path / "failures").mkdir(parents=True, exist_ok=True)
        journal = (path / "journal.jsonl").open("a+b")
    except OSError as error:
        raise InputError(f"{path}: cannot write there: {error.strerror}.") from None
    with journal:
        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another campaign is running in this folder.") from None
        yield Folder(path, seed, options, journal)
