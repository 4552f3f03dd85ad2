"""`refpk diff-trace`."""

from typing import Annotated

from typer import Argument

from refpk.cli.ending import Outputs, within_limits
from refpk.cli.flags import (
    AsJson,
    From,
    InstancePath,
    MemoryLimit,
    TimeLimit,
    To,
    option,
)
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import Status, say, table
from refpk.formats.documents import parse, write_document
from refpk.formats.files import label, placed
from refpk.formats.text import read_text
from refpk.model.lines import Span
from refpk.model.numbers import spell
from refpk.model.wording import number
from verify.traces import comparison
from verify.verdicts.verdict import spelled


def diff_trace(
    path: InstancePath,
    trace: Annotated[str, Argument(metavar="TRACE", help="Your port's steps, as JSON.")],
    reading: Reading,
    eps: Annotated[str | None, option("--eps", "E", "Default: the trace's own.")] = None,
    method: Annotated[
        str | None, option("--method", "M", "Default: the trace's own, or else paper.")
    ] = None,
    lo: From = None,
    hi: To = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> int:
    """Find the first step at which a port departs from the paper."""
    with within_limits(time_limit, memory_limit, Outputs()):
        instance = reading.instance(path)
        with placed(label(trace)):
            document = parse(read_text(trace))
            result = comparison.diff_trace(instance, document, eps, method=method, lo=lo, hi=hi)
    found = result.difference
    if as_json:
        details = ("section", "item", "ours", "theirs", "formula", "explanation")
        report = {
            "format": "refpk-diff-trace/1",
            "agrees": bool(result),
            "step": result.step,
            "lambda": spelled(found.at if found else None),
            **{key: getattr(found, key, None) for key in details},
            "compared": list(result.compared),
            **dict(zip(("eps", "from", "to"), map(spell, (result.eps, result.lo, result.hi)))),
        }
        write_document("-", report)
    elif found is None:
        say(f"agrees: on {Span(result.lo, result.hi)} at eps = {number(result.eps)}.")
        table([("compared", ", ".join(result.compared))], "  ")
    else:
        say(f"differs: first at {found.step} ({found.section} of the paper).")
        rows = [
            ("λ", found.at is not None and number(found.at, True)),
            ("item", found.item is not None and str(found.item)),
            ("refpk", found.ours),
            ("the port", found.theirs),
            ("formula", found.formula),
            ("rule", found.explanation),
        ]
        table([(name, text) for name, text in rows if text], "  ")
    return Status.DONE if result else Status.REFUTED
