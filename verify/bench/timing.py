"""`verify.time_port`: choose the cases, run them, and write what was asked for."""

import shlex
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from refpk.errors import InputError
from refpk.families import CONSTRAINED_FAMILIES, FAMILIES
from refpk.formats.documents import write_document
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.outputs import JSON, XML, check_outputs
from refpk.keywords import keyword
from refpk.model import numbers
from refpk.model.numbers import Number, excerpt, format_number, is_list, rational
from refpk.pictures.saving import PICTURES, check_picture, save_picture
from verify.bench.ladder import Bench
from verify.bench.report import BenchReport
from verify.bench.results import Baseline, Step, ladders, read_baseline
from verify.cases.signatures import with_keywords_of
from verify.ports.junit import Entry, junit_xml
from verify.ports.options import PortOptions, command_words

DEFAULT_FAMILIES = ("uncorrelated", "strongly-correlated")
_DEFAULT_SIZES = (10, 30, 100, 300, 1000, 3000, 10_000)
_MOST_PIECES = 10**5


@with_keywords_of(PortOptions.read)
def time_port(
    command: Sequence[str],
    *,
    families: str | Iterable[str] | None = None,
    sizes: Number | Iterable[Number] | None = None,
    eps: Number | Iterable[Number] | None = None,
    seed: int | None = None,
    against: str | Sequence[str] | None = None,
    baseline: FilePath | None = None,
    tolerance: float = 1.5,
    save: FilePath | None = None,
    plot: FilePath | None = None,
    junit: FilePath | None = None,
    **port: Any,
) -> BenchReport:
    """Time a port on growing cases, and certify its answers.

    Parameters
    ----------
    command
        The port's program and its arguments.
    families, sizes, eps, seed
        The cases: families of `refpk.generate`, numbers of items, and one ε or several. What is
        left out is the baseline's, or else two families, sizes from 10 to 10,000, ε = 0 and seed 0.
    against, baseline
        Another port's command to compare with, or a file of saved times.
    tolerance
        The port fails if it takes more than so many times as long.
    save, plot, junit
        Files for the times as a baseline, for a picture of them, and for JUnit XML.
    port
        The port's protocol, time and domain; docs/reference/ports.md explains each keyword.

    Returns
    -------
    BenchReport

    Raises
    ------
    InputError
        If a port cannot be started, or an argument is malformed.
    """
    options, other = PortOptions.read(command, 0, **port), _other_command(against)
    if not options.command:
        raise InputError("there is nothing to time; give the port's command.")
    if not (isinstance(tolerance, int | float) and 1 <= tolerance < 10**9):
        cause = f"{keyword('tolerance')} is {excerpt(tolerance)}"
        raise InputError(f"{cause}; it is a factor of at least 1, such as 1.5.")
    if other and baseline is not None:
        ways = f"{keyword('against')} or {keyword('baseline')}"
        raise InputError(f"compare with one thing at a time: {ways}.")
    check_outputs([(save, JSON), (plot, PICTURES), (junit, XML)], [baseline])
    if plot is not None:
        check_picture(str(plot))
    saved = None if baseline is None else read_baseline(baseline)
    steps = _steps(families, eps, sizes, saved, options)
    if seed is None:
        seed = saved.seed if saved else 0

    report = BenchReport(options, seed, tolerance, steps, against=other, baseline=saved)
    bench = Bench(options, seed, tolerance, other, saved.times if saved else {}, save is not None)
    report.rungs = list(bench.run([s for s in steps if options.domain.takes_size(s.size)]))
    for path, write in ((save, _write_times), (junit, _write_junit), (plot, _write_plot)):
        try:
            if path is not None:
                write(report, path)
        except InputError as error:
            report.unwritten.append(str(error))
    return report


def _other_command(against: str | Sequence[str] | None) -> tuple[str, ...]:
    if against is None:
        return ()
    try:
        words = command_words(shlex.split(against) if isinstance(against, str) else against)
    except ValueError as error:
        cause = str(error).rstrip(".")
        raise InputError(f"{keyword('against')} cannot be split into words: {cause}.") from None
    if not words:
        raise InputError(f"{keyword('against')} is empty; give the other port's command.")
    return words


def _one_or_more(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if is_list(given) else [given]


def _family(name: str) -> str:
    if name == "exponential":
        raise InputError("the size of exponential is no number of items; choose another family.")
    if name in CONSTRAINED_FAMILIES:
        raise InputError(f"a port's case takes one constraint, but the family {name} has several.")
    choices = [family for family in FAMILIES if family != "exponential"]
    if name not in choices:
        raise InputError(f"family is {excerpt(name)}; choose one of {', '.join(choices)}.")
    return name


def _size(given: Number) -> int:
    size = rational(given, f"a size in {keyword('sizes')}")
    if not isinstance(size, int) or size < 1:
        raise InputError(
            f"{keyword('sizes')} holds {excerpt(size)}; expected whole numbers from 1."
        )
    return size


def _steps(
    families: Any, eps: Any, sizes: Any, baseline: Baseline | None, options: PortOptions
) -> list[Step]:
    """What the user leaves open is the baseline's, or else the default."""
    saved = list(baseline.times) if baseline else []
    takes = options.domain.takes_size
    names = [*map(_family, _one_or_more(families))] or [step.family for step in saved]
    losses = [*map(numbers.tolerance, _one_or_more(eps))] or [step.eps for step in saved]
    chosen = [*map(_size, _one_or_more(sizes))]
    # Several parameters have so many more pieces that their ladders are shorter. So have fronts.
    power = options.domain.parameters + (1 if options.domain.pareto else 0)
    by_default = [n for n in _DEFAULT_SIZES if n**power <= _MOST_PIECES] or _DEFAULT_SIZES[:1]
    steps = []
    for name, loss in product(
        dict.fromkeys(names or DEFAULT_FAMILIES), dict.fromkeys(losses or [Fraction(0)])
    ):
        of_baseline = [step.size for step in saved if step.ladder == (name, loss)]
        counts = chosen or of_baseline or filter(takes, by_default)
        steps += [Step(name, loss, size) for size in sorted(set(counts))]
    if not any(takes(step.size) for step in steps):
        most = options.domain.most_items
        raise InputError(f"no size is within the port's domain, of up to {most:,} items.")
    return steps


def _write_times(report: BenchReport, path: FilePath) -> None:
    write_document(path, report.to_dict())


def _write_junit(report: BenchReport, path: FilePath) -> None:
    entries = [Entry(str(r.step), r.failure or r.outcome, r.seconds or 0) for r in report.rungs]
    write_bytes(path, junit_xml("bench", entries, report))


def _write_plot(report: BenchReport, path: FilePath) -> None:
    from refpk.pictures.times import draw_times

    other, series = "other" if report.against else "baseline", {}
    for ladder in ladders(report.rungs):
        series[f"{ladder[0].step.family}, ε = {format_number(ladder[0].step.eps)}"] = {
            "port": [(result.step.size, result.seconds) for result in ladder if result.seconds],
            other: [(result.step.size, result.other) for result in ladder if result.other],
            "refpk": [(result.step.size, result.own) for result in ladder if result.own],
        }
    save_picture(draw_times(series), str(path))
