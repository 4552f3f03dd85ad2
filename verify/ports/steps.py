"""A port's trace on a case against ours: what `steps` adds to the judging of its reply."""

from fractions import Fraction
from pathlib import Path
from typing import Any

from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.documents import parse
from refpk.formats.text import read_text
from refpk.limits import MIB, limited
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import format_number
from verify.ports.outcome import STEPS, Outcome
from verify.traces.comparison import TraceComparison, diff_trace
from verify.traces.reference import Difference

NO_STEPS = "the answer is right, but its steps were not compared"
TOO_LARGE = f"{NO_STEPS}: the case is too large for refpk's own trace"
NO_TRACE = f"{NO_STEPS}: the port gave no trace, or an empty one"
_LONGEST_FILE = 64 * MIB
# Counts, unlike a clock, are reproducible.
_MOST_SCALED_PROFITS = 2_000_000
_MOST_TABLE_ENTRIES = 10**10


class _TooLarge(Exception):
    """Comparing the steps would take too long."""


def _in_file(file: Path | None) -> Any:
    """Return the document that the port has written, or None."""
    if file is None or not file.is_file() or not file.stat().st_size:
        return None
    if file.stat().st_size > _LONGEST_FILE:
        raise _TooLarge
    text = read_text(file)
    return parse(text) if text.strip() else None


def _require_small(instance: Instance, eps: Fraction) -> None:
    """Estimate our work from the most cells that there can be, and the size of a cell's table."""
    fitting = [item for item in instance.items if item.weight <= instance.capacity]
    lines = {(item.intercept, item.slope) for item in fitting} - {(0, 0)}
    paying = sum(1 for item in fitting if item.intercept > 0 or item.slope)
    levels = len(fitting) // eps
    cells = 2 * len(lines) * levels + 3 if any(slope for _, slope in lines) else 1
    if cells * len(fitting) > _MOST_SCALED_PROFITS or cells * paying * levels > _MOST_TABLE_ENTRIES:
        raise _TooLarge


def _described(found: Difference) -> str:
    place = f"The steps differ first at {found.step} ({found.section} of the paper)"
    if found.at is not None:
        place += f", at λ = {format_number(found.at)}"
    if found.item is not None:
        place += f", for item {found.item}"
    sides = f"refpk: {found.ours}. The port: {found.theirs}."
    formula = f" {found.formula}." if found.formula else ""
    return f"{place}. {sides}{formula} {found.explanation}"


def _left_out(comparison: TraceComparison) -> tuple[str, ...]:
    """Name each part that the trace leaves out once, however many cells lack it."""
    return tuple(
        part.why if part.what in ("step", "key") else f"{part.why} for a {part.what}"
        for part in comparison.left_out
    )


def _of_trace(
    stated: Any, file: Path | None, instance: Instance, eps: Fraction, span: Span
) -> Outcome:
    try:
        _require_small(instance, eps)
        with limited():
            if not (trace := stated or _in_file(file)):
                return Outcome("undecided", reason=NO_TRACE)
            comparison = diff_trace(instance, trace, eps, lo=span.lo, hi=span.hi)
    except _TooLarge:
        return Outcome("undecided", reason=TOO_LARGE)
    except LimitError as error:
        return Outcome("undecided", reason=f"{NO_STEPS}: {cause_of(error)}")
    except InputError as error:
        cause = str(error).replace(f"{file}: ", "")
        return Outcome("failed", "malformed-trace", f"The port's trace is unreadable: {cause}")
    if found := comparison.difference:
        return Outcome("failed", STEPS, _described(found), cause=found.step)
    if not comparison:
        return Outcome("undecided", reason=NO_TRACE)
    return Outcome("passed", left_out=_left_out(comparison))


def with_steps(
    outcome: Outcome, stated: Any, file: Path | None, instance: Instance, eps: Fraction, span: Span
) -> Outcome:
    """Add the comparison of a trace, `stated` in the reply or else in the file, to an outcome.

    A wrong answer keeps its kind, and gains the step at which it went wrong.
    """
    if outcome.status == "skipped":
        return outcome
    steps = _of_trace(stated, file, instance, eps, span)
    if outcome.status == "failed":
        more = f" {steps.reason}" if steps.kind == STEPS else ""
        return outcome._replace(reason=outcome.reason + more)
    if steps.status == "failed":
        return steps._replace(notes=outcome.notes)
    if steps.status == "undecided" and outcome.status == "passed":
        return outcome._replace(status="undecided", reason=steps.reason, lack=steps.reason)
    return outcome._replace(left_out=steps.left_out)
