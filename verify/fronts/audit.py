"""`verify.certify_front`: read the points, judge them, and measure them."""

import os
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from refpk.errors import InputError, LimitError, WrongType, cause_of
from refpk.formats.files import FilePath
from refpk.formats.fronts.points import FrontOptions, FrontPoint, opposite
from refpk.formats.outputs import JSON, check_outputs
from refpk.formats.reading import read_front, read_runs
from refpk.keywords import keyword
from refpk.limits import in_bulk, limited
from refpk.model.arguments import require_instance
from refpk.model.box import Ends, Range, read_range
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Number, is_list, rational, tolerance
from refpk.model.wording import counted
from verify.fronts.hints import hint_for
from verify.fronts.judging import Judge
from verify.fronts.pareto_report import ParetoReport
from verify.fronts.proving import save_proof
from verify.fronts.report import Audit, FrontReport


class _Unstated(int):
    """The default ε. It is 0, but gives way to the ε that a whole front states."""


UNSTATED = _Unstated(0)


def certify_front(
    instance: Instance,
    points: Any = None,
    eps: Number = UNSTATED,
    *,
    lo: Ends = None,
    hi: Ends = None,
    negated: bool = False,
    front_columns: Sequence[int] | None = None,
    objectives: Sequence[int] | None = None,
    first_item: int = 0,
    decimal: str | None = None,
    encoding: str | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    pareto: bool = False,
    reference: Sequence[Number] | str | None = None,
    proof: FilePath | None = None,
    runs: Iterable[Any] | None = None,
) -> FrontReport | ParetoReport:
    """Judge a solver's objective points: against the extreme points, or the whole Pareto front.

    Parameters
    ----------
    instance
        Its intercepts are the first objective, and its slopes the others.
    points
        A file, which may also give packings; rows of objective values, as tuples or an array; a
        pair (F, X) of such values and 0/1 vectors; a result of pymoo; or a `refpk.ParetoFront`.
    eps
        Above 0, the best point need only earn 1 - eps times the optimum at each λ. With `pareto`,
        the points need only cover the front within eps, which by default is the one they state.
    pareto
        Whether to judge against every nondominated point. This takes no `lo` and `hi`.
    reference
        With `pareto`, the point from which the hypervolume is measured, signed as the points are.
    proof
        With `pareto`, a file for a proof that the points cover every packing, or that they do not.
    lo, hi
        The range of λ. All objectives are maximised, so by default it starts at 0.
    negated
        Whether the points come from a minimiser, and so have the opposite sign.
    front_columns, objectives
        Which columns, or which of the objectives, to take; counted from 1.
    first_item, decimal, encoding
        How to read the file, as for `refpk.read` and `refpk.read_answer`.
    kernel, time_limit, memory_limit
        As for `certify`.
    runs
        In place of `points`, a list with the points of each of several runs. The verdict is that
        of all together, and with `pareto` the report also measures each run.

    Returns
    -------
    FrontReport, or with `pareto` a ParetoReport
        At a limit its `verdict` is "undecided".

    Raises
    ------
    InputError
        If the points are unreadable, or an argument is malformed.

    >>> instance = Instance(1, [(1, 3, 0), (1, 2, 2), (1, 0, 3)])
    >>> report = certify_front(instance, [(3, 0), (0, 3)])
    >>> report.verdict, [piece.items for piece in report.missing]
    ('refuted', [(1,)])
    >>> report = certify_front(instance, [(3, 0), (2, 1), (0, 3)], pareto=True)
    >>> report.missing[0].values, report.dominated[0].values, report.eps_needed
    ((2, 2), (2, 1), Fraction(1, 2))
    """
    require_instance(instance)
    asked, span = tolerance(eps), front_range(lo, hi, instance.parameters)
    if pareto and (lo is not None or hi is not None):
        ends = f"{keyword('lo')} and {keyword('hi')}"
        raise InputError(f"the whole front has no range of λ; leave out {ends}.")
    if proof is not None and not pareto:
        raise InputError(f"{keyword('proof')} is for a whole front; add {keyword('pareto', True)}.")
    sources = _sources(points, runs)
    check_outputs(
        [(proof, JSON)], [file for file in sources if isinstance(file, str | os.PathLike)]
    )
    origin = None if reference is None else _reference(reference, instance, pareto)
    options = FrontOptions(instance, front_columns, objectives, decimal, first_item, pareto)
    try:
        with limited(time_limit, memory_limit), in_bulk():
            if runs is None:
                listed = read_front(points, options, encoding)
            else:
                listed = read_runs(sources, options, encoding)
            asked = listed.eps if eps is UNSTATED and listed.eps is not None else asked
            read = opposite(listed.points) if negated else listed.points
            if pareto:
                from verify.fronts.pareto import ParetoJudge  # numpy is slow to import.

                judge: Judge | ParetoJudge = ParetoJudge(instance, asked, kernel)
            else:
                judge = Judge(instance, asked, span, kernel)
            report = judge.report(read)
            _accuse_no_header(read, report)
            if report.has_fault:
                report.hint = hint_for(instance, read, report, judge, negated)
            if isinstance(judge, Judge):
                assert isinstance(report, FrontReport)
                judge.add_worst_ratio(report)
            else:
                assert isinstance(report, ParetoReport)
                if proof:
                    save_proof(instance, read, report, judge.search, proof)
                judge.add_figures(report, listed.runs, origin, negated)
            return report
    except LimitError as error:
        return unaudited(asked, span, pareto, cause_of(error))


def _sources(points: Any, runs: Iterable[Any] | None) -> list[Any]:
    if (points is None) == (runs is None):
        raise InputError(f"give either {keyword('points')} or {keyword('runs')}.")
    if runs is None:
        return [points]
    if not is_list(runs):
        raise WrongType(f"runs is of type {type(runs).__name__}; expected a list of runs.")
    return list(runs)


def _accuse_no_header(points: list[FrontPoint], report: Audit) -> None:
    """A line such as 0,1 does no harm as a point, unless it is what refutes the front."""
    for point in points:
        if point.doubtful_line and point.line in report.faulty_points():
            raise InputError(
                f"line {point.doubtful_line} of the front may be a header that numbers the "
                "columns, as pandas writes it. If so, delete it; if it is a point, put a header "
                "of words above it."
            )


def unaudited(eps: Fraction, span: Range, pareto: bool, cause: str) -> FrontReport | ParetoReport:
    """Return the report of a run that reached a limit before it had compared anything."""
    return ParetoReport(eps, limit=cause) if pareto else FrontReport(eps, span, limit=cause)


def front_range(lo: Ends, hi: Ends, parameters: int | None = None) -> Range:
    """Return the range on which a front is judged."""
    return read_range(0 if lo is None else lo, hi, parameters)


def _reference(given: Any, instance: Instance, pareto: bool) -> Line:
    name, wanted = keyword("reference"), 1 + instance.parameters
    if not pareto:
        raise InputError(f"{name} is for the hypervolume, which needs {keyword('pareto', True)}.")
    values = given.split(",") if isinstance(given, str) else given if is_list(given) else [given]
    if len(values) != wanted:
        raise InputError(f"{name} has {counted(len(values), 'value')}, for {wanted} objectives.")
    return tuple(rational(value, name) for value in values)
