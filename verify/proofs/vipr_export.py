"""A folder of VIPR certificates, one a bound, with an index. It appears whole or not at all."""

import os
import re
import secrets
import shutil
from pathlib import Path

from refpk.errors import InputError, LimitError
from refpk.formats.documents import render
from refpk.keywords import keyword
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import MIB, progress
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import place_of
from refpk.model.numbers import format_number
from refpk.model.problem import Problem
from verify.proofs.vipr import certificate
from verify.verdicts.claims import cells_of, true_lines
from verify.verdicts.verdict import Verdict, formatted

MAX_BYTES = 1024 * MIB
_TOO_LARGE = f"the VIPR export would be too large: over {MAX_BYTES // MIB} MiB"
_LEAST_BYTES_AN_ITEM = 39  # Its name, its two bounds and its place among the integers.
_INDEX = "refpk-vipr-index/1"
_OURS = re.compile(r"index\.json|bound-\d+\.vipr")


def check_target(folder: Path) -> None:
    """Refuse a place that holds anything but an earlier export."""
    try:
        names = os.listdir(folder) if folder.exists() else []
        index = (folder / "index.json").read_bytes() if "index.json" in names else b""
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror}.") from None
    if names and not (_INDEX.encode() in index and all(map(_OURS.fullmatch, names))):
        raise InputError(f"{folder}: the folder holds other files; name a new or empty one.")


def export_vipr(instance: Instance, answer: Answer, verdict: Verdict, folder: Path) -> int:
    """Export the bounds of a certified answer, and return how many there are."""
    check_target(folder)
    target = folder.resolve()
    draft = target.parent / f".refpk-{secrets.token_hex(6)}.tmp"
    try:
        draft.mkdir(parents=True)
        count = _fill(instance, answer, verdict, draft / "new")
        if target.exists():
            target.rename(draft / "old")
        (draft / "new").rename(target)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror}.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return count


def _fill(instance: Instance, answer: Answer, verdict: Verdict, folder: Path) -> int:
    whole, span = Problem.whole(instance), verdict.range
    cells = cells_of(answer, true_lines(instance, answer, span), span)
    if len(cells.corners) * len(whole) * _LEAST_BYTES_AN_ITEM > MAX_BYTES:
        cause = f"each of its {len(cells.corners):,} files repeats all the items"
        raise LimitError(f"{_TOO_LARGE}, as {cause}; {keyword('proof')} has no such repeats")
    folder.mkdir()
    bounds: list[dict[str, object]] = []
    size = 0
    for point, limit in cells.limits(verdict.eps).items():
        progress("bounds proved", len(bounds), len(cells.corners))
        (u, v), knapsack = point, whole.knapsack(point)
        name, place = f"bound-{len(bounds):05}.vipr", format_number(place_of(point))
        text = certificate(Relaxation(knapsack), limit, f"refpk: the knapsack at lambda = {place}")
        if (size := size + len(text)) > MAX_BYTES:
            raise LimitError(_TOO_LARGE)
        (folder / name).write_text(text, encoding="ascii")
        bounds.append(
            {
                "lambda": place,
                "file": name,
                "piece": cells.corners[point],
                "intercept_factor": u * whole.scale,
                "slope_factor": v * whole.scale,
                "piece_value": cells.earned(point),
                "upper_bound": limit,
            }
        )
    ends = {"from": formatted(verdict.lo), "to": formatted(verdict.hi)}
    index = {"format": _INDEX, "eps": format_number(verdict.eps), **ends, "bounds": bounds}
    (folder / "index.json").write_text(render(index) + "\n", encoding="ascii")
    return len(bounds)
