"""`refpk diff-trace`."""

from functools import partial
from typing import Annotated

from typer import Argument

from refpk.cli.ending import RunLimits, conclude
from refpk.cli.flags import AsJson, From, InstancePath, MemoryLimit, TimeLimit, To, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import say, table
from refpk.formats.documents import parse
from refpk.formats.files import label, placed
from refpk.formats.text import read_text
from refpk.model.lines import Span
from refpk.model.numbers import tolerance
from refpk.model.wording import number
from verify.traces import comparison
from verify.traces.comparison import TraceComparison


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
    span = Span.read(lo, hi)

    def show(result: TraceComparison) -> int:
        return conclude(result, as_json, partial(_print, result))

    def stopped(cause: str) -> TraceComparison:
        return comparison.unfinished(tolerance(eps or 0), span, cause)

    def judge() -> TraceComparison:
        instance = reading.instance(path)
        with placed(label(trace)):
            document = parse(read_text(trace))
            return comparison.diff_trace(instance, document, eps, method=method, lo=lo, hi=hi)

    return RunLimits(time_limit, memory_limit).run(judge, show, stopped)


def _print(result: TraceComparison) -> None:
    if (found := result.difference) is not None:
        say(f"differs: first at {found.step} ({found.section} of the paper).")
        rows = [
            ("λ", None if found.at is None else number(found.at, True)),
            ("item", None if found.item is None else str(found.item)),
            ("refpk", found.ours),
            ("the port", found.theirs),
            ("formula", found.formula),
            ("rule", found.explanation),
        ]
        table([(name, text) for name, text in rows if text], "  ")
    elif result:
        say(f"agrees: on {Span(result.lo, result.hi)} at eps = {number(result.eps)}.")
        table([("compared", ", ".join(result.compared))], "  ")
