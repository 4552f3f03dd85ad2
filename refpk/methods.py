"""The table of methods, and `solve`."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

from refpk.cited.bicriteria import bicriteria
from refpk.cited.kellerer_pferschy import kellerer_pferschy
from refpk.cited.ptas import ptas
from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, refuse_constraints, require_instance, require_one
from refpk.model.box import Box, Ends
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span
from refpk.model.numbers import Number, excerpt, rational, tolerance
from refpk.model.problem import Problem
from refpk.model.scheme import Scheme, positive_tolerance
from refpk.paper.basic import basic_fptas
from refpk.paper.cells import Run, merged
from refpk.paper.combined import combined_fptas
from refpk.paper.half import half_approximation
from refpk.paper.improved import paper_fptas
from refpk.paper.lawler import lawler
from refpk.parametric.exact import exact
from refpk.parametric.outer import outer_approximation
from refpk.parametric.sandwich import sandwich

Method: TypeAlias = Callable[[Problem, Fraction, Span], list[Segment] | Run]

METHODS: dict[str, Method] = {
    "exact": exact,
    "sandwich": sandwich,
    "paper": paper_fptas,
    "paper-basic": basic_fptas,
    "paper-combined": combined_fptas,
    "half": half_approximation,
    "ptas": ptas,
    "bicriteria": bicriteria,
}
FIXED_GUARANTEES = {"exact": Fraction(0), "half": Fraction(1, 2)}
INNER_SCHEMES: dict[str, Scheme] = {"lawler": lawler, "kellerer-pferschy": kellerer_pferschy}


class Choice(NamedTuple):
    """A method with its options applied, and the ε that it guarantees."""

    name: str
    solver: Method
    eps: Fraction


def choose(eps: Number, method: str | None, inner: str | Scheme | None, kernel: bool) -> Choice:
    """Check a caller's choice of method and options."""
    asked = tolerance(eps)
    name = ("sandwich" if asked else "exact") if method is None else method
    if name not in METHODS:
        raise InputError(f"method is {excerpt(name)}; choose one of {', '.join(METHODS)}.")
    solver = METHODS[name]
    if solver in (exact, sandwich):
        solver = partial(exact if solver is exact else sandwich, kernel=kernel)
    if inner is not None:
        if name != "paper-combined":
            raise InputError(f"an inner scheme goes with the method paper-combined, not {name}.")
        scheme = inner if callable(inner) else INNER_SCHEMES.get(inner)
        if scheme is None:
            raise InputError(f"inner is {excerpt(inner)}; choose {' or '.join(INNER_SCHEMES)}.")
        solver = partial(combined_fptas, inner=scheme)
    if name in FIXED_GUARANTEES:
        return Choice(name, solver, FIXED_GUARANTEES[name])
    return Choice(name, solver, positive_tolerance(asked, f"the method {name}"))


def solve(
    instance: Instance,
    eps: Number = 0,
    method: str | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    inner: str | Scheme | None = None,
    max_pieces: int | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Answer:
    """Return packings within a factor 1 - eps of the optimum for every λ from `lo` to `hi`.

    Parameters
    ----------
    instance
        The capacity and the items.
    eps
        The share of the optimum that may be lost: at least 0, and below 1.
    method
        A name in docs/reference/methods.md. The default is "exact" at eps = 0, else "sandwich".
    lo, hi
        The range of λ. An end that is left out is infinite. With several parameters, give one
        value for all of them, or a list.
    inner
        The solver that the method "paper-combined" calls for each cell: a name or a function.
    max_pieces
        In place of `eps` and `method`: find so many packings with the highest worst ratio. At a
        limit the best found is returned, and its `eps_at_least` is then below its `eps`. The
        command also certifies the result; here, pass it to `verify.certify` for that.
    kernel
        False does without compiled code.
    time_limit, memory_limit
        In seconds and in MiB.

    Returns
    -------
    Answer
        Its `eps` is what its method guarantees. With several parameters its pieces have no ends,
        and the best of them counts at each λ.

    Raises
    ------
    InputError
        If an argument is malformed, the method cannot take the instance, or `max_pieces`
        packings cannot earn a positive share of the optimum.
    LimitError
        At a limit.

    >>> solve(Instance(1, [(1, 3, -1), (1, 0, 1)])).at(2)
    Piece(lo=Fraction(3, 2), hi=inf, items=(1,), intercept=0, slope=1)
    """
    require_instance(instance)
    choice, span = choose(eps, method, inner, kernel), range_for(instance, lo, hi)
    if choice.name not in ("exact", "sandwich"):
        refuse_constraints(instance, f"the method {choice.name}", "; use exact or sandwich")
    with limited(time_limit, memory_limit):
        if max_pieces is not None:
            if choice.eps or method is not None:
                others = f"{keyword('eps')} and {keyword('method')}"
                raise InputError(f"{keyword('max_pieces')} finds the least ε; leave out {others}.")
            return _with_few(instance, max_pieces, require_one(span, keyword("max_pieces")), kernel)
        problem = Problem.of(instance, len(span.spans))
        if isinstance(span, Box) and choice.name in ("exact", "sandwich"):
            cells = outer_approximation(problem, choice.eps, span, kernel)
            pieces = [problem.piece(packing, corners=cell) for packing, cell in cells.items()]
        else:
            line = require_one(span, f"the method {choice.name}", "; use exact or sandwich")
            result = choice.solver(problem, choice.eps, line)
            segments = merged(problem, result.cells) if isinstance(result, Run) else result
            pieces = problem.pieces(segments)
        return Answer(pieces, choice.eps, choice.name)


def _with_few(instance: Instance, max_pieces: int, span: Span, kernel: bool) -> Answer:
    from refpk.decisions.best_few import best_few  # It needs numpy, which is slow to import.

    most = rational(max_pieces, keyword("max_pieces"))
    if not isinstance(most, int) or most < 1:
        cause = f"{keyword('max_pieces')} is {excerpt(most)}"
        raise InputError(f"{cause}; expected a whole number from 1 up.")
    problem = Problem.of(instance)
    segments, ratio, at_most = best_few(problem, most, span, kernel)
    return Answer(problem.pieces(segments), 1 - ratio, "best-few", 1 - at_most)
