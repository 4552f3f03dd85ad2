"""`verify.certify_front`: read the points, judge them, and look for a kinder reading."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from refpk.errors import InputError, LimitError, cause_of
from refpk.formats.files import FilePath
from refpk.formats.fronts.points import FrontOptions, FrontPoint, opposite
from refpk.formats.outputs import JSON, check_outputs
from refpk.formats.reading import read_front
from refpk.keywords import keyword
from refpk.limits import in_bulk, limited
from refpk.model.arguments import require_instance
from refpk.model.bitsets import Bits, members
from refpk.model.box import Ends, Range, read_range
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Number, format_number, is_list, rational, simplest, tolerance
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.fronts.indicators import indicators
from verify.fronts.judging import Judge
from verify.fronts.pareto_report import ParetoReport
from verify.fronts.proving import save_proof
from verify.fronts.report import FrontReport


class _Unstated(int):
    """The default ε. It is 0, but gives way to the ε that a whole front states."""


UNSTATED = _Unstated(0)


def certify_front(
    instance: Instance,
    points: Any,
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
    check_outputs([(proof, JSON)], [points] if isinstance(points, str | os.PathLike) else [])
    origin = None if reference is None else _reference(reference, instance, pareto, negated)
    options = FrontOptions(instance, front_columns, objectives, decimal, first_item, pareto)
    try:
        with limited(time_limit, memory_limit), in_bulk():
            read, stated = read_front(points, options, encoding)
            asked = stated if eps is UNSTATED and stated is not None else asked
            read = opposite(read) if negated else read
            if pareto:
                from verify.fronts.pareto import ParetoJudge  # numpy is slow to import.

                judge: Judge | ParetoJudge = ParetoJudge(instance, asked, kernel)
            else:
                judge = Judge(instance, asked, span, kernel)
            report = judge.report(read)
            if isinstance(report, ParetoReport):
                report.indicators = indicators(report.values, report.true_points, origin)
            if report.has_fault:
                report.hint = _sign_hint(read, negated)
                with suppress(LimitError, MemoryError):
                    readings = _other_readings(read, negated, Problem.whole(instance).scale)
                    hints = (hint for hint, other in readings if judge.passes(other))
                    report.hint = next(hints, report.hint)
            if proof and isinstance(report, ParetoReport) and not isinstance(judge, Judge):
                save_proof(instance, read, report, judge.search, proof)
            return report
    except LimitError as error:
        return unaudited(asked, span, pareto, cause_of(error))


def unaudited(eps: Fraction, span: Range, pareto: bool, cause: str) -> FrontReport | ParetoReport:
    """Return the report of a run that reached a limit before it had compared anything."""
    return ParetoReport(eps, limit=cause) if pareto else FrontReport(eps, span, limit=cause)


def front_range(lo: Ends, hi: Ends, parameters: int | None = None) -> Range:
    """Return the range on which a front is judged."""
    return read_range(0 if lo is None else lo, hi, parameters)


def _reference(given: Any, instance: Instance, pareto: bool, negated: bool) -> Line:
    name, wanted = keyword("reference"), 1 + instance.parameters
    if not pareto:
        raise InputError(f"{name} is for the hypervolume, which needs {keyword('pareto', True)}.")
    values = given.split(",") if isinstance(given, str) else given if is_list(given) else [given]
    if len(values) != wanted:
        raise InputError(f"{name} has {counted(len(values), 'value')}, for {wanted} objectives.")
    return tuple(rational(value, name) * (-1 if negated else 1) for value in values)


def _negating(negated: bool) -> str:
    return f"{'leave out' if negated else 'add'} {keyword('negated', True)}"


def _sign_hint(points: list[FrontPoint], negated: bool) -> str | None:
    """A heuristic's points would not pass with either sign, but the wrong one is plain to see."""
    values = [value for point in points for value in point.line]
    if not values or max(values) > 0 or min(values) == 0:
        return None
    cause = "once negated, no value is positive" if negated else "no value is positive"
    return f"{cause}, as in a minimiser's output; {_negating(negated)}."


def _other_readings(
    points: list[FrontPoint], negated: bool, scale: int
) -> Iterator[tuple[str, list[FrontPoint]]]:
    negate = _negating(negated)
    yield f"it would pass if negated, as a minimiser's output is; {negate}.", opposite(points)
    if all(len(point.line) == 2 for point in points):
        swapped = [point._replace(line=point.line[::-1]) for point in points]
        swap = f"name its columns the other way round, as in {keyword('front_columns', (2, 1))}"
        yield f"it would pass with its objectives swapped; {swap}.", swapped
        yield f"it would pass if negated and swapped; {negate}, and {swap}.", opposite(swapped)
    if (rounded := [_on_the_grid(point, scale) for point in points]) != points:
        nearest = f"the nearest multiples of {format_number(Fraction(1, scale))}"
        yield f"it would pass with {nearest}; write its values with more digits.", rounded
    if any(point.items for point in points):
        lowered = list(map(_counted_from_one, points))
        yield f"it would pass if its items count from 1; add {keyword('first_item', 1)}.", lowered


def _on_the_grid(point: FrontPoint, scale: int) -> FrontPoint:
    values = (simplest(Fraction(round(value * scale), scale)) for value in point.line)
    return point._replace(line=tuple(values))


def _counted_from_one(point: FrontPoint) -> FrontPoint:
    items = members(point.items.mask) if isinstance(point.items, Bits) else point.items
    return point if items is None else point._replace(items=[item - 1 for item in items])
